// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts Node Target. */
#ifndef EXT_NODE_TARGET_START_H
#define EXT_NODE_TARGET_START_H

struct peer;

void node_target_start(void);

/* Its hook subscribers that offer nothing else. */
void targeted_paths_start(void);
void labels_start(void);
void received_targets_start(void);

/* For lifecycle.c. */
void node_target_peer_changed(struct peer *peer);
void node_target_stop(void);

#endif
