# SPDX-License-Identifier: GPL-2.0-only
"""The files that Debian's u-boot-menu and raspi-firmware write anew at each
kernel upgrade, with those packages' own scripts."""

from functools import partial

from vm import cards
from vm.cards import RELEASE, Card, Files, dtb, linux
from vm.debian import Archive, host_suite
from vm.results import Results, expect
from vm.sandbox import Sandbox

from .setup_files import OTHER, PANEL
from .setup_samples import CM4, LIME2, MBA8, running

OLD, NEW = "6.12.8-arm64", "6.12.10-arm64"
EXTLINUX = "/boot/extlinux/extlinux.conf"
CONFIG = "/boot/firmware/config.txt"
SETUP = str(cards.COMMAND)
RESET = """
    umount /boot 2>/dev/null || true
    rm -rf /boot/* /sys/* /lib/modules/* /usr/lib/linux-image-* \\
        /etc/u-boot-menu /usr/share/u-boot-menu /etc/default/u-boot \\
        /etc/default/raspi-firmware* /etc/kernel/postinst.d/z*
    echo '/dev/mmcblk0p2 / ext4 defaults 0 1' >/etc/fstab
"""
STATE = """cd /; find boot etc/default etc/u-boot-menu usr/lib/linux-image-* \\
    2>/dev/null | sort | xargs sha256sum 2>&1 || true"""


def put(box: Sandbox, files: Files) -> None:
    Card(box.share / "card", files)
    box.unpack("/share/card")


def debian_kernel(release: str, board: str, lacks: str = "",
                  dtbs: str = "usr/lib/linux-image-") -> Files:
    return {**linux(release, "armhf" if board == LIME2 else "arm64", [lacks]),
            f"boot/initrd.img-{release}": "initrd",
            f"{dtbs}{release}/broadcom/{board}.dtb": dtb(board)}


def life(box: Sandbox, file: str, generate: str, lines: list[str],
         same_as_generated: bool) -> None:
    """Ends with the panel set up."""
    box.run(generate)
    before = box.run(STATE)
    box.run(f"{SETUP} {OTHER}; {SETUP} {PANEL}")
    first, written = box.run(STATE), box.run(f"cat {file}")
    box.run(f"{SETUP} {PANEL}")
    expect(box.run(STATE) == first, "a repeat changed a file")
    box.run(f"{SETUP} --undo")
    expect(box.run(STATE) == before, "an undo did not restore the files")

    box.run(f"{SETUP} {PANEL}; {generate}")
    again = box.run(f"cat {file}")
    for text in (written, again):
        ours = [" ".join(line.split()) for line in text.splitlines()
                if "panel-auo-setup" in line and not line.startswith("#")]
        expect(ours == lines, f"{file} has {ours}, not {lines}")
    expect(again == written or not same_as_generated,
           f"we wrote\n{written}\nbut the package writes\n{again}")
    regenerated = box.run(STATE)
    box.run(f"{SETUP} {PANEL}")
    expect(box.run(STATE) == regenerated, "a later repeat changed a file")

    box.run(f"{SETUP} --undo; ! grep panel-auo {file} || exit")
    if not same_as_generated:
        box.run(generate)
    expect(box.run(STATE) == before, "a later undo did not restore the files")
    box.run(f"{SETUP} {PANEL}")


def u_boot_menu(box: Sandbox, suite: str, files: Files, lines: list[str],
                partition: bool = False) -> None:
    box.run(RESET + "mount -t tmpfs none /boot" * partition)
    box.unpack(Archive(suite, "arm64").unpack(["u-boot-menu"]))
    put(box, files)
    life(box, EXTLINUX, "u-boot-update", lines, True)


def upgrade(box: Sandbox, suite: str) -> None:
    """The merged DTB follows the kernel, but not to one that cannot bind."""
    u_boot_menu(box, suite, {**running(LIME2), **debian_kernel(OLD, LIME2)},
                [f"fdt /usr/lib/linux-image-{OLD}/panel-auo-setup.dtb"] * 2)
    put(box, debian_kernel(RELEASE, LIME2))
    merged = f"/usr/lib/linux-image-{RELEASE}/panel-auo-setup.dtb"
    box.run(f"""
        fdtput -t s /usr/lib/linux-image-{RELEASE}/*/{LIME2}.dtb / age newer
        u-boot-update; {SETUP} --refresh
        test "$(fdtget {merged} / age)" = newer
        fdtget {merged} /auo-panel compatible | grep auo,b156xtn02.0
        grep -m 1 fdt {EXTLINUX} | grep {merged}""")

    put(box, debian_kernel(NEW, LIME2, lacks="sun4i-drm"))
    said = box.run(f"""
        u-boot-update; {SETUP} --refresh && exit 1
        u-boot-update; ! grep panel-auo {EXTLINUX} || exit""")
    expect("CONFIG_DRM_SUN4I" in said and "overlay is out" in said, said)
    put(box, debian_kernel(NEW, LIME2))
    box.run(f"{SETUP} --refresh; grep {NEW}/panel-auo-setup.dtb {EXTLINUX}")


