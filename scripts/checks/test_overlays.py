# SPDX-License-Identifier: GPL-2.0-only
"""make test-overlays: panel-auo-overlay, its overlays, and the schemas."""

import argparse
from pathlib import Path

from vm import host
from vm.results import Results

from .overlays import cases, copies, driver, pairs, salvaged, schemas
from .overlays.support import OUT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edid-dir", type=Path,
                        help="a folder that has family.tsv beside it")
    folder = parser.parse_args().edid_dir
    table = folder.absolute().parent / "family.tsv" if folder else None

    host.fresh(OUT)
    results = Results()
    made = pairs.run(results)
    cases.run(results)
    copies.run(results)
    merged = salvaged.run(results, table if table and table.exists() else None)
    schemas.run(results, made.merged + merged)
    driver.run(results, made.clocks)
    return results.finish()


if __name__ == "__main__":
    host.main(main)
