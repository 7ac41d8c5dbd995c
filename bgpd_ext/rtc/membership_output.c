// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses the paths of a membership for one neighbor, and rewrites them for its session. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/rtc/as_marks.h"
#include "bgpd_ext/rtc/membership_family.h"
#include "bgpd_ext/rtc/membership_output.h"
#include "bgpd_ext/rtc/membership_paths.h"
#include "bgpd_ext/rtc/path_cover.h"
#include "bgpd_ext/rtc/route_target_lists.h"
#include "bgpd_ext/targets/probe.h"
#include "bgpd_ext/wire/as_path.h"

/* The ranks within one Node Target fit: those of enum loop_outlook, then a client's own path. */
#define RANK_ECHO (LOOP_DROPPED + 1)
#define RANKS_IN_FIT (RANK_ECHO + 1)

/* The kinds of place at which a path is dropped. A stop is a kind, and a number of that kind. */
enum stop_kind {
	STOP_AS,
	STOP_CLUSTER,
	STOP_ROUTER,
	STOP_COMMUNITIES, /* wherever NO_EXPORT, a Node Target or the like may end the path */
};

#define STOP(kind, number) ((uint64_t)(kind) << 32 | (number))

static enum loop_outlook outlook_at(const struct ext_path *path, const struct ext_peer_af *to)
{
	uint32_t identifier = ntohl(to->peer->remote_id.s_addr);
	const struct ext_attr *attributes = path->attributes;

	if (to->peer->sort != BGP_PEER_IBGP)
		return as_marks_outlook(attributes, to->peer->as);
	if (list_has_u32(attributes->cluster_list, membership_peer(to)->cluster_id ?: identifier))
		return LOOP_DROPPED;
	return attributes->originator == identifier && !to->client ? LOOP_DROPPED : LOOP_NONE;
}

/*
 * A membership must reach every neighbor that any of its paths may go to, and in a form that the
 * neighbor keeps. Otherwise the routers behind the other paths would miss their routes.
 */
static unsigned int rank_for(const struct ext_path *path, const struct ext_peer_af *to)
{
	const struct ext_attr *attributes = path->attributes;
	enum target_fit fit = FIT_FOR_IT;

	if (attributes->ext_communities.left)
		fit = node_target_fit(attributes->ext_communities, path->from, to->peer);
	if (fit == FIT_NEVER || (path->from && membership_peer(to)->local_only) ||
	    (attributes->communities.left && !output_communities_permit(attributes, to->peer)))
		return RANK_NEVER;
	/* A path through another reflector of our cluster is not reflected again. */
	if (attributes->cluster_list.left && to->peer->sort == BGP_PEER_IBGP &&
	    list_has_u32(attributes->cluster_list, cluster_id_of(to->peer->bgp)))
		return RANK_NEVER;
	if (path->from && path->from->peer == to->peer)
		return to->client ? RANKS_IN_FIT * fit + RANK_ECHO : RANK_NEVER;
	if (path->from && !output_path_passes(path, to))
		return RANK_NEVER;
	return RANKS_IN_FIT * fit + outlook_at(path, to);
}

static bool has_one_path(const struct ext_dest *dest)
{
	return dest_paths_count(&dest->paths) == 1 &&
	       !membership_paths_attribute(dest->best->attributes).further.left;
}

/* The best of the paths with the lowest rank, or NULL. */
static const struct ext_path *choose_one(const struct ext_peer_af *to, struct ext_dest *dest)
{
	const struct ext_path *chosen = dest->best, *paths;
	unsigned int lowest = chosen ? rank_for(chosen, to) : RANK_NEVER;

	if (lowest && chosen && !has_one_path(dest)) {
		paths = membership_paths_of(to->table, dest);
		for (uint i = 0; lowest && i < darr_len(paths); i++) {
			unsigned int rank = rank_for(&paths[i], to);

			if (rank < lowest) {
				lowest = rank;
				chosen = &paths[i];
			}
		}
	}
	return lowest == RANK_NEVER ? NULL : chosen;
}

struct as_stops {
	struct path_stops *stops;
	const struct ext_attr *attributes;
	bool leaves_confederation;
};

