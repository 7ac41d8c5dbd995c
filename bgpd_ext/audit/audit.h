// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The audit works out afresh what each neighbor of an instance should hold, and compares that with
 * its Adj-RIB-Out. It runs the real announcing code as a dry run, without that code's caches, so it
 * finds a missed update and never a wrong decision. Where there are inbound policies, it also
 * applies those afresh to each path that an eBGP neighbor has sent.
 *
 * Invariants:
 * - An audit sends nothing and changes nothing.
 * - A route with work under way counts as pending, and never as a difference. So a difference is a
 *   fault even on a busy router, and on a router at rest nothing is pending.
 */
#ifndef EXT_AUDIT_AUDIT_H
#define EXT_AUDIT_AUDIT_H

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/host/cursor.h"

/* Starts with the instance and the report set, and all else zero. */
struct audit {
	struct bgp *bgp;
	struct json_object *report;

	unsigned int stage; /* each AFI and SAFI, the module's families, the inbound tables */
	bool begun;
	struct cursor cursor;
	uint64_t position, last;
};

/* Goes on for one slice. Returns whether the report is complete. */
bool audit_advance(struct audit *audit, const struct slice *slice);

/* Unlocks the audit's place in a table. The report stays the caller's. */
void audit_end(struct audit *audit);

#endif
