# SPDX-License-Identifier: GPL-2.0-only
"""make soak: as many on/off cycles as AUO's reliability test has."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from . import guest, host, kernel, panels, test
from .results import Results, expect

# The count of live objects wanders by a few dozen with no cycles at all.
NOISE = 100


def judge(panel: panels.Panel, cycles: int, boot: guest.Boot) -> None:
    faults = boot.trouble + boot.section("violations") + boot.section("leaks")
    expect(not faults, "\n".join(faults))
    before, after = (int(boot.section(when)[0])
                     for when in ("before", "after"))
    print(f"{panel.label}: {cycles} cycles, no violation, nothing from "
          f"kmemleak; live kmalloc objects: {before} before, {after} after",
          flush=True)
    expect(after - before < NOISE, "the heap grew")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cycles", type=int, default=30000)
    cycles = parser.parse_args().cycles

    linux = kernel.built(kernel.DEFAULT, "debug")
    out = host.OUT / "soak"
    initrd = test.prepare(linux, out).pack()

    def run(panel: panels.Panel) -> guest.Boot:
        host.say(f"{cycles} cycles on the {panel.label} ...")
        return guest.boot(linux, initrd,
                          ["/soak", panel.id, panel.usual_rig, str(cycles)],
                          out / f"{panel.id}.log", timeout=600 + cycles)

    # One for each of the driver's two ways up
    chosen = [panels.named("B140RW02 V2"), panels.named("B125HAN02.0")]
    results = Results()
    with ThreadPoolExecutor(host.JOBS) as pool:
        for panel, boot in zip(chosen, pool.map(run, chosen)):
            results.check(panel.label, partial(judge, panel, cycles, boot))
    return results.finish()


if __name__ == "__main__":
    host.main(main)
