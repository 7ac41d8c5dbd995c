// SPDX-License-Identifier: GPL-2.0-or-later
/* Whether this router keeps a received path that is for other routers. */
#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/node_target/keeping.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/ext_community.h"

#define FILTER_WORD_BITS 64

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

/* As a reflector, or toward a transit neighbor: whomever the path names. */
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
	return jhash_1word(identifier.s_addr, 0) % (FOREIGN_FILTER_WORDS * FILTER_WORD_BITS);
}

/* A neighbor that cannot be asked to send its routes again loses none. */
static bool can_ask_again(const struct peer *from, afi_t afi, safi_t safi)
{
	return CHECK_FLAG(from->cap, PEER_CAP_REFRESH_RCV) ||
	       CHECK_FLAG(from->af_flags[afi][safi], PEER_FLAG_SOFT_RECONFIG);
}

bool keeps_foreign_path(struct peer *from, afi_t afi, safi_t safi, struct reader ext_communities)
{
	struct reader targets = ext_communities;
	struct export_session *session;
	struct node_target target;
	struct listnode *node;
	struct peer *peer;

	if (!peer_established(from->connection) || !can_ask_again(from, afi, safi))
		return true;

	session = export_session_of(from);
	if (passes_all_on(from, afi, safi)) {
		if (session->foreign[afi][safi] == FOREIGN_NONE)
			session->foreign[afi][safi] = FOREIGN_KEPT;
		return true;
	}

	if (session->foreign[afi][safi] == FOREIGN_NONE)
		session->foreign[afi][safi] = FOREIGN_KEPT_IF_NAMED;
	while (next_node_target(&targets, &target)) {
		uint32_t bit = filter_bit(target.identifier);

		session->foreign_filter[bit / FILTER_WORD_BITS] |= UINT64_C(1)
								   << bit % FILTER_WORD_BITS;
	}
	for (ALL_LIST_ELEMENTS_RO(from->bgp->peer, node, peer))
		if (peer != from && is_external_in(peer, afi, safi) &&
		    peer_established(peer->connection) &&
		    node_target_is_for(ext_communities, peer->remote_id))
			return true;
	return false;
}

bool keeping_outdated(const struct export_session *sender, afi_t afi, safi_t safi)
{
	enum foreign_paths decided = sender->foreign[afi][safi];

	return decided != FOREIGN_NONE &&
	       (decided == FOREIGN_KEPT) != passes_all_on(sender->peer, afi, safi);
}

bool keeping_hangs_on(const struct export_session *sender, afi_t afi, safi_t safi,
		      const struct peer *neighbor)
{
	uint32_t bit = filter_bit(neighbor->remote_id);

	return sender->foreign[afi][safi] == FOREIGN_KEPT_IF_NAMED && sender->peer != neighbor &&
	       sender->peer->bgp == neighbor->bgp && is_external_in(neighbor, afi, safi) &&
	       (sender->foreign_filter[bit / FILTER_WORD_BITS] >> bit % FILTER_WORD_BITS & 1);
}
