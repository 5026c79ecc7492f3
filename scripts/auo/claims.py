# SPDX-License-Identifier: GPL-2.0-only
"""Who uses which GPIO line in a devicetree."""

import re
from typing import Iterator, NamedTuple

from .tree import Node


class Claim(NamedTuple):
    chip: Node
    cells: tuple[int, ...]
    user: Node
    by: str         # the user's property


Pin = tuple[Node, tuple[int, ...]]


def specifiers(node: Node, name: str, size: str) -> Iterator[Pin]:
    """The providers in a list of phandles, each with its arguments."""
    cells = node.cells(name)
    while cells:
        provider = node.by_phandle(cells.pop(0))
        if provider:
            count = sum(provider.cells(size))
            yield provider, tuple(cells[:count])
            del cells[:count]


def requested(node: Node, name: str) -> Iterator[Pin]:
    """Lines that a property asks for as GPIOs or interrupts, with flags."""
    if name == "gpios" and "gpio-hog" in node.properties and node.parent:
        cells, count = node.cells(name), sum(node.parent.cells("#gpio-cells"))
        for at in range(0, len(cells), count or 1):
            yield node.parent, tuple(cells[at:at + count])
    elif re.fullmatch(r"(.*-)?gpios?", name) and "nr-" not in name:
        yield from specifiers(node, name, "#gpio-cells")
    elif name == "interrupts-extended":
        yield from specifiers(node, name, "#interrupt-cells")
    elif name == "interrupts":
        for chip in filter(None, map(node.by_phandle,
                                     node.cells("interrupt-parent"))):
            count = sum(chip.cells("#interrupt-cells"))
            yield chip, tuple(node.cells(name)[:count])


def muxed(group: Node, chips: list[Node]) -> Iterator[Pin]:
    """Lines that a pin group takes, in each vendor's binding."""
    owner = group.parent
    while owner and "compatible" not in owner.properties:
        owner = owner.parent
    if not owner:
        return

    for pin in group.cells("brcm,pins"):
        yield owner, (pin,)
    for name in group.strings("pins"):
        if found := re.fullmatch(r"gpio(\d+)", name):
            yield owner, (int(found[1]),)
        elif found := re.fullmatch(r"P([A-Z])(\d+)", name):
            yield owner, (ord(found[1]) - ord("A"), int(found[2]))

    banks = sorted((chip for chip in chips if chip.parent is owner),
                   key=lambda chip: chip.cells("reg"))
    cells = group.cells("rockchip,pins")
    for bank, pin in zip(cells[::4], cells[1::4]):
        yield from ((chip, (pin,)) for chip in banks[bank:bank + 1])

    # A pad's number is the index of its mux register.
    for pad in (register // 4 for register in group.cells("fsl,pins")[::6]):
        for chip in chips:
            ranges = chip.cells("gpio-ranges")
            for at in range(0, len(ranges) - 3, 4):
                _, line, first, count = ranges[at:at + 4]
                if first <= pad < first + count:
                    yield chip, (line + pad - first,)


def claims(root: Node) -> Iterator[Claim]:
    """The lines that enabled devices use, as GPIOs or for other signals."""
    chips = [node for node in root.walk()
             if "gpio-controller" in node.properties]
    for node in root.walk():
        if node.path.startswith("/__") or not node.enabled:
            continue
        for name in node.properties:
            yield from (Claim(chip, cells[:-1], node, name)
                        for chip, cells in requested(node, name)
                        if chip in chips)
        for state in filter(None, map(root.by_phandle,
                                      node.cells("pinctrl-0"))):
            # A controller that sets up its own pins leaves them to others.
            if state.path.startswith(f"{node.path}/") or node in chips:
                continue
            yield from (Claim(chip, cells, node, "pinctrl-0")
                        for group in state.walk()
                        for chip, cells in muxed(group, chips))
