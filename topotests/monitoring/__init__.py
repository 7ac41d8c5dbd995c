# SPDX-License-Identifier: GPL-2.0-or-later
"""The module in FRR's own commands, in BMP, and under other people's tools."""
