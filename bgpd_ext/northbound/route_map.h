// SPDX-License-Identifier: GPL-2.0-or-later
/* The YANG model of the module's route-map rules. */
#ifndef EXT_NORTHBOUND_ROUTE_MAP_H
#define EXT_NORTHBOUND_ROUTE_MAP_H

#include "lib/northbound.h"

#define ROUTE_MAP_MODEL "frr-bgp-ext-route-map"

extern const struct frr_yang_module_info route_map_model;

#endif
