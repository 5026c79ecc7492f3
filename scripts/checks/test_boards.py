# SPDX-License-Identifier: GPL-2.0-only
"""make test-boards: the overlays under their hosts' own drivers, in QEMU."""

import argparse
import dataclasses
import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Callable, Iterator, Sequence

from auo import panels
from auo.panels import Panel
from vm import emulated, host, verdict
from vm.boards import BOARDS, Board
from vm.results import Results, expect

OUT = host.OUT / "test-boards"
RELEASE = "70e62be"

Test = tuple[str, Callable[[Path], object]]


def run(board: Board, panel: Panel, dtb: Path, out: Path) -> verdict.Verdict:
    boot = emulated.boot(board, dtb, emulated.all_modules(board), out)
    return verdict.Verdict(board, panel, boot)


def lights(board: Board, panel: Panel, settings: Sequence[str],
           out: Path) -> None:
    arguments = [panel.label, *(f"-s{setting}" for setting in settings)]
    judged = run(board, panel, emulated.merged_dtb(board, arguments, out), out)
    judged.require()
    doctor = judged.boot.section("doctor")
    expect(doctor[-1] == "exit 0",
           "\n".join(["panel-doctor finds a fault:", *doctor]))


def released_udoo_fails(out: Path) -> None:
    """It lights, but at little over half the clock."""
    board, panel = BOARDS["udoo"], panels.named("B121EW07 V0")
    host.run(["git", "archive", "-o", out / "release.tar", RELEASE])
    host.run(["tar", "-xf", "release.tar"], cwd=out)
    dtb = host.run([out / "scripts/panel-auo-overlay", "-o", out, "-d",
                    emulated.stock_dtb(board), board.name, panel.label])
    judged = run(board, panel, Path(dtb.splitlines()[-1]), out)
    broken = [row.name for row in judged.rows if not row.kept]
    expect(broken[:2] == ["pixel clock, for the mode",
                          "pixel clock, for the panel"]
           and all(name.startswith("cold boot") for name in broken[2:]),
           f"it breaks {broken}")


def active_low(board: Board, signals: Sequence[str]) -> Board:
    return dataclasses.replace(board, pins={
        signal: dataclasses.replace(pin, active_low=signal in signals)
        for signal, pin in board.pins.items()})


def tests(results: Results) -> Iterator[Test]:
    for board in BOARDS.values():
        for panel in panels.known():
            if not panel.edp and (board.dual or not panel.dual):
                yield (f"{board.name} with {panel.label}",
                       partial(lights, board, panel, []))

    yield "mba8mpxl with active-low lines", partial(
        lights, active_low(BOARDS["mba8mpxl"], ["vdd", "enable"]),
        panels.named("B156XTN02.0"),
        ["VDD_GPIO=&gpio3 20 ACTIVE_LOW", "LED_EN_GPIO=&gpio3 19 ACTIVE_LOW"])

    name = f"the udoo overlay of {RELEASE} fails"
    if host.run(["git", "cat-file", "-t", RELEASE], check=False) == "commit\n":
        yield name, released_udoo_fails
    else:
        results.skipped.append(f"{name}: this copy lacks the history")


def attempt(test: Test) -> Results:
    name, body = test
    out = host.fresh(OUT / re.sub(r"[^\w.]+", "-", name.lower()))
    results = Results()
    results.check(f"{name} (see {out.relative_to(host.ROOT)})",
                  partial(body, out))
    host.say(f"{'FAILED' if results.failed else 'ok':6} {name}")
    return results


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a part of a test's name")
    parser.add_argument("--edid-dir", type=Path,
                        help="real EDIDs, with family.tsv beside the folder")
    args = parser.parse_args()

    results = Results()
    chosen = [test for test in tests(results)
              if args.only.lower() in test[0].lower()]
    expect(chosen, f'no test has "{args.only}" in its name')
    emulated.qemu_folder()
    for board in BOARDS.values():
        emulated.all_modules(board)
    with ThreadPoolExecutor(host.JOBS) as pool:
        for result in pool.map(attempt, chosen):
            results.add(result)
    return results.finish()


if __name__ == "__main__":
    host.main(main)
