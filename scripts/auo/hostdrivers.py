# SPDX-License-Identifier: GPL-2.0-only
"""The host drivers that a distribution's kernel may lack, and how each builds
as an external module from that kernel's source."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Iterable


@dataclass(frozen=True)
class HostDriver:
    module: str
    option: str
    compatibles: tuple[str, ...]
    folder: str                     # in the kernel's tree
    sources: tuple[str, ...]
    headers: str = ""               # a pattern for its private ones
    # The kernel's own modules that it needs though it links to none of them,
    # in the order in which they must load
    helpers: tuple[str, ...] = ()

    def takes(self, path: str) -> bool:
        """Whether it is built from this file of the kernel's tree."""
        folder, _, name = path.rpartition("/")
        return folder == self.folder and (name in self.sources
                                          or fnmatchcase(name, self.headers))

    def kbuild(self) -> str:
        objects = [f"{Path(source).stem}.o" for source in self.sources]
        text = f"obj-m += {self.module}.o\n"
        if objects != [f"{self.module}.o"]:
            text += f"{self.module}-y := {' '.join(objects)}\n"
        return text


TABLE = (
    HostDriver("imx-lcdif", "CONFIG_DRM_IMX_LCDIF", ("fsl,imx8mp-lcdif",),
               "drivers/gpu/drm/mxsfb", ("lcdif_drv.c", "lcdif_kms.c"),
               "lcdif_*.h"),
    HostDriver("fsl-ldb", "CONFIG_DRM_FSL_LDB", ("fsl,imx8mp-ldb",),
               "drivers/gpu/drm/bridge", ("fsl-ldb.c",)),
    HostDriver("imx8mp-interconnect", "CONFIG_INTERCONNECT_IMX8MP",
               ("fsl,imx8mp-noc",), "drivers/interconnect/imx", ("imx8mp.c",),
               "imx.h", ("governor_userspace", "imx-bus")),
    HostDriver("ti-sn65dsi83", "CONFIG_DRM_TI_SN65DSI83",
               ("ti,sn65dsi83", "ti,sn65dsi84"), "drivers/gpu/drm/bridge",
               ("ti-sn65dsi83.c",)),
    HostDriver("ti-sn65dsi86", "CONFIG_DRM_TI_SN65DSI86", ("ti,sn65dsi86",),
               "drivers/gpu/drm/bridge", ("ti-sn65dsi86.c",)),
)
BY_MODULE = {driver.module: driver for driver in TABLE}


def stage(tree: Path, drivers: Iterable[HostDriver], folder: Path) -> None:
    """Fill a folder for "make M=FOLDER" from an unpacked kernel tree."""
    kbuild = ""
    for driver in drivers:
        for file in (tree / driver.folder).iterdir():
            if driver.takes(f"{driver.folder}/{file.name}"):
                (folder / file.name).write_bytes(file.read_bytes())
        kbuild += driver.kbuild()
    (folder / "Kbuild").write_text(kbuild)
