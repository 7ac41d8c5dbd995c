# SPDX-License-Identifier: GPL-2.0-or-later
"""What all of the module's address families share."""
