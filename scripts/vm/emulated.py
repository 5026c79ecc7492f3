# SPDX-License-Identifier: GPL-2.0-only
"""Boot Debian's kernel and a real board's devicetree on QEMU's model of the
board's SoC."""

import functools
import shutil
from pathlib import Path
from typing import Callable, Mapping, Optional, Sequence

from auo import hostdrivers

from . import guest, kernel, modules
from .boards import Board, Chip
from .debian import Archive, host_arch, host_suite
from .host import ROOT, Failure, cached, digest, run

SOURCES = ROOT / "kunit/emulated"
TRACING = "trace_event=gpio:gpio_value,pwm:pwm_apply,regmap:regmap_reg_write"
# These machines cannot power off.
LAST_LINE = r"guest: finished with \d+\s|Kernel panic.*\n"


@functools.cache
def qemu_folder() -> Path:
    """QEMU 10's programs. They run on the libraries of the installed one."""
    suite = host_suite()
    archive = Archive(f"{suite}-backports" if suite == "bookworm" else suite,
                      host_arch())
    return archive.unpack(["qemu-system-arm"]) / "usr/bin"


def linux_for(board: Board) -> kernel.Kernel:
    return kernel.stock(board.host.arch)


def stock_dtb(board: Board) -> Path:
    packages = linux_for(board).image.parents[1]
    return min(packages.glob(f"usr/lib/**/{board.dtb}.dtb"))


def merged_dtb(board: Board, arguments: Sequence[str], out: Path) -> Path:
    """Run the generator. The arguments are a panel or -e, and any -s."""
    output = run([ROOT / "scripts/panel-auo-overlay", "-o", out, "-d",
                  stock_dtb(board), board.name, *arguments], check=False)
    for line in output.splitlines():
        if line.startswith(str(out)) and line.endswith(".dtb"):
            return Path(line)
    raise Failure(output.strip().removeprefix("error: "))


def _external(linux: kernel.Kernel, name: str, inputs: Sequence[Path],
              stage: Callable[[Path], None]) -> list[Path]:
    def fill(folder: Path) -> None:
        stage(folder)
        run([*linux.make(), f"M={folder}", "modules"],
            progress=f"Building {name} for {linux.release}")

    key = digest([str(linux.build), *inputs])
    return sorted(cached(f"external/{name}-{key}", fill).glob("*.ko"))


def host_drivers(board: Board) -> list[Path]:
    """Those that Debian's kernel lacks, built from Debian's source."""
    linux, tree = linux_for(board), kernel.source(kernel.DEFAULT)
    config = (linux.build / ".config").read_text()
    return [module for driver in hostdrivers.TABLE
            if driver.module in board.host.drivers
            and f"{driver.option}=" not in config
            for module in _external(
                linux, driver.module, [Path(hostdrivers.__file__)],
                functools.partial(hostdrivers.stage, tree, [driver]))]


@functools.cache
def our_driver(linux: kernel.Kernel) -> list[Path]:
    return modules.build(linux, tests=False)


def all_modules(board: Board) -> list[Path]:
    return [*our_driver(linux_for(board)), *host_drivers(board)]


def _stand_ins(linux: kernel.Kernel) -> list[Path]:
    files = [SOURCES / "Kbuild", *sorted(SOURCES.glob("*.c"))]

    def stage(folder: Path) -> None:
        for file in files:
            shutil.copy(file, folder)

    return _external(linux, "stand-ins", files, stage)


def _adapt(board: Board, dtb: Path, out: Path) -> Path:
    """Change the devicetree as source: an overlay could delete nothing."""
    source = out / "emulated.dts"
    run(["dtc", "-q", "-I", "dtb", "-O", "dts", "-o", source, dtb])
    with open(source, "a") as text:
        text.write(f'/include/ "{SOURCES / board.edits}"\n')
    run(["dtc", "-q", "-o", source.with_suffix(".dtb"), source])
    return source.with_suffix(".dtb")


def _eeprom(chip: Chip, out: Path) -> list[str]:
    name = f"chip-{chip.address:x}"
    # A drive holds 512 bytes or more, and a one-byte address may reach either
    # half, by the address before it.
    (out / name).write_bytes(chip.contents.ljust(256, b"\0") * 2)
    return ["-drive", f"if=none,id={name},format=raw,file={out / name}",
            "-device", f"at24c-eeprom,bus={chip.bus},address={chip.address},"
            f"drive={name},rom-size=512,address-size=1"]


def boot(board: Board, dtb: Path, built: Sequence[Path], out: Path,
         job: Sequence[str] = ("/board-cycle",),
         drivers: Optional[Sequence[str]] = None,
         files: Mapping[str, bytes] = {}) -> guest.Boot:
    """Load the named drivers, by default the board's, and run a job.

    The guest has the built modules and the files beside Debian's own.
    """
    host, linux = board.host, linux_for(board)
    if drivers is None:
        drivers = ["panel-auo", *host.drivers]
    root = guest.Root(linux, out / "guest", [*built, *_stand_ins(linux)],
                      drivers)
    root.write("board.conf", f"DRM={host.drm}\nPLL={host.pll_dividers}\n"
               f"DRIVERS='{' '.join(drivers)}'\n".encode())
    for name, data in files.items():
        root.write(name, data).chmod(0o755)

    log = out / "console.log"
    command = [str(qemu_folder() / guest.QEMU[host.arch][0]),
               *host.machine.split(), "-serial", f"file:{log}",
               *guest.HEADLESS, "-dtb", str(_adapt(board, dtb, out)),
               *guest.payload(linux, root.pack(), [host.options, TRACING],
                              ["/board-load", "&&", *job])]
    for address, word in host.presets.items():
        command += ["-device", f"loader,addr={address},data={word},data-len=4"]
    for chip in board.chips:
        command += _eeprom(chip, out)
    return guest.judge(*guest.watch(command, log, 300, LAST_LINE))
