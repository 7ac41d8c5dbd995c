// SPDX-License-Identifier: GPL-2.0-or-later
/* FRR 10.3. */
#include <zebra.h>

#include "lib/yang.h"
#include "lib/zclient.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"
#include "bgpd/bgp_mpath.h"
#include "bgpd/bgp_packet.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_updgrp.h"

#include "bgpd_ext/host/release.h"

extern struct zclient *zclient;

void attr_copy(struct attr *to, const struct attr *from)
{
	*to = *from;
}

void attr_drop_copy(struct attr *attr)
{
}

struct attr *multipath_attr(struct bgp_path_info *path)
{
	return bgp_path_info_mpath_count(path) > 1 ? bgp_path_info_mpath_attr(path) : NULL;
}

bool release_has_attribute(uint8_t type)
{
	return false;
}

bool release_has_safi(uint8_t safi)
{
	return false;
}

size_t release_attributes_size(struct peer *to, const struct attr *attr)
{
	return 0;
}

void pack_attributes(struct stream *s, struct update_subgroup *subgroup, struct attr *attr,
		     struct peer *from, struct bgp_path_info *path)
{
	bgp_packet_attribute(NULL, SUBGRP_PEER(subgroup), s, attr, NULL, NULL, SUBGRP_AFI(subgroup),
			     SUBGRP_SAFI(subgroup), from, NULL, NULL, 0, false, 0);
}

struct peer *parser_peer(const struct bgp_attr_parser_args *args)
{
	return args->peer;
}

bool packer_reads_dest(struct update_subgroup *subgroup, const struct bgp_dest *dest)
{
	return false;
}

/* This release exports the best path alone, which follows from selection. */
void path_export(struct bgp_path_info *path)
{
}

void path_unexport(struct bgp_path_info *path)
{
}

bool peer_is_usable(struct peer *peer)
{
	return peer_active(peer->connection);
}

void peer_ask_for_routes(struct peer *peer, afi_t afi, safi_t safi)
{
	bgp_route_refresh_send(peer, afi, safi, 0, 0, 0, BGP_ROUTE_REFRESH_NORMAL);
}

void peer_queue_starts(struct peer *peer)
{
	peer->last_sendq_ok = monotime(NULL);
}

void peer_count_end_of_rib(struct peer *peer)
{
	bgp_update_explicit_eors(peer);
}

void peer_restart_is_over(struct peer *peer)
{
	bgp_graceful_restart_timer_off(peer->connection, peer);
}

bool zebra_is_connected(void)
{
	return zclient->sock >= 0;
}

void vty_answer_late(struct vty *vty, int status)
{
	vty_mgmt_resume_response(vty, status);
}

struct lyd_node *yang_tree_to(const char *xpath)
{
	struct lyd_node *node;

	return lyd_new_path2(NULL, ly_native_ctx, xpath, NULL, 0, 0, 0, NULL, &node) ? NULL : node;
}
