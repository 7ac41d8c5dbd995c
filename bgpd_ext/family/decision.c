// SPDX-License-Identifier: GPL-2.0-or-later
/* Best path selection. These families have no next hop to resolve, so no IGP cost is compared. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/peer_af.h"

/* Negative if the first path is better. RFC 9494 §4.4, RFC 4271 §9.1.2.2 a and b. */
static int compare_before_med(const struct ext_path *first, const struct ext_path *second)
{
	const struct ext_attr *a = first->attributes, *b = second->attributes;

	if (a->long_lived_stale != b->long_lived_stale)
		return a->long_lived_stale ? 1 : -1;
	if (!first->from != !second->from)
		return first->from ? 1 : -1;
	if (a->local_pref != b->local_pref)
		return numcmp(b->local_pref, a->local_pref);
	if (a->path_length != b->path_length)
		return numcmp(a->path_length, b->path_length);
	return numcmp(a->origin, b->origin);
}

/* RFC 4271 §9.1.2.2 d, f, g and RFC 4456 §9. */
static int compare_after_med(const struct ext_table *table, const struct ext_path *a,
			     const struct ext_path *b)
{
	int by_clusters = numcmp(a->attributes->cluster_list.left,
				 b->attributes->cluster_list.left);

	if (a->external != b->external)
		return a->external ? -1 : 1;
	/* A membership with more marks gets further: see as_rules.h. */
	if (families[table->family]->memberships &&
	    a->attributes->large_communities.left != b->attributes->large_communities.left)
		return numcmp(b->attributes->large_communities.left,
			      a->attributes->large_communities.left);
	/*
	 * A reflector names itself as a membership's originator. Were that compared first, two
	 * reflectors could each prefer the other's copy to their own client's, and oscillate.
	 */
	if (by_clusters && families[table->family]->memberships)
		return by_clusters;
	if (a->identifier != b->identifier)
		return numcmp(a->identifier, b->identifier);
	if (by_clusters || !a->from || !b->from)
		return by_clusters;
	return sockunion_cmp(&a->from->peer->connection->su, &b->from->peer->connection->su);
}

void decision_insert(const struct ext_table *table, struct ext_path *path)
{
	struct dest_paths_head *paths = &path->dest->paths;
	struct ext_path *other, *previous = NULL;

	if (!path->attributes) {
		dest_paths_add_tail(paths, path);
		return;
	}
	if (path->from) {
		path->external = path->from->peer->sort == BGP_PEER_EBGP;
		path->identifier = path->attributes->originator ? path->attributes->originator
								: path->from->identifier;
	}
	frr_each (dest_paths, paths, other) {
		int order = other->attributes ? compare_before_med(path, other) : -1;

		if ((order ? order : compare_after_med(table, path, other)) < 0)
			break;
		previous = other;
	}
	dest_paths_add_after(paths, previous, path);
}

/* The next usable path that ties with this one up to the comparison of MEDs. */
static const struct ext_path *next_tied(const struct ext_path *path)
{
	const struct ext_path *next = dest_paths_const_next(&path->dest->paths, path);

	return next && next->attributes && !compare_before_med(path, next) ? next : NULL;
}

/* RFC 4271 §9.1.2.2 c */
static bool beats_by_med(const struct ext_table *table, const struct ext_path *a,
			 const struct ext_path *b)
{
	return a->attributes->med < b->attributes->med &&
	       (a->attributes->neighbor_as == b->attributes->neighbor_as ||
		CHECK_FLAG(table->bgp->flags, BGP_FLAG_ALWAYS_COMPARE_MED));
}

static const struct ext_path *choose(const struct ext_table *table, const struct ext_dest *dest,
				     path_ranker *rank, const void *arg, bool skips)
{
	const struct ext_path *first = NULL, *path, *rival;
	unsigned int lowest = RANK_NEVER;

	for (path = dest_paths_const_first(&dest->paths); path;
	     path = skips ? path->next_unlike : dest_paths_const_next(&dest->paths, path)) {
		unsigned int own;

		if (!lowest || !path->attributes)
			break;
		own = rank(path, arg);
		if (own < lowest) {
			lowest = own;
			first = path;
		}
	}
	if (!dest->paths_with_med)
		return first;

	for (path = first; path; path = next_tied(path)) {
		if (rank(path, arg) != lowest)
			continue;
		for (rival = first; rival; rival = next_tied(rival))
			if (beats_by_med(table, rival, path) && rank(rival, arg) == lowest)
				break;
		if (!rival)
			break;
	}
	return path;
}

const struct ext_path *decide(const struct ext_table *table, const struct ext_dest *dest,
			      path_ranker *rank, const void *arg)
{
	return choose(table, dest, rank, arg, false);
}

static bool are_alike(const struct ext_path *first, const struct ext_path *second)
{
	const struct ext_attr *a = first->attributes, *b = second->attributes;

	return a && b && first->from && second->from &&
	       first->from->peer->sort == second->from->peer->sort &&
	       first->from->client == second->from->client &&
	       reader_same(a->attributes, b->attributes);
}

const struct ext_path *decide_among_unlike(const struct ext_table *table, struct ext_dest *dest,
					   path_ranker *rank, const void *arg)
{
	struct ext_path *path, *last = NULL, *before_last = NULL;

	if (!dest->unlike_known) {
		frr_each (dest_paths, &dest->paths, path) {
			if (before_last && are_alike(before_last, last) && are_alike(last, path))
				continue;
			path->next_unlike = NULL;
			if (last)
				last->next_unlike = path;
			before_last = last;
			last = path;
		}
		dest->unlike_known = true;
	}
	return choose(table, dest, rank, arg, true);
}
