// SPDX-License-Identifier: GPL-2.0-or-later
/* Collects the reports that this router holds on a policy, its own among them. */
#ifndef EXT_RPD_REPORTS_COLLECTED_H
#define EXT_RPD_REPORTS_COLLECTED_H

#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/wire/report.h"

struct router_report {
	struct in_addr router;
	struct report values;  /* the reason lasts until the event ends */
	bool current;	       /* the report is about this router's version: see copies.h */
	uint policies_for_all; /* policies without a Node Target that the report covers */
};

/* The lists are darrs, in the order of the router IDs. */
struct collected {
	struct router_report *routers;
	struct in_addr *silent; /* routers that a Node Target names, and that have not reported */
	uint policies_for_all;	/* policies without a Node Target */
};

/* Whether reports can come here: the policy is local, or has gone out on a session with reports. */
bool reports_are_expected(struct bgp *bgp, const struct policy_view *view);

/* Adds the reports on a stored policy or trial. A router's counts for several policies add up. */
void collect_reports(struct collected *collected, struct bgp *bgp, const struct policy_view *view);
void collected_clear(struct collected *collected);

#endif
