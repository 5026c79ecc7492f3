# SPDX-License-Identifier: GPL-2.0-only
"""The pins and buses that an overlay uses, and whether they are free."""

from typing import Iterator, Mapping, NamedTuple, Optional

from . import claims, compiler, lines
from .boards import Board
from .errors import Failure
from .lines import Line
from .settings import NONE
from .tree import Node

EDID_ADDRESS = 0x50
SIGNALS = {"VDD_GPIO": "VDD switch", "VLED_GPIO": "VLED switch",
           "LED_EN_GPIO": "LED_EN", "BRIDGE_EN_GPIO": "bridge EN",
           "PWM_PIN": "PWM"}


class Use(NamedTuple):
    user: str               # a setting, or a signal that no setting moves
    line: Line
    flags: Optional[int]    # None if the pin is not used as a GPIO


def uses(board: Board, values: Mapping[str, str]) -> list[Use]:
    fixed = list(board.wired)
    if board.raspberry_pi:
        fixed.append(("PWM_PIN", values.get("PWM_PIN", "12")))
    if board.host == "vc4":
        # The mux rests on either pair, whichever connector has the bridge.
        fixed += [("the display connectors' I2C", pin)
                  for pin in ("0", "1", "44", "45")]

    found = [Use(name, *parsed) for name, value in values.items()
             if name.endswith("_GPIO")
             and (parsed := lines.parse(value, board.naming))]
    return found + [Use(user, line, None) for user, name in fixed
                    if (line := board.naming.parse(name))]


def describe(board: Board, values: Mapping[str, str]) -> list[tuple[str, str]]:
    """Each signal, and where to wire it."""
    rows: dict[str, list[str]] = {}
    for user, line, flags in uses(board, values):
        if "I2C" not in user:
            rows.setdefault(SIGNALS.get(user, user), []).append(
                board.naming.name(line) + (
                    "" if flags is None else ", active low"
                    if flags & lines.ACTIVE_LOW else ", active high"))
    if "PWM" in rows and values.get("PWM_POLARITY") == "PWM_INVERTED":
        rows["PWM"].append("inverted")
    if board.raspberry_pi and "BRIDGE_ADDRESS" in values:
        rows["bridge"] = [f"DSI{values.get('DSI_PORT', 1)}",
                          f"{values.get('DSI_LANES', 4)} lanes",
                          f"I2C address 0x{values['BRIDGE_ADDRESS']}"]
    if values.get("DDC_BUS", NONE) != NONE:
        rows["EDID"] = [values["DDC_BUS"].lstrip("&"),
                        "with its supply on a permanent 3.3 V"]
    return [(signal, ", ".join(parts)) for signal, parts in rows.items()]


def check_alone(board: Board, values: Mapping[str, str]) -> Iterator[str]:
    """Refuse a line that is not there, or is given twice. Yields warnings."""
    users: dict[Line, str] = {}
    for user, line, _ in uses(board, values):
        name = board.naming.name(line)
        fault = ""
        if line in users:
            fault = (f"{users[line]} and {user} are both {name}: give "
                     f"{users[line]} a free line")
        elif not board.naming.exists(line):
            fault = (f"{user} is {line}, which {board.name} does not bring "
                     f"out; use a line such as {board.naming.example}")
        # A user's source may be for another board, or move a fixed pin.
        if fault and (not board.copy or line in users and user in values):
            raise Failure(fault)
        yield from filter(None, [fault])
        users[line] = user

    if isinstance(board.naming, lines.Imx):
        defaults = {name: setting.default
                    for name, setting in board.settings.items()}
        proven = {use.line for use in uses(board, defaults)}
        yield from (f"{user} is {board.naming.name(line)}, whose pad this "
                    "overlay does not mux: an i.MX needs it set to GPIO by "
                    "the devicetree, the bootloader or its reset state"
                    for line, user in users.items()
                    if line not in proven and line.chip.startswith("gpio"))


def written(overlay: Node, merged: Node) -> dict[str, set[str]]:
    """The properties that the overlay sets, by the path of their node."""
    found: dict[str, set[str]] = {}
    for target, body in compiler.targets(overlay):
        top = (merged.label(target[1:]) if target.startswith("&")
               else merged.find(target))
        for node in body.walk() if top else ():
            assert top
            path = top.path.rstrip("/") + node.path.removeprefix(body.path)
            found.setdefault(path, set()).update(node.properties)
    return found


def check_lines(board: Board, values: Mapping[str, str], overlay: Node,
                merged: Node) -> None:
    """Refuse a line that the board's own devicetree uses."""
    ours = written(overlay, merged)
    others = [claim for claim in claims.claims(merged)
              if claim.by not in ours.get(claim.user.path, ())
              and (claim.by != "pinctrl-0" or claim.user.path not in ours)]
    for user, line, _ in uses(board, values):
        chip = merged.label(line.chip)
        if not chip or user not in values:
            continue
        name = board.naming.name(line)
        if sum(chip.cells("#gpio-cells")) != len(line.cells) + 1:
            raise Failure(f"{user} is {line}, but that is no line of "
                          f"{chip.path}; use a line such as "
                          f"{board.naming.example}")
        if not chip.enabled:
            raise Failure(f"{user} is {name}, but {chip.path} is disabled: "
                          f"give {user} another line")
        for claim in others:
            if (claim.chip, claim.cells) == (chip, line.cells):
                raise Failure(
                    f"{user} is {name}, which {claim.user.path} already uses "
                    f"({claim.by}): give {user} a free line")


def check_buses(values: Mapping[str, str], merged: Node) -> Iterator[str]:
    """Refuse a label that names the wrong thing. Yields warnings."""
    for name in ("VDD", "VLED"):
        supply = merged.label(values.get(name, NONE).lstrip("&"))
        if supply and not any(key.startswith("regulator-")
                              for key in supply.properties):
            raise Failure(f"{name} is {values[name]}, but {supply.path} is "
                          "no regulator: give a regulator's label")

    bus = merged.label(values.get("DDC_BUS", NONE).lstrip("&"))
    if not bus:
        return
    told = f"DDC_BUS is {values['DDC_BUS']}"
    if not bus.name.startswith("i2c") or "i2c-parent" in bus.properties:
        raise Failure(f"{told}, but {bus.path} is no I2C bus: give the label "
                      "of the bus that the panel's EDID pins are on")
    for node in merged.walk():
        if node.enabled and (
                node.cells("reg") == [EDID_ADDRESS] if node.parent is bus else
                node.cells("ddc-i2c-bus") == bus.cells("phandle") and
                "auo," not in "".join(node.strings("compatible"))):
            raise Failure(f"{told}, where {node.path} has the EDID's address, "
                          "0x50: wire the panel to another bus, or use -e")
    if "compatible" in bus.properties and "pinctrl-0" not in bus.properties \
            and not any(node.cells("i2c-parent") == bus.cells("phandle")
                        for node in merged.walk()):
        yield f"{told}, to which the board's devicetree gives no pins"
