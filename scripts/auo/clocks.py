# SPDX-License-Identifier: GPL-2.0-only
"""What pixel clock each host really makes, by its driver's own arithmetic."""

from dataclasses import dataclass
from itertools import islice
from typing import Iterable, Iterator, Optional

from .errors import Failure
from .panels import Panel

TOLERANCE = 0.005
# For a panel whose EDID is read at boot: where most of AUO's lie
USUAL_HZ = {False: 70_000_000, True: 106_000_000}


def mhz(hz: float) -> str:
    return f"{hz // 1000 / 1000:.3f}".rstrip("0").rstrip(".") + " MHz"


class Host:
    """A host that makes any clock. DRM asks for whole kHz."""

    rule = "this board makes any clock"
    follows = True      # the clock of a mode that is not known before boot
    most_hz = 1_000_000_000

    def made(self, hz: int) -> int:
        return hz

    def flaw(self, hz: int) -> str:
        """Why the host is unsound at this clock, though it gets near it."""
        return ""

    def offers(self, near: int) -> Iterable[int]:
        """The clocks worth asking for: this one, or else a round figure."""
        return {whole_khz(near), *range(100_000, self.most_hz + 1, 100_000)}


@dataclass
class Vc4(Host):
    """vc4_dsi.c takes the slowest whole divider that is fast enough."""

    lanes: int
    port: int = 1
    follows = False

    def __post_init__(self) -> None:
        self.top = 3_000_000_000 * self.lanes // 24
        self.rule = (f"with {self.lanes} DSI lanes this Raspberry Pi makes "
                     f"only {self.top // 10**6}/n MHz, and rounds up")

    def made(self, hz: int) -> int:
        return self.top // max(self.top // hz, 1)

    def flaw(self, hz: int) -> str:
        # 10 kHz is less than a pixel a line.
        if self.made(whole_khz(hz)) - hz > 10_000:
            return ("vc4 would make up the difference with a front porch that "
                    "grows at every blanking")
        return ""

    def offers(self, near: int) -> Iterable[int]:
        # DSI1's PLL is a few Hz over 3 GHz. DSI0's may be a few under, and
        # then a request for the exact rate would get the next divider.
        return [self.top // n - (self.port == 0 and self.top % (n * 1000) == 0)
                * 1000 for n in range(1, 20)]


@dataclass
class Rp1(Host):
    """rp1_dsi_dsi.c makes a lane's bit rate as 50 MHz times even m over n."""

    lanes: int

    def __post_init__(self) -> None:
        self.rule = "the RP1's DSI PLL makes 50 MHz times a small fraction"
        self.rates = {100_000_000 * half * self.lanes // (24 * n)
                      for n in range(2, 11) for half in range(1, 150)}

    def made(self, hz: int) -> int:
        return min(self.rates, key=lambda rate: abs(rate - hz))

    def offers(self, near: int) -> Iterable[int]:
        return self.rates


class Imx6(Host):
    rule = "this board's LVDS clock is fixed, at 480/7 MHz"
    follows = False

    def made(self, hz: int) -> int:
        return 480_000_000 // 7

    def offers(self, near: int) -> Iterable[int]:
        return [self.made(0)]


class Imx8mp(Host):
    """VIDEO_PLL1 runs at 7 times the clock, as clk-pll14xx.c sets it."""

    rule = ("this board's video PLL must make 7 times the clock exactly, with "
            "its VCO at 1600 to 3200 MHz")
    follows = False
    reference = 24_000_000

    def __init__(self, dual: bool) -> None:
        self.most_hz = 160_000_000 if dual else 80_000_000

    def vco(self, rate: int) -> Optional[int]:
        """For the first dividers that are exact, which is what Linux takes."""
        # Near the devicetree's 1039.5 MHz, it changes only the fraction.
        if abs(rate - 1038e6) <= 3e6 and not self.exact(rate, 2, 1):
            return None
        return next((rate << s for p in range(1, 64) for s in range(7)
                     if self.exact(rate, p, s)), None)

    def exact(self, rate: int, p: int, s: int) -> bool:
        """The multiplier is 64 to 1023, with 16 bits of fraction."""
        unit = p << s << 16
        steps = (rate * unit + self.reference // 2) // self.reference
        return (64 <= (steps + 0x8000) >> 16 <= 1023
                and self.reference * steps // unit == rate)

    def flaw(self, hz: int) -> str:
        vco = self.vco(7 * hz)
        if hz % 1000 or not vco:
            return ("the PLL misses the mode's rate, so LCDIF retunes it and "
                    "the link loses its clock")
        if not 1600e6 <= vco <= 3200e6:
            return f"Linux would run the PLL's VCO at {mhz(vco)}"
        return ""


class A20(Host):
    """The TCON divides by 7 a video PLL that rounds down to 6 MHz."""

    rule = "the A20 makes multiples of 6/7 MHz, and rounds down"
    most_hz = 254 * 3_000_000 // 7

    def made(self, hz: int) -> int:
        return hz * 7 // 6_000_000 * 6_000_000 // 7

    def offers(self, near: int) -> Iterable[int]:
        return [-(-6000 * n // 7) * 1000 for n in range(9, 128)]


def whole_khz(hz: int) -> int:
    return hz // 1000 * 1000


def within(panel: Panel, hz: int) -> bool:
    return not panel.max_hz or panel.min_hz <= whole_khz(hz) <= panel.max_hz


def sound(host: Host, panel: Panel, near: int) -> Iterator[int]:
    """The clocks that suit both, the nearest first."""
    offers = sorted(host.offers(near), key=lambda hz: (abs(hz - near), hz))
    return (hz for hz in offers
            if whole_khz(hz) <= host.most_hz and within(panel, hz)
            and within(panel, host.made(whole_khz(hz))) and not host.flaw(hz))


def span(panel: Panel) -> str:
    return (f"the {panel.label} takes {mhz(panel.min_hz)} to "
            f"{mhz(panel.max_hz)}")


def reach(host: Host) -> str:
    limited = host.most_hz < Host.most_hz
    return host.rule + f" (at most {mhz(host.most_hz)})" * limited


def best(host: Host, panel: Panel) -> int:
    """The clock to ask for; 0 to leave it to the EDID, or if none suits."""
    if not panel.typical_hz and host.follows:
        return 0
    return next(sound(host, panel, panel.typical_hz or USUAL_HZ[panel.dual]),
                0)


def advice(host: Host, panel: Panel, near: int) -> str:
    clocks = sorted(islice(sound(host, panel, near), 4))
    if not clocks:
        return "no clock suits both"
    return "set PIXEL_HZ to " + " or ".join(map(str, clocks))


def check(host: Host, panel: Panel, hz: int) -> str:
    """Refuse a clock that harms the panel. Return any lesser fault of it."""
    def told(fault: str) -> str:
        return f"PIXEL_HZ is {mhz(hz)}, but {fault}; {advice(host, panel, hz)}"

    if not within(panel, hz):
        raise Failure(told(span(panel)))
    if not 1000 <= whole_khz(hz) <= host.most_hz:
        raise Failure(told(reach(host)))
    made = host.made(whole_khz(hz))
    gets = f"{host.rule}: the panel would get {mhz(made)}"
    if not within(panel, made):
        raise Failure(told(f"{gets}, and {span(panel)}"))
    if abs(made - hz) > TOLERANCE * hz:
        return told(gets)
    return host.flaw(hz) and told(host.flaw(hz))
