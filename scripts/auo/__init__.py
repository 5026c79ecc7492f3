# SPDX-License-Identifier: GPL-2.0-only
"""What the commands that users run have in common."""
