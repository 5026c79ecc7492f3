# SPDX-License-Identifier: GPL-2.0-only
"""Recognise the bootloader, the board, and the board's own DTB."""

import re
from pathlib import Path
from typing import Optional, Sequence

from .. import boards, panels, tree
from ..errors import Failure
from . import NAME, files, record, ubootmenu
from .armbian import Armbian
from .extlinux import Extlinux
from .loader import Loader
from .raspberry import Raspberry
from .system import System

# Raspberry Pi OS leaves a note in the place where config.txt once was.
MOVED = "has moved to /boot/firmware/config.txt"


def loaders(system: System, used: bool = False) -> list[Loader]:
    """Those that have a file here, the one that Linux boots from first.

    With USED, only those that this command has been at.
    """
    def counts(file: Path) -> bool:
        text, kept = system.read(file), record.path(system.path(file.parent))
        return system.path(file).is_file() and MOVED not in text and (
            not used or NAME in text
            or kept.exists() or files.draft(kept).exists())

    def find(name: str) -> list[Path]:
        # A card's boot partition may be mounted alone.
        folders = ["boot/firmware", "boot", *["."] * (not system.live)]
        return [*filter(counts, (system.root / folder / name
                                 for folder in folders))][:1]

    found: list[Loader] = [
        (ubootmenu.UBootMenu if ubootmenu.owns(system, system.path(file))
         else Extlinux)(system, file)
        for file in find("extlinux/extlinux.conf")]
    found += [Armbian(system, file) for file in find("armbianEnv.txt")]
    for file in find("config.txt"):
        chained = re.search(r"(?m)^kernel=.*u-?boot", system.read(file))
        found.insert(len(found) if chained else 0, Raspberry(system, file))
    return found


def loader(system: System) -> Loader:
    found = loaders(system)
    if found:
        return found[0]
    boot = system.path("/boot/firmware")
    if not boot.is_dir():
        boot = system.path("/boot")
    raise Failure(
        f"{boot} has no config.txt, extlinux/extlinux.conf or armbianEnv.txt: "
        "mount the boot partition there. If U-Boot runs a boot.scr, install "
        "u-boot-menu; for another bootloader, see panel-auo-overlay")


def machine(dtb: Path) -> str:
    return next(iter(tree.read(dtb).strings("compatible")), "")


def board(dtb: Optional[Path], panel: Optional[panels.Panel]) -> boards.Board:
    root = tree.read(dtb) if dtb else None
    possible = boards.candidates(root) if root else []
    if root and len(possible) > 1:
        possible = boards.candidates(root, panel) or possible
    if len(possible) == 1:
        return possible[0]

    if possible:
        reason = "the devicetree cannot tell which bridge is fitted"
    elif root:
        model = root.strings("model") or root.strings("compatible")
        reason = f"there is no overlay for this board ({''.join(model[:1])})"
    else:
        reason = "nothing here tells which board this is"
    raise Failure(f"{reason}: give --board a .dtso of your own, or one of"
                  + "".join(f"\n  {option.name:18}{option.title}"
                            for option in possible or boards.known()))


def dtb_folders(loader: Loader, release: Optional[str]) -> list[Path]:
    homes = ("/usr/lib/linux-image-", "/boot/dtbs/", "/boot/dtb-")
    return [*filter(None, [loader.dtb_folder()]),
            *(loader.system.path(home + release) for home in homes if release)]


def dtbs(loader: Loader, release: Optional[str],
         machines: Sequence[str]) -> dict[str, Path]:
    """The plain DTB of each of these machines that the kernel has."""
    found: dict[str, Path] = {}
    for folder in dtb_folders(loader, release):
        # A variant's name is the board's with more added.
        for file in sorted(map(loader.system.path, folder.rglob("*.dtb")),
                           key=lambda file: (len(file.name), len(file.parts))):
            data = file.read_bytes() if file.is_file() else b""
            if NAME not in file.name and any(
                    f"{name}\0".encode() in data for name in machines):
                found.setdefault(machine(file), file)
        if any(name in found for name in machines):
            break
    return {name: found[name] for name in machines if name in found}


def has_panel(file: Path) -> bool:
    """Whether a DTB or an overlay already has one of our devices."""
    data = file.read_bytes() if file.is_file() else b""
    return any(f"{name}\0".encode() in data for name in (
        "auo-backlight", "auo-panel", "auo,pwm-backlight", "auo,notebook-lvds",
        *(panel.compatible for panel in panels.known())))
