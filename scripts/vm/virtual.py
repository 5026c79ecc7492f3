# SPDX-License-Identifier: GPL-2.0-only
"""Light a panel on the virtual board, with its rig applied before boot."""

from pathlib import Path
from typing import Sequence

from auo import panels

from . import guest, host, kernel, rigs


def light(panel: panels.Panel, linux: kernel.Kernel, built: Sequence[Path],
          out: Path, rig: str = "", defines: Sequence[str] = ()) -> guest.Boot:
    """Boot with a rig applied, and run modetest. Fails unless all is well."""
    root = guest.Root(linux, out / "guest", built)
    # So that modprobe is content with a driver that is built in
    root.copy(linux.modules / "modules.builtin",
              f"lib/modules/{linux.release}/modules.builtin")
    overlay = rigs.compile_rig(panel, rig or rigs.usual(panel),
                               out / "rig.dtbo", ["AT_BOOT", *defines])
    log = out / "console.log"
    boot = guest.boot(linux, root.pack(), ["/demo"], log, overlay, timeout=120)
    faults = boot.trouble + boot.section("violations")
    if faults:
        raise host.Failure("\n".join([*faults, f"see {log}"]))
    return boot
