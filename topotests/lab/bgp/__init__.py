# SPDX-License-Identifier: GPL-2.0-or-later
"""BGP on the wire, written from the specifications. It shares no code with the module."""
