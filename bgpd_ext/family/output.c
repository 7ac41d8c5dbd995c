// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses the path for a neighbor and rewrites its attributes for that session. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/family/as_rules.h"
#include "bgpd_ext/family/border.h"
#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/settings/route_target_lists.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/probe.h"

#define TOO_LARGE "its UPDATE exceeds the neighbor's message size"

/* Of a membership, after the values of enum loop_outlook: the path that came from the neighbor. */
#define RANK_ECHO (LOOP_DROPPED + 1)
#define RANKS_IN_FIT (RANK_ECHO + 1)

static bool internal(const struct peer *peer)
{
	return peer->sort == BGP_PEER_IBGP;
}

static bool passes(const struct peer *from, bool from_client, const struct peer *to, bool to_client)
{
	if (from == to)
		return false;
	if (!internal(from) || !internal(to))
		return true;
	if (from_client && to_client)
		return !CHECK_FLAG(to->bgp->flags, BGP_FLAG_NO_CLIENT_TO_CLIENT);
	return from_client || to_client;
}

static bool passes_between(const struct ext_peer_af *from, const struct ext_peer_af *to)
{
	return passes(from->peer, from->client, to->peer, to->client);
}

bool output_passes(const struct peer *from, const struct ext_peer_af *to)
{
	return passes(from, neighbor_setting(from, SETTING_REFLECTOR_CLIENT, to->family), to->peer,
		      to->client);
}

/* RFC 1997, RFC 9494 §4.3 */
static bool communities_permit(const struct ext_attr *attributes, const struct peer *to)
{
	struct reader communities = attributes->communities;

	if (list_has_u32(communities, COMMUNITY_NO_ADVERTISE))
		return false;
	if (to->sort == BGP_PEER_EBGP && list_has_u32(communities, COMMUNITY_NO_EXPORT))
		return false;
	if (!internal(to) && list_has_u32(communities, COMMUNITY_NO_EXPORT_SUBCONFED))
		return false;
	return !attributes->long_lived_stale || CHECK_FLAG(to->cap, PEER_CAP_LLGR_RCV);
}

static unsigned int rank_by_targets(const struct ext_path *path, const void *arg)
{
	const struct ext_peer_af *to = arg;
	enum target_fit fit = node_target_fit(path->attributes->ext_communities, path->from,
					      to->peer);

	return fit == FIT_NEVER ? RANK_NEVER : fit;
}

/* NULL, or why the neighbor may not have a path, its targets aside. */
static const char *refusal(const struct ext_path *path, const struct ext_peer_af *to)
{
	if (!communities_permit(path->attributes, to->peer))
		return "a well-known community keeps it from this neighbor";
	if (!path->from)
		return NULL;
	if (path->from == to || path->attributes->originator == ntohl(to->peer->remote_id.s_addr))
		return "it came from this neighbor";
	if (!passes_between(path->from, to))
		return "it came over iBGP, and is not reflected between these two neighbors";
	return NULL;
}

static void explain_choice(struct export_probe *probe, const struct ext_dest *dest,
			   const struct ext_path *chosen)
{
	const struct ext_path *path = chosen ?: dest->best;
	struct reader communities = path->attributes->ext_communities;

	if (chosen)
		record_step(probe, "best-path", STEP_PASSED,
			    "the path from %s suits the neighbor best",
			    path->from ? path->from->peer->host : "this router");
	if (has_node_targets(communities))
		explain_node_targets(probe, communities,
				     node_target_fit(communities, path->from, probe->to), chosen);
}

static const struct ext_path *choose_route(const struct ext_peer_af *to,
					   const struct ext_dest *dest, struct export_probe *probe)
{
	const struct ext_path *path = decide(to->table, dest, rank_by_targets, to);
	struct reader communities, containers;
	const char *why;
	bool wanted;

	if (probe)
		explain_choice(probe, dest, path);
	if (!path)
		return NULL;
	why = refusal(path, to);
	if (why) {
		record_step(probe, "bgpd", STEP_WITHHELD, "%s", why);
		return NULL;
	}
	if (!families[to->family]->constrained)
		return path;

	communities = path->attributes->ext_communities;
	containers = ext_attr_containers(path->attributes);
	wanted = constraint_permits(to->peer, to->family, communities, containers);
	if (probe && constraint_applies(to->peer, to->family))
		explain_constraint(probe, communities, containers, wanted);
	return wanted ? path : NULL;
}

