# SPDX-License-Identifier: GPL-2.0-or-later
"""Crashes, deletions, floods and hostile text: bgpd stays up, right and of the same size."""
