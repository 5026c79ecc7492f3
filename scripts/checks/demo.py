# SPDX-License-Identifier: GPL-2.0-only
"""make demo: light one panel on Debian's stock kernel, and show the result."""

import argparse
import os
import re
from pathlib import Path

from auo import panels
from vm import guest, host, kernel, modules, picture, virtual
from vm.results import table


def report(panel: panels.Panel, linux: kernel.Kernel, boot: guest.Boot,
           out: Path) -> None:
    print(f"\n{panel.label} on Linux {linux.release}, as modetest sees it:\n")
    for line in boot.section("connector"):
        if re.match(r"\d+\t|id\t|  #|\tindex", line):
            print(line.expandtabs())

    rules = [line.split("\t") for line in boot.section("rules")]
    print("\n" + table([("symbol", "rule", "limit", "measured", "verdict"),
                        *rules]) + "\n")

    png, svg = out / "panel.png", out / "timing.svg"
    colours = picture.write_png(boot.section("frame"), png)
    picture.write_svg(f"{panel.label}: on, off and on again",
                      picture.parse_edges(boot.section("edges")), svg)
    if colours < 2:
        raise host.Failure(f"the panel showed no picture: see {png}")
    print("The panel lit with no violation.")
    print(f"Picture: {os.path.relpath(png)}\n"
          f"Timing:  {os.path.relpath(svg)}\n")
    print("\n".join(boot.section("doctor")))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--panel", default="B156XTN02.0")
    parser.add_argument("--arch", default="arm64", choices=kernel.CROSS)
    args = parser.parse_args()

    panel = panels.named(args.panel)
    linux = kernel.stock(args.arch)
    built = modules.build(linux)
    out = host.OUT / "demo" / panel.id
    host.say(f"Booting {linux.release} with a {panel.label} ...")
    report(panel, linux, virtual.light(panel, linux, built, out), out)
    return 0


if __name__ == "__main__":
    host.main(main)
