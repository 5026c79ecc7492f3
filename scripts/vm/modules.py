# SPDX-License-Identifier: GPL-2.0-only
"""Build the project's modules for a kernel, outside the checkout."""

import fcntl
import os
from pathlib import Path

from .host import CACHE, ROOT, Failure, digest, run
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


def compile_tree(kernel: Kernel, tree: Path, name: str,
                 flags: tuple[str, ...]) -> None:
    # Kbuild takes seconds to find that it has nothing to do.
    stamp, state = tree / ".built", digest(sorted(sources()))
    if not stamp.exists():
        # An interrupted compiler may have left half a file.
        for pattern in (stamp.name, "*.o", "*.ko"):
            for stale in tree.rglob(pattern):
                stale.unlink()
    elif stamp.read_text() == state:
        return

    stamp.unlink(missing_ok=True)
    output = run([*kernel.make(), f"M={tree}", *flags, "modules"], check=False,
                 progress=f"Building the {name} for {kernel.release}")
    if "warning:" in output.lower() or "***" in output:
        raise Failure(f"the build is not clean:\n{output}")
    stamp.write_text(state)


def build(kernel: Kernel, tests: bool = True,
          flags: tuple[str, ...] = ()) -> list[Path]:
    """The driver, built as a user would, and the test modules."""
    key = digest([str(ROOT), str(kernel.build), *flags])
    folder = CACHE / "modules" / f"{kernel.release}-{key}"
    folder.mkdir(parents=True, exist_ok=True)
    trees = [folder, folder / "kunit"][:1 + tests]

    with open(folder / ".lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        mirror(folder)
        for tree, name in zip(trees, ("driver", "test modules")):
            compile_tree(kernel, tree, name, flags)

    # modules.order lists objects or modules, by full or relative path.
    return [Path(os.path.join(tree, name)).with_suffix(".ko") for tree in trees
            for name in (tree / "modules.order").read_text().split()]
