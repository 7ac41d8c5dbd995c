// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Takes over one of bgpd's walks over a table, which cannot yield, once policies have come to cost
 * more than the rest of it.
 */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/start.h"
#include "bgpd_ext/export/walk.h"
#include "bgpd_ext/settings/standby.h"
#include "bgpd_ext/targets/session.h"

#define ALWAYS_ALLOWED_MICROSECONDS 20000

static struct {
	const struct update_subgroup *subgroup; /* NULL if the walk must be left to bgpd */
	struct timeval start;
	uint64_t spent_at_start, spent_at_last_look;
	bool taken_over;
} current;

static bool any_catching_up;

static int table_begins(struct update_subgroup *subgroup)
{
	bool can_wait = SUBGRP_SAFI(subgroup) == SAFI_UNICAST &&
			!subgroup_counts_prefixes(subgroup);

	current.subgroup = can_wait ? subgroup : NULL;
	current.spent_at_start = current.spent_at_last_look = export_policies_time;
	current.taken_over = false;
	monotime(&current.start);
	return 0;
}

static bool is_too_slow(void)
{
	uint64_t now = export_policies_time;
	int64_t spent = (int64_t)(now - current.spent_at_start);

	if (now == current.spent_at_last_look || spent < ALWAYS_ALLOWED_MICROSECONDS)
		return false;
	current.spent_at_last_look = now;
	return 2 * spent > monotime_since(&current.start, NULL);
}

/* Once the module's walk runs, bgpd's is over. */
static bool is_catching_up(const struct update_subgroup *subgroup, uint64_t token)
{
	current.subgroup = NULL;
	return session_of(subgroup_member(subgroup))->catching_up[SUBGRP_AFI(subgroup)];
}

static void take_over(struct update_subgroup *subgroup)
{
	struct peer_af *member;

	current.taken_over = any_catching_up = true;
	SUBGRP_FOREACH_PEER (subgroup, member)
		session_of(member->peer)->catching_up[member->afi] = true;
	walk_table(SUBGRP_INST(subgroup), SUBGRP_AFI(subgroup), SAFI_UNICAST,
		   (struct audience){ .includes = is_catching_up });
}

/* A route refresh must repeat what the peer holds, which the module's walks never do. */
static int leaves_for_later(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	if (subgroup != current.subgroup)
		return 0;
	if (!current.taken_over && is_too_slow())
		take_over(subgroup);
	return current.taken_over && !(CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES) &&
				       subgroup_holds(subgroup, dest, NULL));
}

static int hold_end_of_rib(struct peer_af *member)
{
	return member->safi == SAFI_UNICAST && any_catching_up &&
	       session_of(member->peer)->catching_up[member->afi];
}

static int caught_up(void)
{
	if (!any_catching_up)
		return 0;
	any_catching_up = false;

	for (struct export_session *session = session_first(); session;
	     session = session_next(session)) {
		for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
			struct update_subgroup *subgroup = peer_subgroup(session->peer, afi,
									 SAFI_UNICAST);

			if (session->catching_up[afi] && subgroup)
				subgroup_trigger_write(subgroup);
			session->catching_up[afi] = false;
		}
	}
	return 0;
}

static int follow_routes(void)
{
	hook_register(bgp_announce_dest, leaves_for_later);
	return 0;
}

void slow_tables_start(void)
{
	hook_register(bgp_announce_table, table_begins);
	hook_register(bgp_eor_hold, hold_end_of_rib);
	hook_register(walks_done, caught_up);
	hook_register(standby_ended, follow_routes);
}
