# SPDX-License-Identifier: GPL-2.0-only
"""Work out all that a request takes, and refuse it before anything changes."""

import argparse
import contextlib
from pathlib import Path
from typing import Optional

from .. import arguments, boards, edid, overlay, panels
from ..errors import Failure
from ..hostdrivers import TABLE
from . import detect, drivers, initramfs
from .files import Changes
from .loader import Loader
from .record import Record


class Plan:
    def __init__(self, loader: Loader, request: Record) -> None:
        self.loader = loader
        self.system = loader.system
        self.request = request
        self.warnings = loader.warnings
        self.running = self.system.running_tree()
        self.panel = self._panel()
        self.board = self._board(self.panel)
        self.release = self.system.release(loader.image())
        self.dtb, self.rivals = self._dtb()
        self.overlay = self._overlay()
        self.needs = self._needs()
        self.missing = self._missing()
        self.merged = self._merged()

    def _named_dtb(self) -> Optional[Path]:
        """The DTB that the user, or the bootloader's file, names."""
        name = self.request.dtb
        if not name:
            return self.loader.dtb()
        if "/" in name:
            return Path(name)
        # A kernel's own is looked up afresh, so that it follows upgrades.
        folders = detect.dtb_folders(
            self.loader, self.system.release(self.loader.image()))
        return next((self.system.path(file) for folder in folders
                     for file in folder.rglob(name)), None)

    def _panel(self) -> panels.Panel:
        if self.request.edid:
            return edid.panel(bytes.fromhex(self.request.edid))
        # What a label that is not ours means depends on the board.
        board = None
        with contextlib.suppress(Failure):
            board = self._board(None)
        return arguments.panel(
            argparse.Namespace(edid=None, panel=[self.request.panel]), board)

    def _board(self, panel: Optional[panels.Panel]) -> boards.Board:
        request, loader = self.request, self.loader
        if self.running:
            request.machine = loader.machine = detect.machine(self.running)
        named = self._named_dtb()
        if named and not named.is_file():
            named = None
        if named and not self.running:
            request.machine = detect.machine(named)
        board = (boards.named(request.board) if request.board
                 else detect.board(self.running or named, panel))
        loader.machine = request.machine or "".join(board.compatibles[:1])
        return board

    def _dtb(self) -> tuple[Optional[Path], list[Path]]:
        """The DTB that boots, and others that may be the one."""
        named = self._named_dtb()
        if named and named.is_file():
            return named, []
        if self.request.dtb:
            raise Failure(f"there is no {self.request.dtb}: give --dtb the "
                          "name of one of the kernel's DTBs, or a path")
        machines = ([self.request.machine] if self.request.machine
                    else self.board.compatibles)
        found = [*detect.dtbs(self.loader, self.release, machines).values()]
        return found[0] if found else None, found[1:]

    def _overlay(self) -> overlay.Overlay:
        for file in filter(None, (self.dtb, *self.loader.overlays())):
            if detect.has_panel(file):
                raise Failure(f"{self.loader.file} already gives the board an "
                              f"AUO panel, in {file.name}: take that out of "
                              "it, and run this again")
        running = self.running
        if running and detect.has_panel(running):
            running = None
        base = self.dtb or running
        built = overlay.build(self.board, self.panel, self.request.settings,
                              base)
        self.warnings += built.warnings
        if not base:
            self.warnings.append("the board's DTB is not here, so the overlay "
                                 "is not checked against it")
        elif running and base != running and not self.system.boots_another(
                self.release):
            # Only this one has the pins that the user's overlays take.
            overlay.build(self.board, self.panel, self.request.settings,
                          running)
        return built

    def _needs(self) -> list[drivers.Need]:
        def has(*compatibles: str) -> bool:
            return any(name.encode() in self.overlay.dtbo
                       for name in compatibles)

        # A user's own source may add a bridge and not list its driver.
        needs = [*self.overlay.drivers, *(
            (driver.option, driver.module) for driver in TABLE
            if has(*driver.compatibles)), *[drivers.OURS] * has("auo,")]
        return list(dict.fromkeys(needs))

    def _missing(self) -> list[drivers.Need]:
        if not self.release:
            self.warnings.append(
                f"{self.system.root} holds no kernel to inspect. The board's "
                "must have the panel-auo module, and " + drivers.options(
                    need for need in self.needs if need != drivers.OURS))
            return []
        missing = drivers.lacking(self.system, self.release, self.needs)
        if missing:
            drivers.check(self.system, self.release, missing)
        return missing

    def _merged(self) -> Optional[bytes]:
        """The whole DTB, where an overlay will not do."""
        unfit = [release for release in self.loader.other_kernels()
                 if drivers.lacking(self.system, release, self.needs)]
        reasons = {
            "--merge asks for it": self.request.merge,
            "the board's DTB has no symbols": self.overlay.needs_merge,
            f"{self.loader.file.name} cannot apply an overlay here":
                not self.loader.takes_overlays(),
            f"an overlay would also reach {', '.join(unfit)}, which lacks its "
            "drivers": bool(unfit),
        }
        self.why_merged = next(filter(reasons.get, reasons), "")
        if not self.why_merged:
            return None
        # Another board's DTB might not boot at all.
        if not self.dtb or self.rivals:
            names = " or ".join(file.name for file
                                in filter(None, (self.dtb, *self.rivals)))
            raise Failure(f"this takes a merged DTB, since {self.why_merged}: "
                          f"name the board's own with --dtb {names or 'FILE'}")
        return self.overlay.merged

    def boot_files(self) -> Changes:
        added = (self.loader.with_dtb(self.merged) if self.merged
                 else self.loader.with_overlay(self.overlay.dtbo))
        return added | {path: data for path, data
                        in self.loader.removal().items() if path not in added}

    def listing(self) -> Changes:
        return initramfs.listing(self.system, self.needs)
