// SPDX-License-Identifier: GPL-2.0-or-later
/* Edits of a policy that a refused line holds back, and the version that is saved meanwhile. */
#ifndef EXT_NORTHBOUND_HELD_EDITS_H
#define EXT_NORTHBOUND_HELD_EDITS_H

#include "bgpd_ext/northbound/model.h"

/*
 * Call one or both for each "policy N" line. The first comes before the policy's data is looked
 * at, since it may put the version in force back.
 */
void held_edit_next_line(struct vty *vty, struct bgp *bgp, const struct policy_line *line);
void held_edit_refuse(struct vty *vty, struct bgp *bgp, uint32_t distinguisher, const char *line);

/* Before the policy's data changes. */
void held_edit_keep_in_force(struct bgp *bgp, uint32_t distinguisher);

/* The edit of a reload cannot be completed by a correction: the file is what needs one. */
void held_edits_editor_left(const struct vty *vty, bool was_reload);

/* Writes the children of the "rpd" node, which may be NULL, with no edit that is held. */
void held_edits_write(struct vty *vty, struct bgp *bgp, const struct lyd_node *rpd);

void held_edits_start(void);

#endif
