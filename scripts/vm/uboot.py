# SPDX-License-Identifier: GPL-2.0-only
"""Boot a folder as a disk, under Debian's builds of U-Boot."""

import struct
import zlib
from pathlib import Path

from . import guest, host
from .debian import Archive, host_suite
from .kernel import Kernel

FLASH_BYTES = 64 << 20
ENVIRONMENT_BYTES = 256 << 10
# A board's U-Boot has all these; QEMU's lacks the last two.
ADDRESSES = {"scriptaddr": "0x40200000", "kernel_addr_r": "0x40400000",
             "ramdisk_addr_r": "0x46000000", "fdt_addr_r": "0x45000000",
             "fdtoverlay_addr_r": "0x45800000"}
EXTLINUX = "sysboot virtio 0 any ${scriptaddr} /boot/extlinux/extlinux.conf"


def environment(variables: dict[str, str], flash: Path) -> None:
    data = "".join(f"{name}={value}\0" for name, value in variables.items()
                   ).encode().ljust(ENVIRONMENT_BYTES - 4, b"\0")
    with open(flash, "wb") as file:
        file.write(zlib.crc32(data).to_bytes(4, "little") + data)
        file.truncate(FLASH_BYTES)


def boot(linux: Kernel, root: Path, out: Path, command: str = EXTLINUX,
         fdtfile: str = "virt.dtb") -> guest.Boot:
    firmware = (Archive(host_suite(), "arm64").unpack(["u-boot-qemu"])
                / "usr/lib/u-boot/qemu_arm64/u-boot.bin")
    disk, flash, log = (host.fresh(out) / "disk", out / "flash",
                        out / "console.log")
    host.run(["mke2fs", "-q", "-t", "ext4", "-d", root, disk, "128M"])
    environment({**ADDRESSES, "bootdelay": "0", "fdtfile": fdtfile,
                 "bootcmd": f"virtio scan; {command}; poweroff"}, flash)
    # With ACPI, firmware would get other devices than the devicetree has.
    console = guest.watch(
        [*guest.machine(linux), "-M", "acpi=off", "-serial", f"file:{log}",
         "-bios", str(firmware),
         "-drive", f"if=pflash,format=raw,index=1,file={flash}",
         "-drive", f"if=none,format=raw,id=disk,file={disk}",
         "-device", "virtio-blk-device,drive=disk"], log, 300)
    disk.unlink()
    flash.unlink()
    return guest.judge(*console)


def _script(commands: str) -> bytes:
    """A boot.scr, as mkimage -T script makes one."""
    data = struct.pack(">II", len(commands), 0) + commands.encode()

    def header(crc: int) -> bytes:
        return struct.pack(">7I4B32x", 0x27051956, crc, 0, len(data), 0, 0,
                           zlib.crc32(data), 5, 2, 6, 0)

    return header(zlib.crc32(header(0))) + data


def devicetree(root: Path, out: Path, node: str) -> str:
    """A node of the devicetree that U-Boot prepares from an extlinux.conf.

    Its build for QEMU has no overlays, so this runs an Allwinner board's. The
    kernel must be one that it refuses: it then goes on to our boot.scr.
    """
    firmware = (Archive(host_suite(), "armhf").unpack(["u-boot-sunxi"])
                / "usr/lib/u-boot/nanopi_neo/u-boot-sunxi-with-spl.bin")
    (root / "boot/boot.scr").write_bytes(_script(
        f"fdt addr $fdt_addr_r; fdt print {node}; echo END OF NODE"))
    card, log = host.fresh(out) / "card", out / "console.log"
    with open(card, "wb") as file:
        # One bootable partition from 1 MiB on, and U-Boot at 8 KiB
        file.write(struct.pack("<446xB3xB3xII48xH7680x", 0x80, 0x83, 2048,
                               63 * 2048, 0xaa55) + firmware.read_bytes())
        file.truncate(64 << 20)
    host.run(["mke2fs", "-q", "-F", "-t", "ext4", "-E", f"offset={1 << 20}",
              "-d", root, card, "63M"])
    console, _ = guest.watch(
        ["qemu-system-arm", "-M", "orangepi-pc", "-nic", "none", "-display",
         "none", "-monitor", "none", "-serial", f"file:{log}",
         "-drive", f"if=sd,format=raw,file={card}"], log, 120, "END OF NODE")
    card.unlink()
    return console.rpartition("boot.scr")[2]
