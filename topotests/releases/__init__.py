# SPDX-License-Identifier: GPL-2.0-or-later
"""What differs between the FRR releases, and both in one lab."""
