// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts RPD. */
#ifndef EXT_RPD_START_H
#define EXT_RPD_START_H

struct bgp;

extern const struct policy_stage rpd_stage;

void rpd_start(void);

/* For lifecycle.c. */
void rpd_instance_deleted(struct bgp *bgp);
void rpd_stop(void);

#endif
