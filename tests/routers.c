// SPDX-License-Identifier: GPL-2.0-or-later
/* Instances and established peers as the family engine sees them, with no socket and no daemon. */
#include <zebra.h>

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/start.h"
#include "bgpd_ext/mcast/start.h"
#include "bgpd_ext/rtc/membership_family.h"
#include "bgpd_ext/targets/constraint.h"
#include "tests/daemon.h"
#include "tests/routers.h"

int routers_setup(void **state)
{
	static const struct family unused = { .safi = 1 };

	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		families[family] = &unused;
	membership_family_register();
	mcast_start();
	return daemon_setup(state);
}

struct bgp *router_new(uint32_t identifier, as_t as, as_t confederation)
{
	struct bgp *bgp = XCALLOC(MTYPE_TMP, sizeof(*bgp));

	bgp->router_id.s_addr = htonl(identifier);
	bgp->as = as;
	bgp->confed_id = confederation;
	COND_FLAG(bgp->config, BGP_CONFIG_CONFEDERATION, confederation);
	bgp->default_local_pref = BGP_DEFAULT_LOCAL_PREF;
	bgp->peer = list_new();
	return bgp;
}

void router_delete(struct bgp *bgp)
{
	struct listnode *node;
	struct peer *peer;

	family_instance_deleted(bgp);
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		assert(peer->lock == 1);
		capabilities_forget(peer);
		constraint_free(peer);
		neighbor_settings_free(peer);
		ext_peer_free(peer);
		XFREE(MTYPE_TMP, peer->connection);
		XFREE(MTYPE_TMP, peer);
	}
	list_delete(&bgp->peer);
	ext_instance_free(bgp);
	XFREE(MTYPE_TMP, bgp);
}

struct peer *router_add_peer(struct bgp *bgp, uint32_t identifier, as_t as, enum bgp_peer_sort sort)
{
	struct peer *peer = XCALLOC(MTYPE_TMP, sizeof(*peer));

	peer->connection = XCALLOC(MTYPE_TMP, sizeof(*peer->connection));
	peer->connection->status = Established;
	peer->connection->su.sin.sin_family = AF_INET;
	peer->connection->su.sin.sin_addr.s_addr = peer->remote_id.s_addr = htonl(identifier);
	peer->bgp = bgp;
	peer->lock = 1;
	peer->as = as;
	peer->sort = sort;
	peer->local_as = bgp->as;
	peer->local_id = bgp->router_id;
	peer->flags = PEER_FLAG_CONFIG_NODE;
	peer->cap = PEER_CAP_AS4_RCV;
	peer->max_packet_size = BGP_STANDARD_MESSAGE_MAX_PACKET_SIZE;
	listnode_add(bgp->peer, peer);
	return peer;
}

struct ext_peer_af *router_negotiate(struct peer *peer, enum family_id family, bool client)
{
	struct ext_peer_af *paf = ext_peer_af_get(peer, family);

	if (client)
		neighbor_setting_set(peer, SETTING_REFLECTOR_CLIENT, family, 1);
	ext_peer_af_up(paf, false);
	return paf;
}

void router_receive(struct ext_peer_af *from, struct reader nlri, struct ext_attr *attributes)
{
	struct ext_path *path = ext_path_find(from->table, from, nlri);
	struct ext_attr *usable;

	if (attributes) {
		usable = input_rules(from->table, from, attributes, false);
		ext_path_set(from->table, from, nlri, attributes, usable);
		ext_attr_unintern(&usable);
	} else if (path) {
		ext_path_remove(from->table, path);
	}
	ext_table_changes_done(from->table);
}
