// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps a route that has outgrown the peer's message size from reaching bgpd's packer. */
#include <zebra.h>

#include "lib/stream.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_errors.h"
#include "bgpd/bgp_lcommunity.h"
#include "bgpd/bgp_packet.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/release.h"

/* More than the header, one NLRI and all attributes of a fixed size can take. */
#define FIXED_PARTS 768
/* Flags, type, length, AFI, SAFI, next hop length, reserved. */
#define MP_REACH_FRAME 9
#define LOG_INTERVAL 5

/* A cheap upper bound. An AS takes six octets at most, in AS_PATH and AS4_PATH together. */
static size_t size_at_most(const struct attr *attr)
{
	const struct ecommunity *ipv6 = bgp_attr_get_ipv6_ecommunity(attr);
	const struct community *communities = bgp_attr_get_community(attr);
	const struct lcommunity *large = bgp_attr_get_lcommunity(attr);
	const struct cluster_list *clusters = bgp_attr_get_cluster(attr);
	const struct transit *unknown = bgp_attr_get_transit(attr);
	size_t size = FIXED_PARTS + attr_ext_communities(attr).left;

	for (const struct assegment *segment = attr->aspath->segments; segment;
	     segment = segment->next)
		size += 4 + 7 * (size_t)segment->length;
	for (const struct bgp_attr_encap_subtlv *tlv = attr->encap_subtlvs; tlv; tlv = tlv->next)
		size += 3 + tlv->length;
	size += ipv6 ? (size_t)ipv6->size * ipv6->unit_size : 0;
	size += communities ? (size_t)communities->size * COMMUNITY_SIZE : 0;
	size += large ? (size_t)large->size * LCOMMUNITY_SIZE : 0;
	size += clusters ? (size_t)clusters->length : 0;
	size += unknown ? (size_t)unknown->length : 0;
	return size;
}

/* The size of an UPDATE with this route alone, with the room that bgpd reserves for its NLRI. */
static size_t size_exactly(const struct export *export, size_t at_most)
{
	struct peer *peer = SUBGRP_PEER(export->subgroup);
	afi_t afi = SUBGRP_AFI(export->subgroup);
	safi_t safi = SUBGRP_SAFI(export->subgroup);
	struct stream *scratch = stream_new(at_most);
	size_t size = BGP_HEADER_SIZE + BGP_UNFEASIBLE_LEN + BGP_TOTAL_ATTR_LEN + BGP_NLRI_LENGTH;

	pack_attributes(scratch, export->subgroup, export->attr, (struct peer *)export->from,
			export->path);
	size += stream_get_endp(scratch) + bgp_packet_mpattr_prefix_size(afi, safi, export->prefix);
	stream_free(scratch);

	if (bgp_addpath_encode_tx(peer, afi, safi))
		size += BGP_ADDPATH_ID_LEN;
	if (afi != AFI_IP || safi != SAFI_UNICAST || peer_cap_enhe(peer, afi, safi))
		size += MP_REACH_FRAME + MAX(export->attr->mp_nexthop_len, IPV6_MAX_BYTELEN);
	return size;
}

bool update_size_fits(const struct export *export)
{
	static time_t quiet_until;
	static unsigned int unlogged;
	size_t limit = SUBGRP_PEER(export->subgroup)->max_packet_size;
	size_t size = size_at_most(export->attr) +
		      release_attributes_size(SUBGRP_PEER(export->subgroup), export->attr);

	if (size > limit)
		size = size_exactly(export, size);
	if (size <= limit)
		return true;

	if (export->probe) {
		probe_record(export->probe, "size", STEP_WITHHELD,
			     "its UPDATE would take %zu octets, and the neighbor's limit is %zu",
			     size, limit);
	} else if (monotime(NULL) < quiet_until) {
		unlogged++;
	} else {
		flog_warn(
			EC_BGP_UPDGRP_ATTR_LEN,
			"%pFX is withdrawn from %s: its UPDATE is too large, %zu octets with a limit of %zu (%u more such routes since the last message)",
			export->prefix, export->to->host, size, limit, unlogged);
		quiet_until = monotime(NULL) + LOG_INTERVAL;
		unlogged = 0;
	}
	return false;
}
