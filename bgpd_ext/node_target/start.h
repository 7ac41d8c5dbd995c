// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Node Target (draft-dong-idr-node-target-ext-comm) in bgpd's own families.
 *
 * A path is for a router if it has no Node Target, or if one of them is that router's BGP
 * Identifier. A received path meets these steps:
 *
 *	inbound.c	Strips its Node Targets at a border, or drops it if foreign.h says so.
 *	marks.c		Keeps it out of local use if it is for other routers.
 *	labels.c	Gets it a label all the same, since it may be sent with this next hop.
 *	export/choice.h	Gives each peer the best path that is for that peer.
 *
 * targets/node_target_fit.h has the rules for sending, which the module's own families share.
 */
#ifndef EXT_NODE_TARGET_START_H
#define EXT_NODE_TARGET_START_H

void node_target_start(void);

/* Each subscribes one file of this folder to bgpd's hooks. */
void node_target_marks_start(void);
void node_target_labels_start(void);
void node_target_inbound_start(void);
void node_target_display_start(void);

#endif
