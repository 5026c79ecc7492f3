# SPDX-License-Identifier: GPL-2.0-only
"""The one exception that a user is meant to see."""


class Failure(Exception):
    """An error whose message names the cause and the mend."""
