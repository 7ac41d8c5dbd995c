# SPDX-License-Identifier: GPL-2.0-or-later
"""RPD from outside: scripted speakers are the controller and the peers."""
