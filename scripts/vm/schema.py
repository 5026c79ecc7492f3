# SPDX-License-Identifier: GPL-2.0-only
"""Run dt-schema with our two bindings."""

import re
import shutil
from pathlib import Path

from . import kernel
from .host import ROOT, cached, digest, run
from .results import expect

BINDINGS = sorted(ROOT.glob("dt-bindings/*.yaml"))
REFERENCED = ["display/panel/panel-common.yaml",
              "display/panel/panel-timing.yaml"]


def place(binding: Path) -> str:
    """Where the binding would stand in the kernel's tree."""
    return str(re.findall(r"\$id: .*/schemas/(.*)#", binding.read_text())[0])


def tree() -> Path:
    """Our bindings among the kernel's that they refer to, and all.json."""
    upstream = (kernel.source(kernel.DEFAULT)
                / "Documentation/devicetree/bindings")

    def fill(folder: Path) -> None:
        for source, name in [*((upstream / n, n) for n in REFERENCED),
                             *((b, place(b)) for b in BINDINGS)]:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, folder / name)
        # It leaves out a faulty binding, and still succeeds.
        output = run(["dt-mk-schema", "-j", "-o", folder / "all.json", folder])
        expect(not output, output)

    return cached(f"schemas/{digest([str(upstream), *BINDINGS])}", fill)


def complaints(dtbs: list[Path]) -> dict[Path, str]:
    """What our bindings have against each file."""
    output = run(["dt-validate", "-s", tree() / "all.json", "-l", "auo,",
                  *dtbs])
    reports = re.split(r"\n(?=\S)", output)
    return {dtb: "\n".join(report for report in reports
                           if report.startswith(f"{dtb}:")) for dtb in dtbs}
