# SPDX-License-Identifier: GPL-2.0-only
"""The edges of a panel's signals, and the intervals between them."""

import math
import re
from dataclasses import dataclass
from typing import Iterator, Sequence

NAMES = {"vdd": "VDD", "hpd": "HPD", "link": "link", "vled": "VLED",
         "pwm": "PWM", "enable": "LED_EN", "light": "light"}
# Each interval by its key in the status file: the checker's name for it, the
# edge that starts it and the edge that ends it
INTERVALS = {
    "vdd_to_link": ("VDD to link", "+vdd", "+link"),
    "hpd_to_link": ("HPD to link", "+hpd", "+link"),
    "link_to_vled": ("link to VLED", "+link", "+vled"),
    "vled_to_pwm": ("VLED to PWM", "+vled", "+pwm"),
    "pwm_to_enable": ("PWM to LED_EN", "+pwm", "+enable"),
    "link_to_light": ("link to light", "+link", "+light"),
    "enable_to_pwm_off": ("LED_EN low to PWM off", "-enable", "-pwm"),
    "pwm_to_vled_off": ("PWM off to VLED off", "-pwm", "-vled"),
    "dark_to_link_off": ("dark to link off", "-light", "-link"),
    "link_off_to_vdd_off": ("link off to VDD off", "-link", "-vdd"),
    "vdd_off": ("VDD off time", "-vdd", "+vdd"),
}


@dataclass(frozen=True)
class Edge:
    ms: float
    signal: str
    high: bool

    def __str__(self) -> str:
        return f"{'+' if self.high else '-'}{self.signal}"


@dataclass(frozen=True)
class Rule:
    """The limits of one interval, in ms."""

    key: str
    least: float
    most: float
    symbol: str = ""

    @property
    def name(self) -> str:
        return INTERVALS[self.key][0]

    @property
    def limit(self) -> str:
        return (f"{self.least:g} ms or more" if self.most == math.inf
                else f"{self.least:g} to {self.most:g} ms")


@dataclass(frozen=True)
class Span:
    """One measurement. In the wrong order, it starts on the opposite edge."""

    rule: Rule
    start: Edge
    end: Edge

    @property
    def ms(self) -> float:
        return self.end.ms - self.start.ms

    @property
    def ordered(self) -> bool:
        return str(self.start) == INTERVALS[self.rule.key][1]

    @property
    def kept(self) -> bool:
        return self.ordered and self.rule.least <= self.ms <= self.rule.most

    def __str__(self) -> str:
        return f"{self.ms:.2f} ms" if self.ordered else "the wrong order"


def limits(text: str) -> tuple[float, float]:
    """Read "10 to 50" or "200 or more", with or without a unit."""
    least, *most = map(float, re.findall(r"\d+", text))
    return least, min(most, default=math.inf)


def parse_edges(lines: list[str]) -> list[Edge]:
    """The virtual board's log."""
    return [Edge(int(ns) / 1e6, signal, level == "1")
            for ns, signal, level in map(str.split, lines)]


def parse_rules(lines: list[str]) -> list[Rule]:
    """The intervals among the virtual board's rules."""
    keys = {name: key for key, (name, _, _) in INTERVALS.items()}
    return [Rule(keys[name], *limits(limit), symbol)
            for symbol, name, limit, *_ in (line.split("\t") for line in lines)
            if name in keys]


def spans(edges: Sequence[Edge], rules: Sequence[Rule]) -> Iterator[Span]:
    """Measure each rule whose signals are wired, each time that it ends."""
    last = {edge.signal: Edge(-math.inf, edge.signal, False) for edge in edges}
    for edge in edges:
        for rule in rules:
            _, start, end = INTERVALS[rule.key]
            if str(edge) == end and start[1:] in last:
                span = Span(rule, last[start[1:]], edge)
                # A signal that has never been high has no fall to count from.
                if span.ms < math.inf or not span.ordered:
                    yield span
        last[edge.signal] = edge
