// SPDX-License-Identifier: GPL-2.0-or-later
/* Decides which paths of a membership count, and acts on the changes of a neighbor's filter. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/rtc/constrained_peers.h"
#include "bgpd_ext/rtc/constrained_routes.h"
#include "bgpd_ext/rtc/filter.h"
#include "bgpd_ext/rtc/membership_family.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/probe.h"
#include "bgpd_ext/wire/membership.h"

/* A membership has entered or left a neighbor's filter. The dest is locked. */
struct filter_change {
	struct ext_peer_af *paf;
	struct ext_dest *dest;
};

/* A darr. Empty between events: each run of changes ends with filter_changes_done(). */
static struct filter_change *pending;

static void set_counts(struct ext_path *path, bool counts)
{
	struct ext_peer_af *paf = path->from ? path->from->paf : NULL;

	if (!paf || !!CHECK_FLAG(path->flags, FILTER_COUNTS) == counts)
		return;
	COND_FLAG(path->flags, FILTER_COUNTS, counts);
	if (!constraint_change(paf->peer, paf->family, path->dest->nlri, counts) ||
	    !peer_established(paf->peer->connection))
		return;
	path->dest->locks++;
	*darr_append(pending) = (struct filter_change){ paf, path->dest };
}

static void follow(struct ext_peer_af *paf, struct reader nlri)
{
	constrained_peers_follow(paf->peer, paf->family, nlri);
	constrained_routes_follow(paf->peer, paf->family, nlri);
}

void filter_changes_done(void)
{
	struct filter_change *change;

	darr_foreach_p (pending, change) {
		follow(change->paf, change->dest->nlri);
		ext_dest_unlock(change->paf->table, change->dest);
	}
	darr_free(pending);
}

void filter_adj_in_retired(struct ext_peer_af *paf)
{
	static const uint8_t every_target;

	constraint_clear(paf->peer, paf->family);
	if (peer_established(paf->peer->connection))
		follow(paf, reader_of(&every_target, 1));
}

static unsigned int rank_unpicked(const struct ext_path *path, const void *arg)
{
	return path->external && path->from->paf && !CHECK_FLAG(path->flags, FILTER_PICKED)
		       ? 0
		       : RANK_NEVER;
}

static void count_best_external(const struct ext_table *table, struct ext_dest *dest,
				unsigned int limit)
{
	struct ext_path *path;

	while (limit-- && (path = (struct ext_path *)decide(table, dest, rank_unpicked, NULL)))
		SET_FLAG(path->flags, FILTER_PICKED);
	frr_each (dest_paths, &dest->paths, path) {
		set_counts(path, path->attributes && (!path->external ||
						      CHECK_FLAG(path->flags, FILTER_PICKED)));
		UNSET_FLAG(path->flags, FILTER_PICKED);
	}
}

void filter_path_changed(struct ext_table *table, struct ext_path *path)
{
	const struct filter_settings *settings = table->data;

	/* Our own paths are in no filter, and no filter_changes_done() follows them. */
	if (!path->from)
		return;
	/* The default membership names no origin AS, so its paths may lead to different askers. */
	if (settings->external_paths && !membership_is_default(path->dest->nlri))
		count_best_external(table, path->dest, settings->external_paths);
	else
		set_counts(path, path->attributes);
}

void filter_set_external_paths(struct bgp *bgp, unsigned int limit)
{
	struct ext_table *table = limit ? ext_table_get(bgp, FAMILY_RT_CONSTRAINT)
					: ext_table_find(bgp, FAMILY_RT_CONSTRAINT);
	struct filter_settings *settings = table ? table->data : NULL;
	struct ext_peer_af *paf;

	if (!settings || settings->external_paths == limit)
		return;
	settings->external_paths = limit;
	frr_each (table_peer_afs, &table->peer_afs, paf)
		adj_in_reconsider(paf->in);
}

/* Returns NULL for a path that was received and counts. */
static const char *remark_on(const struct ext_path *path)
{
	if (CHECK_FLAG(path->flags, FILTER_COUNTS))
		return ext_path_is_proxied(path) ? "is configured, by \"proxy route-target\""
						 : NULL;
	if (path->attributes)
		return "does not count: other eBGP neighbors have better paths, and \"external-paths\" is set";
	return input_admits(path->from->paf, path->dest->nlri)
		       ? "does not count: it has looped"
		       : "does not count: the inbound route-target-list denies it";
}

void filter_explain(struct export_probe *probe, struct reader ext_communities)
{
	const struct ext_peer_af *paf = ext_peer_af_find(probe->to, FAMILY_RT_CONSTRAINT);
	char text[RT_MEMBERSHIP_TEXT_SIZE];
	const struct ext_path *path;

	if (!paf)
		return;
	frr_each (adj_in_paths_const, &paf->in->paths, path) {
		struct reader nlri = path->dest->nlri, rest = ext_communities;
		const char *remark = remark_on(path);
		struct rt_membership membership;
		const uint8_t *target = NULL;

		if (remark && !read_rt_membership(&nlri, &membership))
			while ((target = next_route_target(&rest)) &&
			       !rt_membership_match(&membership, target))
				;
		if (target)
			probe_record(probe, "rt-constraint", STEP_PASSED,
				     "the neighbor's membership %s %s",
				     rt_membership_text(&membership, text), remark);
	}
}
