# SPDX-License-Identifier: GPL-2.0-or-later
"""Random networks of real routers, which change and fail; see docs/developers/soak.md."""
