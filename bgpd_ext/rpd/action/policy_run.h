// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One route on its way through the policies, in either direction.
 *
 * A run finds the atoms whose ranges hold the prefix and whose rules select the neighbor. It then
 * hands out, in order, each rule that no guard stops and that matches. The caller applies the
 * rule's actions to the attributes, and the next rule is matched against the result.
 *
 * Invariant: runs do not nest, since they share scratch space so that a route costs no allocation.
 */
#ifndef EXT_RPD_ACTION_POLICY_RUN_H
#define EXT_RPD_ACTION_POLICY_RUN_H

#include "bgpd_ext/targets/probe.h"
#include "bgpd_ext/wire/policy.h"

struct attr;
struct installed_policy;

/* Picks the policies that a preview lets act. */
struct policy_filter {
	bool (*admits)(const struct installed_policy *policy, const void *arg);
	const void *arg;
	bool unguarded; /* ignore the instance's guards */
};

struct policy_run {
	enum policy_direction direction;
	struct peer *peer; /* that is sent the route, or has sent it */
	const struct prefix *prefix;
	struct attr *attr;		    /* first read by policy_run_next() */
	struct export_probe *probe;	    /* NULL unless this is a dry run */
	const struct policy_filter *filter; /* may be NULL */

	const struct installed_rule *rule; /* the latest that was handed out */
	unsigned int position;
	bool path_known; /* clear this after changing the AS path */
};

/* Returns whether any policy has a range for the prefix, and selects the neighbor. */
bool policy_run_find(struct policy_run *run);
/* After that: whether the guards let policies touch the prefix. */
bool policy_run_is_allowed(const struct policy_run *run);
/* Returns NULL at the end. */
const struct policy_rule *policy_run_next(struct policy_run *run);

/* Says, to "explain" or the debug log, what the latest rule has done. */
void policy_run_note(const struct policy_run *run, enum step_result result, const char *format, ...)
	PRINTFRR(3, 4);
/* The AS path that expressions see. The text lasts until the next run. */
const char *policy_run_path(struct policy_run *run);

void policy_runs_stop(void);

#endif
