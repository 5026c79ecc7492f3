# SPDX-License-Identifier: GPL-2.0-only
"""make test-setup: panel-auo-setup on each bootloader's files, and under
U-Boot."""

import fcntl
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from auo import edid, panels, tree
from vm import guest, host, kernel, modules, rigs, uboot
from vm.cards import RELEASE, Card, dtb, linux
from vm.results import Results, expect
from vm.sandbox import sandbox

from . import setup_files, setup_generated, setup_samples
from .overlays import support
from .setup_files import PANEL
from .setup_samples import CM4, LIME2, MBA8, running

OUT = host.OUT / "test-setup"
CARD = OUT / "card"


def pi() -> Card:
    return Card(CARD, setup_samples.raspberry()[0].files())


def mba8() -> Card:
    return Card(CARD, setup_samples.extlinux()[0].files())


def installed(card: Card) -> tree.Node:
    return tree.read(next(card.root.rglob("panel-auo-setup.dtb*")))


def says(output: str, *phrases: str) -> None:
    for phrase in phrases:
        expect(phrase in output, f'no "{phrase}" in: {output}')


def recognises_boards() -> None:
    for name, panel, board, arch in (
            (CM4, PANEL, "cm4-sn65dsi83", "arm64"),
            (CM4, "B125HAN02.0", "cm4-sn65dsi86", "arm64"),
            (MBA8, "B140RW02 V2 H/W:0A", "mba8mpxl", "arm64"),
            ("imx8mp-evk", PANEL, "imx8mp-evk", "arm64"),
            ("rk3399-sapphire-excavator", "B125HAN02.0", "rk3399-excavator",
             "arm64"),
            ("imx6dl-udoo", PANEL, "udoo", "armhf"),
            (LIME2, PANEL, "a20-lime2", "armhf")):
        card = Card(CARD, {**linux(arch=arch), **running(name),
                           "boot/armbianEnv.txt": "",
                           f"boot/dtb/{name}.dtb": dtb(name)})
        says(card.setup(panel), f"Board: {board} ", "--undo",
             "PH8" if board == "a20-lime2" else "GPIO")


def takes_raspberry_pi_os_labels() -> None:
    support.OUT.mkdir(parents=True, exist_ok=True)
    card, base = pi(), support.dtb("rpi-os-cm4")
    card.write(dict.fromkeys(("sys/firmware/fdt",
                              "boot/firmware/bcm2711-rpi-cm4.dtb"),
                             base.read_bytes()))
    card.setup(PANEL)
    host.run(["fdtoverlay", "-i", base, "-o", OUT / "merged.dtb", card.root
              / "boot/firmware/overlays/panel-auo-setup.dtbo"])
    bus = tree.read(OUT / "merged.dtb").label("i2c_csi_dsi")
    expect(bus and bus.compatible("ti,sn65dsi83"), "no bridge on its bus")


def reads_the_tree_in_proc() -> None:
    card = Card(CARD, {
        "config.txt": "", "sys/firmware/devicetree/base/compatible":
        "raspberrypi,5-model-b\0brcm,bcm2712\0", "proc/.keep": ""})
    (card.root / "proc/device-tree").symlink_to(
        "/sys/firmware/devicetree/base")
    card.refuses([PANEL], "pi5-sn65dsi83")


def asks_where_it_cannot_know() -> None:
    card = Card(CARD, {"config.txt": ""})
    card.refuses([PANEL], "--board", "cm4-sn65dsi83")
    card.write(running("rk3399-rockpro64"))
    card.refuses([PANEL], "RockPro64", "--board")
    Card(CARD, {"boot/config.txt": "It has moved to /boot/firmware/config.txt",
                "boot/firmware/.keep": ""}
         ).refuses([PANEL], "mount the boot partition")


def never_guesses_a_dtb() -> None:
    card = Card(CARD, {**linux(arch="armhf"), "boot/armbianEnv.txt": "", **{
        f"boot/dtb/{name}.dtb": dtb(name)
        for name in ("imx6q-udoo", "imx6dl-udoo")}})
    card.refuses(["--board", "udoo", PANEL], "--dtb imx6q-udoo.dtb or imx6dl")
    card.refuses(["--board", "udoo", "--dtb", "x.dtb", PANEL], "no x.dtb")
    card.setup("--dtb", "imx6dl-udoo.dtb", PANEL)
    expect("fsl,imx6dl" in installed(card).strings("compatible"), "the Quad's")
    card.setup("--undo")
    card.write({"boot/boot.cmd": "load mmc 0 ${fdt_addr} dtb/${fdt_file}"})
    card.refuses(["--dtb", "imx6dl-udoo.dtb", PANEL], "does not read fdtfile")


def takes_settings() -> None:
    card = pi()
    says(card.setup("-s", "VDD_GPIO=17", PANEL), "GPIO17")
    expect([17] in [node.cells("enable-gpios")[1:2]
                    for node in installed(card).walk()], "not on GPIO17")
    card.refuses(["-s", "VDD_GPIO=25", PANEL], "LED_EN_GPIO")
    card.refuses(["-s", "PIXEL_HZ=76500000", PANEL], "MHz")
    card.refuses(["B156XTN02.6"], "-e")


