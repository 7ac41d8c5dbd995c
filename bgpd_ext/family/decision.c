// SPDX-License-Identifier: GPL-2.0-or-later
/* Best path selection. These families have no next hop to resolve, so no IGP cost is compared. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/wire/as_path.h"

enum standing {
	STANDING_OWN,
	STANDING_LIVE,
	STANDING_STALE,
	STANDING_LONG_LIVED_STALE,
};

/* Kept in the path, whose place must not change between becoming stale and its review. */
static enum standing standing_of(const struct ext_table *table, const struct ext_path *path)
{
	if (path->attributes->long_lived_stale)
		return STANDING_LONG_LIVED_STALE;
	if (families[table->family]->has_copies)
		return ext_path_is_stale(path) ? STANDING_STALE : STANDING_LIVE;
	return path->from ? STANDING_LIVE : STANDING_OWN;
}

/* Negative if the first path is better. RFC 9494 §4.4, RFC 4271 §9.1.2.2 a and b. */
static int compare_before_med(const struct ext_path *first, const struct ext_path *second)
{
	const struct ext_attr *a = first->attributes, *b = second->attributes;

	if (first->standing != second->standing)
		return numcmp(first->standing, second->standing);
	if (a->local_pref != b->local_pref)
		return numcmp(b->local_pref, a->local_pref);
	if (!first->from != !second->from)
		return first->from ? 1 : -1;
	if (first->length != second->length)
		return numcmp(first->length, second->length);
	return numcmp(a->origin, b->origin);
}

/* RFC 4271 §9.1.2.2 d, f, g and RFC 4456 §9. */
static int compare_after_med(const struct ext_table *table, const struct ext_path *a,
			     const struct ext_path *b)
{
	const struct family *family = families[table->family];
	int by_clusters = numcmp(a->attributes->cluster_list.left,
				 b->attributes->cluster_list.left);
	int by_family;

	if (a->external != b->external)
		return a->external ? -1 : 1;
	by_family = family->compare ? family->compare(a, b) : 0;
	if (by_family)
		return by_family;
	/* As in bgpd. Otherwise two borders of a member AS could each prefer the other's path. */
	if (a->internal != b->internal)
		return a->internal ? 1 : -1;
	if (a->identifier != b->identifier)
		return numcmp(a->identifier, b->identifier);
	if (by_clusters || !a->from || !b->from)
		return by_clusters;
	return sockunion_cmp(&a->from->peer->connection->su, &b->from->peer->connection->su);
}

int decision_compare(const struct ext_table *table, const struct ext_path *a,
		     const struct ext_path *b)
{
	return compare_before_med(a, b) ?: compare_after_med(table, a, b);
}

static uint32_t counted_length(const struct ext_table *table, const struct ext_attr *attributes)
{
	uint64_t flags = families[table->family]->always_counts_ases ? 0 : table->bgp->flags;

	if (CHECK_FLAG(flags, BGP_FLAG_ASPATH_IGNORE))
		return 0;
	if (CHECK_FLAG(flags, BGP_FLAG_ASPATH_CONFED))
		return attributes->path_length + as_path_confederation_length(attributes->as_path);
	return attributes->path_length;
}

static uint32_t counted_med(const struct ext_table *table, const struct ext_attr *attributes)
{
	if (CHECK_FLAG(table->bgp->flags, BGP_FLAG_MED_MISSING_AS_WORST) &&
	    !ext_attr_value(attributes, ATTRIBUTE_MED).left)
		return UINT32_MAX;
	return attributes->med;
}

void decision_prepare(const struct ext_table *table, struct ext_path *path)
{
	path->standing = standing_of(table, path);
	path->length = counted_length(table, path->attributes);
	path->med = counted_med(table, path->attributes);
	if (!path->from)
		return;
	path->external = path->from->peer->sort == BGP_PEER_EBGP;
	path->internal = path->from->peer->sort == BGP_PEER_IBGP;
	path->identifier = path->attributes->originator ?: path->from->identifier;
}

void decision_insert(const struct ext_table *table, struct ext_path *path)
{
	struct dest_paths_head *paths = &path->dest->paths;
	struct ext_path *other, *previous = NULL;

	if (!path->attributes) {
		dest_paths_add_tail(paths, path);
		return;
	}
	decision_prepare(table, path);
	frr_each (dest_paths, paths, other) {
		if (!other->attributes || decision_compare(table, path, other) < 0)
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
	return a->med < b->med && (a->attributes->neighbor_as == b->attributes->neighbor_as ||
				   CHECK_FLAG(table->bgp->flags, BGP_FLAG_ALWAYS_COMPARE_MED));
}

static const struct ext_path *select_best(const struct ext_table *table,
					  const struct ext_dest *dest, path_ranker *rank,
					  const void *arg)
{
	const struct ext_path *first = NULL, *path, *rival;
	unsigned int lowest = RANK_NEVER;

	frr_each (dest_paths_const, &dest->paths, path) {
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

static bool came_a_longer_way(const struct ext_path *path, const struct ext_path *other)
{
	if (other->external)
		return path->internal &&
		       reader_same(path->attributes->as_path, other->attributes->as_path);
	return path->identifier == other->identifier &&
	       path->attributes->cluster_list.left > other->attributes->cluster_list.left;
}

/* The stale path that a live one only repeats by way of another router of this AS, or NULL. */
static const struct ext_path *echoed_by(const struct ext_path *path)
{
	const struct ext_path *stale;

	frr_each (dest_paths_const, &path->dest->paths, stale)
		if (stale->attributes && stale->standing == STANDING_STALE &&
		    came_a_longer_way(path, stale) &&
		    reader_same(stale->attributes->ext_communities,
				path->attributes->ext_communities) &&
		    reader_same(ext_attr_containers(stale->attributes),
				ext_attr_containers(path->attributes)))
			return stale;
	return NULL;
}

/*
 * An echo is a live path that only repeats a stale one, by way of another router of this AS. The
 * stale path stays ahead of its echo, if there is no other live copy. The router that sent the echo
 * may hold the path stale too, which no UPDATE shows. If each preferred the other's copy, each
 * would withdraw its own, fall back to that, and so on for ever.
 */
const struct ext_path *decide(const struct ext_table *table, const struct ext_dest *dest,
			      path_ranker *rank, const void *arg)
{
	const struct ext_path *best = select_best(table, dest, rank, arg), *stale, *path;

	if (!best || !families[table->family]->has_copies || best->standing != STANDING_LIVE)
		return best;
	stale = echoed_by(best);
	if (!stale || rank(stale, arg) > rank(best, arg))
		return best;
	frr_each (dest_paths_const, &dest->paths, path)
		if (path->attributes && path->standing == STANDING_LIVE &&
		    rank(path, arg) == rank(best, arg) && !echoed_by(path))
			return best;
	return stale;
}
