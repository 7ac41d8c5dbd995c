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
#include "bgpd_ext/family/shutdown.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/probe.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/ext_community.h"

#define TOO_LARGE "its UPDATE exceeds the neighbor's message size"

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

bool output_path_passes(const struct ext_path *path, const struct ext_peer_af *to)
{
	return passes(path->from->peer, path->from->client, to->peer, to->client);
}

bool output_is_reflected(const struct ext_path *path, const struct ext_peer_af *to)
{
	return path->from && internal(path->from->peer) && internal(to->peer);
}

bool output_passes(const struct peer *from, const struct ext_peer_af *to)
{
	return passes(from, neighbor_setting(from, SETTING_REFLECTOR_CLIENT, to->family), to->peer,
		      to->client);
}

/* RFC 1997, RFC 9494 §4.3 */
bool output_communities_permit(const struct ext_attr *attributes, const struct peer *to)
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

/* Returns NULL, or why the neighbor may not have a path, its targets aside. */
static const char *refusal(const struct ext_path *path, const struct ext_peer_af *to)
{
	if (!output_communities_permit(path->attributes, to->peer))
		return "a well-known community keeps it from this neighbor";
	if (!path->from)
		return NULL;
	if (path->from->peer == to->peer ||
	    path->attributes->originator == ntohl(to->peer->remote_id.s_addr))
		return "it came from this neighbor";
	if (!output_path_passes(path, to))
		return "it came over iBGP, and is not reflected between these two neighbors";
	if (CHECK_FLAG(to->peer->flags, PEER_FLAG_AS_LOOP_DETECTION) &&
	    as_path_occurrences(path->attributes->as_path, to->peer->as))
		return "its path has the neighbor's AS, and \"sender-as-path-loop-detection\" is set";
	return NULL;
}

void output_explain_choice(struct export_probe *probe, const struct ext_path *chosen)
{
	probe_record(probe, "best-path", STEP_PASSED, "the path from %s suits the neighbor best",
		     chosen->from ? chosen->from->peer->host : "this router");
}

static void explain_choice(struct export_probe *probe, const struct ext_dest *dest,
			   const struct ext_path *chosen)
{
	const struct ext_path *path = chosen ?: dest->best;
	struct reader communities = path->attributes->ext_communities;

	if (chosen)
		output_explain_choice(probe, chosen);
	if (has_node_targets(communities))
		probe_record_node_targets(probe, communities,
					  node_target_fit(communities, path->from, probe->to),
					  chosen);
}

/* Our own copy gives way only to a path that is for the neighbor, where ours is for others. */
static const struct ext_path *own_copy_or(const struct ext_path *chosen,
					  const struct ext_peer_af *to)
{
	const struct ext_path *path;

	frr_each (dest_paths_const, &chosen->dest->paths, path) {
		unsigned int rank;

		if (path->from || !path->attributes)
			continue;
		rank = rank_by_targets(path, to);
		if (rank == rank_by_targets(chosen, to) ||
		    (rank != RANK_NEVER && refusal(chosen, to)))
			return path;
	}
	return chosen;
}

struct ext_attr *output_standard(struct ext_peer_af *to, struct ext_dest *dest,
				 struct output_memo *memo, struct export_probe *probe)
{
	const struct ext_path *path = decide(to->table, dest, rank_by_targets, to);
	const struct family *family = families[to->family];
	const char *why;

	if (path && path->from && family->has_copies)
		path = own_copy_or(path, to);
	if (probe && dest->best)
		explain_choice(probe, dest, path);
	if (!path)
		return NULL;
	why = refusal(path, to);
	if (why) {
		probe_record(probe, "bgpd", STEP_WITHHELD, "%s", why);
		return NULL;
	}
	if (family->permits && !family->permits(to, path->attributes, probe))
		return NULL;
	return output_path(to, path, memo);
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

void output_edit(struct attribute_set *set, const struct ext_peer_af *to,
		 const struct ext_path *path, uint64_t as_flags)
{
	read_attribute_set(path->attributes->attributes, set);
	if (output_is_reflected(path, to))
		reflect(set, path, to->peer->bgp);
	else if (!internal(to->peer))
		leave_as(set, to->peer);
	as_rules_leave(set, to->peer, as_flags);
	border_leave(set, to->peer);
	shutdown_leave(set, to->peer, !path->from);
	attributes_mark_partial(set);
}

struct ext_attr *output_intern(struct attribute_set *set, const struct ext_peer_af *to,
			       struct reader next_hop)
{
	if (!CHECK_FLAG(to->peer->cap, PEER_CAP_AS4_RCV))
		attributes_narrow(set);
	return ext_attr_intern(next_hop, set);
}

static struct ext_attr *rewrite(const struct ext_peer_af *to, const struct ext_path *path)
{
	struct attribute_set set;

	output_edit(&set, to, path, 0);
	return output_intern(&set, to, path->attributes->next_hop);
}

struct ext_attr *output_path(const struct ext_peer_af *to, const struct ext_path *path,
			     struct output_memo *memo)
{
	if (memo->attributes != path->attributes || memo->from != path->from) {
		ext_attr_unintern(&memo->result);
		*memo = (struct output_memo){ path->attributes, path->from, rewrite(to, path) };
	}
	return ext_attr_ref(memo->result);
}

static bool fits(const struct ext_peer_af *to, const struct ext_dest *dest,
		 const struct ext_attr *attributes)
{
	size_t limit = to->peer->max_packet_size;

	return attributes->attributes.left + OUTPUT_OVERHEAD_MAX <= limit ||
	       ext_attr_message_size(attributes, dest->nlri.left) <= limit;
}

struct ext_attr *output_for(struct ext_peer_af *to, struct ext_dest *dest, struct output_memo *memo,
			    struct export_probe *probe)
{
	struct ext_attr *result = (families[to->family]->output ?: output_standard)(to, dest, memo,
										    probe);

	if (!result || fits(to, dest, result))
		return result;
	if (probe)
		probe_record(probe, "size", STEP_WITHHELD, TOO_LARGE);
	else
		ext_peer_af_complain(to, "route not sent", TOO_LARGE);
	ext_attr_unintern(&result);
	return NULL;
}
