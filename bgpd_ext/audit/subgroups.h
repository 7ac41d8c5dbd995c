// SPDX-License-Identifier: GPL-2.0-or-later
/* Audits one of bgpd's families: each Adj-RIB-Out against a dry run of its announcement. */
#ifndef EXT_AUDIT_SUBGROUPS_H
#define EXT_AUDIT_SUBGROUPS_H

#include "bgpd_ext/audit/report.h"
#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/host/cursor.h"

/* Opens the cursor and audits the routes of "default-originate". False without any neighbor. */
bool subgroups_audit_begin(struct json_object *report, struct bgp *bgp, afi_t afi, safi_t safi,
			   struct cursor *cursor);

/* Returns whether the cursor came to its end within the slice. */
bool subgroups_audit(struct json_object *report, struct bgp *bgp, afi_t afi, safi_t safi,
		     struct cursor *cursor, const struct slice *slice);

#endif
