# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab, the benchmarks, the demo and the conformance table."""
