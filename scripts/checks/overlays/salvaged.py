# SPDX-License-Identifier: GPL-2.0-only
"""Panels with no datasheet: EDID files, and the overlays made of them."""

import collections
from functools import partial
from pathlib import Path
from typing import Callable

from auo import edid, panels
from vm import edids, family, host
from vm.results import Results, expect

from . import hosts, pairs, support
from .support import OUT, follow, has, make, refused, warned

PANEL = edids.make()
DUAL = edids.make(edids.FULL_HD, (344, 193), "B156HW99 V9")
EDP = edids.make(edids.FULL_HD, (309, 174), "B140HAN99.9", displayport=True)
MONITOR = edids.make((148500, 1920, 88, 44, 148, 1080, 4, 5, 36), (527, 296),
                     "Monitor", maker="XYZ")


def saved(data: bytes, name: str = "edid") -> Path:
    path = OUT / name
    path.write_bytes(data)
    return path


def rows(block: bytes, form: Callable[[int, bytes], str],
         width: int = 16) -> str:
    return "".join(form(at, block[at:at + width]) + "\n"
                   for at in range(0, len(block), width))


def xrandr(output: str, block: bytes) -> str:
    return (f"{output} connected 1366x768+0+0 (0x4a) normal 309mm x 174mm\n"
            "\tIdentifier: 0x42\n\tEDID: \n"
            + rows(block, lambda _, row: f"\t\t{row.hex()}")
            + "\tBACKLIGHT: 100\n\t\trange: (0, 100)\n")


def xorg(block: bytes) -> str:
    return "[     9.990] (II) modeset(0): EDID (in hex):\n" + rows(
        block, lambda at, row:
        f"[{9.997 + at / 16000:10.3f}] (II) modeset(0): \t{row.hex()}"
    ) + "[    10.010] (II) modeset(0): Printing probed modes for LVDS-1\n"


def i2cdump(block: bytes) -> str:
    def shown(byte: int) -> str:
        return "." if byte in (0, 255) else \
            chr(byte) if 32 <= byte < 127 else "?"

    return ("No size specified (using byte-data access)\n     "
            + "  ".join("0123456789abcdef") + "    0123456789abcdef\n"
            + rows(block + b"\xff" * 128, lambda at, row: f"{at:02x}: "
                   f"{row.hex(' ')}    {''.join(map(shown, row))}"))


def c_array(block: bytes, form: str = "0x{:02X}") -> str:
    return "static const unsigned char edid[128] = {\n" + rows(
        block, lambda at, row: f"\t/* {at:#04x} */ "
        f"{', '.join(map(form.format, row))}, // 8 bytes", 8) + "};\n"


def forms(block: bytes) -> dict[str, bytes]:
    """The block in every form. Tools that need no hardware print theirs."""
    binary = saved(block, "edid.bin")
    texts = {
        "xrandr": xrandr("HDMI-1", MONITOR) + xrandr("LVDS-1", block),
        "Xorg": xorg(block) + xorg(MONITOR) + xorg(block),
        "i2cdump": i2cdump(block),
        "dmesg": rows(block, lambda _, row: f"[    2.5]  [00] GOOD "
                      f"{row.hex(' ')}"),
        "C": c_array(block), "short C": c_array(block, "{:#x}"),
        "string": "".join(f"\\x{byte:02x}" for byte in block),
        "registry": 'REGEDIT4\n\n"EDID"=hex:' + rows(
            block, lambda _, row: f"  {row.hex(',')},\\", 25).lstrip(),
        "PowerShell": "\n".join(map(str, block)),
        "devicetree": f"edid = [{block.hex(' ')}];",
        "quoted": rows(block, lambda _, row: f"> {row.hex(' ')}\n>"),
        "datasheet": "\n".join(f"{byte:02X}h" for byte in block),
        "one word": block.hex().upper(), "0x word": f"0x{block.hex()}",
        **{f"'{gap}'": block.hex(gap) for gap in " :,;-\t\n"},
        **{command: host.run([*command.split(), binary]) for command in (
            "edid-decode", "xxd", "xxd -p", "xxd -i", "xxd -u -g1 -c8",
            "hexdump", "hexdump -C", "od -Ax -tx1z", "od -An -tx1")}}
    files = {name: text.encode() for name, text in texts.items()}
    for name in ("xrandr", "i2cdump", "C", "hexdump -C", "PowerShell"):
        windows = texts[name].replace("\n", "\r\n")
        files |= {f"{name} in {code}": windows.encode(code) for code in (
            "utf-8-sig", "utf-16", "utf-16-be")}
    files["from a web page"] = texts["xxd"].replace(" ", "\xa0", 12).encode()
    files["in colour"] = b"\x1b[1;32m" + files["xxd"] + b"\x1b[0m"
    return files | {"binary": block, "with an extension": block + bytes(128)}


