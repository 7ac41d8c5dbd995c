// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the family engine. */
#include <zebra.h>

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/family/start.h"

static const struct bgp_family_ops operations = {
	.count = capabilities_count,
	.put_capability = capability_put,
	.take_capability = capability_take,
	.take_update = family_take_update,
	.take_refresh = family_take_refresh,
	.queue_has_room = family_session_has_room,
	.holds_update_delay = end_of_rib_holds_update_delay,
	.nsf_stopped = family_session_restart_abandoned,
	.clear = family_clear_peer,
};

void family_engine_start(void)
{
	module_ops_claim(bgp_family_ops, &operations);
	family_changes_start();
	end_of_rib_start();
}
