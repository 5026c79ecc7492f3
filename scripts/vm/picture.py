# SPDX-License-Identifier: GPL-2.0-only
"""A PNG of the panel's frame, and an SVG of its signals."""

import struct
import zlib
from dataclasses import dataclass
from html import escape
from pathlib import Path

NAMES = {"vdd": "VDD", "hpd": "HPD", "link": "link", "vled": "VLED",
         "pwm": "PWM", "enable": "LED_EN", "light": "light"}
LEFT, TOP, ROW, HIGH, STEP = 80, 60, 34, 20, 80


@dataclass(frozen=True)
class Edge:
    ms: float
    signal: str
    high: bool


def parse_edges(lines: list[str]) -> list[Edge]:
    return [Edge(int(ns) / 1e6, signal, level == "1")
            for ns, signal, level in map(str.split, lines)]


def write_png(frame: list[str], path: Path) -> int:
    """Expand the board's runs of pixels. Returns the number of colours."""
    rows = []
    colours = set()
    for line in frame:
        count, *runs = line.split()
        pairs = [run.split(":") for run in runs]
        colours |= {colour for _, colour in pairs}
        row = b"".join(bytes.fromhex(colour) * int(n) for n, colour in pairs)
        rows += [b"\0" + row] * int(count)

    def chunk(body: bytes) -> bytes:
        return (struct.pack(">I", len(body) - 4) + body
                + struct.pack(">I", zlib.crc32(body)))

    header = struct.pack(">IIBBBBB", len(rows[0]) // 3, len(rows), 8, 2, 0, 0,
                         0)
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header)
                     + chunk(b"IDAT" + zlib.compress(b"".join(rows)))
                     + chunk(b"IEND"))
    return len(colours)


def write_svg(title: str, edges: list[Edge], path: Path) -> None:
    """Space the edges evenly, since gaps run from microseconds to seconds."""
    signals = [name for name in NAMES if any(e.signal == name for e in edges)]
    times = sorted({edge.ms for edge in edges})
    x = {ms: LEFT + 30 + i * STEP for i, ms in enumerate(times)}
    width, bottom = x[times[-1]] + 40, TOP + ROW * len(signals)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
        f'height="{bottom + 40}" font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="10" y="22" font-size="15">{escape(title)}</text>',
        '<text x="10" y="40" fill="#666">Time between edges in ms, on the '
        'virtual board; not to scale</text>']

    for ms in times:
        parts.append(f'<path d="M{x[ms]} {TOP - 8}V{bottom + 24}" '
                     'stroke="#bbb" stroke-dasharray="3 3"/>')
    for before, after in zip(times, times[1:]):
        parts.append(f'<text x="{x[before] + STEP // 2}" y="{bottom + 18}" '
                     f'text-anchor="middle">{after - before:.1f}</text>')

    for row, signal in enumerate(signals):
        low = TOP + row * ROW + HIGH
        steps = "".join(f"H{x[e.ms]}V{low - HIGH * e.high}"
                        for e in edges if e.signal == signal)
        colour = "#d97706" if signal == "light" else "#1d4ed8"
        parts += [f'<text x="10" y="{low - 4}">{NAMES[signal]}</text>',
                  f'<path d="M{LEFT} {low}{steps}H{width - 10}" fill="none" '
                  f'stroke="{colour}" stroke-width="2"/>']

    path.write_text("\n".join([*parts, "</svg>\n"]))
