# SPDX-License-Identifier: GPL-2.0-only
"""panel-auo-setup: all that it takes to light a panel at the next boot."""

# Every file and line that the command adds has this in it, so that it can be
# found again with no journal.
NAME = "panel-auo-setup"


def say(text: str) -> None:
    print(text, flush=True)
