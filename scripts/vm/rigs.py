# SPDX-License-Identifier: GPL-2.0-only
"""The virtual board's devicetrees, one for each panel and wiring."""

import functools
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterable, Mapping, Optional, Sequence

from auo import edid
from auo.panels import Panel, known

from . import release
from .host import JOBS, ROOT, cached, digest, run

DTS = ROOT / "kunit/dts"


def usual(panel: Panel) -> str:
    return "aux_bus" if panel.edp else "plain"


def family() -> dict[str, Panel]:
    """Two made-up panels with no datasheet."""
    return {name: edid.panel(edid.read(ROOT / f"kunit/edid/{name}.hex"))
            for name in ("lvds", "dual-lvds")}


def compile_rig(panel: Panel, rig: str, dtbo: Path, defines: Sequence[str],
                sources: Path = DTS) -> Path:
    source = dtbo.with_suffix(".dts")
    run(["cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
         f"-DRIG_{rig}", f'-DFITTED="{panel.id}"',
         f'-DCOMPATIBLE="auo,{panel.id}"',
         f"-DPERIOD={round(1e9 / (panel.pwm_hz or 1000))}",
         *["-DEDP"] * panel.edp, *["-DDUAL"] * panel.dual,
         *[f"-DEDID={panel.edid.hex(' ')}"] * bool(panel.edid),
         *(f"-D{define}" for define in defines), sources / "board.dtso",
         "-o", source])
    run(["dtc", "-q", "-o", dtbo, source])
    source.unlink()
    return dtbo


def names(sources: Iterable[Path]) -> set[str]:
    return {rig for source in sources
            for rig in re.findall(r"def\w*[ (]RIG_(\w+)", source.read_text())}


def compile_all(panels: Mapping[str, Panel], rigs: set[str],
                sources: Path) -> Path:
    """A folder with NAME/RIG.dtbo for each of these panels and rigs."""
    def fill(folder: Path) -> None:
        for name in panels:
            (folder / name).mkdir()
        with ThreadPoolExecutor(JOBS) as pool:
            for job in [pool.submit(compile_rig, panel, rig,
                                    folder / name / f"{rig}.dtbo", (), sources)
                        for name, panel in panels.items() for rig in rigs]:
                job.result()

    key = digest([*sorted(sources.iterdir()), sources / "../board/pins.h",
                  repr(panels), *sorted(rigs)])
    return cached(f"rigs/{key}", fill)


@functools.cache
def all_rigs() -> Path:
    panels = {panel.id: panel for panel in known()} | family()
    return compile_all(panels, names(DTS.iterdir()), DTS)


def released_rigs() -> Optional[Path]:
    """The first release's correct rigs, unless git's history is missing."""
    if not (released := release.tree()):
        return None

    sources = released / "kunit/dts"
    return compile_all({panel.id: panel for panel in known()}, names(
        [sources / "wiring.dtsi", sources / "board.dtso"]), sources)
