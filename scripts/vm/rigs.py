# SPDX-License-Identifier: GPL-2.0-only
"""The virtual board's devicetrees, one for each panel and wiring."""

import functools
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Sequence

from auo.panels import Panel, known

from .host import JOBS, ROOT, Failure, cached, digest, run

DTS = ROOT / "kunit/dts"


def usual(panel: Panel) -> str:
    return "aux_bus" if panel.edp else "plain"


def compile_rig(panel: Panel, rig: str, dtbo: Path,
                defines: Sequence[str]) -> Path:
    source = dtbo.with_suffix(".dts")
    run(["cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
         f"-DRIG_{rig}", f'-DFITTED="{panel.id}"',
         f'-DCOMPATIBLE="auo,{panel.id}"',
         f"-DPERIOD={round(1e9 / (panel.pwm_hz or 1000))}",
         *["-DEDP"] * panel.edp, *["-DDUAL"] * panel.dual,
         *(f"-D{define}" for define in defines), DTS / "board.dtso",
         "-o", source])
    run(["dtc", "-q", "-o", dtbo, source])
    source.unlink()
    return dtbo


@functools.cache
def all_rigs() -> Path:
    """A folder with PANEL/RIG.dtbo for every panel and rig."""
    sources = sorted(DTS.iterdir())
    rigs = {rig for source in sources
            for rig in re.findall(r"def\w*[ (]RIG_(\w+)", source.read_text())}

    def fill(folder: Path) -> None:
        for panel in known():
            (folder / panel.id).mkdir()
        with ThreadPoolExecutor(JOBS) as pool:
            for job in [pool.submit(compile_rig, panel, rig,
                                    folder / panel.id / f"{rig}.dtbo", ())
                        for panel in known() for rig in rigs]:
                job.result()

    key = digest([*sources, ROOT / "kunit/board/pins.h", repr(known())])
    return cached(f"rigs/{key}", fill)


def read_edid(path: Path) -> bytes:
    """The base block of a hex dump, as edid-decode, xrandr or xxd -p print."""
    raw = path.read_bytes()
    utf16 = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
    text = raw.decode("utf-16" if utf16 else "utf-8-sig", "replace")
    rows = [row for row in text.splitlines()
            if re.fullmatch(r"\s*([0-9A-Fa-f]{2}\s*)+", row)]
    block = bytes.fromhex("".join("".join(rows).split()))[:128]
    if len(block) < 128:
        raise Failure(f"{path} has {len(block)} bytes as hex; an EDID dump "
                      "needs 128, as pairs of hex digits with no offsets")
    return block
