# SPDX-License-Identifier: GPL-2.0-only
"""What the command needs of a bootloader."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Optional

from . import NAME
from .files import Changes
from .system import System
from .text import Text

DTBO = f"{NAME}.dtbo"
DTB = f"{NAME}.dtb"


class Loader(ABC):
    """Every method reads the files afresh: other programs rewrite them."""

    def __init__(self, system: System, file: Path) -> None:
        self.system = system
        self.folder = system.path(file.parent)
        self.file = system.path(file)
        self.machine = ""               # the board's compatible, once known
        self.warnings: list[str] = []

    @abstractmethod
    def image(self) -> Optional[Path]:
        """The kernel that boots next."""

    @abstractmethod
    def dtb(self) -> Optional[Path]:
        """The board's own DTB, if the user's lines name it."""

    @abstractmethod
    def dtb_folder(self) -> Optional[Path]:
        """Where the bootloader looks for it otherwise."""

    @abstractmethod
    def overlays(self) -> list[Path]:
        """The user's own."""

    @abstractmethod
    def removal(self) -> Changes:
        """Every file that may hold something of ours, without it."""

    @abstractmethod
    def with_overlay(self, dtbo: bytes) -> Changes:
        """What makes it apply this overlay."""

    @abstractmethod
    def with_dtb(self, dtb: bytes) -> Changes:
        """What makes it boot this DTB in place of the board's."""

    @abstractmethod
    def way_back(self) -> str:
        """What to do with no screen and no login."""

    def takes_overlays(self) -> bool:
        return True

    def other_kernels(self) -> list[str]:
        """The releases that would get an overlay too."""
        return []

    def active(self) -> bool:
        return Text(self.file).active()

    def hint(self) -> str:
        """What else to try if an overlay has no effect."""
        return ""
