// SPDX-License-Identifier: GPL-2.0-or-later
/* Decides whether to keep a received path that is for other routers. */
#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/node_target/foreign.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/ext_community.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, FOREIGN_SENDER, "Sender of paths for other routers");

#define FILTER_BITS 1024

/* The rule by which a sender's foreign paths in one family were kept. */
enum keep_rule {
	NO_FOREIGN_PATHS,
	KEPT_ALL,
	KEPT_IF_NEIGHBOR_NAMED,
	KEPT_OUTDATED, /* a neighbor that they may name has come or gone since */
};

PREDECL_DLIST(senders);

struct foreign_sender {
	struct senders_item item;
	struct peer *peer;
	struct job review;
	uint8_t rules[AFI_MAX][SAFI_MAX];      /* enum keep_rule */
	uint8_t named[FILTER_BITS / CHAR_BIT]; /* a Bloom filter of BGP Identifiers */
};

DECLARE_DLIST(senders, struct foreign_sender, item);

/* Most routers have none, and then pay nothing for a change of a neighbor. */
static struct senders_head all_senders = INIT_DLIST(all_senders);

static bool is_client(const struct peer *peer, afi_t afi, safi_t safi)
{
	return CHECK_FLAG(peer->af_flags[afi][safi], PEER_FLAG_REFLECTOR_CLIENT) ||
	       (safi == SAFI_UNICAST &&
		CHECK_FLAG(peer->af_flags[afi][SAFI_LABELED_UNICAST], PEER_FLAG_REFLECTOR_CLIENT));
}

static bool is_external_in(const struct peer *peer, afi_t afi, safi_t safi)
{
	return (peer->sort == BGP_PEER_EBGP || peer->sort == BGP_PEER_CONFED) &&
	       (peer->afc[afi][safi] ||
		(safi == SAFI_UNICAST && peer->afc[afi][SAFI_LABELED_UNICAST]));
}

/* Whether this router can pass on any foreign path: as a reflector, or to a transit neighbor. */
static bool passes_all_on(const struct peer *from, afi_t afi, safi_t safi)
{
	const struct peer_group *group;
	const struct peer *peer;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(from->bgp->group, node, group))
		if (is_client(group->conf, afi, safi))
			return true;
	for (ALL_LIST_ELEMENTS_RO(from->bgp->peer, node, peer)) {
		if (is_client(peer, afi, safi))
			return true;
		if (peer != from && is_external_in(peer, afi, safi) &&
		    neighbor_setting(peer, SETTING_NODE_TARGET_TRANSIT, SCOPE_NEIGHBOR))
			return true;
	}
	return false;
}

static uint32_t filter_bit(struct in_addr identifier)
{
	return jhash_1word(identifier.s_addr, 0) % FILTER_BITS;
}

static bool can_ask_again(const struct peer *from, afi_t afi, safi_t safi)
{
	return CHECK_FLAG(from->cap, PEER_CAP_REFRESH_RCV) ||
	       CHECK_FLAG(from->af_flags[afi][safi], PEER_FLAG_SOFT_RECONFIG);
}

static struct foreign_sender *sender_of(struct peer *peer)
{
	struct foreign_sender **sender = &ext_peer_of(peer)->foreign_sender;

	assert(peer_established(peer->connection));
	if (!*sender) {
		*sender = XCALLOC(MTYPE_FOREIGN_SENDER, sizeof(**sender));
		(*sender)->peer = peer;
		senders_add_tail(&all_senders, *sender);
	}
	return *sender;
}

bool foreign_path_is_kept(struct peer *from, afi_t afi, safi_t safi, struct reader ext_communities)
{
	struct reader targets = ext_communities;
	struct foreign_sender *sender;
	struct node_target target;
	struct listnode *node;
	struct peer *peer;
	bool all;

	if (!peer_established(from->connection) || !can_ask_again(from, afi, safi))
		return true;

	sender = sender_of(from);
	all = passes_all_on(from, afi, safi);
	if (sender->rules[afi][safi] == NO_FOREIGN_PATHS)
		sender->rules[afi][safi] = all ? KEPT_ALL : KEPT_IF_NEIGHBOR_NAMED;
	if (all)
		return true;

	while (next_node_target(&targets, &target))
		setbit(sender->named, filter_bit(target.identifier));
	for (ALL_LIST_ELEMENTS_RO(from->bgp->peer, node, peer))
		if (peer != from && is_external_in(peer, afi, safi) &&
		    peer_established(peer->connection) &&
		    node_target_is_for(ext_communities, peer->remote_id))
			return true;
	return false;
}

static bool is_outdated(const struct foreign_sender *sender, afi_t afi, safi_t safi)
{
	enum keep_rule rule = sender->rules[afi][safi];

	if (rule == NO_FOREIGN_PATHS)
		return false;
	return rule == KEPT_OUTDATED ||
	       (rule == KEPT_ALL) != passes_all_on(sender->peer, afi, safi);
}

static bool review(struct job *job, const struct slice *slice)
{
	struct foreign_sender *sender = container_of(job, struct foreign_sender, review);
	struct peer *peer = sender->peer;
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi) {
		if (!is_outdated(sender, afi, safi))
			continue;
		sender->rules[afi][safi] = NO_FOREIGN_PATHS;
		if (peer->afc_nego[afi][safi])
			peer_on_policy_change(peer, afi, safi, 0);
		if (safi == SAFI_UNICAST && peer->afc_nego[afi][SAFI_LABELED_UNICAST])
			peer_on_policy_change(peer, afi, SAFI_LABELED_UNICAST, 0);
	}
	return true;
}

DEFINE_JOB_TYPE(ext_review_foreign_paths, .step = review);

void foreign_paths_review(const struct bgp *bgp)
{
	struct foreign_sender *sender;

	if (ext_instance_is_going(bgp))
		return;
	frr_each (senders, &all_senders, sender)
		if (sender->peer->bgp == bgp)
			job_schedule(&sender->review, &ext_review_foreign_paths,
				     &ext_peer_of(sender->peer)->jobs);
}

static void outdate_paths_that_name(const struct peer *neighbor)
{
	uint32_t bit = filter_bit(neighbor->remote_id);
	struct foreign_sender *sender;
	afi_t afi;
	safi_t safi;

	frr_each (senders, &all_senders, sender) {
		if (sender->peer == neighbor || sender->peer->bgp != neighbor->bgp ||
		    isclr(sender->named, bit))
			continue;
		FOREACH_AFI_SAFI (afi, safi)
			if (sender->rules[afi][safi] == KEPT_IF_NEIGHBOR_NAMED &&
			    is_external_in(neighbor, afi, safi))
				sender->rules[afi][safi] = KEPT_OUTDATED;
	}
}

void foreign_paths_peer_changed(struct peer *peer)
{
	const struct peer_connection *connection = peer->connection;
	struct foreign_sender *sender = EXT_PEER_PART(peer, foreign_sender);
	bool came_or_went = connection->status == Established || connection->ostatus == Established;

	if (sender && connection->status != Established) {
		job_cancel(&sender->review);
		senders_del(&all_senders, sender);
		XFREE(MTYPE_FOREIGN_SENDER, ext_peer_of(peer)->foreign_sender);
	}
	if (came_or_went)
		outdate_paths_that_name(peer);
	if (came_or_went || connection->status == Deleted)
		foreign_paths_review(peer->bgp);
}
