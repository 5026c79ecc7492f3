# SPDX-License-Identifier: GPL-2.0-only
"""Make the overlay for a board and a panel, or say why it cannot work."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Mapping, Optional

from . import boards, clocks, compiler, edid, settings, tree, wiring
from .boards import Board
from .clocks import mhz
from .errors import Failure
from .panels import EDP_PANEL, NOTEBOOK_LVDS, Panel
from .tree import Node

# The SN65DSI83 takes a DSI clock of 500 MHz at most, and 24 bits a pixel.
SN65DSI83_LANE_HZ = 2 * 500_000_000 / 24
SN65DSI83_HZ = 154_000_000


@dataclass
class Overlay:
    name: str
    dtbo: bytes = b""
    merged: Optional[bytes] = None
    pixel_hz: int = 0
    needs_merge: bool = False
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    pins: list[tuple[str, str]] = field(default_factory=list)
    drivers: list[tuple[str, str]] = field(default_factory=list)


def dsi_lanes(overlay: Node) -> int:
    """As compiled, since a copy of a source may have no setting for them."""
    return next((len(node.cells("data-lanes")) for node in overlay.walk()
                 if node.parent and node.parent.name == "port@0"
                 and "data-lanes" in node.properties), 4)


def host_of(board: Board, panel: Panel, overlay: Node) -> clocks.Host:
    if not board.raspberry_pi:
        return {"imx6": clocks.Imx6(), "imx8mp": clocks.Imx8mp(panel.dual),
                "a20": clocks.A20()}.get(board.host, clocks.Host())

    lanes = dsi_lanes(overlay)
    port = 0 if "dsi0" in compiler.labels_used(overlay) else 1
    host = clocks.Vc4(lanes, port) if board.host == "vc4" \
        else clocks.Rp1(lanes)
    if not panel.edp:
        host.most_hz = min(int(lanes * SN65DSI83_LANE_HZ), SN65DSI83_HZ)
    return host


def two_lanes(board: Board, values: Mapping[str, str],
              base: Optional[Node]) -> str:
    """The connector, if it is one that has only two DSI lanes."""
    if board.host != "vc4":
        return ""
    port = values.get("DSI_PORT")
    if base and boards.PI_4B in base.strings("compatible"):
        if port == "0":
            raise Failure("DSI_PORT is 0, but a Pi 4B has only DSI1: use 1")
        return "a Pi 4B's connector"
    return "a CM4's DSI0" if port == "0" else ""


class Job:
    """One overlay in the making."""

    def __init__(self, board: Board, panel: Panel, given: Mapping[str, str],
                 dtb: Optional[Path]) -> None:
        self.board, self.panel, self.given, self.dtb = board, panel, given, dtb
        self.values = settings.resolve(board, given)
        self.blob = dtb.read_bytes() if dtb else b""
        self.base = tree.parse(self.blob, str(dtb)) if dtb else None
        self.result = Overlay(f"{board.name}-{panel.stem}",
                              warnings=list(panel.doubts))

    def compile(self, best_hz: int) -> None:
        self.result.dtbo = compiler.compile_source(self.board, self.panel,
                                                   self.values, best_hz)
        self.overlay = tree.parse(self.result.dtbo)

    def cell(self, name: str) -> int:
        """The one cell of a property, from whichever node has it."""
        return next((node.cells(name)[0] for node in self.overlay.walk()
                     if node.cells(name)), 0)

    def fault(self, name: str, text: str) -> None:
        """What is short of harmful does not stop a user's own source."""
        if text and (name in self.given or not self.board.copy):
            raise Failure(text)
        self.result.warnings += [text] * bool(text)

    def compile_first(self) -> None:
        """At the panel's own clock, to learn what the source describes."""
        connector = two_lanes(self.board, self.values, self.base)
        if connector and "DSI_LANES" in self.values and not self.board.copy \
                and "DSI_LANES" not in self.given:
            self.values["DSI_LANES"] = "2"
            self.result.notes.append(f"DSI_LANES is 2, for {connector}")

        self.compile(self.panel.typical_hz)
        if connector and (lanes := dsi_lanes(self.overlay)) > 2:
            raise Failure(f"DSI_LANES is {lanes}, but {connector} has 2: " + (
                "the SN65DSI86 needs a CM4's DSI1" if self.panel.edp else
                "set DSI_LANES to 2"))

    def check_panel(self) -> None:
        panel = self.panel
        if panel.id == NOTEBOOK_LVDS and not panel.edid \
                and not self.cell("ddc-i2c-bus"):
            raise Failure(f"a {panel.label} needs its EDID: give -e FILE in "
                          "place of the panel, or -s DDC_BUS= with the I2C "
                          "bus that its EDID pins are on")
        if panel.id == EDP_PANEL:
            if self.overlay.compatible("auo,pwm-backlight"):
                raise Failure(f"{self.board.source} cannot light an edp-panel:"
                              " start again from today's source, with -s")
            self.result.drivers += [("CONFIG_DRM_PANEL_EDP", "panel-edp"),
                                    ("CONFIG_BACKLIGHT_PWM", "pwm_bl")]
            self.result.notes.append(
                "the kernel's edp-panel drives this panel, from the EDID that "
                "it reads at boot; panel-auo is not used")

        for node in self.overlay.compatible("auo,pwm-backlight"):
            period = sum(node.cells("pwms")[2:3])
            if not period or not panel.pwm_range:
                continue
            least, most = panel.pwm_range
            if not least <= round(1e9 / period) <= most:
                self.fault("PWM_PERIOD", (
                    f"PWM_PERIOD is {period} ns, or {1e9 / period:.0f} Hz, "
                    f"but the {panel.label} takes {least} to {most} Hz: use "
                    f"{-(-10**9 // most)} to {10**9 // least}"))

    def choose_clock(self) -> None:
        board, panel = self.board, self.panel
        host = host_of(board, panel, self.overlay)
        if panel.id == EDP_PANEL:
            self.leave_clock(host)
            return

        best = clocks.best(host, panel)
        if panel.typical_hz and not best and not board.copy:
            raise Failure(
                f"{board.name} cannot drive this panel: {clocks.span(panel)}, "
                f"but {clocks.reach(host)}" + ". More DSI lanes may do" * (
                    board.raspberry_pi and dsi_lanes(self.overlay) < 4))
        if best not in (0, panel.typical_hz):
            self.compile(best)

        hz = self.cell("auo,pixel-clock-hz") or panel.typical_hz
        self.result.pixel_hz = hz
        if board.host == "imx6" and not self.cell("assigned-clock-parents"):
            self.result.warnings.append(
                f"{board.source} gives the LDB no clock source, and the panel "
                "may get 37.7 MHz: use today's source, with -s")
            host = clocks.Host()
        elif not board.host:
            self.result.warnings.append(
                f"{board.source} is like none of the known boards, so whether "
                "it can make the pixel clock is not checked")
        if hz and not panel.typical_hz:
            self.blind_clock(hz)
        if hz or not host.follows:
            self.fault("PIXEL_HZ", clocks.check(host, panel, hz))

    def blind_clock(self, hz: int) -> None:
        least, most = edid.LINK_KHZ[self.panel.dual]
        if not edid.clock_range(least)[0] <= hz <= edid.clock_range(most)[1]:
            raise Failure(f"PIXEL_HZ is {mhz(hz)}, but a {self.panel.label} "
                          f"has {mhz(least * 1000)} to {mhz(most * 1000)}: "
                          "give a clock near its own, or leave it out")
        self.result.warnings.append(
            f"the clock is fixed at {mhz(hz)} without the EDID, and suits a "
            f"panel of {hz / 1.045e6:.1f} to {hz / 0.9e6:.1f} MHz. Any other "
            "stays dark, and panel-doctor says so: then use -e or PIXEL_HZ")

    def leave_clock(self, host: clocks.Host) -> None:
        if "PIXEL_HZ" in self.given:
            raise Failure("PIXEL_HZ has no effect on edp-panel, which takes "
                          "the EDID's clock: leave it out")
        hz = self.panel.typical_hz
        if hz and host.made(hz) < hz:
            raise Failure(f"the panel needs {mhz(hz)}, but {host.rule}")
        if not host.follows and (not hz or host.flaw(hz)):
            gets = f"{mhz(host.made(hz))} for its {mhz(hz)}" if hz else \
                "a faster clock than its own"
            self.result.warnings.append(
                f"{host.rule}: the panel will get {gets}, with a front porch "
                "that grows at every blanking. It may well stay dark")

    def check_board(self, base: Node) -> str:
        """The warning, if the DTB is another board's."""
        board, compatibles = self.board, set(base.strings("compatible"))
        if not board.host or compatibles & set(board.compatibles):
            return ""
        model = "".join(base.strings("model")
                        or base.strings("compatible")[:1]) or "unnamed board"
        told = f"{self.dtb} is for the {model}, not for {board.name}"
        names = " or ".join(other.name for other
                            in boards.candidates(base, self.panel))
        mend = f"; for that board, use {names}" if names else ""
        if not compatibles & set(board.socs) and not board.copy:
            raise Failure(f"{told}{mend or ': give the DTB of that board'}")
        return f"{told}, so the pins may be wired otherwise{mend}"

    def missing(self, what: str) -> Failure:
        for name, value in self.values.items():
            if name in self.given and value.split()[0] == what:
                return Failure(f"{name} is {self.given[name]}, but {self.dtb} "
                               f"has no {what}: use a label that it has")
        kernel = ("Raspberry Pi's kernel" if self.board.host == "rp1" else
                  "Linux 6.16 or later" if self.values.get("AUX_BUS") == "1"
                  else "Linux 6.12 or later")
        return Failure(f"{self.dtb} has no {what}: is it the DTB of "
                       f"{self.board.name}, from {kernel}?")

    def merge(self, base: Node) -> None:
        symbols = {}
        for label in compiler.labels_used(self.overlay):
            node = compiler.locate(self.board, base, label)
            if not node:
                raise self.missing(f"&{label}")
            if not base.label(label):
                symbols[label] = node
        self.result.needs_merge = bool(symbols)

        blob, complaint = compiler.merge(self.blob, base, symbols,
                                         self.result.dtbo)
        if complaint:
            for target, _ in compiler.targets(self.overlay):
                if target.startswith("/") and not base.find(target):
                    raise self.missing(target)
            raise Failure(f"the overlay does not apply to {self.dtb}: "
                          f"{complaint}")
        self.result.merged = blob
        merged = tree.parse(blob)

        # An overlay cannot delete what the earlier one set.
        for path in wiring.written(self.overlay, merged):
            old = base.find(path)
            if old and re.match("auo,(b1|notebook|pwm)",
                                "".join(old.strings("compatible"))):
                raise Failure(f"{self.dtb} has such an overlay already, at "
                              f"{path}: give the board's own DTB")
        wiring.check_lines(self.board, self.values, self.overlay, merged)
        self.result.warnings += wiring.check_buses(self.values, merged)


def build(board: Board, panel: Panel,
          given: Optional[Mapping[str, str]] = None,
          dtb: Optional[Path] = None) -> Overlay:
    job = Job(board, panel, given or {}, dtb)
    result = job.result
    result.warnings += wiring.check_alone(board, job.values)
    other_board = job.check_board(job.base) if job.base else ""
    result.warnings += filter(None, [other_board])
    job.compile_first()
    result.drivers += board.drivers
    job.check_panel()
    job.choose_clock()
    try:
        if job.base:
            job.merge(job.base)
    except Failure as failure:
        raise Failure(f"{failure}\n{other_board}".strip()) from None

    result.pins = wiring.describe(board, job.values)
    if "lcdif1" in compiler.labels_used(job.overlay):
        result.notes.append("the MIPI-HDMI adapter is switched off, since it "
                            "shares the panel's PLL; the native HDMI stays")
    return result
