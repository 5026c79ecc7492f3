# SPDX-License-Identifier: GPL-2.0-only
"""The boards: each one's source, its settings, and what its host is like."""

import functools
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

from . import lines
from .errors import Failure
from .panels import Panel
from .tree import Node

# In the package, or in a checkout
SOURCES = next(filter(Path.is_dir, (
    folder / "dt-bindings/overlays"
    for folder in Path(__file__).resolve().parents[1:3])))


@dataclass(frozen=True)
class Setting:
    name: str
    default: str
    help: str
    line: int       # in the source, from 0


@dataclass(frozen=True)
class Board:
    name: str
    title: str
    host: str = ""                      # see host_of() in overlay.py
    links: tuple[str, ...] = ()
    compatibles: tuple[str, ...] = ()   # of the boards that it is for
    socs: tuple[str, ...] = ()
    naming: lines.Naming = lines.Naming()
    wired: tuple[tuple[str, str], ...] = ()     # pins that no setting moves
    options: str = ""                   # OPTION=module, for every panel
    marks: tuple[str, ...] = ()         # what tells a user's copy of it
    copy: Optional[Path] = None

    @property
    def source(self) -> Path:
        return self.copy or SOURCES / f"{self.name}.dtso"

    @property
    def raspberry_pi(self) -> bool:
        return isinstance(self.naming, lines.RaspberryPi)

    @property
    def drivers(self) -> list[tuple[str, str]]:
        return [(f"CONFIG_{option}", module) for option, module in
                (pair.split("=") for pair in self.options.split())]

    @functools.cached_property
    def text(self) -> str:
        return read_source(self.source)

    @functools.cached_property
    def settings(self) -> dict[str, Setting]:
        """The one-line definitions before the first other directive."""
        code = re.sub(r"/\*.*?\*/|//[^\n]*", lambda comment: re.sub(
            r"[^\n]", " ", comment[0]), self.text, flags=re.S)
        found = {}
        for number, (line, whole) in enumerate(zip(code.split("\n"),
                                                   self.text.split("\n"))):
            if re.match(r"\s*#\s*(if|include)", line):
                break
            define = re.fullmatch(
                r"\s*#\s*define\s+(\w+)\s+([^\\]*[^\\\s])\s*", line)
            if define:
                found[define[1]] = Setting(
                    define[1], define[2], whole[define.end(2):].strip("/* \t"),
                    number)
        return found

    def takes(self, panel: Panel) -> bool:
        return ("edp" if panel.edp else "dual" if panel.dual
                else "single") in self.links


def read_source(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="surrogateescape")


LVDS = ("single", "dual")
CM4 = "raspberrypi,4-compute-module"
PI_4B = "raspberrypi,4-model-b"
VC4 = ("DRM_VC4=vc4 I2C_BCM2835=i2c-bcm2835 I2C_MUX_PINCTRL=i2c-mux-pinctrl "
       "PWM_BCM2835=pwm-bcm2835")
IMX8MP = ("DRM_IMX_LCDIF=imx-lcdif DRM_FSL_LDB=fsl-ldb "
          "INTERCONNECT_IMX8MP=imx8mp-interconnect PWM_IMX27=pwm-imx27 "
          "GPIO_MXC=gpio-mxc")


