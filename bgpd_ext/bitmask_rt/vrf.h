// SPDX-License-Identifier: GPL-2.0-or-later
/* The bitmask targets with which a BGP instance imports and exports VPN routes. */
#ifndef EXT_BITMASK_RT_VRF_H
#define EXT_BITMASK_RT_VRF_H

#include "lib/hook.h"

#include "bgpd_ext/wire/bitmask.h"

struct bgp;

/* Visits the import targets of IPv4 and then IPv6; one that both have comes up twice. */
typedef void bitmask_visitor(const struct bitmask_target *target, void *arg);
void bitmask_imports_visit(const struct bgp *bgp, bitmask_visitor *visit, void *arg);

/* Called after the import targets of this instance have changed. */
DECLARE_HOOK(bitmask_imports_changed, (struct bgp * bgp), (bgp));

#endif
