# SPDX-License-Identifier: GPL-2.0-only
"""The first release, with which users made files that must keep working."""

from pathlib import Path
from typing import Optional

from .host import cached, run

FIRST = "70e62be"
MISSING = f"git's history lacks {FIRST}"


def tree() -> Optional[Path]:
    """Its files, to be read only; None where git's history is missing."""
    if run(["git", "cat-file", "-t", FIRST], check=False) != "commit\n":
        return None

    def fill(folder: Path) -> None:
        run(["git", "archive", "-o", folder / "tar", FIRST])
        run(["tar", "-xf", "tar"], cwd=folder)

    return cached(f"releases/{FIRST}", fill)
