// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The policies of the "policy N" commands. edit.h says when a change to one is sent.
 *
 * A configured policy has up to three versions:
 *
 *	the draft	its lines as they are now, which are YANG data (policy_data.h)
 *	sent		what this router originates: the version in force, or a trial
 *	saved		a copy of the YANG data of the version in force, once the draft differs
 *
 * The running configuration shows the draft, unless that is held back. It then shows the saved
 * version or, if no version is in force, the draft without "advertise" and "trial". So a restart
 * from a saved configuration sends nothing that was held back.
 *
 * Invariants:
 * - A line costs no time for the other policies, nor for the policy's other lines.
 * - A policy that is not changed and is sent has no other version.
 * - Only configured_commit() changes what is sent.
 */
#ifndef EXT_RPD_SOURCE_CONFIGURED_H
#define EXT_RPD_SOURCE_CONFIGURED_H

#include "lib/typesafe.h"

#include "bgpd_ext/rpd/source/hold.h"
#include "bgpd_ext/rpd/source/policy_data.h"

PREDECL_RBTREE_UNIQ(configured_tree);

struct configured_policy {
	struct configured_tree_item item;
	struct bgp *bgp;
	uint32_t distinguisher;

	struct policy_spec *draft; /* read from the data on demand: see configured_draft() */
	struct policy_spec *sent;
	struct lyd_node *saved;
	bool is_changed; /* the draft may differ from what is sent */
	size_t room;	 /* at least so many octets are left in the draft's UPDATE */

	struct hold hold;
	bool is_held_since_start;

	/* For edit.c. */
	unsigned int open_edits;
	edit_id latest_edit;
	bool lost_a_field, is_waiting;
};

/* The first makes the policy if there is none. Both of the others may return NULL. */
struct configured_policy *configured_get(struct bgp *bgp, uint32_t distinguisher);
struct configured_policy *configured_find(const struct bgp *bgp, uint32_t distinguisher);
struct configured_policy *configured_from(const struct bgp *bgp, uint64_t distinguisher);

#define FOR_EACH_CONFIGURED(policy, bgp)                                                           \
	for (struct configured_policy *policy = configured_from(bgp, 0); policy;                   \
	     policy = configured_from(bgp, policy->distinguisher + UINT64_C(1)))

/* NULL if the policy has no line. The result lasts until the next change of the policy. */
const struct policy_spec *configured_draft(struct configured_policy *policy);

/* A trial is not a version in force. */
bool configured_is_in_force(const struct configured_policy *policy);

/* By a refused line, or by an expression that can match no path while a version is in force. */
bool configured_is_held_back(struct configured_policy *policy);

/* Call before the policy's data in the running configuration changes. */
void configured_will_change(struct configured_policy *policy);

/*
 * Whether the draft still fits in an UPDATE with the items of a line. The policy "alone" has these
 * items and no others. If not, the error gives the size and the limit.
 */
bool configured_has_room(struct vty *vty, struct bgp *bgp, enum field_id id,
			 const struct policy_spec *alone, const char *text,
			 char error[SPEC_ERROR_SIZE]);

/* Whether the draft has what the change would add. */
bool configured_has(struct vty *vty, struct bgp *bgp, uint32_t distinguisher,
		    const struct policy_change *change);

/* Adds to the data, or removes from it. Returns a command's status. */
int configured_change(struct vty *vty, struct bgp *bgp, const struct policy_line *line,
		      const struct policy_change *change);

/* Whether configured_commit() would end the version in force, and send none. */
bool configured_would_withdraw(struct configured_policy *policy);

/* Sends the draft, unless it is held back. Frees a policy of which nothing is left. */
void configured_commit(struct configured_policy *policy);

/* Ends the hold, and makes the draft what the running configuration has shown. */
void configured_discard_draft(struct configured_policy *policy);

/* Sets is_held_since_start, and counts the policies that have it. */
void configured_mark_start(struct configured_policy *policy, bool is_held_since_start);
size_t configured_held_since_start(const struct bgp *bgp);

/* Writes the instance's "policy N" lines. */
void configured_write(struct vty *vty, struct bgp *bgp);

/* For an instance that is being deleted, so nothing is withdrawn. */
void configured_free(struct bgp *bgp);

#endif
