// SPDX-License-Identifier: GPL-2.0-or-later
/* The reports that this router holds on a policy, its own among them. */
#ifndef EXT_RPD_REPORTS_COLLECTED_H
#define EXT_RPD_REPORTS_COLLECTED_H

#include "bgpd_ext/family/table.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/wire/report.h"

/* The engine's entry for the policy or the trial, or NULL. */
struct ext_dest *subject_entry(const struct bgp *bgp, const struct policy_key *key, bool trial);

/* Those of every router, whichever the key names. The visitor must not remove one. */
void report_entries_visit(const struct bgp *bgp, const struct report_key *key,
			  void (*visit)(struct ext_table *table, struct ext_dest *dest, void *arg),
			  void *arg);

struct router_report {
	struct in_addr router;
	struct report values; /* its reason lasts until the event ends */
	bool current;
};

/* Each is a darr, in the order of the router IDs. */
struct collected {
	struct router_report *routers;
	struct in_addr *silent;
};

/* Whether reports on it can come here: it is ours, or has gone out where they can. */
bool reports_are_expected(struct bgp *bgp, const struct policy_view *view);

/* Adds those on a policy or trial that is held. Of several, a router's counts are added up. */
void collect_reports(struct collected *collected, struct bgp *bgp, const struct policy_view *view);
void collected_clear(struct collected *collected);

#endif
