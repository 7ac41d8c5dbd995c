// SPDX-License-Identifier: GPL-2.0-or-later
/* FRR 10.7. */
#include <zebra.h>

#include "lib/yang.h"
#include "lib/zclient.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_evpn.h"
#include "bgpd/bgp_fsm.h"
#include "bgpd/bgp_ls.h"
#include "bgpd/bgp_mpath.h"
#include "bgpd/bgp_nhc.h"
#include "bgpd/bgp_packet.h"
#include "bgpd/bgp_updgrp.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/host/release.h"

/* With an IPv6 next hop, and the identifiers of the most multipaths that there can be. */
#define NHC_FIXED_PARTS (36 + 4 * MULTIPATH_NUM)

extern struct zclient *bgp_zclient;

void attr_copy(struct attr *to, const struct attr *from)
{
	bgp_attr_dup_into(to, from);
}

void attr_drop_copy(struct attr *attr)
{
	bgp_attr_extra_discard(attr);
}

struct attr *multipath_attr(struct bgp_path_info *path)
{
	bool merged = CHECK_FLAG(path->flags, BGP_PATH_SELECTED) &&
		      bgp_path_info_mpath_count(path->net) > 1;

	return merged ? bgp_path_info_mpath_attr(path->net) : NULL;
}

bool release_has_attribute(uint8_t type)
{
	return type == BGP_ATTR_LINK_STATE || type == BGP_ATTR_NHC;
}

bool release_has_safi(uint8_t safi)
{
	return safi == IANA_SAFI_BGP_LS;
}

size_t release_attributes_size(struct peer *to, const struct attr *attr)
{
	const struct bgp_nhc *nhc = bgp_attr_get_nhc(attr);
	size_t size = bgp_attr_get_ls_attr(attr) ? BGP_MAX_PACKET_SIZE : 0;

	if (!peergroup_flag_check(to, PEER_FLAG_SEND_NHC_ATTRIBUTE))
		return size;
	for (const struct bgp_nhc_tlv *tlv = nhc ? nhc->tlvs : NULL; tlv; tlv = tlv->next)
		size += 4 + tlv->length;
	return size + NHC_FIXED_PARTS;
}

void pack_attributes(struct stream *s, struct update_subgroup *subgroup, struct attr *attr,
		     struct peer *from, struct bgp_path_info *path)
{
	bgp_packet_attribute(NULL, SUBGRP_PEER(subgroup), s, attr, NULL, NULL, SUBGRP_AFI(subgroup),
			     SUBGRP_SAFI(subgroup), from, NULL, NULL, 0,
			     path ? path->net->srv6_unicast : NULL, false, 0, path, NULL, false);
}

struct peer *parser_peer(const struct bgp_attr_parser_args *args)
{
	return args->connection->peer;
}

/* The multipaths' identifiers in Next Hop Characteristics, and the prefix's own SRv6 SID. */
bool packer_reads_dest(struct update_subgroup *subgroup, const struct bgp_dest *dest)
{
	return dest->srv6_unicast ||
	       peergroup_flag_check(SUBGRP_PEER(subgroup), PEER_FLAG_SEND_NHC_ATTRIBUTE);
}

static bool goes_into_evpn(const struct bgp_table *table, struct bgp_path_info *path)
{
	return advertise_type5_routes_multipath(table->bgp, table->afi) &&
	       is_route_injectable_into_evpn(path);
}

void path_export(struct bgp_path_info *path)
{
	const struct bgp_table *table = bgp_dest_table(path->net);

	if (goes_into_evpn(table, path))
		bgp_evpn_export_type5_route(table->bgp, path->net, path, table->afi, SAFI_UNICAST);
	bgp_ls_originate_bgp_prefix(table->bgp, table->afi, SAFI_UNICAST, path->net, path);
}

void path_unexport(struct bgp_path_info *path)
{
	const struct bgp_table *table = bgp_dest_table(path->net);
	struct bgp_dest *dest = path->net;

	if (goes_into_evpn(table, path))
		bgp_evpn_unexport_type5_route(table->bgp, dest, path, table->afi, SAFI_UNICAST);

	/* The paths of one kind share their BGP-LS prefix, so another may still need it. */
	bgp_ls_withdraw_bgp_prefix(table->bgp, table->afi, SAFI_UNICAST, dest, path);
	for (path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)
		if (!BGP_PATH_HOLDDOWN(path))
			bgp_ls_originate_bgp_prefix(table->bgp, table->afi, SAFI_UNICAST, dest,
						    path);
}

bool peer_is_usable(struct peer *peer)
{
	return peer_active(peer->connection) == BGP_PEER_ACTIVE;
}

void peer_ask_for_routes(struct peer *peer, afi_t afi, safi_t safi)
{
	bgp_route_refresh_send(peer->connection, afi, safi, 0, 0, 0, BGP_ROUTE_REFRESH_NORMAL);
}

void peer_queue_starts(struct peer *peer)
{
	atomic_store_explicit(&peer->connection->last_sendq_ok, monotime(NULL),
			      memory_order_relaxed);
}

void peer_count_end_of_rib(struct peer *peer)
{
	bgp_update_explicit_eors(peer->connection);
}

void peer_restart_is_over(struct peer *peer)
{
	bgp_graceful_restart_timer_off(peer->connection);
}

bool zebra_is_connected(void)
{
	return bgp_zclient->sock >= 0;
}

void vty_answer_late(struct vty *vty, int status)
{
	vty->mgmt_req_pending_cmd = NULL;
	vty_resume_response(vty, status);
}

struct lyd_node *yang_tree_to(const char *xpath)
{
	struct lyd_node *node;

	return yang_new_path2(NULL, ly_native_ctx, xpath, NULL, 0, 0, 0, NULL, &node) ? NULL : node;
}
