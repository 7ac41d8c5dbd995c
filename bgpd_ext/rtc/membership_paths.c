// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks each path of a received membership for loops, and lists a dest's paths in order. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/receive.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/rtc/as_marks.h"
#include "bgpd_ext/rtc/membership_family.h"
#include "bgpd_ext/rtc/membership_paths.h"
#include "bgpd_ext/rtc/path_cover.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"

static uint8_t attribute_type(void)
{
	return code_point(CODE_PATHS_ATTRIBUTE);
}

struct paths_attribute membership_paths_attribute(const struct ext_attr *attributes)
{
	return read_paths_attribute(ext_attr_value(attributes, attribute_type()));
}

static void put_attribute(struct attribute_set *set)
{
	set->of[attribute_type()] = (struct attribute){ .present = true,
							.flags = FLAG_OPTIONAL,
							.value = attribute_scratch_take(set) };
}

void membership_paths_put_reflectors(struct attribute_set *set, struct reader reflectors)
{
	attribute_remove(set, attribute_type());
	if (at_end(&reflectors))
		return;
	write_paths_field(&set->scratch, reflectors);
	put_attribute(set);
}

struct ext_attr *membership_paths_join(struct ext_attr **paths, size_t count, size_t room)
{
	size_t size = paths[0]->attributes.left + PATHS_ATTRIBUTE_OVERHEAD;
	struct attribute_set set;
	struct ext_attr *joined;

	if (count == 1)
		return paths[0];
	read_attribute_set(paths[0]->attributes, &set);
	write_paths_field(&set.scratch, membership_paths_attribute(paths[0]).reflectors);
	for (size_t i = 1; i < count; i++) {
		size += sizeof(uint16_t) + paths[i]->attributes.left;
		if (size <= room)
			write_paths_field(&set.scratch, paths[i]->attributes);
	}
	put_attribute(&set);
	joined = ext_attr_intern(paths[0]->next_hop, &set);
	for (size_t i = 0; i < count; i++)
		ext_attr_unintern(&paths[i]);
	return joined;
}

/* The neighbor's cluster ID decides which paths it would drop as a loop. */
static void learn_cluster_id(struct ext_peer_af *from, struct reader cluster_list)
{
	uint32_t first;

	if (read_u32(&cluster_list, &first) && first != membership_peer(from)->cluster_id) {
		membership_peer(from)->cluster_id = first;
		send_differences(from);
	}
}

/* Whether our cluster ID is in the list, unless another reflector is known to have put it there. */
static bool was_reflected_here(const struct bgp *bgp, const struct ext_attr *path)
{
	struct reader clusters = path->cluster_list;
	struct reader reflectors = membership_paths_attribute(path).reflectors;
	/* The first entry is the neighbor's, which may share an ID that is configured here. */
	bool by_another = CHECK_FLAG(bgp->config, BGP_CONFIG_CLUSTER_ID);
	uint32_t cluster, reflector;

	for (; read_u32(&clusters, &cluster); by_another = false) {
		if (read_u32(&reflectors, &reflector))
			by_another = reflector != ntohl(bgp->router_id.s_addr);
		if (cluster == cluster_id_of(bgp) && !by_another)
			return true;
	}
	return false;
}

/* RFC 4456 §8 */
static bool has_looped(const struct peer *from, const struct ext_attr *path)
{
	const struct bgp *bgp = from->bgp;

	return as_marks_looped(from, path) ||
	       (path->originator && path->originator == ntohl(bgp->router_id.s_addr)) ||
	       (list_has_u32(path->cluster_list, cluster_id_of(bgp)) &&
		was_reflected_here(bgp, path));
}

/* Returns a reference to one path after the input rules, without further paths, or NULL. */
static struct ext_attr *accept_path(const struct peer *from, const struct ext_attr *path,
				    bool long_lived_stale)
{
	struct attribute_set set;

	if (has_looped(from, path) || input_rejects_sets(from->bgp, path))
		return NULL;
	input_edit(&set, from->bgp, from, path, long_lived_stale);
	as_marks_enter(&set, from);
	if (set.of[attribute_type()].present)
		membership_paths_put_reflectors(&set, membership_paths_attribute(path).reflectors);
	return ext_attr_intern(path->next_hop, &set);
}

/* A further path is checked as a route's attributes are. A faulty one is left out. */
static struct ext_attr *accept_further(const struct ext_peer_af *from, struct reader next_hop,
				       struct reader bytes, bool long_lived_stale)
{
	struct ext_attr *path, *accepted = NULL;

