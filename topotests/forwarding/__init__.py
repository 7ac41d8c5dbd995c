# SPDX-License-Identifier: GPL-2.0-or-later
"""Labs that need VRF devices and MPLS. scripts/test.sh runs them on User-Mode Linux."""
