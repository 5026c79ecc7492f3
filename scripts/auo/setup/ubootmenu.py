# SPDX-License-Identifier: GPL-2.0-only
"""An extlinux.conf that Debian's u-boot-menu writes.

A setting makes u-boot-update name our file from now on. That script cannot be
run on a card in a PC, nor taken back, so the lines that it would write are
also put into extlinux.conf here.
"""

import re
import shlex
from pathlib import Path
from typing import Optional

from ..errors import Failure
from . import NAME
from .extlinux import Entry, Extlinux, entries
from .files import Changes
from .loader import DTB, DTBO
from .system import System
from .text import Text, bare

SCRIPTS = ("/usr/sbin/u-boot-update", "/usr/share/u-boot-menu/read-config")
DEFAULTS = "/etc/default/u-boot"
FRAGMENTS = ("/usr/share/u-boot-menu/conf.d", "/etc/u-boot-menu/conf.d")
SETTING = re.compile(r"(?:export +)?U_BOOT_(UPDATE|SYNC_DTBS|FDT|FDT_DIR|"
                     r"FDT_OVERLAYS|FDT_OVERLAYS_DIR)=(.*)")


def settings(system: System) -> dict[str, str]:
    """The user's, read and not run: a card's scripts are not for the PC."""
    found = {}
    for file in (system.path(DEFAULTS), *(
            file for folder in FRAGMENTS
            for file in sorted(system.path(folder).glob("*.conf")))):
        for line in map(bare, Text(system.path(file)).lines):
            setting = SETTING.match(line)
            if not setting:
                continue
            try:
                words = shlex.split(setting[2], comments=True)
            except ValueError:
                words = ["$"]
            # Of the list, it matters only whether there is one.
            if setting[1] != "FDT_OVERLAYS" and (
                    len(words) > 1 or re.search("[$`]", "".join(words))):
                raise Failure(f"{file} has {line}, which only a shell can "
                              "work out: give it a plain value")
            found[setting[1]] = "".join(words)
    return found


def owns(system: System, file: Path) -> bool:
    return (file == system.path("/boot/extlinux/extlinux.conf")
            and system.path(SCRIPTS[0]).exists()
            and "u-boot-update" in system.read(file)
            and (settings(system).get("UPDATE") or "true") == "true")


def release(entry: Entry) -> str:
    return Path(entry.values.get("kernel", "")).name.partition("-")[2]


def users_overlays(entry: Entry) -> list[str]:
    return [name for name in entry.values.get("fdtoverlays", "").split()
            if NAME not in name]


