// SPDX-License-Identifier: GPL-2.0-or-later
/* A BGP instance's operational state, as a data tree. */
#ifndef EXT_NORTHBOUND_SNAPSHOT_H
#define EXT_NORTHBOUND_SNAPSHOT_H

#include "bgpd_ext/northbound/model.h"

/* The instance's entry in the state. The caller frees its whole tree, with lyd_free_all(). */
struct lyd_node *snapshot_take(struct bgp *bgp);

#endif
