# SPDX-License-Identifier: GPL-2.0-only
"""The driver as a patch series for a kernel tree."""