def checks_the_running_tree() -> None:
    """Only that has the pins which the user's other overlays take."""
    card = pi()
    path = card.root / "sys/firmware/fdt"
    gpio = tree.read(path).label("gpio")
    host.run(["fdtput", "-p", path, "/fan", "gpios",
              *map(str, gpio.cells("phandle") if gpio else []), "23", "0"])
    card.refuses([PANEL], "/fan")


def takes_an_edid() -> None:
    block = edid.read(host.ROOT / "kunit/edid/b140rw02-v2.hex")
    file = OUT / "edid.txt"
    file.write_text(f"\tEDID:\r\n\t\t{block.hex().upper()}\r\n", "utf-16")
    card = mba8()
    card.setup("-e", str(file))
    expect(any(node.properties.get("edid") == block
               for node in installed(card).compatible("auo,notebook-lvds")),
           "the overlay lacks the EDID")
    # An upgrade does it again without the file.
    before = card.state()
    file.unlink()
    next(card.root.rglob("*.dtbo")).unlink()
    card.setup("--refresh")
    card.expect_state(before, "after --refresh")


def reads_an_edid_at_boot() -> None:
    card = mba8()
    for word, links in (("lvds", 1), ("dual-lvds", 2)):
        card.refuses([word], "DDC_BUS")
        card.setup("-s", "DDC_BUS=&i2c2", word)
        panel, = installed(card).compatible("auo,notebook-lvds")
        ports = [node for node in panel.walk() if node.name == "endpoint"]
        expect("ddc-i2c-bus" in panel.properties and len(ports) == links,
               f"{word} has {len(ports)} links and {[*panel.properties]}")


def leaves_other_edp_panels_to_the_kernel() -> None:
    card = pi()
    card.setup("--board", "cm4-sn65dsi86", "B140HAN01.1")
    expect(installed(card).compatible("edp-panel"), "it is no edp-panel")


def goes_on_without_a_kernel() -> None:
    card = Card(CARD, {"config.txt": ""})
    says(card.setup("--board", "cm4-sn65dsi83", PANEL), "no kernel to inspect",
         "CONFIG_DRM_TI_SN65DSI83")


def registers_nothing_that_cannot_bind() -> None:
    home = f"lib/modules/{RELEASE}"
    card = mba8()
    (card.root / home / "updates/fsl-ldb.ko.xz").unlink()
    card.refuses([PANEL], "use a kernel with CONFIG_DRM_FSL_LDB")
    card.write({"etc/debian_version": "12"})
    card.refuses([PANEL], f"apt install linux-headers-{RELEASE}")
    card.write({f"{home}/build/Makefile": "", "usr/sbin/dkms": ""})
    card.refuses(["--dry-run", PANEL], "on the board")
    card.write({f"boot/config-{RELEASE}": "CONFIG_DRM_FSL_LDB=y\n"})
    card.setup("--dry-run", PANEL)
    (card.root / home / "updates/panel-auo.ko.xz").unlink()
    card.refuses([PANEL], "install the package panel-auo-dkms")
    card.write(linux(lacks=["pwm-imx27"]))
    card.refuses([PANEL], "use a kernel with CONFIG_PWM_IMX27")


def an_upgrade_respects_a_removed_line() -> None:
    card, path = pi(), "boot/firmware/config.txt"
    card.setup(PANEL)
    card.write({path: card.read(path).replace("dtoverlay=panel", "#dtoverlay="
                                              "panel")})
    before = card.state()
    card.setup("--refresh")
    card.expect_state(before, "after --refresh")


def stays_on_the_card() -> None:
    """A link that starts with / means the card's root, not this machine's."""
    outside = host.fresh(OUT / "outside")
    (outside / "config.txt").write_text("# not the card's\n")
    inside = f"{outside.relative_to('/')}/config.txt"
    card = Card(CARD, {inside: "", "boot/.keep": ""})
    (card.root / "boot/firmware").symlink_to(outside)
    card.setup("--board", "cm4-sn65dsi83", PANEL)
    says(card.read(inside), "dtoverlay=panel-auo-setup")
    expect([file.read_text() for file in outside.iterdir()]
           == ["# not the card's\n"], "it wrote outside the card")


def one_run_at_a_time() -> None:
    card = pi()
    held = os.open(card.root, os.O_RDONLY)
    try:
        fcntl.flock(held, fcntl.LOCK_EX)
        card.refuses([PANEL], "another panel-auo-setup")
    finally:
        os.close(held)