def check_form(data: bytes, block: bytes) -> None:
    expect(edid.read(saved(data)) == block, "it is misread")


def with_file(judge: Callable[..., object], data: bytes, line: str,
              *parts: str) -> None:
    judge(f"-e {saved(data)} {line}", *parts)


def check_lvds(board: str, block: bytes, hz: int) -> None:
    made = make(f"-d @{board} {board} -e", saved(i2cdump(block).encode()),
                out=OUT / "salvaged-file")
    pairs.check_merged(board, made, edid.panel(block), support.dtb(board))
    expect(made.panel.properties["edid"] == block, "the EDID differs")
    expect(made.clock == hz, f"it asks for {made.clock} Hz")
    expect("warning" not in made.remarks, made.remarks)


def check_ddc(board: str, word: str, bus: str, hz: int) -> None:
    made = make(f"-d @{board} -s DDC_BUS={bus} {board} {word}",
                out=OUT / f"salvaged-{word}")
    pairs.check_merged(board, made, panels.named(word), support.dtb(board))
    expect(follow(made.panel, "ddc-i2c-bus")
           is made.root.label(bus.lstrip("&")), "another bus")
    expect("edid" not in made.panel.properties, "it has an EDID")
    expect(made.clock == hz, f"it asks for {made.clock} Hz")
    expect(("without the EDID" in made.remarks) == bool(hz), made.remarks)


def check_edp(line: str) -> None:
    board = line.split()[0]
    base = support.built_dtb("latest", support.UPSTREAM[board])
    made = make(line.replace("FILE", str(saved(EDP))), "-d", base)
    pairs.check_merged(board, made, panels.named("edp"), base)
    expect("/aux-bus/" in made.panel.path and not made.clock
           and "edid" not in made.panel.properties, "edp-panel cannot use it")
    expect(follow(made.panel, "backlight").strings("compatible")
           == ["pwm-backlight"], "the companion would never light")
    has(made.remarks, "edp-panel drives")


class Family:
    """Real panels' EDIDs, read where they are."""

    boards = ("pi5-sn65dsi83", "cm4-sn65dsi83", "mba8mpxl", "a20-lime2",
              "udoo")

    def __init__(self, units: list[family.Unit]) -> None:
        self.units = units
        self.made: collections.Counter[str] = collections.Counter()
        self.tried: collections.Counter[str] = collections.Counter()

    def check(self, number: int) -> None:
        links, block = self.units[number]
        path = saved(block.hex().encode())
        for text in (i2cdump(block), xorg(block), c_array(block)):
            expect(edid.read(saved(text.encode(), "form")) == block, "misread")
        panel = edid.panel(block)
        expect(links == (0 if panel.edp else 1 + panel.dual), "the link")
        if panel.edp:
            refused(f"-e {path} mba8mpxl", "the panel is eDP")
            return

        # edid-decode's reading of the first timing
        khz, width, *_ = panel.mode
        has(" ".join(host.run(["edid-decode", path]).split("DTD 1:")[1]
                     .split("\n")[0].split()),
            f"{width}x{panel.mode[5]} ", f" {khz / 1000:.3f}")

        # The boards take turns, to save time.
        takers = self.boards[:3] if panel.dual else self.boards
        board = takers[number % len(takers)]
        self.tried[board] += 1
        try:
            made = make(f"-d @{board} {board} -e", path)
        except host.Failure as failure:
            has(str(failure), "cannot drive this panel")
            expect(not self.reaches(board, panel), f"{board}: {failure}")
        else:
            self.made[board] += 1
            expect(made.panel.properties["edid"] == block, "the EDID differs")
            expect(len(pairs.peers(made.panel)) == 1 + panel.dual, "the links")
            hosts.check_clock(board, made, panel)

    def run(self, results: Results) -> None:
        for number in range(len(self.units)):
            results.check(f"family.tsv, line {number + 2}",
                          partial(self.check, number))
        host.say("Real LVDS panels with a clock that suits: " + ", ".join(
            f"{board} {self.made[board]} of {count}"
            for board, count in sorted(self.tried.items())))

    @staticmethod
    def reaches(board: str, panel: panels.Panel) -> bool:
        rates = {"udoo": [480e6 / 7],
                 "cm4-sn65dsi83": [500e6 / n for n in range(4, 20)]}
        return board not in rates or any(
            panel.min_hz <= rate <= panel.max_hz for rate in rates[board])