@functools.cache
def known() -> list[Board]:
    return [
        Board("cm4-sn65dsi83", "Raspberry Pi CM4 or 4B, SN65DSI83 or 84",
              "vc4", LVDS, (CM4, PI_4B), ("brcm,bcm2711",),
              lines.RaspberryPi(), (),
              f"{VC4} DRM_TI_SN65DSI83=ti-sn65dsi83",
              ("brcm,pins", "ti,sn65dsi83")),
        Board("cm4-sn65dsi86", "Raspberry Pi CM4, SN65DSI86",
              "vc4", ("edp",), (CM4,), ("brcm,bcm2711",),
              lines.RaspberryPi(), (),
              f"{VC4} DRM_TI_SN65DSI86=ti-sn65dsi86",
              ("brcm,pins", "ti,sn65dsi86")),
        Board("pi5-sn65dsi83", "Raspberry Pi 5 or CM5, SN65DSI83 or 84",
              "rp1", LVDS,
              ("raspberrypi,5-model-b", "raspberrypi,5-compute-module"),
              ("brcm,bcm2712",), lines.RaspberryPi(), (),
              "DRM_RP1_DSI=drm-rp1-dsi PWM_RP1=pwm-rp1 "
              "I2C_DESIGNWARE_PLATFORM=i2c-designware-platform "
              "DRM_TI_SN65DSI83=ti-sn65dsi83",
              ("&rp1_pwm0", "ti,sn65dsi83")),
        Board("mba8mpxl", "TQ MBa8MPxL", "imx8mp", LVDS,
              ("tq,imx8mp-tqma8mpql-mba8mpxl",), ("fsl,imx8mp",),
              lines.Imx(range(1, 6)), (("PWM", "GPIO3_IO21"),), IMX8MP,
              ("&lvds_bridge", "&display")),
        Board("imx8mp-evk", "NXP i.MX8MP EVK", "imx8mp", LVDS,
              ("fsl,imx8mp-evk",), ("fsl,imx8mp",),
              lines.Imx(range(1, 6)), (("PWM", "GPIO1_IO11"),),
              f"{IMX8MP} GPIO_PCA953X=gpio-pca953x I2C_IMX=i2c-imx",
              ("&lvds_bridge",)),
        Board("rk3399-excavator", "RK3399 Sapphire Excavator", "rk3399",
              ("edp",), ("rockchip,rk3399-sapphire-excavator",),
              ("rockchip,rk3399",), lines.Rockchip(range(5)),
              (("PWM", "GPIO4_C2"), ("HPD", "GPIO4_C7")),
              "DRM_ROCKCHIP=rockchipdrm ROCKCHIP_ANALOGIX_DP=analogix_dp "
              "PHY_ROCKCHIP_DP=phy-rockchip-dp PWM_ROCKCHIP=pwm-rockchip "
              "GPIO_ROCKCHIP=gpio-rockchip",
              ("&{/edp-panel}",)),
        Board("udoo", "UDOO Quad or Dual", "imx6", ("single",),
              ("udoo,imx6q-udoo", "udoo,imx6dl-udoo"),
              ("fsl,imx6q", "fsl,imx6dl"), lines.Imx(range(1, 8)), (),
              "DRM_IMX=imxdrm DRM_IMX_LDB=imx-ldb IMX_IPUV3_CORE=imx-ipu-v3 "
              "BACKLIGHT_GPIO=gpio_backlight GPIO_MXC=gpio-mxc "
              "MUX_MMIO=mux-mmio",
              ("&{/ldb/lvds-channel@0}",)),
        Board("a20-lime2", "Olimex A20-OLinuXino-LIME2", "a20", ("single",),
              ("olimex,a20-olinuxino-lime2",
               "olimex,a20-olinuxino-lime2-emmc"),
              ("allwinner,sun7i-a20",), lines.A20(),
              (("PWM", "PB2"), *(("LVDS", f"PD{n}") for n in range(10))),
              "DRM_SUN4I=sun4i-drm DRM_SUN4I=sun4i-tcon "
              "DRM_SUN4I_BACKEND=sun4i-backend PWM_SUN4I=pwm-sun4i",
              ("lcd-controller@1c0c000",)),
    ]


def listing() -> str:
    return "".join(f"\n  {board.name:18}{board.title}" for board in known())


def with_includes(source: Path, seen: set[Path]) -> str:
    seen.add(source)
    text = read_source(source)
    for name in re.findall(r'^\s*#.*"([^"\n]+\.dts[io])"', text, re.M):
        for path in (source.parent / name, SOURCES / name):
            if path.is_file():
                text += "" if path in seen else with_includes(path, seen)
                break
    return text


def named(typed: str) -> Board:
    """One of ours by its name, or a user's source by its path."""
    path = Path(typed)
    for board in known():
        if (path.samefile(board.source) if path.is_file()
                else typed.lower() == board.name):
            return board
    if not path.is_file():
        raise Failure(f'board "{typed}" is unknown; use one of:{listing()}')

    text = with_includes(path, set())
    original = next((board for board in known()
                     if all(mark in text for mark in board.marks)),
                    Board("", "a board of your own"))
    return replace(original, name=path.name.removesuffix(".dtso"), copy=path)


def candidates(root: Node, panel: Optional[Panel] = None) -> list[Board]:
    """Our boards that this devicetree is for, and that can drive the panel."""
    return [board for board in known()
            if set(board.compatibles) & set(root.strings("compatible"))
            and (not panel or board.takes(panel))]


def is_raspberry_pi_os(root: Node) -> bool:
    return root.label("i2c_csi_dsi") is not None
