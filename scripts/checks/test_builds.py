# SPDX-License-Identifier: GPL-2.0-only
"""make test-builds: armhf, make install, and kernels that lack an option."""

import dataclasses
from functools import partial

from auo import panels
from vm import guest, host, kernel, modules, virtual
from vm.results import Results, expect

OUT = host.OUT / "test-builds"

# Without the kernel's symbols, modpost can only warn; the compiler suffices.
COMPILE_ONLY = "drivers/panel-auo.o"


def compile_driver(linux: kernel.Kernel) -> str:
    folder = host.fresh(OUT / "source")
    modules.mirror(folder)
    return host.run([*linux.make(), f"M={folder}", "W=1", COMPILE_ONLY],
                    check=False)


def builds_for_armhf(series: str) -> None:
    if series == "latest":
        # Its stock headers need a newer compiler than Debian 12 has.
        output = compile_driver(kernel.prepared(series, "armhf"))
        expect(not output, output)
    else:
        modules.build(kernel.stock("armhf", series), False, ("W=1",))


def lights_on_armhf() -> None:
    linux = kernel.stock("armhf")
    virtual.light(panels.named("B140RW02 V2"), linux, modules.build(linux),
                  OUT / "armhf")


def installs_the_driver_alone() -> None:
    linux = kernel.stock()
    folder = host.fresh(OUT / "source")
    modules.mirror(folder)
    host.run(["make", "-f", host.ROOT / "Makefile", "install",
              f"KDIR={linux.build}", f"INSTALL_MOD_PATH={folder}/root",
              *linux.variables()], cwd=folder)
    installed = [guest.module_name(path)
                 for path in (folder / "root").rglob("*.ko*")]
    expect(installed == ["panel_auo"], f"installed {installed}")


def names_a_missing_option() -> None:
    output = compile_driver(kernel.prepared(
        kernel.DEFAULT, "arm64", "CONFIG_PWM=n", "CONFIG_BACKLIGHT_PWM=n"))
    expect("panel-auo needs CONFIG_PWM: enable it" in output, output)


def lights_with_no_aux_bus() -> None:
    # The bus is a module, so the kernel's image is the same without it.
    full = kernel.built(kernel.DEFAULT, "debug")
    headers = kernel.prepared(kernel.DEFAULT, "arm64",
                              "CONFIG_DRM_PANEL_EDP=n",
                              "CONFIG_DRM_TI_SN65DSI86=n").build
    expect("DP_AUX_BUS=" not in (headers / ".config").read_text(),
           "the kernel still has the AUX bus")
    symbols = (full.build / "Module.symvers").read_text().splitlines(True)
    (headers / "Module.symvers").write_text(
        "".join(line for line in symbols if "dp_aux_bus" not in line))

    linux = dataclasses.replace(full, build=headers)
    virtual.light(panels.named("B125HAN02.0"), linux,
                  modules.build(linux, flags=("CONFIG_KUNIT=",)),
                  OUT / "no-aux", "plain")
    expect(not list((OUT / "no-aux").rglob("*aux_bus*")), "the guest has it")


def main() -> int:
    results = Results()
    for series in ("6.1", kernel.DEFAULT, "latest"):
        results.check(f"armhf, {series}", partial(builds_for_armhf, series))
    for test in (lights_on_armhf, installs_the_driver_alone,
                 names_a_missing_option, lights_with_no_aux_bus):
        results.check(test.__name__, test)
    return results.finish()


if __name__ == "__main__":
    host.main(main)
