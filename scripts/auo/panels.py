# SPDX-License-Identifier: GPL-2.0-only
"""The panels that have a datasheet, and what a user may call a panel."""

import re
import unicodedata
from dataclasses import dataclass

from .errors import Failure

NOTEBOOK_LVDS = "notebook-lvds"
EDP_PANEL = "edp-panel"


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
    min_hz: int = 0         # the pixel clock's range, or 0 if it is not known
    max_hz: int = 0
    pwm_range: tuple[int, ...] = ()     # in Hz, where a datasheet gives it
    edid: bytes = b""       # of a panel that has no datasheet
    doubts: tuple[str, ...] = ()        # what its user must be warned of

    @property
    def compatible(self) -> str:
        return self.id if self.id == EDP_PANEL else f"auo,{self.id}"

    @property
    def typical_hz(self) -> int:
        """0 where only the EDID will tell, at boot."""
        return self.mode[0] * 1000 if self.mode else 0

    @property
    def stem(self) -> str:
        return self.id


def known() -> list[Panel]:
    return [
        Panel("B121EW03 V3", "b121ew03-v3", False, False, 0, (261, 163),
              (68900, 1280, 21, 32, 75, 800, 4, 4, 8), 200,
              62_000_000, 72_000_000),
        Panel("B121EW07 V0", "b121ew07-v0", False, False, 17500, (261, 163),
              (68900, 1280, 48, 32, 48, 800, 3, 6, 7), 200,
              62_000_000, 72_000_000, (17000, 18000)),
        Panel("B140RW02 V2", "b140rw02-v2", False, True, 1000, (309, 174),
              (107800, 1600, 64, 42, 264, 900, 3, 3, 6), 250,
              76_272_000, 112_600_000, (200, 20000)),
        Panel("B156XTN02.0", "b156xtn02.0", False, False, 1000, (344, 193),
              (76500, 1366, 16, 16, 182, 768, 3, 14, 21), 200,
              66_900_000, 80_000_000, (200, 10000)),
        Panel("B125HAN02.0", "b125han02.0", True, False, 1000, (276, 155),
              (141000, 1920, 16, 16, 152, 1080, 3, 14, 19), 50,
              94_000_000, 141_000_000, (200, 10000)),
    ]


def unread(edp: bool = False, dual: bool = False) -> Panel:
    """A panel with no datasheet, whose EDID the board will read at boot."""
    if edp:
        return Panel("eDP panel", EDP_PANEL, True, False, 1000, (), (), 0)
    return Panel(f"{'dual' if dual else 'single'}-link LVDS panel",
                 NOTEBOOK_LVDS, False, dual, 1000, (), (), 250)


WORDS = {"lvds": unread(), "singlelvds": unread(), "notebooklvds": unread(),
         "duallvds": unread(dual=True),
         "edp": unread(edp=True), "edppanel": unread(edp=True)}

# Size, resolution and kind, model number; then the revision, unless what
# follows is already the hardware or firmware code. People read 0 as O.
LABEL = re.compile(r"""
    (?:(?<![A-Z0-9])|(?<=AUO)|(?<=OPTRONICS))
    ([A-Z]) \W* (\d{3}) \W* ([A-Z]{2,3}?) \W* ([\dO]\d)
    (?: \W* (?:(?:REV(?:ISION)?|V(?:ER(?:SION)?)?) \W*)?
        (?![HF]\W?W) ([A-Z\d]) (?= [HF]\W?W | (?![A-Z\d]|[.,]\d)) )?
""", re.X)

WAYS_ON = """\
Any other AUO notebook panel is known by its EDID (see salvaged.rst):
  -e FILE                                  with a copy of its EDID
  -s DDC_BUS=i2c1, and lvds or dual-lvds   the board reads its EDID at boot
  edp                                      for the kernel's edp-panel"""


class OtherLabel(Failure):
    """A whole AUO label that is not one of ours."""

    def __init__(self, label: str, doubt: str) -> None:
        super().__init__(f"{doubt}\n{WAYS_ON}\nThese need no EDID:{listing()}")
        self.label = label
        self.doubt = doubt


def listing() -> str:
    return "".join(f"\n  {panel.label}" for panel in known())


def labels(text: str) -> set[tuple[str, str]]:
    """The model and the revision, or "", of each label in the text."""
    text = unicodedata.normalize("NFKC", text).upper().replace("_", " ")
    return {(letter + size + kind + number.replace("O", "0"),
             revision.replace("O", "0"))
            for letter, size, kind, number, revision in LABEL.findall(text)}


def named(typed: str) -> Panel:
    """The panel for a label as printed, a compatible, or lvds and the like."""
    def bare(name: str) -> str:
        return re.sub(r"[^a-z0-9]", "", name.lower()).removeprefix("auo")

    if bare(typed) in WORDS:
        return WORDS[bare(typed)]
    found = labels(typed)
    for panel in known():
        if bare(panel.id) == bare(typed) or labels(panel.label) == found:
            return panel

    if len(found) != 1:
        raise Failure(f'panel "{typed}" is unknown; use one of:{listing()}\n'
                      + WAYS_ON)
    (model, revision), = found
    kin = [panel.label for panel in known() if panel.label.startswith(model)]
    if not revision:
        raise Failure(f'panel "{typed}" lacks the revision, which follows '
                      f"{model} on the label, as V2 or .0; these are known:"
                      f"{listing()}\n{WAYS_ON}")
    label = f"{model}{'.' if len(model) > 8 else ' V'}{revision}"
    raise OtherLabel(label, (
        f"the {label} is not the {kin[0]}: another revision's interface may "
        "differ, in its connector, its pins and LVDS or eDP." if kin else
        f"the {label} is unknown, and a label does not tell the interface, "
        "the pins or the timing."))
