// SPDX-License-Identifier: GPL-2.0-or-later
/* For show commands: the stored policies together with this router's own that are not sent. */
#ifndef EXT_RPD_SOURCE_LISTING_H
#define EXT_RPD_SOURCE_LISTING_H

#include "bgpd_ext/rpd/store/policy_store.h"

/*
 * Visits the policies by distinguisher. This router's own have a "from" too: "local", or "file".
 * A policy that is not stored belongs to the span that holds the last key of its distinguisher,
 * so adjacent spans list it once.
 */
void listing_visit(struct bgp *bgp, struct policy_span span, policy_visitor *visit, void *arg);

/* Visits the refused lines of policies that have no other line. */
void listing_visit_refused(struct bgp *bgp,
			   void (*visit)(uint32_t distinguisher, const char *line, void *arg),
			   void *arg);

/*
 * Policy N as it is configured now, advertised or not; false if there is none. The view lasts until
 * the configuration changes. Its status is POLICY_INCOMPLETE, with a reason, or else POLICY_DRAFT,
 * whether or not the policy is sent. The policy has exactly one rule.
 */
bool listing_draft(struct bgp *bgp, uint32_t distinguisher, struct policy_view *view);

#endif
