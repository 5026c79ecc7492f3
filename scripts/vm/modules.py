# SPDX-License-Identifier: GPL-2.0-only
"""Build the project's modules for a kernel, outside the checkout."""

import fcntl
import os
from pathlib import Path

from .host import CACHE, ROOT, Failure, digest, run, say
from .kernel import Kernel

SOURCES = (".c", ".h", ".mk", "")


def sources() -> list[Path]:
    found = [ROOT / "Kbuild", *(ROOT / "drivers").rglob("*"),
             *(ROOT / "kunit").rglob("*")]
    return [path for path in found
            if path.is_file() and path.suffix in SOURCES
            and not path.name.startswith(".")
            and not path.name.endswith(".mod.c")]


def mirror(folder: Path) -> None:
    """Copy what has changed, so that make rebuilds no more than that."""
    for source in sources():
        copy = folder / source.relative_to(ROOT)
        if not copy.exists() or copy.read_bytes() != source.read_bytes():
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(source.read_bytes())


def build(kernel: Kernel, tests: bool = True,
          flags: tuple[str, ...] = ()) -> list[Path]:
    """The driver, built as a user would, and the test modules."""
    key = digest([str(ROOT), str(kernel.build), *flags])
    folder = CACHE / "modules" / f"{kernel.release}-{key}"
    folder.mkdir(parents=True, exist_ok=True)
    busy = folder / ".building"

    with open(folder / ".lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if busy.exists():
            # An interrupted compiler may have left half a file.
            for pattern in ("*.o", "*.ko"):
                for stale in folder.rglob(pattern):
                    stale.unlink()
        mirror(folder)

        say(f"Building the modules for {kernel.release} ({kernel.arch}) ...")
        busy.touch()
        trees = [folder, folder / "kunit"][:1 + tests]
        for tree in trees:
            output = run([*kernel.make(), f"M={tree}", *flags, "modules"],
                         check=False)
            if "warning:" in output.lower() or "***" in output:
                raise Failure(f"the build is not clean:\n{output}")
        busy.unlink()

    # modules.order lists objects or modules, by full or relative path.
    return [Path(os.path.join(tree, name)).with_suffix(".ko") for tree in trees
            for name in (tree / "modules.order").read_text().split()]
