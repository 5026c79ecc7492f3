# SPDX-License-Identifier: GPL-2.0-only
"""make soak: as many on/off cycles as AUO's reliability test has."""

import argparse

from auo import panels
from vm import guest, host, kernel, modules, rigs
from vm.results import Results, expect

# The count of live objects wanders. This is one object in 100 cycles.
NOISE = 300


def soak(panel: panels.Panel, cycles: int) -> None:
    linux = kernel.stock()
    out = host.OUT / "soak"
    initrd = guest.Root(linux, out / "guest", modules.build(linux)).pack()
    overlay = rigs.compile_rig(panel, rigs.usual(panel), out / "rig.dtbo",
                               ["AT_BOOT"])
    host.say(f"{cycles} cycles on the {panel.label}; progress is in "
             "out/soak/console.log ...")
    boot = guest.boot(linux, initrd, ["/soak", str(cycles)],
                      out / "console.log", overlay, timeout=300 + cycles // 5)

    faults = boot.trouble + boot.section("violations")
    expect(not faults, "\n".join(faults))
    before, after = (int(boot.section(when)[0])
                     for when in ("before", "after"))
    print(f"No violation; live slab objects: {before} before, {after} after")
    expect(after - before < NOISE, "the heap grew")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cycles", type=int, default=30000)
    # It has the most rules.
    parser.add_argument("--panel", default="B140RW02 V2")
    args = parser.parse_args()

    results = Results()
    results.check("soak", lambda: soak(panels.named(args.panel), args.cycles))
    return results.finish()


if __name__ == "__main__":
    host.main(main)