/* The rules of reflection have let the route's cause come this way. */
static const struct ext_path *choose_way_back(const struct ext_peer_af *to,
					      const struct ext_dest *dest)
{
	const struct ext_path *path = dest->best;

	if (!to->leads_back || !path || path->from == to ||
	    path->attributes->originator == ntohl(to->peer->remote_id.s_addr))
		return NULL;
	return families[to->family]->leads_back(to->peer, dest->nlri) ? path : NULL;
}

static enum loop_outlook outlook_at(const struct ext_path *path, const struct ext_peer_af *to)
{
	const struct ext_attr *attributes = path->attributes;
	const struct peer *peer = to->peer;

	if (!internal(peer))
		return as_rules_outlook(attributes, peer);
	return list_has_u32(attributes->cluster_list, to->cluster_id) ||
			       (attributes->originator == ntohl(peer->remote_id.s_addr) &&
				!to->client)
		       ? LOOP_DROPPED
		       : LOOP_NONE;
}

/*
 * RFC 4684 §3.2. A membership must reach every neighbor that any of its paths may go to, and in a
 * form that the neighbor keeps, or those behind the other paths would miss their routes.
 */
static unsigned int rank_membership(const struct ext_path *path, const void *arg)
{
	const struct ext_peer_af *paf = arg;
	const struct ext_attr *attributes = path->attributes;
	unsigned int fit = attributes->ext_communities.left ? rank_by_targets(path, paf)
							    : FIT_FOR_IT;

	if (fit == RANK_NEVER || (path->from && paf->local_only) ||
	    (attributes->communities.left && !communities_permit(attributes, paf->peer)))
		return RANK_NEVER;
	if (path->from == paf)
		return paf->client ? RANKS_IN_FIT * fit + RANK_ECHO : RANK_NEVER;
	if (path->from && !passes_between(path->from, paf))
		return RANK_NEVER;
	return RANKS_IN_FIT * fit + outlook_at(path, paf);
}

/* NULL, or why the neighbor is not to have the membership, whoever asks. */
static const char *membership_barred(const struct ext_peer_af *to, const struct ext_dest *dest)
{
	if (to->default_only && dest != to->table->default_membership)
		return "the neighbor has \"default-originate only\"";
	if (to->list_out && !route_target_list_permits(to->list_out, dest->nlri))
		return "the outbound route-target-list denies it";
	return NULL;
}

static const struct ext_path *choose_membership(const struct ext_peer_af *to, struct ext_dest *dest,
						struct export_probe *probe)
{
	const struct ext_path *path = dest->best;

	if (dest_paths_count(&dest->paths) > 1)
		path = decide_among_unlike(to->table, dest, rank_membership, to);
	else if (path && rank_membership(path, to) == RANK_NEVER)
		path = NULL;
	if (probe && path)
		record_step(probe, "best-path", STEP_PASSED,
			    "the path from %s suits the neighbor best",
			    path->from ? path->from->peer->host : "this router");
	else if (probe)
		record_step(
			probe, "best-path", STEP_WITHHELD,
			to->local_only
				? "it is not this router's own, and the neighbor has \"send-local-only\""
				: "none of its paths may go to this neighbor");
	return path;
}

/* RFC 4271 §5.1, RFC 5065 §5 */
static void leave_as(struct attribute_set *set, const struct peer *to)
{
	attribute_remove(set, ATTRIBUTE_ORIGINATOR_ID);
	attribute_remove(set, ATTRIBUTE_CLUSTER_LIST);
	if (to->sort == BGP_PEER_CONFED)
		return;
	attribute_remove(set, ATTRIBUTE_LOCAL_PREF);
	attribute_remove(set, ATTRIBUTE_MED);
}

