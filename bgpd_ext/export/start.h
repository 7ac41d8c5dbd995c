// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the announcements in bgpd's families. pipeline.h gives an overview of them. */
#ifndef EXT_EXPORT_START_H
#define EXT_EXPORT_START_H

struct bgp;
struct peer;
struct policy_stage;

void export_start(const struct policy_stage *stage);

/* For lifecycle.c. */
void export_peer_changed(struct peer *peer);
void export_instance_deleted(struct bgp *bgp);

#endif
