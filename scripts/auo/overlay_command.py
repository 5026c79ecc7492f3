# SPDX-License-Identifier: GPL-2.0-only
"""panel-auo-overlay's command line."""

import argparse
import sys
from pathlib import Path
from typing import Optional

from . import arguments, boards, overlay, panels

USAGE = """\
%(prog)s [-o DIR] [-d DTB] [-s NAME=VALUE]... BOARD PANEL
       %(prog)s [-o DIR] [-d DTB] [-s NAME=VALUE]... -e FILE BOARD
       %(prog)s BOARD --help"""

DESCRIPTION = """\
Build the devicetree overlay for an AUO notebook panel on an ARM board, and
print the path of BOARD-PANEL.dtbo. What cannot work is refused, with the
setting at fault: a clock that the panel or the board cannot run, or a pin that
is taken. Give the board's DTB to have it checked against that too."""

EXAMPLES = """\
Examples:
  panel-auo-overlay cm4-sn65dsi83 B156XTN02.0
  panel-auo-overlay -s 'VDD_GPIO=17 ACTIVE_LOW' pi5-sn65dsi83 B140RW02 V2
  panel-auo-overlay -d imx6q-udoo.dtb -e edid.bin udoo

Exit status:
  0 if the files were written, 1 if that was refused, 2 for wrong usage."""


def parser() -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(
        "panel-auo-overlay", USAGE, DESCRIPTION,
        f"Boards:{boards.listing()}\n\nPanels:{panels.listing()}\n\n"
        + EXAMPLES, add_help=False, allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    made.add_argument("board", nargs="?", metavar="BOARD",
                      help="one of the boards below, or your own copy of a "
                           ".dtso file")
    made.add_argument("-o", "--output", type=Path, default=Path(),
                      metavar="DIR", help="write the files there")
    made.add_argument("-d", "--dtb", metavar="DTB",
                      help="also write BOARD-PANEL.dtb: this DTB with the "
                           "overlay applied, even if it has no symbols")
    arguments.add(made)
    made.add_argument("-h", "--help", action="store_true",
                      help="show this help; with BOARD, show its settings")
    return made


def main(argv: Optional[list[str]] = None) -> int:
    command = parser()
    args = command.parse_intermixed_args(argv)
    if args.help:
        print(arguments.board_help(boards.named(args.board)) if args.board
              else command.format_help().rstrip())
        return 0
    if not args.board or not (args.edid or any(args.panel)):
        command.print_help(sys.stderr)
        return 2

    board = boards.named(args.board)
    made = overlay.build(board, arguments.panel(args, board),
                         arguments.settings(args),
                         Path(args.dtb) if args.dtb else None)
    args.output.mkdir(parents=True, exist_ok=True)
    files = {args.output / f"{made.name}.{kind}": blob for kind, blob
             in (("dtbo", made.dtbo), ("dtb", made.merged)) if blob}
    for path, blob in files.items():
        path.write_bytes(blob)
    print(*files, sep="\n", flush=True)
    for kind, texts in (("warning", made.warnings), ("note", made.notes)):
        for text in texts:
            print(f"{kind}: {text}", file=sys.stderr)
    return 0
