# SPDX-License-Identifier: GPL-2.0-or-later
"""Announcements in bgpd's own families: every neighbor holds exactly what it should."""
