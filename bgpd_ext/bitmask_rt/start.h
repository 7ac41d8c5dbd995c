// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts Bitmask Route Targets. */
#ifndef EXT_BITMASK_RT_START_H
#define EXT_BITMASK_RT_START_H

struct bgp;

void bitmask_rt_start(void);

/* For lifecycle.c. */
void bitmask_rt_instance_deleted(struct bgp *bgp);

#endif
