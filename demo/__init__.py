# SPDX-License-Identifier: GPL-2.0-or-later
"""`./run demo`: a controller moves traffic with an RPD policy, on real routers."""
