// SPDX-License-Identifier: GPL-2.0-or-later
/* Counts the routes that a neighbor is sent in one family, and those that it would be unfiltered.
 */
#ifndef EXT_RTC_SAVINGS_H
#define EXT_RTC_SAVINGS_H

#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/family/status.h"
#include "bgpd_ext/host/cursor.h"

/* Begins as all zero, but for the peer and the scope. */
struct savings {
	struct peer *peer;
	scope_t scope;
	uint64_t sent, total;

	/* Most totals are the size of a shared Adj-RIB-Out. The others need a dry run of a table.
	 */
	bool has_begun;
	struct cursor cursor;
	struct family_listing listing;
};

/* Whether the neighbor is sent routes in the family, and RT Constraint is configured for them. */
bool savings_apply(struct peer *peer, scope_t scope);

/* Returns false if the slice ends first. savings_end() must follow in any case. */
bool savings_count(struct savings *savings, const struct slice *slice);
void savings_end(struct savings *savings);

#endif
