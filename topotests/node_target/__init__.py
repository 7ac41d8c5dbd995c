# SPDX-License-Identifier: GPL-2.0-or-later
"""Node Targets in bgpd's own families."""
