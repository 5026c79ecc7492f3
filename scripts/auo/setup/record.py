# SPDX-License-Identifier: GPL-2.0-only
"""What the user asked for, kept so that a kernel upgrade can do it again."""

import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Optional

from ..errors import Failure
from . import NAME, files


@dataclass
class Record:
    panel: str = ""             # a label, or
    edid: str = ""              # in hex
    board: str = ""
    machine: str = ""
    dtb: str = ""
    merge: bool = False
    settings: dict[str, str] = field(default_factory=dict)
    # False while an upgrade has left a kernel that the overlay would not suit
    registered: bool = True
    initramfs: list[str] = field(default_factory=list)
    # Those that the command made, relative to the record
    folders: list[str] = field(default_factory=list)

    def change(self, folder: Path, changes: files.Changes) -> files.Changes:
        """The record, as it must be before these changes are made."""
        self.folders = sorted({*self.folders, *(
            os.path.relpath(new, folder)
            for new in files.new_folders(changes))})
        return {path(folder): json.dumps(asdict(self), indent=1).encode()
                + b"\n"}


def path(folder: Path) -> Path:
    """It is beside the bootloader's file: a card may show nothing else."""
    return folder / f"{NAME}.json"


def read(folder: Path) -> Optional[Record]:
    data = files.contents(path(folder))
    try:
        return None if data is None else Record(**json.loads(data))
    except (ValueError, TypeError):
        raise Failure(f"{path(folder)} is damaged: delete it, and run this "
                      "again") from None
