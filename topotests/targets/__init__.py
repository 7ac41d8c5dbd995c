# SPDX-License-Identifier: GPL-2.0-or-later
"""What Node Targets and bitmask targets share."""
