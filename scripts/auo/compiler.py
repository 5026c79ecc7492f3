# SPDX-License-Identifier: GPL-2.0-only
"""Compile a board's source, and apply the result to a DTB."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Mapping

import libfdt  # type: ignore

from . import boards, lines, tree
from .boards import Board
from .clocks import Host
from .errors import Failure
from .panels import EDP_PANEL, Panel
from .settings import NONE
from .tree import Node

INVERTER_HZ = 200
ROOM = 4096


def tool(*command: str, stdin: bytes = b"") -> tuple[bytes, str]:
    """The output, and the complaint if it failed."""
    if not shutil.which(command[0]):
        raise Failure(f"{command[0]} is missing: install cpp and "
                      "device-tree-compiler")
    done = subprocess.run(command, input=stdin, capture_output=True,
                          env={**os.environ, "LC_ALL": "C"})
    complaint = done.stderr.decode(errors="replace").strip() or "no reason"
    return done.stdout, complaint if done.returncode else ""


def preprocess(board: Board, panel: Panel, values: Mapping[str, str],
               best_hz: int) -> bytes:
    rows = board.text.split("\n")
    for name, setting in board.settings.items():
        # In place, so that a complaint names the user's own line
        rows[setting.line] = re.sub(
            rf"define\s+{name}\s+{re.escape(setting.default)}",
            lambda _: f"undef {name}" if values[name] == NONE
            else f"define {name} {values[name]}", rows[setting.line], count=1)
    shown = re.sub(r'["\\\n]', "_", str(board.source))
    defines = [f'COMPATIBLE="{panel.compatible}"', f"BEST_HZ={best_hz}",
               f"TYPICAL_HZ={panel.typical_hz}",
               f"MAX_HZ={panel.max_hz or Host.most_hz}",
               f"TYPICAL_PERIOD={round(1e9 / (panel.pwm_hz or INVERTER_HZ))}",
               *["EDP"] * panel.edp, *["DUAL"] * panel.dual,
               *["EDP_PANEL"] * (panel.id == EDP_PANEL),
               *(f"GPIO_ACTIVE_{level}={flag}"
                 for flag, level in enumerate(("HIGH", "LOW")))]

    with tempfile.TemporaryDirectory() as work:
        edited = Path(work, "source")
        edited.write_text("\n".join([f'#line 1 "{shown}"', *rows]),
                          encoding="utf-8", errors="surrogateescape")
        output, complaint = tool(
            "cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
            "-I", str(board.source.resolve().parent),
            "-I", str(boards.SOURCES),
            *(f"-D{define}" for define in defines), str(edited))
    if complaint:
        reason = re.search(r'error: #error "(.*)"', complaint)
        raise Failure(f"{board.name} cannot drive {panel.compatible}: "
                      f"{reason[1] if reason else complaint}")
    return output


def finish(dtbo: bytes, panel: Panel) -> bytes:
    """Do what the preprocessor cannot; see common.dtsi."""
    fdt = libfdt.Fdt(dtbo)
    fdt.resize(len(dtbo) + ROOM)
    for node in (node for _, body in targets(tree.parse(dtbo))
                 for node in body.walk()):
        compatibles = node.strings("compatible")
        if panel.edid and not panel.edp and panel.compatible in compatibles:
            fdt.setprop(fdt.path_offset(node.path), "edid", panel.edid)
        if not sum(node.cells("gpio")[-1:]) & lines.ACTIVE_LOW:
            continue
        if not compatibles:
            raise Failure(
                "an active-low line on one of the board's own regulators "
                "would be reversed, since an overlay cannot delete its "
                "enable-active-high: use today's source, with -s VDD_GPIO=")
        if "enable-active-high" in node.properties:
            fdt.delprop(fdt.path_offset(node.path), "enable-active-high")
    fdt.pack()
    return bytes(fdt.as_bytearray())[:fdt.totalsize()]


def compile_source(board: Board, panel: Panel, values: Mapping[str, str],
                   best_hz: int) -> bytes:
    source = preprocess(board, panel, values, best_hz)
    for name, value in values.items():
        if value == NONE and re.search(rf"<{name}\b".encode(), source):
            raise Failure(f"{name} cannot be none: {board.source} needs it")
    dtbo, complaint = tool("dtc", "-q", "-I", "dts", "-O", "dtb", stdin=source)
    if complaint:
        raise Failure(f"{board.source} does not compile: {complaint}")
    return finish(dtbo, panel)


def labels_used(overlay: Node) -> list[str]:
    fixups = overlay.find("/__fixups__")
    return list(fixups.properties) if fixups else []


def locate(board: Board, base: Node, label: str) -> Node | None:
    """By the DTB's symbols, or by the path in the source or its original."""
    texts = [board.text, *(ours.text for ours in boards.known()
                           if ours.marks == board.marks)]
    paths = re.findall(rf"^ \* &{label} (\S+)", "\n".join(texts), re.M)
    return base.label(label) or next(filter(None, map(base.find, paths)), None)


def merge(dtb: bytes, base: Node, symbols: Mapping[str, Node],
          dtbo: bytes) -> tuple[bytes, str]:
    """Apply an overlay after adding symbols. Also returns any complaint."""
    fdt = libfdt.Fdt(dtb)
    fdt.resize(len(dtb) + ROOM)
    if symbols and not base.find("/__symbols__"):
        fdt.add_subnode(0, "__symbols__")
    for phandle, (label, node) in enumerate(
            symbols.items(), max(base.phandles, default=0) + 1):
        fdt.setprop_str(fdt.path_offset("/__symbols__"), label, node.path)
        if not node.cells("phandle"):
            fdt.setprop_u32(fdt.path_offset(node.path), "phandle", phandle)

    with tempfile.TemporaryDirectory() as work:
        Path(work, "base").write_bytes(fdt.as_bytearray())
        Path(work, "dtbo").write_bytes(dtbo)
        _, complaint = tool("fdtoverlay", "-i", f"{work}/base",
                            "-o", f"{work}/merged", f"{work}/dtbo")
        if complaint:
            return b"", complaint
        return Path(work, "merged").read_bytes(), ""


def targets(overlay: Node) -> list[tuple[str, Node]]:
    """Each fragment's "&label" or path, with what it sets there."""
    fixups = overlay.find("/__fixups__")
    labels = {place: f"&{label}" for label in labels_used(overlay) if fixups
              for place in fixups.strings(label)}
    return [(labels.get(f"{fragment.path}:target:0")
             or "".join(fragment.strings("target-path")), body)
            for fragment in overlay.children for body in fragment.children
            if body.name == "__overlay__"]
