# SPDX-License-Identifier: GPL-2.0-only
"""make test-overlays: every board with every panel, and the schemas."""

import re
from collections import Counter
from functools import partial
from pathlib import Path

from auo import panels
from vm import fdt, host, kernel, modules, rigs, schema, virtual
from vm.results import Results, expect

OUT = host.OUT / "test-overlays"
SCRIPT = host.ROOT / "scripts/panel-auo-overlay"

# Each board's architecture, upstream devicetree, and the links that it has
BOARDS = {
    "mba8mpxl": ("arm64", "imx8mp-tqma8mpql-mba8mpxl", "single dual"),
    "imx8mp-evk": ("arm64", "imx8mp-evk", "single dual"),
    "cm4-sn65dsi83": ("arm64", "bcm2711-rpi-cm4-io", "single dual"),
    "cm4-sn65dsi86": ("arm64", "bcm2711-rpi-cm4-io", "edp"),
    "rk3399-excavator": ("arm64", "rk3399-sapphire-excavator", "edp"),
    "udoo": ("armhf", "imx6q-udoo", "single"),
    "a20-lime2": ("armhf", "sun7i-a20-olinuxino-lime2", "single"),
}

# Rigs from kunit/dts, and a word of the schema's complaint; "" for none
RIGS = {
    "b156xtn02.0": {
        "plain": "", "timing": "", "rotated": "", "lvds_fallback": "",
        "vdd_switch": "", "pwm_only": "", "clock_high": "clock-frequency",
        "clock_low": "clock-frequency", "wrong_size": "hactive",
        "interlaced": "interlaced", "de_low": "de-active",
        "incomplete": "vsync-len", "timing_and_clock": "pixel-clock-hz",
        "pixel_clock_high": "pixel-clock-hz", "vesa_24": "jeida-18",
        "no_hpd": "no-hpd", "rotation_45": "rotation", "level_300": "255",
        "marker_on_single": "dual-lvds-odd-pixels", "lvds_stolen": "width-mm",
        "stock_levels": "brightness-levels",
    },
    "b140rw02-v2": {
        "plain": "", "sn65dsi8x_pi": "", "dual_per_link": "hactive",
        "dual_half_clock": "pixel-clock-hz", "dual_one_port": "port@1",
        "dual_no_marker": "even-pixels", "dual_equal": "even-pixels",
        "dual_swapped": "odd-pixels",
    },
    "b125han02.0": {"plain": "", "aux_bus": "", "no_hpd": "",
                    "lvds_fallback": "compatible"},
}


class Board:
    """A board's DTB, with or without an overlay."""

    def __init__(self, dtb: Path) -> None:
        self.nodes = list(fdt.read(dtb).walk())
        self.by_phandle = {phandle: node for node in self.nodes
                           for phandle in node.cells("phandle")}

    def compatible(self, name: str) -> list[fdt.Node]:
        return [node for node in self.nodes
                if name in node.strings("compatible") and node.enabled]

    def owner(self, node: fdt.Node) -> fdt.Node:
        while "compatible" not in node.properties and node.parent:
            node = node.parent
        return node

    def peers(self, device: fdt.Node) -> list[fdt.Node]:
        """The devices at the other ends, each of which must point back."""
        found = []
        for endpoint in device.walk():
            for phandle in endpoint.cells("remote-endpoint"):
                remote = self.by_phandle[phandle]
                if self.owner(endpoint) is device and endpoint.enabled:
                    expect(remote.cells("remote-endpoint")
                           == endpoint.cells("phandle"),
                           f"{remote.path} does not point back")
                    expect(remote.enabled, f"{remote.path} is disabled")
                    found.append(self.owner(remote))
        return found

    def check_graph(self, panel: fdt.Node, links: int) -> None:
        hosts = self.peers(panel)
        expect(len(hosts) == links, f"the panel has {len(hosts)} links")
        expect(set(self.peers(hosts[0])) - {panel},
               f"nothing feeds {hosts[0].path}")

    def check_suppliers(self, node: fdt.Node) -> None:
        for name in ("backlight", "power-supply", "pwms", "enable-gpios"):
            for phandle in node.cells(name)[:1]:
                supplier = self.by_phandle[phandle]
                expect(supplier.enabled, f"{supplier.path} is disabled")
                self.check_suppliers(supplier)

    def gpio_claims(self, node: fdt.Node) -> list[tuple[str, ...]]:
        claims: list[tuple[str, ...]] = []
        for name in node.properties:
            if not re.fullmatch(r"(.*-)?gpios?", name) or "nr-" in name:
                continue
            cells = node.cells(name)
            while cells:
                chip = (node.parent if "gpio-hog" in node.properties
                        else self.by_phandle.get(cells.pop(0)))
                if chip:
                    size = chip.cells("#gpio-cells")[0]
                    claims.append((chip.path, *map(str, cells[:size - 1])))
                    cells = cells[size:]
        return claims

    def shared_gpios(self) -> set[tuple[str, ...]]:
        claims = Counter(claim for node in self.nodes if node.enabled
                         and not node.path.startswith("/__")
                         for claim in self.gpio_claims(node))
        return {claim for claim, count in claims.items() if count > 1}

    def clock(self, node: fdt.Node, panel: panels.Panel) -> int:
        """What the overlay asks of the driver, or 0 for its own mode."""
        asked = sum(node.cells("auo,pixel-clock-hz"))
        for ldb in self.compatible("fsl,imx8mp-ldb"):
            expect(ldb.cells("assigned-clock-rates")[1:]
                   == [7 * (asked or panel.mode[0] * 1000)],
                   "the PLL is not at 7 times the pixel clock")
        return asked