class UBootMenu(Extlinux):
    def _fragment(self) -> Text:
        modern = FRAGMENTS[1] in "".join(map(self.system.read, SCRIPTS))
        return Text(self.system.path(
            f"{FRAGMENTS[1]}/zz-{NAME}.conf" if modern else DEFAULTS))

    def _dtb_prefix(self) -> str:
        """What a release follows, to name the folder of its DTBs."""
        given = settings(self.system)
        synced = (given.get("SYNC_DTBS") == "true"
                  and self._top() == self.folder.parent)
        return given.get("FDT_DIR") or ("/dtbs/" if synced
                                        else "/usr/lib/linux-image-")

    def _overlay_prefix(self) -> str:
        return settings(self.system).get("FDT_OVERLAYS_DIR") or "/boot/dtbo"

    def _overlay_name(self, entry: Entry) -> str:
        folder = self._overlay_prefix()
        if (self.system.path(SCRIPTS[1]).exists()
                and self._file(folder + release(entry)).is_dir()):
            folder += release(entry)
        return f"{folder}/{DTBO}"

    def _own_dtb_line(self, entry: Entry) -> str:
        """The line that u-boot-update writes for an entry, but for us."""
        name = settings(self.system).get("FDT", "")
        folder = f"{self._dtb_prefix()}{release(entry)}/"
        loose = f"/{name or f'dtb-{release(entry)}'}"
        if name.startswith("/") and self.system.path(name).exists():
            return f"fdt {name}"
        if name and self._file(folder + name).exists():
            return f"fdt {folder}{name}"
        if any(NAME not in file.name for file in self._file(folder).glob("*")):
            return f"fdtdir {folder}"
        return f"fdt {loose}" if self._file(loose).is_file() else ""

    def _plain(self) -> Text:
        """extlinux.conf as it is without us. An unused line is a tab."""
        text = Text(self.file, keep_ours=True)
        if text.mark:
            return Text(self.file)
        for entry in entries(text) if text.active() else ():
            if NAME in entry.values.get("fdt", ""):
                text.replace(entry.lines["fdt"], self._own_dtb_line(entry))
            if NAME in entry.values.get("fdtoverlays", ""):
                self._list(text, entry, users_overlays(entry))
        return text

    def _list(self, text: Text, entry: Entry, names: list[str]) -> None:
        text.replace(self._slot(text, entry, "fdtoverlays"),
                     f"fdtoverlays  {' '.join(names)}" if names else "")

    def _slot(self, text: Text, entry: Entry, keyword: str) -> int:
        """Each keyword has its own line of an entry, empty or not."""
        index = entry.lines.get("kernel", len(text.lines)) + (
            2 if keyword == "fdt" else 3)
        if keyword not in entry.lines and not (
                text.lines[index:] and re.match(
                    r"\s*$|\s*fdtdir" if keyword == "fdt" else r"\s*$",
                    text.lines[index])):
            raise Failure(f"{self.file} is not as u-boot-menu wrote it: run "
                          "u-boot-update, or set U_BOOT_UPDATE=false in "
                          f"{DEFAULTS} to keep it as your own")
        return entry.lines.get(keyword, index)

    def _entry(self) -> Entry:
        return entries(self._plain())[0]

    def _top(self) -> Path:
        # Its paths begin with /boot unless that is a partition.
        shared = re.search(r"^\s*linux /boot/", self.system.read(self.file),
                           re.M)
        return self.system.root if shared else self.folder.parent

    def other_kernels(self) -> list[str]:
        return sorted({release(entry) for entry in entries(self._plain())}
                      - {release(self._entry())})

    def active(self) -> bool:
        return self._fragment().active()

    def removal(self) -> Changes:
        changes = super().removal()
        for prefix, name in ((self._overlay_prefix(), DTBO),
                             (self._dtb_prefix(), DTB)):
            folder, _, start = prefix.rpartition("/")
            for pattern in (name, f"{start}*/{name}"):
                changes |= dict.fromkeys(
                    self._file(f"{folder}/").glob(pattern))
        return changes | self._fragment().change() | self._plain().change()

    def _setting(self, line: str) -> Changes:
        fragment = self._fragment()
        fragment.append([line])
        return fragment.change()

    def with_overlay(self, dtbo: bytes) -> Changes:
        text = self._plain()
        # With no list, it takes every overlay in the folder, by name.
        listed = settings(self.system).get("FDT_OVERLAYS")
        changes: Changes = {}
        for entry in entries(text):
            # A rescue entry gets no overlays.
            if not entry.name.endswith("r"):
                name = self._overlay_name(entry)
                changes[self._file(name)] = dtbo
                names = [*users_overlays(entry), name]
                self._list(text, entry, names if listed else sorted(names))
        return changes | self._setting(
            'U_BOOT_FDT_OVERLAYS="${U_BOOT_FDT_OVERLAYS:+$U_BOOT_FDT_OVERLAYS '
            f'{DTBO}}}"') | text.change()

    def with_dtb(self, dtb: bytes) -> Changes:
        text, prefix = self._plain(), self._dtb_prefix()
        chosen = release(self._entry())
        changes: Changes = {}
        for entry in entries(text):
            data: Optional[bytes] = dtb
            if release(entry) != chosen:
                # Our setting hides the user's, so copy what that names.
                own = entry.values.get("fdt")
                data = self._file(own).read_bytes() if own else None
            if data:
                name = f"{prefix}{release(entry)}/{DTB}"
                changes[self._file(name)] = data
                text.replace(self._slot(text, entry, "fdt"), f"fdt {name}")
        return changes | self._setting(
            f"U_BOOT_FDT={DTB} U_BOOT_FDT_DIR={shlex.quote(prefix)}"
        ) | text.change()
