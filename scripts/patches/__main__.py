# SPDX-License-Identifier: GPL-2.0-only
"""make patches: write the series to out/patches."""

import argparse
import os
from pathlib import Path

from vm import host, kernel

from . import series


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", default=kernel.DEFAULT,
                        help="6.1, 6.12, latest, or a kernel tree's path")
    args = parser.parse_args()

    author = series.configured_author()
    tree = Path(args.kernel).expanduser()
    if "/" not in args.kernel and not tree.is_dir():
        tree = kernel.source(args.kernel)
    for patch in series.write(tree.resolve(), author, host.OUT / "patches"):
        print(os.path.relpath(patch))
    host.say("Apply them with 'git am', and set CONFIG_DRM_PANEL_AUO. They "
             "carry no sign-off: 'git am -s' adds yours.")
    return 0


host.main(main)
