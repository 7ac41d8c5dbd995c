// SPDX-License-Identifier: GPL-2.0-or-later
/* Audits one of the module's families: each Adj-RIB-Out against the output rules. */
#ifndef EXT_AUDIT_FAMILIES_H
#define EXT_AUDIT_FAMILIES_H

#include "bgpd_ext/audit/report.h"
#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/core/scope.h"

struct bgp;

/*
 * Audits the dests whose versions lie after *position and up to *last. A *last of zero is first set
 * to the present version. Returns true if the audit came to its end within the slice.
 */
bool families_audit(struct json_object *report, struct bgp *bgp, enum family_id family,
		    uint64_t *position, uint64_t *last, const struct slice *slice);

#endif
