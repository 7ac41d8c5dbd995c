// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The changes to an instance's guards that wait for the end of an edit (edit.h).
 *
 * After an edit with a refused line, guard_set_tightened() gives the guards, and each guard keeps
 * its copy of its list. bgpd's list then differs from that copy. The configuration shows the copy
 * as "in-force" lines, so that it outlasts a restart, until a clean edit renews it: with any line
 * of the list, with the guard's line, or with "no in-force".
 *
 * Invariants:
 * - Only a commit loosens a guard. While no policy acts on the instance, a restriction is put in
 *   force at once, since the same edit may bring up a session with a controller.
 * - What pending_guards_write() prints is what would be in force if the edit ended now.
 */
#ifndef EXT_RPD_SOURCE_PENDING_GUARDS_H
#define EXT_RPD_SOURCE_PENDING_GUARDS_H

#include "bgpd_ext/rpd/action/guard_list.h"
#include "bgpd_ext/settings/neighbor.h"

struct bgp;
struct vty;

/* The guards as the open edits want them. The set lasts until the next change. */
const struct guard_set *pending_guards_wanted(const struct bgp *bgp);

/* The functions up to the commit need an open edit: see edit_guards(). */
void pending_guards_want(struct bgp *bgp, const struct guard_set *wanted);

/* Has the commit copy bgpd's list again. */
void pending_guards_renew(struct bgp *bgp, enum guard_list_kind kind);
/* The list that "in-force" lines fill, which the commit takes in place of a copy. */
struct guard_list *pending_guards_given(struct bgp *bgp, enum guard_list_kind kind);
void pending_guards_forget_given(struct bgp *bgp, enum guard_list_kind kind);

/* Has the commit remove a neighbor's "rpd exempt" or "send-only", or no longer do so. */
void pending_guards_lift(struct peer *peer, enum neighbor_setting setting, scope_t scope,
			 bool lift);

/* Whether the commit will remove it. */
bool pending_guards_lifts(const struct peer *peer, enum neighbor_setting setting);

/* An edit that changes these guards has a refused line. */
void pending_guards_slipped(struct bgp *bgp);
/* Whether that keeps one of the changes out of force. */
bool pending_guards_are_refused(struct bgp *bgp);
/* Whether it keeps out a change to a list that might permit less. */
bool pending_guards_drop_a_restriction(struct bgp *bgp);
#define GUARDS_STAY                                                                                \
	"the guards and their lists stay as strict as they were, since the edit has a refused line"

void pending_guards_commit(struct bgp *bgp);

/* Removes "restrict refused" at once. */
void pending_guards_end_restriction(struct bgp *bgp);

void pending_guards_write(struct vty *vty, struct bgp *bgp);
void pending_guards_free(struct bgp *bgp);

#endif
