# SPDX-License-Identifier: GPL-2.0-only
"""Kernels, guests and reports behind make demo, test, soak and bench."""
