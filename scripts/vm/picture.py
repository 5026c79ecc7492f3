# SPDX-License-Identifier: GPL-2.0-only
"""A PNG of the panel's frame, and an SVG of its signals."""

import math
import struct
import zlib
from html import escape
from pathlib import Path
from typing import Iterator, Sequence

from .signals import NAMES, Edge, Rule, Span, spans

LEFT, TOP, ROW, HIGH, STEP, LANE, LINE = 80, 62, 32, 18, 92, 44, 22
INK, GREY, GOOD, BAD = "#111827", "#6b7280", "#15803d", "#dc2626"
# Edges that are closer than this, in ms, are drawn as one moment.
MOMENT = 0.0005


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


def text(x: float, y: float, words: str, colour: str = INK,
         anchor: str = "start", weight: str = "normal") -> str:
    return (f'<text x="{x:g}" y="{y:g}" fill="{colour}" text-anchor="{anchor}"'
            f' font-weight="{weight}">{escape(words)}</text>')


def stroke(path: str, colour: str, width: int = 1) -> str:
    return (f'<path d="{path}" fill="none" stroke="{colour}" '
            f'stroke-width="{width}"/>')


def one_round(edges: Sequence[Edge]) -> Sequence[Edge]:
    """Up to the edge with which the second round begins."""
    again = [place for place, edge in enumerate(edges)
             if str(edge) == str(edges[0])][1:]
    return edges[:again[0] + 1] if again else edges


def columns(edges: Sequence[Edge]) -> dict[Edge, int]:
    """Space the edges evenly, since gaps run from microseconds to seconds."""
    x = {edges[0]: LEFT + 30}
    for before, edge in zip(edges, edges[1:]):
        x[edge] = x[before] + STEP * (edge.ms - before.ms > MOMENT)
    return x


def lanes(measured: Sequence[Span], x: dict[Edge, int]) -> list[list[Span]]:
    """Stack the intervals so that none overlaps, the shortest on top."""
    stack: list[list[Span]] = []
    for span in sorted(measured, key=lambda span: x[span.end] - x[span.start]):
        free = [lane for lane in stack
                if all(x[span.end] <= x[other.start]
                       or x[other.end] <= x[span.start] for other in lane)]
        if free:
            free[0].append(span)
        else:
            stack.append([span])
    return stack


def arrow(span: Span, left: int, right: int, y: int) -> Iterator[str]:
    colour, middle = GOOD if span.kept else BAD, (left + right) / 2
    yield stroke(f"M{left + 6} {y - 4}l-6 4l6 4M{left} {y}H{right}"
                 f"m-6 -4l6 4l-6 4", colour)
    # A rule that no datasheet numbers has a word in place of a symbol.
    symbol = f"{span.rule.symbol} = " * span.rule.symbol[1:].isdigit()
    yield text(middle, y - 6, f"{symbol}{span.ms:.1f}", colour, "middle",
               "bold")
    yield text(middle, y + 16, span.rule.limit.replace(" ms", ""), GREY,
               "middle")


def margin(span: Span) -> str:
    over, under = span.ms - span.rule.least, span.rule.most - span.ms
    if not span.kept:
        return "BROKEN"
    return f"{over:.2f} ms above the least" + (
        f", {under:.2f} ms below the most" if under < math.inf else "")


def legend(measured: Sequence[Span], top: int) -> Iterator[str]:
    symbols = any(span.rule.symbol for span in measured)
    rows = [("symbol" * symbols, "interval", "limit", "measured", "margin"),
            *((span.rule.symbol, span.rule.name, span.rule.limit, str(span),
               margin(span)) for span in measured)]
    for number, row in enumerate(rows):
        for x, cell in zip((10, LEFT + 10, 280, 410, 530), row):
            yield text(x, top + number * LINE, cell,
                       BAD if "BROKEN" in row else INK if number else GREY)


def write_svg(title: str, edges: Sequence[Edge], rules: Sequence[Rule],
              path: Path) -> None:
    """One round of the signals, with each interval against its limit."""
    edges = one_round(edges)
    signals = [name for name in NAMES if any(e.signal == name for e in edges)]
    x = columns(edges)
    measured = list({span.rule: span for span in spans(edges, rules)}.values())
    stack = lanes([span for span in measured
                   if span.ordered and x[span.start] < x[span.end]], x)
    arrows = TOP + ROW * len(signals) + 24
    table = arrows + LANE * len(stack) + 16
    width = max(x[edges[-1]] + 40, 960)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
        f'height="{table + LINE * len(measured) + 16}" '
        'font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(10, 22, title, weight="bold"),
        text(10, 42, "Measured lengths above each arrow and limits below it, "
             "in ms; not to scale. A least time that starts on a rail "
             "includes 10 ms for it to settle.", GREY)]
    for column in sorted(set(x.values())):
        parts.append(stroke(f"M{column} {TOP - 6}V{table - 40}", "#e5e7eb"))
    for row, signal in enumerate(signals):
        low = TOP + row * ROW + HIGH
        steps = "".join(f"H{x[e]}V{low - HIGH * e.high}"
                        for e in edges if e.signal == signal)
        parts += [text(10, low - 4, NAMES[signal]),
                  stroke(f"M{LEFT} {low}{steps}H{x[edges[-1]] + 30}",
                         "#d97706" if signal == "light" else "#1d4ed8", 2)]
    for number, lane in enumerate(stack):
        for span in lane:
            parts += arrow(span, x[span.start], x[span.end],
                           arrows + number * LANE)
    parts += legend(measured, table)
    path.write_text("\n".join([*parts, "</svg>\n"]))
