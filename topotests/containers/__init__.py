# SPDX-License-Identifier: GPL-2.0-or-later
"""The Community Container attribute on bgpd's own routes."""
