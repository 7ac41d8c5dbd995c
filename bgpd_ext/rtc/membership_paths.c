// SPDX-License-Identifier: GPL-2.0-or-later
/* Accepts the paths of a membership, and chooses among them for each neighbor. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/rtc/as_marks.h"
#include "bgpd_ext/rtc/membership_family.h"
#include "bgpd_ext/rtc/membership_paths.h"
#include "bgpd_ext/rtc/route_target_lists.h"
#include "bgpd_ext/targets/probe.h"

/* The ranks within one Node Target fit: those of enum loop_outlook, then a client's own path. */
#define RANK_ECHO (LOOP_DROPPED + 1)
#define RANKS_IN_FIT (RANK_ECHO + 1)

/* The neighbor's cluster ID decides which paths it would drop as a loop. */
static void learn_cluster_id(struct ext_peer_af *from, struct reader cluster_list)
{
	uint32_t first;

	if (read_u32(&cluster_list, &first) && first != membership_peer(from)->cluster_id) {
		membership_peer(from)->cluster_id = first;
		send_differences(from);
	}
}

/* RFC 4456 §8 */
static bool has_looped(const struct peer *from, const struct ext_attr *received)
{
	const struct bgp *bgp = from->bgp;

	return as_marks_looped(from, received) ||
	       (received->originator && received->originator == ntohl(bgp->router_id.s_addr)) ||
	       list_has_u32(received->cluster_list, cluster_id_of(bgp));
}

struct ext_attr *membership_paths_input(struct ext_peer_af *from, const struct ext_attr *received,
					bool long_lived_stale)
{
	struct attribute_set set;

	learn_cluster_id(from, received->cluster_list);
	if (has_looped(from->peer, received))
		return NULL;
	input_edit(&set, from->peer->bgp, from->peer, received, long_lived_stale);
	as_marks_enter(&set, from->peer);
	return ext_attr_intern(received->next_hop, &set);
}

int membership_paths_compare(const struct ext_path *first, const struct ext_path *second)
{
	const struct ext_attr *a = first->attributes, *b = second->attributes;

	/* A path with more marks gets further: see as_marks.h. */
	if (a->large_communities.left != b->large_communities.left)
		return numcmp(b->large_communities.left, a->large_communities.left);
	/*
	 * A reflector names itself as a membership's originator. Were that compared first, two
	 * reflectors could each prefer the other's copy to their own client's, and oscillate.
	 */
	return numcmp(a->cluster_list.left, b->cluster_list.left);
}

static bool are_alike(const struct ext_path *a, const struct ext_path *b)
{
	return a->from && b->from && a->from->peer->sort == b->from->peer->sort &&
	       a->from->client == b->from->client && a->from->peer != b->from->peer &&
	       reader_same(a->attributes->attributes, b->attributes->attributes);
}

/*
 * Returns a darr of copies of the dest's usable paths, best first, which is cached in the dest. A
 * reflector may have a thousand paths that differ only in the client that they came from. Of such a
 * run, two are enough: at most one is the recipient's own.
 */
static const struct ext_path *candidates_of(struct ext_dest *dest)
{
	struct ext_path *candidates = dest->data, *path;

	if (candidates)
		return candidates;
	frr_each (dest_paths, &dest->paths, path) {
		uint count = darr_len(candidates);

		if (!path->attributes)
			break;
		if (count < 2 || !are_alike(&candidates[count - 2], &candidates[count - 1]) ||
		    !are_alike(&candidates[count - 1], path))
			darr_push(candidates, *path);
	}
	dest->data = candidates;
	return candidates;
}

void membership_paths_changed(struct ext_dest *dest)
{
	struct ext_path *candidates = dest->data;

	darr_free(candidates);
	dest->data = NULL;
}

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
	if (path->from && path->from->peer == to->peer)
		return to->client ? RANKS_IN_FIT * fit + RANK_ECHO : RANK_NEVER;
	if (path->from && !output_path_passes(path, to))
		return RANK_NEVER;
	return RANKS_IN_FIT * fit + outlook_at(path, to);
}

static const struct ext_path *choose(const struct ext_peer_af *to, struct ext_dest *dest)
{
	const struct ext_path *chosen = dest->best, *candidates;
	unsigned int lowest = chosen ? rank_for(chosen, to) : RANK_NEVER;

	if (lowest && chosen && dest_paths_count(&dest->paths) > 1) {
		candidates = candidates_of(dest);
		for (uint i = 0; lowest && i < darr_len(candidates); i++) {
			unsigned int rank = rank_for(&candidates[i], to);

			if (rank < lowest) {
				lowest = rank;
				chosen = &candidates[i];
			}
		}
	}
	return lowest == RANK_NEVER ? NULL : chosen;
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

static struct ext_attr *own_default(const struct ext_peer_af *to)
{
	struct ext_attr *plain = ext_attr_intern_local(reader_of(NULL, 0), reader_of(NULL, 0));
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

struct ext_attr *membership_paths_output(struct ext_peer_af *to, struct ext_dest *dest,
					 struct output_memo *memo, struct export_probe *probe)
{
	const struct membership_peer *settings = membership_peer(to);
	const char *why = barred(settings, dest);
	const struct ext_path *path;

	if (why) {
		record_step(probe, "rt-constraint", STEP_WITHHELD, "%s", why);
		return NULL;
	}
	if (dest == settings->offered_default) {
		record_step(probe, "rt-constraint", STEP_PASSED,
			    "this router asks the neighbor for every route");
		return own_default(to);
	}
	path = choose(to, dest);
	if (!path) {
		record_step(
			probe, "best-path", STEP_WITHHELD,
			settings->local_only
				? "it is not this router's own, and the neighbor has \"send-local-only\""
				: "none of its paths may go to this neighbor");
		return NULL;
	}
	if (probe)
		output_explain_choice(probe, path);
	if (!memo_serves(memo, to, path)) {
		ext_attr_unintern(&memo->result);
		*memo = (struct output_memo){ path->attributes, path->from, rewrite(to, path) };
	}
	return ext_attr_ref(memo->result);
}
