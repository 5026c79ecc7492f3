# SPDX-License-Identifier: GPL-2.0-only
"""make test-package: DKMS, from the package and from a clone."""

import os
import tempfile
from functools import partial
from pathlib import Path

from auo import panels
from vm import host, kernel, modules, virtual
from vm.results import Results


def builds_and_lights(route: str, source: Path) -> None:
    linux = kernel.stock()
    board = [module for module in modules.build(linux)
             if module.stem != "panel-auo"]
    sudo = [] if os.geteuid() == 0 else ["sudo"]

    with tempfile.TemporaryDirectory() as folder:
        module = Path(folder, "panel-auo.ko")
        host.run([*sudo, "unshare", "--mount",
                  host.ROOT / "scripts/vm/dkms-sandbox", route, source,
                  linux.release, linux.build, linux.modules, module],
                 progress=f"DKMS from the {route}")
        virtual.light(panels.named("B125HAN02.0"), linux, [module, *board],
                      host.OUT / "test-package" / route)


def main() -> int:
    package = max(host.OUT.glob("panel-auo-dkms_*.deb"), key=os.path.getmtime)
    results = Results()
    for route, source in (("package", package), ("clone", host.ROOT)):
        results.check(route, partial(builds_and_lights, route, source))
    return results.finish()


if __name__ == "__main__":
    host.main(main)
