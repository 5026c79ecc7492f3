# SPDX-License-Identifier: GPL-2.0-only
"""The checks' machinery: Debian's packages, kernels and guests."""
