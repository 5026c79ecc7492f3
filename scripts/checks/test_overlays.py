# SPDX-License-Identifier: GPL-2.0-only
"""make test-overlays: panel-auo-overlay, its overlays, and the schemas."""

import argparse

from vm import family, host
from vm.results import Results

from .overlays import cases, copies, driver, pairs, salvaged, schemas
from .overlays.support import OUT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edid-dir",
                        help="a folder that has family.tsv beside it")
    units = family.units(parser.parse_args().edid_dir)

    host.fresh(OUT)
    results = Results()
    made = pairs.run(results)
    cases.run(results)
    copies.run(results)
    merged = salvaged.run(results, units)
    schemas.run(results, made.merged + merged)
    driver.run(results, made.clocks)
    return results.finish()


if __name__ == "__main__":
    host.main(main)
