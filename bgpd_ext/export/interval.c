// SPDX-License-Identifier: GPL-2.0-or-later
/* Times the changes that a constrained subgroup is sent. */
#include <zebra.h>

#include "bgpd_ext/export/interval.h"
#include "bgpd_ext/export/subgroup.h"

void interval_begin(struct ext_subgroup *state)
{
	struct peer_af *paf;

	if (!subgroup_member(state->subgroup)->v_routeadv || job_is_pending(&state->walks.job))
		return;
	SUBGRP_FOREACH_PEER (state->subgroup, paf)
		if (BGP_SEND_EOR(state->bgp, paf->afi, paf->safi) &&
		    !CHECK_FLAG(paf->peer->af_sflags[paf->afi][paf->safi], PEER_STATUS_EOR_SEND))
			return;
	monotime(&state->interval.began);
}

void interval_end(struct ext_subgroup *state)
{
	timerclear(&state->interval.began);
	event_cancel(&state->interval.timer);
}

static void ext_advertisement_interval_expired(struct event *event)
{
	delivery_schedule(EVENT_ARG(event));
}

bool interval_holds_changes(struct ext_subgroup *state)
{
	struct interval *interval = &state->interval;
	int64_t milliseconds_left;

	if (!timerisset(&interval->began))
		return false;
	milliseconds_left = subgroup_member(state->subgroup)->v_routeadv * INT64_C(1000) -
			    monotime_since(&interval->began, NULL) / 1000;
	if (milliseconds_left <= 0) {
		interval_end(state);
		return false;
	}
	event_cancel(&interval->timer);
	event_add_timer_msec(bm->master, ext_advertisement_interval_expired, state->subgroup,
			     milliseconds_left, &interval->timer);
	return true;
}
