# SPDX-License-Identifier: GPL-2.0-only
"""Armbian's armbianEnv.txt."""

from pathlib import Path
from typing import Optional

from ..errors import Failure
from . import NAME
from .files import Changes
from .loader import DTB, DTBO, Loader
from .text import Text, bare


def last(text: Text, key: str) -> int:
    """The line that sets a variable, or -1. U-Boot keeps the last."""
    return max((index for index, line in enumerate(text.lines)
                if line.lstrip(" \t").startswith(f"{key}=")), default=-1)


class Armbian(Loader):
    def _get(self, key: str) -> str:
        text = Text(self.file)
        index = last(text, key)
        return bare(text.lines[index]).partition("=")[2] if index >= 0 else ""

    def _file(self, name: str) -> Path:
        return self.system.path(self.folder / name)

    def _script_reads(self, variable: str) -> bool:
        """Each family of boards has its own script, and some do less."""
        script = (self.system.read(self.folder / "boot.scr")
                  or self.system.read(self.folder / "boot.cmd"))
        return variable in script or not script

    def image(self) -> Optional[Path]:
        return next((path for path in map(self._file, ("Image", "zImage"))
                     if path.exists()), None)

    def dtb(self) -> Optional[Path]:
        name = self._get("fdtfile")
        if not name:
            return None
        # Newer scripts also look in the vendor's folder, and without it.
        named = self._file(f"dtb/{name}")
        return named if named.exists() else next(
            self._file("dtb").rglob(Path(name).name), named)

    def dtb_folder(self) -> Optional[Path]:
        return self._file("dtb")

    def overlays(self) -> list[Path]:
        return [self._file(f"overlay-user/{name}.dtbo")
                for name in self._get("user_overlays").split()]

    def takes_overlays(self) -> bool:
        return self._script_reads("user_overlays")

    def removal(self) -> Changes:
        return {self._file(f"overlay-user/{DTBO}"): None,
                self._file(DTB): None, **Text(self.file).change()}

    def with_overlay(self, dtbo: bytes) -> Changes:
        text = Text(self.file)
        index = last(text, "user_overlays")
        if index >= 0:
            text.extend(index, NAME)
        else:
            text.append([f"user_overlays={text.last_word(NAME)}"])
        return {self._file(f"overlay-user/{DTBO}"): dtbo, **text.change()}

    def with_dtb(self, dtb: bytes) -> Changes:
        if not self._script_reads("fdtfile"):
            raise Failure(
                f"the boot script in {self.folder} does not read fdtfile, so "
                "it cannot be given the panel's DTB: make that with "
                "panel-auo-overlay -d, and name it in boot.cmd")
        text = Text(self.file)
        # Not in dtb/, which a kernel upgrade empties
        text.append([f"fdtfile={text.last_word(f'../{DTB}')}"],
                    after=last(text, "fdtfile"))
        return {self._file(DTB): dtb, **text.change()}

    def way_back(self) -> str:
        return ("put the card in another computer, and in armbianEnv.txt take "
                f"{NAME} out of user_overlays, or delete the fdtfile line "
                "that has it")
