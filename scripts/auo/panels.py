# SPDX-License-Identifier: GPL-2.0-only
"""The panels that have a datasheet."""

import re
from dataclasses import dataclass

from .errors import Failure


@dataclass(frozen=True)
class Panel:
    label: str
    id: str                 # the compatible, less "auo,"
    edp: bool
    dual: bool
    pwm_hz: int             # typical, or 0 for an inverter's
    mm: tuple[int, ...]
    mode: tuple[int, ...]   # kHz, then active, front, sync, back for h and v
    light_ms: int           # from link to light


def known() -> list[Panel]:
    return [
        Panel("B121EW03 V3", "b121ew03-v3", False, False, 0, (261, 163),
              (68900, 1280, 21, 32, 75, 800, 4, 4, 8), 200),
        Panel("B121EW07 V0", "b121ew07-v0", False, False, 17500, (261, 163),
              (68900, 1280, 48, 32, 48, 800, 3, 6, 7), 200),
        Panel("B140RW02 V2", "b140rw02-v2", False, True, 1000, (309, 174),
              (107800, 1600, 64, 42, 264, 900, 3, 3, 6), 250),
        Panel("B156XTN02.0", "b156xtn02.0", False, False, 1000, (344, 193),
              (76500, 1366, 16, 16, 182, 768, 3, 14, 21), 200),
        Panel("B125HAN02.0", "b125han02.0", True, False, 1000, (276, 155),
              (141000, 1920, 16, 16, 152, 1080, 3, 14, 19), 50),
    ]


def named(typed: str) -> Panel:
    """The panel for a label or a compatible, however it is punctuated."""
    def bare(name: str) -> str:
        return re.sub(r"[^a-z0-9]", "", name.lower()).removeprefix("auo")

    for panel in known():
        if bare(panel.id) == bare(typed):
            return panel
    raise Failure(f'panel "{typed}" is unknown; use one of:' + "".join(
        f"\n  {panel.label}  (auo,{panel.id})" for panel in known()))
