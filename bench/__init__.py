# SPDX-License-Identifier: GPL-2.0-or-later
"""The benchmarks; see docs/performance.md."""