def run(results: Results, units: list[family.Unit]) -> list[Path]:
    """Returns merged DTBs for the schemas to judge."""
    host.say("EDID files ...")
    for block in (PANEL, DUAL):
        for name, data in forms(block).items():
            results.check(f"an EDID as {name}",
                          partial(check_form, data, block))

    flipped = PANEL[:60] + b"\1" + PANEL[61:]
    slow = edids.make((48000, 1024, 24, 136, 100, 600, 3, 1, 20))
    tests: list[partial[object]]
    tests = [partial(with_file, refused, *row) for row in (
        (b"", "udoo", "is empty"), (b"\xff" * 256, "udoo", "holds no EDID"),
        (PANEL[:100], "udoo", "after 100 of its 128"),
        (xrandr("LVDS-1", PANEL[:112]).encode(), "udoo", "after 112"),
        (flipped, "udoo", "checksum"),
        (i2cdump(flipped).encode(), "udoo", "checksum"),
        ((xorg(MONITOR) + xorg(flipped)).encode(), "udoo", "checksum"),
        ((xorg(PANEL) + xorg(DUAL)).encode(), "udoo", "2 EDIDs", "B156HW99"),
        (edids.make((0, *edids.WXGA[1:])), "udoo", "no sane"),
        (PANEL, "udoo B156XTN02.0", "not both"),
        (PANEL, "cm4-sn65dsi86", "the panel is LVDS"),
        (PANEL, "-s PIXEL_HZ=76.5MHz mba8mpxl", "62.37 MHz to 72.418 MHz"),
        (DUAL, "udoo", "needs two"),
        (slow, "udoo", "43.2 MHz to 50.16 MHz", "480/7"),
        (EDP, "cm4-sn65dsi83", "the panel is eDP", "cm4-sn65dsi86"),
        (EDP, "rk3399-excavator", "needs an AUX bus", "6.16"),
        (EDP, "-s PIXEL_HZ=125MHz cm4-sn65dsi86", "no effect"))]
    tests += [partial(with_file, warned, *row) for row in (
        (MONITOR, "mba8mpxl", "from XYZ"),
        (edids.make(name="B156XTN02.0"), "udoo", "says B156XTN02.0"),
        (EDP, "cm4-sn65dsi86", "166.666 MHz for its 140 MHz"))]
    tests += [partial(refused, *row) for row in (
        ("udoo lvds", "DDC_BUS", "-e FILE"),
        ("-s DDC_BUS=i2c3 udoo dual-lvds", "needs two"),
        ("-d @udoo -s DDC_BUS=i2c2 udoo lvds", "hdmi", "0x50"),
        ("-d @a20-lime2 -s DDC_BUS=i2c1 a20-lime2 lvds", "eeprom@50"),
        ("-d @udoo -s DDC_BUS=i2c9 udoo lvds", "DDC_BUS", "no &i2c9"),
        ("-d @mba8mpxl -s DDC_BUS=gpio1 mba8mpxl lvds", "no I2C bus"),
        ("-s DDC_BUS=i2c2 -s PIXEL_HZ=72MHz mba8mpxl dual-lvds", "82 MHz"),
        ("-s DDC_BUS=i2c1 -s PIXEL_HZ=71428 cm4-sn65dsi83 lvds", "20 MHz to"),
        ("rk3399-excavator B140HAN04.0", "needs an AUX bus"))]
    tests += [partial(check_lvds, *row) for row in (
        ("udoo", PANEL, 68_571_428), ("a20-lime2", PANEL, 69_429_000),
        ("cm4-sn65dsi83", PANEL, 71_428_571),
        ("imx8mp-evk", PANEL, 69_000_000),
        ("pi5-sn65dsi83", DUAL, 0), ("mba8mpxl", DUAL, 139_500_000))]
    tests += [partial(check_ddc, *row) for row in (
        ("udoo", "lvds", "i2c3", 68_571_428),
        ("a20-lime2", "lvds", "&i2c2", 0),
        ("cm4-sn65dsi83", "lvds", "i2c1", 71_428_571),
        ("cm4-sn65dsi83", "dual-lvds", "i2c0_1", 100_000_000),
        ("pi5-sn65dsi83", "dual-lvds", "i2c_csi_dsi0", 0),
        ("mba8mpxl", "dual-lvds", "i2c2", 106_400_000))]
    tests += [partial(check_edp, line) for line in (
        "cm4-sn65dsi86 -e FILE", "cm4-sn65dsi86 B140HAN04.0",
        "cm4-sn65dsi86 edp", "rk3399-excavator -s AUX_BUS=1 -e FILE")]
    for test in tests:
        shown = [word for word in test.args if isinstance(word, str)]
        results.check(f"{test.func.__name__} {shown}", test)

    if units:
        Family(units).run(results)
    else:
        results.skipped.append(f"real panels' EDIDs: {family.MISSING}")
    return sorted(OUT.glob("salvaged-*/*.dtb"))
