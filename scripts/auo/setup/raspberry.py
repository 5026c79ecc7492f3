# SPDX-License-Identifier: GPL-2.0-only
"""A Raspberry Pi's config.txt."""

import re
from pathlib import Path
from typing import Iterator, Optional

from ..errors import Failure
from . import NAME
from .files import Changes
from .loader import DTB, DTBO, Loader
from .text import Text, bare

# Debian's raspi-firmware writes config.txt anew at each kernel upgrade, and
# copies this file into it.
CUSTOM = "/etc/default/raspi-firmware-custom"
GENERATOR = "/etc/kernel/postinst.d/z50-raspi-firmware"
SECTIONS = {
    "pi4": "raspberrypi,4", "cm4": "raspberrypi,4-compute-module",
    "pi5": "raspberrypi,5", "cm5": "raspberrypi,5-compute-module", "all": "",
}
# Ours must stand below these.
BEFORE_OURS = re.compile(r"dtoverlay\W+vc4-|device_tree\b|include\b")


def section(line: str) -> Optional[str]:
    found = re.match(r"\[(.*?)\]", bare(line))
    return found[1].lower() if found else None


class Raspberry(Loader):
    def _settings(self, file: Path, depth: int = 0
                  ) -> Iterator[tuple[str, str]]:
        """The user's settings that surely apply to this board."""
        if depth > 8:
            raise Failure(f"{file} includes itself: mend it")
        model, conditional = "all", False
        for line in self._plain(file).lines:
            name = section(line)
            setting = re.match(r"(\w+)[= ]\s*([^#]*)", bare(line))
            if name == "all":
                model, conditional = name, False
            elif name and re.match("pi|cm", name):
                model = name
            elif name:
                conditional = True
            elif (setting and not conditional
                  and self.machine.startswith(SECTIONS.get(model, "none"))):
                key, value = setting[1], setting[2].strip()
                if key == "include":
                    yield from self._settings(self._file(value), depth + 1)
                else:
                    yield key, value

    def _get(self, key: str, default: str = "") -> str:
        return dict(self._settings(self.file)).get(key, default)

    def _file(self, name: str, prefix: str = "") -> Path:
        return self.system.path(self.folder / (
            name.lstrip("/") if name.startswith("/") else prefix + name))

    def _overlay(self, name: str) -> Path:
        folder = self._get("overlay_prefix", "overlays/")
        prefix = self._get("os_prefix")
        # The firmware's own test for a prefix that has overlays
        if not self._file(f"{folder}README", prefix).exists():
            prefix = ""
        return self._file(folder + name, prefix)

    def _overlay_names(self) -> list[str]:
        return [re.split("[,:]", value)[0]
                for key, value in self._settings(self.file)
                if key == "dtoverlay" and value]

    def image(self) -> Optional[Path]:
        prefix, name = self._get("os_prefix"), "kernel8.img"
        if self.machine.startswith(SECTIONS["pi5"]):
            if self._file("kernel_2712.img", prefix).exists():
                name = "kernel_2712.img"
        elif self._get("arm_64bit") == "0":
            name = "kernel7l.img"
        return self._file(self._get("kernel", name), prefix)

    def dtb(self) -> Optional[Path]:
        name = self._get("device_tree")
        return self._file(name, self._get("os_prefix")) if name else None

    def dtb_folder(self) -> Optional[Path]:
        return self._file(self._get("os_prefix"))

    def overlays(self) -> list[Path]:
        return [self._overlay(f"{name}.dtbo")
                for name in self._overlay_names()]

    def _plain(self, file: Path) -> Text:
        """The file without our lines. The user's keep their sections."""
        text = Text(file)
        if text.place is not None:
            above = [*filter(None, map(section, text.lines[:text.place]))]
            below = [line for line in map(bare, text.lines[text.place:])
                     if line and not line.startswith("#")]
            if (above and above[-1] != "all"
                    and below and not section(below[0])):
                text.lines.insert(text.place, f"[all]{text.eol}")
            text.place = None
        return text

    def _custom(self) -> list[Path]:
        generated = "raspi-firmware-custom" in self.system.read(GENERATOR)
        return [self.system.path(CUSTOM)] * generated

    def removal(self) -> Changes:
        changes: Changes = {self._overlay(DTBO): None, self._file(DTB): None}
        for file in (*self._custom(), self.file):
            changes |= self._plain(file).change()
        return changes

    def _with(self, file: Path, data: bytes, setting: str) -> Changes:
        if not self._custom() and CUSTOM in self.system.read(self.file):
            self.warnings.append(
                "Debian will write config.txt anew at the next kernel "
                f"upgrade: before then, run {NAME} on the board")
        changes: Changes = {file: data}
        for config in (*self._custom(), self.file):
            text = Text(config)
            if text.place is None or any(BEFORE_OURS.match(bare(line)) for line
                                         in text.lines[text.place:]):
                text = self._plain(config)
            text.append(["[all]", *self._kms(), setting])
            changes |= text.change()
        return changes

    def _kms(self) -> list[str]:
        """Raspberry Pi OS's trees leave the display to the firmware."""
        names = " ".join(self._overlay_names())
        if "vc4-fkms-v3d" in names:
            raise Failure(f"{self.file} has dtoverlay=vc4-fkms-v3d, with "
                          "which Linux cannot drive a panel: change it to "
                          "vc4-kms-v3d")
        needed = ("vc4-kms-v3d" not in names
                  and self._overlay("vc4-kms-v3d.dtbo").exists()
                  and self._get("upstream_kernel") != "1")
        return ["dtoverlay=vc4-kms-v3d"] * needed

    def with_overlay(self, dtbo: bytes) -> Changes:
        return self._with(self._overlay(DTBO), dtbo, f"dtoverlay={NAME}")

    def with_dtb(self, dtb: bytes) -> Changes:
        name = "/" * bool(self._get("os_prefix")) + DTB
        return self._with(self._file(DTB), dtb, f"device_tree={name}")

    def way_back(self) -> str:
        return ("put the card in another computer (rpiboot for an eMMC), and "
                f"delete the lines with {NAME} from config.txt")
