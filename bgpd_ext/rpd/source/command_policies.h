// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies of the "policy N" commands, and when an edit of one reaches the peers. */
#ifndef EXT_RPD_SOURCE_COMMAND_POLICIES_H
#define EXT_RPD_SOURCE_COMMAND_POLICIES_H

#include "lib/hook.h"

#include "bgpd_ext/rpd/source/policy_text.h"
#include "bgpd_ext/rpd/store/policy_store.h"

/* Lines that are pasted into a terminal come closer together than this. */
#define PAUSE_MSEC 300

/*
 * Policy N as it is configured now, advertised or not; false if there is none. The view lasts until
 * the configuration changes. Its status is POLICY_INCOMPLETE, with a reason, or else POLICY_DRAFT,
 * whether or not it is held too. Its policy has exactly one rule.
 */
bool configured_policy(struct bgp *bgp, uint32_t distinguisher, struct policy_view *view);

/*
 * The held policies and the configured ones that are not sent, by distinguisher. Our own have a
 * "from" here too: "local", or "file" for those of the policy file. A policy that is not stored
 * belongs to the span that holds the last key of its distinguisher, so adjacent spans list it once.
 */
void all_policies_visit(struct bgp *bgp, struct policy_span span, policy_visitor *visit, void *arg);

/*
 * The editor is the vty that made the change, or NULL for any other client. Its edits are sent when
 * it leaves configuration mode or, unless it is a script, pauses. The policy is taken over.
 */
void configured_edit(struct bgp *bgp, struct written_policy *policy, bool advertise,
		     const void *editor);
void configured_remove(struct bgp *bgp, uint32_t distinguisher, const void *editor);

/* Keeps the version that was sent in force for a while, since more edits may follow. */
void configured_field_removed(struct bgp *bgp, uint32_t distinguisher);

/*
 * While the darr has a line, no edit is sent but the removal of "advertise". It stays the caller's,
 * who calls this again after each change to it.
 */
void configured_hold(struct bgp *bgp, uint32_t distinguisher, const char *const *refused,
		     const void *editor);

/* Visits the refused lines of policies that have no other. */
void configured_visit_unwritten(struct bgp *bgp,
				void (*visit)(uint32_t distinguisher, const char *line, void *arg),
				void *arg);

bool configured_is_sent(struct bgp *bgp, uint32_t distinguisher);

/* Another version is in force, or none is any longer, or an edit has ended that changed nothing. */
DECLARE_HOOK(configured_policy_sent, (struct bgp * bgp, uint32_t distinguisher), (bgp, distinguisher));

void configured_editor_is_script(const void *editor);
bool configured_is_script(const void *editor);
void configured_editor_done(const void *editor);

/* For an instance that is being deleted, so nothing is withdrawn. */
void configured_forget(struct bgp *bgp);
void configured_stop(void);

#endif
