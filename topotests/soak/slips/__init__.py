# SPDX-License-Identifier: GPL-2.0-or-later
"""The soak of slips: edits with a damaged line, compared with a model."""
