// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes an audit through bgpd's families, the module's, and the inbound policies. */
#include <zebra.h>

#include "bgpd_ext/audit/audit.h"
#include "bgpd_ext/audit/families.h"
#include "bgpd_ext/audit/inbound.h"
#include "bgpd_ext/audit/subgroups.h"

#define BGPD_STAGES (AFI_MAX * SAFI_MAX)
#define INBOUND_IPV4_STAGE (BGPD_STAGES + FAMILY_COUNT)
#define INBOUND_IPV6_STAGE (INBOUND_IPV4_STAGE + 1)

static bool advance_stage(struct audit *audit, const struct slice *slice)
{
	afi_t afi = audit->stage / SAFI_MAX;
	safi_t safi = audit->stage % SAFI_MAX;

	if (audit->stage >= INBOUND_IPV4_STAGE)
		return inbound_audit(audit, audit->stage == INBOUND_IPV4_STAGE ? AFI_IP : AFI_IP6,
				     slice);
	if (audit->stage >= BGPD_STAGES)
		return families_audit(audit->report, audit->bgp, audit->stage - BGPD_STAGES,
				      &audit->position, &audit->last, slice);
	if (!audit->begun &&
	    !subgroups_audit_begin(audit->report, audit->bgp, afi, safi, &audit->cursor))
		return true;
	audit->begun = true;
	return subgroups_audit(audit->report, audit->bgp, afi, safi, &audit->cursor, slice);
}

bool audit_advance(struct audit *audit, const struct slice *slice)
{
	for (; audit->stage <= INBOUND_IPV6_STAGE; audit->stage++) {
		if (!advance_stage(audit, slice))
			return false;
		audit_end(audit);
	}
	return true;
}

void audit_end(struct audit *audit)
{
	cursor_close(&audit->cursor);
	audit->begun = false;
	audit->position = audit->last = 0;
}
