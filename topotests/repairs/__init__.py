# SPDX-License-Identifier: GPL-2.0-or-later
"""The tests that our repairs of FRR name. Each fails on unpatched FRR, and uses no module."""