/* RFC 4456 §8 */
static void reflect(struct attribute_set *set, const struct ext_path *path, const struct bgp *bgp)
{
	struct reader clusters = path->attributes->cluster_list;

	attribute_put_u32(set, ATTRIBUTE_ORIGINATOR_ID, path->identifier);
	write_u32(&set->scratch, cluster_id_of(bgp));
	write_rest(&set->scratch, clusters);
	attribute_put(set, ATTRIBUTE_CLUSTER_LIST, attribute_scratch_take(set));
}

static struct reader own_address(const struct peer *peer)
{
	const union sockunion *local = peer->connection->su_local;

	if (!local)
		return reader_of(&peer->local_id, sizeof(peer->local_id));
	return reader_of(sockunion_get_addr(local), sockunion_get_addrlen(local));
}

static struct ext_attr *rewrite(struct ext_peer_af *to, const struct ext_path *path)
{
	struct attribute_set *set = ext_attr_edit(path->attributes->attributes);
	struct reader next_hop = path->attributes->next_hop;
	const struct peer *peer = to->peer;
	bool reflected = path->from && internal(path->from->peer) && internal(peer);

	if (reflected)
		reflect(set, path, peer->bgp);
	else if (!internal(peer))
		leave_as(set, peer);
	as_rules_leave(set, to);
	if (families[to->family]->memberships) {
		if (to->client)
			attribute_put_u32(set, ATTRIBUTE_ORIGINATOR_ID,
					  ntohl(peer->local_id.s_addr));
		if (to->client || !reflected)
			next_hop = own_address(peer);
	}
	border_leave(set, peer);
	attributes_mark_partial(set);
	if (!CHECK_FLAG(peer->cap, PEER_CAP_AS4_RCV))
		attributes_narrow(set);
	return ext_attr_intern(next_hop, set);
}

static struct ext_attr *own_default(struct ext_peer_af *to)
{
	struct ext_attr *plain = ext_attr_intern_local(reader_of(NULL, 0), reader_of(NULL, 0));
	struct ext_path path = { .attributes = input_rules(to->table, NULL, plain, false) };
	struct ext_attr *result = rewrite(to, &path);

	ext_attr_unintern(&path.attributes);
	ext_attr_unintern(&plain);
	return result;
}

/* A client learns nothing of where a membership came from, so all its fellows' look the same. */
static bool gives_the_same(const struct ext_peer_af *to, const struct ext_path *a,
			   const struct ext_path *b)
{
	if (a->attributes == b->attributes && a->from == b->from)
		return true;
	return to->client && families[to->family]->memberships && a->from && b->from &&
	       a->from->client && b->from->client &&
	       reader_same(a->attributes->attributes, b->attributes->attributes);
}

struct ext_attr *output_for(struct ext_peer_af *to, struct ext_dest *dest, struct output_memo *memo,
			    struct export_probe *probe)
{
	const struct family *family = families[to->family];
	const char *barred = membership_barred(to, dest);
	const struct ext_path *path;
	struct ext_attr *result;

	if (barred) {
		record_step(probe, "rt-constraint", STEP_WITHHELD, "%s", barred);
		return NULL;
	}
	if (to->offers_default && dest == to->table->default_membership) {
		record_step(probe, "rt-constraint", STEP_PASSED,
			    "this router asks the neighbor for every route");
		return own_default(to);
	}
	if (family->memberships)
		path = choose_membership(to, dest, probe);
	else if (family->is_reverse_path && family->is_reverse_path(dest->nlri))
		path = choose_way_back(to, dest);
	else
		path = choose_route(to, dest, probe);
	if (!path)
		return NULL;

	if (!memo->path || !gives_the_same(to, memo->path, path)) {
		ext_attr_unintern(&memo->result);
		memo->result = rewrite(to, path);
		memo->roomy = memo->result && ext_attr_message_size(memo->result, NLRI_MAX) <=
						      to->peer->max_packet_size;
	}
	memo->path = path;
	result = memo->result;
	if (!memo->roomy && (!result || ext_attr_message_size(result, dest->nlri.left) >
						to->peer->max_packet_size)) {
		if (probe)
			record_step(probe, "size", STEP_WITHHELD, TOO_LARGE);
		else
			ext_peer_af_complain(to, "route not sent", TOO_LARGE);
		return NULL;
	}
	return ext_attr_ref(result);
}
