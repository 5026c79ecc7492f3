# SPDX-License-Identifier: GPL-2.0-only
"""Run dt-schema with our two bindings."""

import re
import shutil
from pathlib import Path

from . import kernel
from .debian import Archive, host_arch
from .host import ENV, ROOT, cached, digest, run
from .results import expect

BINDINGS = sorted(ROOT.glob("dt-bindings/*.yaml"))
REFERENCED = ["display/panel/panel-common.yaml",
              "display/panel/panel-timing.yaml"]
MODULES = "usr/lib/python3/dist-packages"
RECENT_PYTHON = """
    python3.13-minimal libpython3.13-minimal libpython3.13-stdlib libc6
    libexpat1 libssl3t64 libfdt1 python3-libfdt python3-jsonschema
    python3-jsonschema-specifications python3-referencing python3-rpds-py
    python3-attr python3-typing-extensions python3-rfc3987 python3-ruamel.yaml
    python3-ruamel.yaml.clib""".split()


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


def recent_tools() -> list[str]:
    """A command's start, for a dt-schema as new as the kernel asks for.

    Debian 12 has neither that nor the Python that it needs.
    """
    tools = Archive("trixie-backports", "arm64").unpack(["dt-schema"])
    python = Archive("trixie", host_arch()).unpack(RECENT_PYTHON)
    loader = next(python.glob("usr/lib/*-linux-*/ld-linux*"))

    def fill(folder: Path) -> None:
        for tool in (tools / "usr/bin").iterdir():
            (folder / tool.name).write_text(
                f"#!/bin/sh\nexport PYTHONHOME='{python}/usr' "
                f"PYTHONPATH='{tools}/{MODULES}:{python}/{MODULES}'\n"
                f"exec '{loader}' --library-path '{loader.parent}' "
                f"'{python}/usr/bin/python3.13' '{tool}' \"$@\"\n")
            (folder / tool.name).chmod(0o755)

    folder = cached(f"schemas/tools-{digest([str(tools), str(python)])}", fill)
    return ["env", f"PATH={folder}:{ENV['PATH']}"]


def complaints(dtbs: list[Path]) -> dict[Path, str]:
    """What our bindings have against each file."""
    output = run(["dt-validate", "-s", tree() / "all.json", "-l", "auo,",
                  *dtbs])
    reports = re.split(r"\n(?=\S)", output)
    return {dtb: "\n".join(report for report in reports
                           if report.startswith(f"{dtb}:")) for dtb in dtbs}
