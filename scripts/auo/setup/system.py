# SPDX-License-Identifier: GPL-2.0-only
"""The system that is being set up: this one, or a card mounted on it."""

import filecmp
import functools
import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Optional, Union

from .. import compiler
from ..errors import Failure
from . import say

# DKMS and update-initramfs need these two; the mounts end with the command.
ENTER = ('mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" && '
         'exec chroot "$0" "$@"')


def by_version(name: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", name)]


class System:
    def __init__(self, root: Path) -> None:
        if not root.is_dir():
            raise Failure(f"{root} is not a folder: give --root the place "
                          "where the card is mounted")
        self.root = root.resolve()
        self.live = self.root == Path("/")

    def path(self, name: Union[str, Path]) -> Path:
        """Where a file is, by its name on the board or by its path here.

        A card's links are followed as the board would, never out of the card.
        """
        if isinstance(name, Path):
            name = str(name.relative_to(self.root))
        parts, here, links = name.split("/"), self.root, 0
        while parts:
            part = parts.pop(0)
            if part == "..":
                here = here if here == self.root else here.parent
            elif (here / part).is_symlink() and part not in ("", "."):
                links += 1
                if links > 40:
                    raise Failure(f"{here / part} is a link that leads in a "
                                  "circle: mend it")
                target = os.readlink(here / part)
                parts[:0] = target.split("/")
                here = self.root if target.startswith("/") else here
            else:
                here /= part
        return here

    def name(self, path: Path) -> str:
        """A file's name on the board."""
        return str("/" / path.relative_to(self.root))

    def read(self, name: Union[str, Path]) -> str:
        path = self.path(name)
        return path.read_text("latin-1") if path.is_file() else ""

    def running_tree(self) -> Optional[Path]:
        """As a DTB. Only root may read the one that the kernel was given."""
        blob = self.path("/sys/firmware/fdt")
        if os.access(blob, os.R_OK):
            return blob
        folder = self.path("/proc/device-tree")
        if not folder.is_dir():
            return None
        data, complaint = compiler.tool("dtc", "-q", "-f", "-I", "fs", "-O",
                                        "dtb", str(folder))
        if complaint:
            raise Failure(f"cannot read {folder}: use sudo ({complaint})")
        self.scratch = tempfile.TemporaryDirectory()
        blob = Path(self.scratch.name, "running-devicetree")
        blob.write_bytes(data)
        return blob

    def is_debian(self) -> bool:
        return self.path("/etc/debian_version").exists()

    def releases(self) -> list[str]:
        """The installed kernels, oldest first."""
        return sorted((folder.name
                       for folder in self.path("/lib/modules").glob("*")
                       if (folder / "kernel").is_dir()
                       or (folder / "modules.builtin").exists()),
                      key=by_version)

    def _is(self, image: Path, release: str) -> bool:
        installed = self.path(f"/boot/vmlinuz-{release}")
        return image.name.endswith(f"-{release}") or (
            image.is_file() and installed.is_file()
            and filecmp.cmp(image, installed, shallow=False))

    def release(self, image: Optional[Path]) -> Optional[str]:
        """Which of them an image is, or else the likeliest to boot."""
        releases = self.releases()
        for release in reversed(releases):
            if image and self._is(image, release):
                return release
        if not releases or image and re.match(r"vmlinu.-\d", image.name):
            return None
        return self._running() or releases[-1]

    def _running(self) -> Optional[str]:
        release = os.uname().release
        return release if self.live and release in self.releases() else None

    def boots_another(self, release: Optional[str]) -> bool:
        return self._running() not in (None, release)

    def _command(self, command: tuple[str, ...]) -> list[str]:
        enter = ["unshare", "--mount", "sh", "-c", ENTER, str(self.root)]
        return [*([] if self.live else enter), "env", "LC_ALL=C",
                f"PATH={os.environ.get('PATH', os.defpath)}:/usr/sbin:/sbin",
                *command]

    @functools.cached_property
    def can_run(self) -> bool:
        """A card's programs need root, and on a PC an emulator too."""
        try:
            if self.path("/bin/sh").exists():
                self.run("true")
                return True
        except (Failure, OSError):
            pass
        return False

    def run(self, *command: str, progress: str = "",
            finish: bool = False) -> str:
        """Run one of the system's programs. Fails with its last lines.

        An interruption ends it, or with FINISH waits for it.
        """
        if progress:
            say(f"{progress} ...")
        start = time.monotonic()
        with subprocess.Popen(self._command(command), stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              text=True, errors="replace",
                              start_new_session=True) as child:
            output = None
            while output is None:
                try:
                    output = child.communicate(timeout=10)[0]
                except subprocess.TimeoutExpired:
                    say(f"    {time.monotonic() - start:.0f} s")
                except KeyboardInterrupt:
                    if finish:
                        say("    This step must finish first ...")
                    else:
                        os.killpg(child.pid, signal.SIGTERM)
                    child.communicate()
                    raise
        if child.returncode:
            raise Failure("".join(f"\n    {line}"
                                  for line in output.splitlines()[-5:]))
        return output