static uint32_t add_as_stop(uint32_t as, void *arg)
{
	const struct as_stops *adding = arg;
	const struct ext_attr *attributes = adding->attributes;

	if (adding->stops->count < PATH_STOPS_MAX &&
	    (!adding->leaves_confederation || as_path_outer_occurrences(attributes->as_path, as)) &&
	    (!attributes->large_communities.left ||
	     as_marks_outlook(attributes, as) == LOOP_DROPPED))
		path_stops_add(adding->stops, STOP(STOP_AS, as));
	return as;
}

static void add_reflection_stops(struct path_stops *stops, const struct ext_path *path,
				 const struct ext_peer_af *to)
{
	struct reader clusters = path->attributes->cluster_list;
	struct reader reflectors = membership_paths_attribute(path->attributes).reflectors;
	uint32_t cluster, reflector;

	if (!to->client)
		path_stops_add(stops, STOP(STOP_ROUTER, path->identifier));
	path_stops_add(stops, STOP(STOP_CLUSTER, cluster_id_of(to->peer->bgp)));
	while (read_u32(&clusters, &cluster)) {
		path_stops_add(stops, STOP(STOP_CLUSTER, cluster));
		if (!read_u32(&reflectors, &reflector))
			reflector = cluster;
		path_stops_add(stops, STOP(STOP_ROUTER, reflector));
	}
}

/* The stops that the path will have once it is sent, but for the AS that every path gains. */
static void list_stops(struct path_stops *stops, const struct ext_path *path,
		       const struct ext_peer_af *to)
{
	const struct ext_attr *attributes = path->attributes;
	struct as_stops adding = { stops, attributes,
				   to->peer->sort == BGP_PEER_EBGP && to->peer->bgp->confed_id };
	struct writer nowhere = writer_of(NULL, 0);

	stops->count = 0;
	if (attributes->communities.left || attributes->ext_communities.left)
		path_stops_add(stops, STOP(STOP_COMMUNITIES, 0));
	if (output_is_reflected(path, to))
		add_reflection_stops(stops, path, to);
	as_path_map(&nowhere, attributes->as_path, add_as_stop, &adding);
}

/* Fills the array with a cover of the paths that the neighbor keeps, and returns their number. */
static size_t choose_cover(const struct ext_peer_af *to, struct ext_dest *dest, unsigned int fit,
			   const struct ext_path *chosen[PATH_COVER_PATHS])
{
	const struct ext_path *paths = membership_paths_of(to->table, dest);
	uint64_t neighbor = to->peer->sort == BGP_PEER_IBGP
				    ? STOP(STOP_ROUTER, ntohl(to->peer->remote_id.s_addr))
				    : STOP(STOP_AS, to->peer->as);
	struct path_cover cover;
	struct path_stops stops;

	cover.count = 0;
	for (uint i = 0; i < darr_len(paths); i++) {
		unsigned int rank = rank_for(&paths[i], to);

		if (rank / RANKS_IN_FIT != fit || rank % RANKS_IN_FIT == RANK_ECHO)
			continue;
		list_stops(&stops, &paths[i], to);
		if (path_stops_have(&stops, neighbor) || !path_cover_offer(&cover, &stops))
			continue;
		chosen[cover.count - 1] = &paths[i];
		if (path_cover_is_complete(&cover))
			break;
	}
	return cover.count;
}

static bool takes_further_paths(const struct ext_peer_af *to)
{
	return capability_terms(to->peer, to->family)->private_attribute;
}

/* Returns how many paths the neighbor is to be sent. */
static size_t choose(const struct ext_peer_af *to, struct ext_dest *dest,
		     const struct ext_path *chosen[PATH_COVER_PATHS])
{
	chosen[0] = choose_one(to, dest);
	if (!chosen[0] || !chosen[0]->from || !takes_further_paths(to) || has_one_path(dest))
		return !!chosen[0];
	return choose_cover(to, dest, rank_for(chosen[0], to) / RANKS_IN_FIT, chosen) ?: 1;
}

static struct reader own_address(const struct peer *peer)
{
	const union sockunion *local = peer->connection->su_local;

	if (!local)
		return reader_of(&peer->local_id, sizeof(peer->local_id));
	return reader_of(sockunion_get_addr(local), sockunion_get_addrlen(local));
}

/* RFC 4684 §3.2: toward a client, the reflector is the originator and the next hop. */
static struct ext_attr *rewrite(const struct ext_peer_af *to, const struct ext_path *path)
{
	bool keeps_next_hop = !to->client && output_is_reflected(path, to);
	struct attribute_set set;