	if (receive_attributes(from, next_hop, bytes, &path))
		return NULL;
	if (!containers_check(ext_attr_containers(path)))
		accepted = accept_path(from->peer, path, long_lived_stale);
	ext_attr_unintern(&path);
	return accepted;
}

struct ext_attr *membership_paths_input(struct ext_peer_af *from, const struct ext_attr *received,
					bool long_lived_stale)
{
	struct reader further = membership_paths_attribute(received).further, bytes;
	struct ext_attr *paths[PATH_COVER_PATHS];
	size_t count;

	learn_cluster_id(from, received->cluster_list);
	paths[0] = accept_path(from->peer, received, long_lived_stale);
	count = !!paths[0];
	for (int seen = 1; seen < PATH_COVER_PATHS && read_paths_field(&further, &bytes); seen++) {
		paths[count] = accept_further(from, received->next_hop, bytes, long_lived_stale);
		count += !!paths[count];
	}
	return count ? membership_paths_join(paths, count, UINT16_MAX) : NULL;
}

/* Each hop makes a path worse, also within a confederation or an AS, or it could oscillate. */
int membership_paths_compare(const struct ext_path *first, const struct ext_path *second)
{
	const struct ext_attr *a = first->attributes, *b = second->attributes;

	/* The lengths that count are equal, so the difference lies in confederation segments. */
	if (a->as_path.left != b->as_path.left)
		return numcmp(a->as_path.left, b->as_path.left);
	if (first->internal != second->internal)
		return first->internal ? 1 : -1;
	/* A path with more marks gets further: see as_marks.h. */
	if (a->large_communities.left != b->large_communities.left)
		return numcmp(b->large_communities.left, a->large_communities.left);
	/* Before the BGP Identifier, since a reflector names itself as the originator. */
	return numcmp(a->cluster_list.left, b->cluster_list.left);
}

/* Returns whether the route had further paths. */
static bool append_paths(const struct ext_table *table, struct ext_path **paths,
			 const struct ext_path *route)
{
	struct reader further = membership_paths_attribute(route->attributes).further, bytes;
	bool had_further = !at_end(&further);
	struct ext_path copy = *route;

	ext_attr_ref(copy.attributes);
	darr_push(*paths, copy);
	while (read_paths_field(&further, &bytes)) {
		copy.attributes = ext_attr_intern_bytes(route->attributes->next_hop, bytes);
		decision_prepare(table, &copy);
		darr_push(*paths, copy);
	}
	return had_further;
}

static int by_preference(const void *first, const void *second, void *table)
{
	const struct ext_path *a = first, *b = second;
	struct reader x = a->attributes->attributes, y = b->attributes->attributes;

	return decision_compare(table, a, b) ?: numcmp(x.left, y.left) ?: memcmp(x.at, y.at, x.left);
}

static bool are_alike(const struct ext_path *a, const struct ext_path *b)
{
	return a->from && b->from && a->from->peer->sort == b->from->peer->sort &&
	       a->from->client == b->from->client && a->from->peer != b->from->peer &&
	       reader_same(a->attributes->attributes, b->attributes->attributes);
}

/*
 * A reflector may have a thousand paths that differ only in the client that they came from. Of such
 * a run two are enough, since at most one is the recipient's own.
 */
static void drop_alike(struct ext_path *paths)
{
	uint kept = 0;

	for (uint i = 0; i < darr_len(paths); i++) {
		if (kept >= 2 && are_alike(&paths[kept - 2], &paths[kept - 1]) &&
		    are_alike(&paths[kept - 1], &paths[i]))
			ext_attr_unintern(&paths[i].attributes);
		else
			paths[kept++] = paths[i];
	}
	darr_setlen(paths, kept);
}

const struct ext_path *membership_paths_of(struct ext_table *table, struct ext_dest *dest)
{
	struct ext_path *paths = NULL, *route;
	bool unsorted = false;

	if (dest->data || !dest->best)
		return dest->data;
	frr_each (dest_paths, &dest->paths, route)
		if (route->attributes)
			unsorted |= append_paths(table, &paths, route);
	if (unsorted)
		qsort_r(paths, darr_len(paths), sizeof(*paths), by_preference, table);
	drop_alike(paths);
	dest->data = paths;
	return paths;
}

void membership_paths_changed(struct ext_dest *dest)
{
	struct ext_path *paths = dest->data, *path;

	darr_foreach_p (paths, path)
		ext_attr_unintern(&path->attributes);
	darr_free(paths);
	dest->data = NULL;
}