def raspi_firmware(box: Sandbox, custom: Files) -> None:
    package = Archive(host_suite(), "arm64", "non-free-firmware").unpack(
        ["raspi-firmware"])
    hook = "etc/kernel/postinst.d/z50-raspi-firmware"
    box.run(RESET + f"""
        cp {package}/{hook} /{hook}
        mkdir -p /boot/firmware /tmp/pi
        mount -t tmpfs none /boot/firmware
        printf '#!/bin/sh\\necho arm64\\n' >/tmp/pi/dpkg
        chmod +x /tmp/pi/dpkg""")
    try:
        put(box, {**running(CM4), **debian_kernel(RELEASE, CM4), **custom})
        life(box, CONFIG,
             f"PATH=/tmp/pi:$PATH DEB_MAINT_PARAMS=configure /{hook}",
             ["dtoverlay=panel-auo-setup"], False)
    finally:
        box.run("umount /boot/firmware")


def run(results: Results, box: Sandbox) -> None:
    mba8 = {**running(MBA8), **debian_kernel(RELEASE, MBA8)}
    theirs = {"boot/dtbo/can.dtbo": "", "boot/dtbo/uart.dtbo": ""}
    ours = "/boot/dtbo/panel-auo-setup.dtbo"
    merged = "fdt {}/panel-auo-setup.dtb".format
    home = "/usr/lib/linux-image-"
    settings = "etc/default/u-boot"
    cases: dict[str, tuple[Files, list[str], bool]] = {
        "two kernels": (
            {**mba8, **debian_kernel(OLD, MBA8)},
            [f"fdtoverlays {ours}"] * 2, False),
        "the user's overlays": (
            {**mba8, **theirs}, [f"fdtoverlays /boot/dtbo/can.dtbo {ours} "
                                 "/boot/dtbo/uart.dtbo"], False),
        "a list of overlays": (
            {**mba8, **theirs, settings: "U_BOOT_FDT_OVERLAYS='uart.dtbo'"},
            [f"fdtoverlays /boot/dtbo/uart.dtbo {ours}"], False),
        "an old kernel that cannot bind": (
            {**mba8, **debian_kernel(OLD, MBA8, lacks="fsl-ldb")},
            [merged(home + RELEASE)] * 2, False),
        "a named DTB with no symbols": (
            {**debian_kernel(RELEASE, LIME2), **debian_kernel(OLD, LIME2),
             settings: f'U_BOOT_FDT="broadcom/{LIME2}.dtb" # mine\n'},
            [merged(home + RELEASE)] * 2 + [merged(home + OLD)] * 2, False),
        "a boot partition": (
            {**running(MBA8), **debian_kernel(RELEASE, MBA8, "", "boot/dtb-"),
             settings: "U_BOOT_FDT_DIR=/dtb-\nU_BOOT_FDT_OVERLAYS_DIR=/o/\n"},
            ["fdtoverlays /o//panel-auo-setup.dtbo"], True),
        "a boot partition with no DTBs": (
            mba8, [merged(home + RELEASE)] * 2, True),
    }
    box.unpack(Archive(host_suite(), "arm64").unpack(["linux-base"]))
    # The other release gets every second case.
    for suite in ("bookworm", "trixie"):
        for name, case in list(cases.items())[::1 + (suite != host_suite())]:
            results.check(f"u-boot-menu of {suite}: {name}",
                          partial(u_boot_menu, box, suite, *case))
    results.check("u-boot-menu: kernel upgrades",
                  partial(upgrade, box, host_suite()))
    for name, custom in (("no custom lines", {}), ("custom lines", {
            "etc/default/raspi-firmware-custom": "[cm4]\notg_mode=1"})):
        results.check(f"raspi-firmware: {name}",
                      partial(raspi_firmware, box, custom))
