# SPDX-License-Identifier: GPL-2.0-only
"""An extlinux.conf that the user keeps, read as U-Boot reads it."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from ..errors import Failure
from . import NAME
from .files import Changes
from .loader import DTB, DTBO, Loader
from .text import Text, bare

SYNONYMS = {"linux": "kernel", "devicetree": "fdt", "devicetreedir": "fdtdir",
            "devicetree-overlay": "fdtoverlays", "ontimeout": "default"}
# Any other word ends an entry.
KEYWORDS = ("menu", "kernel", "append", "initrd", "fdt", "fdtdir",
            "fdtoverlays", "localboot", "ipappend", "kaslrseed", "say")


@dataclass
class Entry:
    name: str
    last: int   # its last line
    title: str = ""
    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)


def entries(text: Text) -> list[Entry]:
    """The file's entries, the default first."""
    found: list[Entry] = []
    entry, default = None, None
    for index, line in enumerate(map(bare, text.lines)):
        if not line or line.startswith("#"):
            continue
        word, value, *_ = *line.split(None, 1), ""
        word = SYNONYMS.get(word.lower(), word.lower())
        if re.match(r"(menu\s+)?include\s", line, re.I):
            raise Failure(f'{text.path} has "{line}", and entries in other '
                          "files are not followed: move them into this one")
        if word == "label":
            entry = Entry(value, index)
            found.append(entry)
        elif entry and word in KEYWORDS:
            entry.last = index
            entry.values.setdefault(word, value)
            entry.lines.setdefault(word, index)
            if (word, value.lower()) == ("menu", "default"):
                default = default or entry.name
            elif word == "menu" and value.lower().startswith("label"):
                entry.title = value[len("label"):].strip()
        else:
            entry = None
            default = value if word == "default" else default

    # With no such entry, U-Boot tries them in order.
    chosen = next((entry for entry in found if entry.name == default),
                  found[0] if found else None)
    if not chosen or not chosen.values.get("kernel"):
        raise Failure(f"{text.path} has no default entry with a kernel: mend "
                      'it, so that "default" names a "label" that has a '
                      '"linux" line')
    if re.search(r"#|(\.itb|\.fit|fitImage)$", chosen.values["kernel"]):
        raise Failure(f"{text.path} boots a FIT image, which holds its own "
                      "devicetree: build the output of panel-auo-overlay "
                      "into that image")
    return [chosen, *(entry for entry in found if entry is not chosen)]


class Extlinux(Loader):
    """Only the default entry changes, so the others are a way back."""

    def _entry(self) -> Entry:
        return entries(Text(self.file))[0]

    def _top(self) -> Path:
        """The root of the partition that U-Boot reads."""
        boot = self.folder.parent
        if boot == self.system.root or os.path.ismount(boot):
            return boot
        kernel = self._entry().values["kernel"]
        names = [value.lstrip("/") for key, value
                 in self._entry().values.items()
                 if key in ("kernel", "initrd", "fdt", "fdtdir")
                 and value.startswith("/")]
        # A card's two partitions may have been copied into one folder.
        inside, outside = (sum(self.system.path(top / name).exists()
                               for name in names)
                           for top in (boot, boot.parent))
        shared = kernel.startswith(f"/{boot.name}/") or outside > inside
        return boot.parent if shared else boot

    def _file(self, name: str) -> Path:
        return self.system.path(self._top() / name.lstrip("/")
                                if name.startswith("/")
                                else self.folder / name)

    def _named(self, keyword: str) -> Optional[Path]:
        value = self._entry().values.get(keyword)
        # "fdt -" asks for no file.
        return self._file(value) if value and value != "-" else None

    def image(self) -> Optional[Path]:
        return self._named("kernel")

    def dtb(self) -> Optional[Path]:
        return self._named("fdt")

    def dtb_folder(self) -> Optional[Path]:
        return self._named("fdtdir")

    def overlays(self) -> list[Path]:
        return [self._file(name) for name
                in self._entry().values.get("fdtoverlays", "").split()]

    def takes_overlays(self) -> bool:
        # U-Boot applies none to a devicetree that it did not load.
        return bool(self.dtb() or self.dtb_folder())

    def removal(self) -> Changes:
        return {self.folder / DTBO: None, self.folder / DTB: None,
                **Text(self.file).change()}

    def _with(self, keyword: str, name: str, data: bytes) -> Changes:
        text = Text(self.file)
        entry = entries(text)[0]
        path = name
        if entry.values["kernel"].startswith("/"):
            path = str("/" / (self.folder / name).relative_to(self._top()))
        line = text.lines[entry.lines["kernel"]]
        indent = line[:len(line) - len(line.lstrip(" \t"))]

        # A keyword's second use would end the entry. So does one that an old
        # U-Boot does not know, which is why ours comes last.
        if keyword == "fdtoverlays" and keyword in entry.lines:
            text.extend(entry.lines[keyword], path)
        else:
            if keyword in entry.lines:
                text.disable(entry.lines[keyword])
            text.insert(entry.last + 1, [f"{keyword} {path}"], indent)
        return {self.folder / name: data, **text.change()}

    def with_overlay(self, dtbo: bytes) -> Changes:
        self._warn_if_generated()
        return self._with("fdtoverlays", DTBO, dtbo)

    def with_dtb(self, dtb: bytes) -> Changes:
        self._warn_if_generated()
        return self._with("fdt", DTB, dtb)

    def _warn_if_generated(self) -> None:
        if ("u-boot-update" in self.system.read(self.file)
                and not self.system.path("/etc").exists()):
            self.warnings.append(
                "u-boot-menu will write extlinux.conf anew at the next kernel "
                f"upgrade: before then, run {NAME} on the board")

    def way_back(self) -> str:
        others = [f'pick "{entry.title or entry.name}" in U-Boot\'s menu, or '
                  for entry in entries(Text(self.file, keep_ours=True))[1:]
                  if NAME not in str(entry.values)]
        return (f"{''.join(others[:1])}put the card in another computer and "
                f"run {NAME} --root CARD --undo")

    def hint(self) -> str:
        return ("Some builds of U-Boot ignore overlays. If panel-doctor finds "
                "no panel in the devicetree, run this again with --merge.")