	output_edit(&set, to, path, as_marks_flags(to->peer));
	as_marks_leave(&set, to->peer);
	if (output_is_reflected(path, to) && takes_further_paths(to)) {
		write_u32(&set.scratch, ntohl(to->peer->bgp->router_id.s_addr));
		write_rest(&set.scratch, membership_paths_attribute(path->attributes).reflectors);
	}
	membership_paths_put_reflectors(&set, attribute_scratch_take(&set));
	if (to->client)
		attribute_put_u32(&set, ATTRIBUTE_ORIGINATOR_ID, ntohl(to->peer->local_id.s_addr));
	return output_intern(&set, to,
			     keeps_next_hop ? path->attributes->next_hop : own_address(to->peer));
}

/* Toward a client we rewrite ORIGINATOR_ID and next hop, so other clients' paths encode alike. */
static bool memo_serves(const struct output_memo *memo, const struct ext_peer_af *to,
			const struct ext_path *path)
{
	if (memo->attributes == path->attributes && memo->from == path->from)
		return true;
	return to->client && memo->from && path->from && memo->from->client && path->from->client &&
	       reader_same(memo->attributes->attributes, path->attributes->attributes);
}

static struct ext_attr *rewrite_all(const struct ext_peer_af *to, const struct ext_path **paths,
				    size_t count, struct output_memo *memo)
{
	struct ext_attr *rewritten[PATH_COVER_PATHS];
	size_t kept;

	if (!memo_serves(memo, to, paths[0])) {
		ext_attr_unintern(&memo->result);
		*memo = (struct output_memo){ paths[0]->attributes, paths[0]->from,
					      rewrite(to, paths[0]) };
	}
	rewritten[0] = ext_attr_ref(memo->result);
	kept = !!rewritten[0];
	for (size_t i = 1; i < count; i++) {
		rewritten[kept] = rewrite(to, paths[i]);
		kept += !!rewritten[kept];
	}
	if (kept < 2)
		return rewritten[0];
	return membership_paths_join(rewritten, kept,
				     to->peer->max_packet_size - OUTPUT_OVERHEAD_MAX);
}

static struct ext_attr *own_default(const struct ext_peer_af *to)
{
	struct ext_attr *plain = ext_attr_intern_local(&(struct own_attributes){});
	struct ext_path path = { .attributes = input_rules(to->table, NULL, plain, false) };
	struct ext_attr *result = rewrite(to, &path);

	ext_attr_unintern(&path.attributes);
	ext_attr_unintern(&plain);
	return result;
}

/* Returns NULL, or why the neighbor is not to have the membership, whoever asks for it. */
static const char *barred(const struct membership_peer *to, const struct ext_dest *dest)
{
	if (to->default_only && !membership_is_default(dest->nlri))
		return "the neighbor has \"default-originate only\"";
	if (to->list_out && !route_target_list_permits(to->list_out, dest->nlri))
		return "the outbound route-target-list denies it";
	return NULL;
}

struct ext_attr *membership_output(struct ext_peer_af *to, struct ext_dest *dest,
				   struct output_memo *memo, struct export_probe *probe)
{
	const struct membership_peer *settings = membership_peer(to);
	const struct ext_path *paths[PATH_COVER_PATHS];
	const char *why = barred(settings, dest);
	size_t count;

	if (why) {
		probe_record(probe, "rt-constraint", STEP_WITHHELD, "%s", why);
		return NULL;
	}
	if (dest == settings->offered_default) {
		probe_record(probe, "rt-constraint", STEP_PASSED,
			     "this router asks the neighbor for every route");
		return own_default(to);
	}
	count = choose(to, dest, paths);
	if (!count) {
		probe_record(
			probe, "best-path", STEP_WITHHELD,
			settings->local_only
				? "it is not this router's own, and the neighbor has \"send-local-only\""
				: "none of its paths may go to this neighbor");
		return NULL;
	}
	if (probe)
		output_explain_choice(probe, paths[0]);
	for (size_t i = 1; probe && i < count; i++)
		probe_record(probe, "best-path", STEP_PASSED,
			     "a path from %s goes with it, in case that one is dropped as a loop",
			     paths[i]->from ? paths[i]->from->peer->host : "this router");
	return rewrite_all(to, paths, count, memo);
}
