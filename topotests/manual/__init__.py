# SPDX-License-Identifier: GPL-2.0-or-later
"""The manual's examples, run from the pages' own text."""
