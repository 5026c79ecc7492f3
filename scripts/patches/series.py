# SPDX-License-Identifier: GPL-2.0-only
"""Commit the bindings and the driver in a scratch repository, for git."""

import re
import tempfile
from pathlib import Path
from typing import NamedTuple

from vm import schema
from vm.host import ROOT, Failure, fresh, run

from . import resolve

PANELS = "drivers/gpu/drm/panel"
BINDINGS = "Documentation/devicetree/bindings"

BACKLIGHT_MESSAGE = """\
dt-bindings: backlight: Add the backlight of AUO notebook panels

These panels have three backlight inputs: a supply, a PWM and an enable
line. Their datasheets fix the order of the three, the time between
them, a least duty and a range of frequencies, and allow no light
without video. The limits belong to the panel that points at the node,
so the node has none of the tuning properties of pwm-backlight.
"""

PANEL_MESSAGE = """\
dt-bindings: display: panel: Add AUO notebook panels

Describe the B121EW03 V3, B121EW07 V0 and B156XTN02.0 (LVDS), the
B140RW02 V2 (dual-link LVDS) and the B125HAN02.0 (eDP). Each compatible
names the revision, since siblings differ even in their connector.

auo,notebook-lvds is any other AUO LVDS notebook panel. Its EDID gives
the mode, and comes from DDC or, where that is not wired, a property.
"""

DRIVER_MESSAGE = """\
drm/panel: Add a driver for AUO notebook panels

The power sequence of these panels has maximums as well as minimums: VDD
may lead or outlast the LVDS link by 50 ms at most. panel-simple keeps
VDD up for a second after the link, panel-lvds keeps no delay at all,
and pwm-backlight starts the PWM before the backlight's supply.

Add a driver that times each step from the edge that it belongs to, with
a backlight device that runs its own steps inside the panel's waits.
Five models come from their datasheets. Any other LVDS model is made
from its EDID, and gets the strictest of their sequences.

This is tested in QEMU, against a model of the datasheets' rules. It has
not run on a physical panel.
"""


class Author(NamedTuple):
    name: str
    email: str


def configured_author() -> Author:
    """Whom git would name, short of guessing from the machine's name."""
    ident = run(["git", "-c", "user.useConfigOnly=true", "var",
                 "GIT_AUTHOR_IDENT"], check=False)
    found = re.fullmatch(r"(.+) <(.+)> \d+ \S+\n", ident)
    if not found:
        raise Failure("the patches need an author: set user.name and "
                      "user.email with 'git config'")
    return Author(found[1], found[2])


def git(folder: Path, author: Author, *arguments: str) -> str:
    """With none of the user's hooks, signatures or formats."""
    return run(["env", "GIT_CONFIG_GLOBAL=/dev/null", "GIT_CONFIG_NOSYSTEM=1",
                "git", "-c", f"user.name={author.name}",
                "-c", f"user.email={author.email}", *arguments], cwd=folder)


def insert(text: str, pattern: str, new: str) -> str:
    """Put it before the first panel whose option sorts after ours."""
    for entry in re.finditer(pattern, text, re.M):
        if entry[1] > "AUO":
            return text[:entry.start()] + new + text[entry.start():]
    raise Failure(f"found no place for the driver in this tree's {PANELS}")


def driver(tree: Path) -> dict[str, str]:
    kconfig, makefile = ((tree / PANELS / name).read_text()
                         for name in ("Kconfig", "Makefile"))
    if re.search(r"DRM_PANEL_AUO\b", kconfig):
        raise Failure(f"{tree} has the driver already: name a tree without it")

    entry = (Path(__file__).parent / "Kconfig.entry").read_text()
    if "DRM_DISPLAY_DP_AUX_BUS" not in kconfig:
        entry = entry.replace("DRM_DISPLAY_DP_AUX_BUS", "DRM_DP_AUX_BUS")
    return {
        f"{PANELS}/Kconfig": insert(kconfig, r"^config DRM_PANEL_(\w+)",
                                    entry),
        f"{PANELS}/Makefile": insert(
            makefile, r"^obj-\$\(CONFIG_DRM_PANEL_(\w+)",
            "obj-$(CONFIG_DRM_PANEL_AUO) += auo/\n"),
        **{f"{PANELS}/auo/{name}": text
           for name, text in resolve.files(tree).items()}}


def binding(name: str) -> dict[str, str]:
    path = ROOT / "dt-bindings" / name
    return {f"{BINDINGS}/{schema.place(path)}": path.read_text()}


def commit(folder: Path, author: Author, message: str,
           files: dict[str, str]) -> None:
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    git(folder, author, "add", "--force", *files)
    git(folder, author, "commit", "-m", message)


def start_repository(folder: Path, tree: Path, author: Author) -> None:
    """With only those files of the tree that the series changes."""
    git(folder, author, "init")
    commit(folder, author, "Linux", {
        name: (tree / name).read_text()
        for name in (f"{PANELS}/Kconfig", f"{PANELS}/Makefile")})


def write(tree: Path, author: Author, out: Path) -> list[Path]:
    if not (tree / PANELS / "Kconfig").is_file():
        raise Failure(f"{tree} is not a kernel's source: KERNEL is 6.1, 6.12, "
                      f"latest, or the folder that holds {PANELS}")
    commits = [(BACKLIGHT_MESSAGE, binding("auo,pwm-backlight.yaml")),
               (PANEL_MESSAGE, binding("auo,notebook-panel.yaml")),
               (DRIVER_MESSAGE, driver(tree))]

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        start_repository(folder, tree, author)
        for message, files in commits:
            commit(folder, author, message, files)
        git(folder, author, "format-patch", "--no-signature", "--zero-commit",
            "-o", str(fresh(out)), f"-{len(commits)}")
    return sorted(out.glob("*.patch"))
