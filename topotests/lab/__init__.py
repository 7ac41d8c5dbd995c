# SPDX-License-Identifier: GPL-2.0-or-later
"""Real routers and scripted BGP speakers in network namespaces; see topotests/README.md."""
