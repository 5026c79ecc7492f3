# SPDX-License-Identifier: GPL-2.0-only
"""EDIDs of panels with no datasheet, as files for the guest."""

import csv
from pathlib import Path
from typing import Callable, NamedTuple, Optional

from . import edids, rigs

LINKS = {"edp": 0, "lvds-single": 1, "lvds-dual": 2}
TIMING = 54
MISSING = "no family.tsv beside EDID_DIR"


class Unit(NamedTuple):
    """A real panel."""

    links: int      # 0 for eDP
    edid: bytes


class Line(NamedTuple):
    """The horizontal figures of an EDID's first timing, as they stand."""

    blank: int
    front: int
    sync: int
    mm: int
    header_mm: int

    @staticmethod
    def of(block: bytes) -> "Line":
        t = block[TIMING:]
        return Line(t[3] | (t[4] & 15) << 8, t[8] | t[11] >> 6 << 8,
                    t[9] | (t[11] >> 4 & 3) << 8, t[12] | t[14] >> 4 << 8,
                    10 * block[21])


class Oddity(NamedTuple):
    socket: str
    change: dict[int, int]      # to the first timing of our own EDID
    found_in: Callable[[Line], object]


ODDITIES = {
    "sync-past-the-line": Oddity("lvds", {9: 200},
                                 lambda h: h.front + h.sync > h.blank),
    "no-front-porch": Oddity("lvds", {8: 0}, lambda h: not h.front),
    "no-back-porch": Oddity("lvds", {9: 112},
                            lambda h: h.front + h.sync == h.blank),
    "odd-porch": Oddity("dual-lvds", {8: 47}, lambda h: h.front % 2),
    "odd-total": Oddity("dual-lvds", {3: 161}, lambda h: h.blank % 2),
    "long-back-porch": Oddity("dual-lvds", {4: 0x71},
                              lambda h: h.blank - h.front - h.sync > 255),
    "longest-blanking": Oddity("dual-lvds", {4: 0x73},
                               lambda h: h.blank > 3 * 255),
    "other-size": Oddity("lvds", {12: 0, 14: 0},
                         lambda h: abs(h.mm - h.header_mm) > 20),
}


def made(oddity: Oddity) -> bytes:
    block = bytearray(rigs.family()[oddity.socket].edid)
    for offset, value in oddity.change.items():
        block[TIMING + offset] = value
    return edids.sealed(bytes(block))


def units(edid_dir: Optional[str]) -> list[Unit]:
    """The rows of the family.tsv beside that folder."""
    table = Path(edid_dir or "/").resolve().parent / "family.tsv"
    if not edid_dir or not table.exists():
        return []
    with open(table, encoding="utf-8-sig", newline="") as file:
        return [Unit(LINKS[row["class"]], bytes.fromhex(row["hex"])[:128])
                for row in csv.DictReader(file, delimiter="\t")]


def files(edid_dir: Optional[str]) -> dict[str, bytes]:
    """ODDITY.SOCKET, ours and a real unit's; and all real units in one."""
    real = units(edid_dir)
    found = {}
    for name, oddity in ODDITIES.items():
        found[f"{name}.{oddity.socket}"] = made(oddity)
        links = 1 + (oddity.socket != "lvds")
        for block in [block for count, block in real if count == links
                      and oddity.found_in(Line.of(block))][:1]:
            found[f"real-{name}.{oddity.socket}"] = block
    if real:
        found["family"] = b"".join(bytes([n]) + block for n, block in real)
    return found