def debian_dtb(arch: str, name: str) -> Path:
    packages = kernel.stock(arch).image.parents[1]
    return next(packages.glob(f"usr/lib/**/{name}.dtb"))


def dtb_with_symbols(series: str, arch: str, name: str) -> Path:
    tree = kernel.source(series)
    boards = tree / "arch" / arch.removesuffix("hf") / "boot/dts"
    dtb = OUT / f"{name}-{series}.dtb"
    if not dtb.exists():
        host.run(["cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
                  "-D__DTS__", "-I", tree / "scripts/dtc/include-prefixes",
                  next(boards.rglob(f"{name}.dts")), "-o", f"{dtb}.dts"])
        host.run(["dtc", "-q", "-@", "-o", dtb, f"{dtb}.dts"])
    return dtb


def check_pair(board: str, panel: panels.Panel, merged: list[Path],
               clocks: set[tuple[panels.Panel, int]]) -> None:
    arch, name, links = BOARDS[board]
    if ("edp" if panel.edp else "dual" if panel.dual else "single") \
            not in links:
        output = host.run([SCRIPT, "-o", OUT, board, panel.label], check=False)
        expect(re.fullmatch(rf"error: {board} cannot drive .*: .*panel.*\n",
                            output), f"not refused with a reason: {output}")
        return

    dtbo, *dtbs = map(Path, host.run([SCRIPT, "-o", OUT, "-d",
                                      debian_dtb(arch, name), board,
                                      panel.label]).splitlines())
    bases = [debian_dtb(arch, name)]
    for series in (kernel.DEFAULT, "latest"):
        bases.append(dtb_with_symbols(series, arch, name))
        dtbs.append(dtbo.with_name(f"{dtbo.stem}-{series}.dtb"))
        host.run(["fdtoverlay", "-i", bases[-1], "-o", dtbs[-1], dtbo])

    for base, dtb in zip(bases, dtbs):
        result = Board(dtb)
        nodes = result.compatible(f"auo,{panel.id}")
        expect(len(nodes) == 1, f"{len(nodes)} enabled nodes for the panel")
        result.check_graph(nodes[0], 1 + panel.dual)
        result.check_suppliers(nodes[0])
        # The MBa8MPxL's own devicetree shares a line on purpose.
        twice = result.shared_gpios() - Board(base).shared_gpios()
        expect(not twice, f"GPIOs claimed twice: {twice}")
        clocks.add((panel, result.clock(nodes[0], panel)))
    merged += dtbs


def check_clock(linux: kernel.Kernel, built: list[Path], panel: panels.Panel,
                hz: int) -> None:
    boot = virtual.light(panel, linux, built, OUT / "guest",
                         defines=[f"PIXEL_HZ={hz}"] if hz else [])
    khz = hz // 1000 or panel.mode[0]
    expect(any(f" {khz} flags" in line for line in boot.section("connector")),
           f"no mode at {khz} kHz")


def rig_dtb(panel: str, rig: str) -> Path:
    empty, dtb = OUT / "empty.dtb", OUT / f"rig-{panel}-{rig}.dtb"
    (OUT / "empty.dts").write_text("/dts-v1/; / { };")
    host.run(["dtc", "-o", empty, OUT / "empty.dts"])
    host.run(["fdtoverlay", "-i", empty, "-o", dtb,
              rigs.all_rigs() / panel / f"{rig}.dtbo"])
    return dtb


def check_complaint(complaint: str, word: str) -> None:
    expect(word in complaint and bool(word) == bool(complaint),
           complaint or "the schema accepts it")


def check_refusal(message: str, *arguments: str) -> None:
    output = host.run([SCRIPT, "-o", OUT / "none", *arguments], check=False)
    expect(message in output and not (OUT / "none").exists(), output)


def main() -> int:
    host.fresh(OUT)
    results = Results()
    merged: list[Path] = []
    clocks: set[tuple[panels.Panel, int]] = set()

    for source in sorted(host.ROOT.glob("dt-bindings/overlays/*.dtso")):
        host.say(f"Overlays for {source.stem} ...")
        for panel in panels.known():
            results.check(f"{source.stem} with {panel.label}", partial(
                check_pair, source.stem, panel, merged, clocks))

    udoo = str(debian_dtb("armhf", "imx6q-udoo"))
    for arguments in (("  udoo\n", "pi", "b156xtn02.0"),
                      ("  B121EW03 V3\n", "udoo", "b121ew03"),
                      ("not a DTB", "-d", "Makefile", "udoo", "b156xtn02.0"),
                      ("has no &", "-d", udoo, "mba8mpxl", "b156xtn02.0")):
        results.check(" ".join(arguments[1:]),
                      partial(check_refusal, *arguments))

    host.say("Schemas ...")
    words = dict.fromkeys(merged, "") | {
        rig_dtb(panel, rig): word
        for panel, rows in RIGS.items() for rig, word in rows.items()}
    for dtb, complaint in schema.complaints(list(words)).items():
        results.check(f"schema on {dtb.name}",
                      partial(check_complaint, complaint, words[dtb]))

    linux = kernel.stock()
    built = modules.build(linux)
    host.say("The overlays' clocks, in the driver ...")
    for panel, hz in clocks:
        results.check(f"{panel.label} at {hz} Hz",
                      partial(check_clock, linux, built, panel, hz))
    return results.finish()


if __name__ == "__main__":
    host.main(main)