def virt_card(boot_file: str, text: str) -> tuple[Card, kernel.Kernel, Path]:
    """QEMU's own machine as a user's board, with the virtual panel on it."""
    stock, panel = kernel.stock(), panels.named(PANEL)
    initrd = guest.Root(stock, OUT / "guest", modules.build(stock)).pack()
    source = OUT / "virt.dtso"
    source.write_text(
        f'#define FITTED "{panel.id}"\n#define PERIOD TYPICAL_PERIOD\n'
        "#define RIG_plain\n#define AT_BOOT\n"
        f'#include "{rigs.DTS}/board.dtso"\n')
    empty = OUT / "empty.dtso"
    empty.write_text('/dts-v1/; /plugin/; &{/} { model = "virt"; };')
    host.run(["dtc", "-q", "-o", empty.with_suffix(".dtbo"), empty])
    base = guest.devicetree(stock, empty.with_suffix(".dtbo"))
    return Card(CARD, {
        **linux(), f"boot/vmlinuz-{RELEASE}": stock.image.read_bytes(),
        "boot/initrd": initrd.read_bytes(), boot_file: text,
        f"boot/dtb-{RELEASE}/virt.dtb": base.read_bytes()}), stock, source


def expect_light(boot: guest.Boot) -> None:
    faults = boot.trouble + boot.section("violations")
    expect(not faults, f"{faults}: see {OUT}/u-boot/console.log")


ARGUMENTS = "console=ttyAMA0 panic=-1 printk.devkmsg=on -- /demo"


def u_boot_boots_extlinux() -> None:
    card, stock, source = virt_card("boot/extlinux/extlinux.conf", f"""\
default linux
label other
  linux /boot/none
label linux
  linux /boot/vmlinuz-{RELEASE}
  fdt /boot/dtb-{RELEASE}/virt.dtb
  initrd /boot/initrd
  append {ARGUMENTS}""")
    card.setup("--board", str(source), "--merge", PANEL)
    expect_light(uboot.boot(stock, card.root, OUT / "u-boot"))


def u_boot_applies_the_overlay() -> None:
    """Ours, and the user's own before it"""
    card, path = mba8(), "boot/extlinux/extlinux.conf"
    mine = OUT / "mine.dtso"
    mine.write_text("/dts-v1/; /plugin/; &display { users-own; };")
    host.run(["dtc", "-q", "-o", card.root / "boot/camera.dtbo", mine])
    card.write({path: card.read(path).replace("# fdto", "fdto").replace(
        f"fdtdir /usr/lib/linux-image-{RELEASE}/",
        f"fdt /usr/lib/linux-image-{RELEASE}/freescale/{MBA8}.dtb")})
    card.setup(PANEL)
    display = tree.parse(dtb(MBA8)).label("display")
    says(uboot.devicetree(card.root, OUT / "u-boot",
                          display.path if display else "/"),
         'compatible = "auo,b156xtn02.0"', 'status = "okay"', "users-own")


def u_boot_reads_armbian_env() -> None:
    """With the commands that Armbian's scripts use, and a file from Windows"""
    card, stock, source = virt_card("boot/armbianEnv.txt",
                                    "verbosity=1\r\nfdtfile=virt.dtb")
    (card.root / "boot/dtb").symlink_to(f"dtb-{RELEASE}")
    card.setup("--board", str(source), "--merge", PANEL)
    load = "load virtio 0"
    expect_light(uboot.boot(stock, card.root, OUT / "u-boot", "; ".join([
        f"{load} $scriptaddr /boot/armbianEnv.txt",
        "env import -t $scriptaddr $filesize",
        f"{load} $fdt_addr_r /boot/dtb/$fdtfile",
        f"{load} $kernel_addr_r /boot/vmlinuz-{RELEASE}",
        f"{load} $ramdisk_addr_r /boot/initrd",
        f"setenv bootargs {ARGUMENTS}",
        "booti $kernel_addr_r $ramdisk_addr_r:$filesize $fdt_addr_r"])))


def run(results: Results) -> None:
    for test in (recognises_boards, takes_raspberry_pi_os_labels,
                 reads_the_tree_in_proc, asks_where_it_cannot_know,
                 never_guesses_a_dtb, takes_settings, checks_the_running_tree,
                 takes_an_edid, reads_an_edid_at_boot,
                 leaves_other_edp_panels_to_the_kernel,
                 goes_on_without_a_kernel, registers_nothing_that_cannot_bind,
                 an_upgrade_respects_a_removed_line, stays_on_the_card,
                 one_run_at_a_time, u_boot_boots_extlinux,
                 u_boot_applies_the_overlay, u_boot_reads_armbian_env):
        results.check(test.__name__.replace("_", " "), test)


def bootloaders() -> Results:
    results = Results()
    with sandbox(kernel.stock()) as box:
        setup_files.run(results, OUT / "second-card", box)
    return results


def main() -> int:
    results = Results()
    with ThreadPoolExecutor() as pool:
        host.say("Each bootloader's files, and boots under U-Boot ...")
        other = pool.submit(bootloaders)
        run(results)
        host.say("The files that Debian generates ...")
        with sandbox(kernel.stock()) as box:
            setup_generated.run(results, box)
        results.add(other.result())
    return results.finish()


if __name__ == "__main__":
    host.main(main)
