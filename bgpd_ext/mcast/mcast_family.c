// SPDX-License-Identifier: GPL-2.0-or-later
/* MCAST-VPN and MDT as families that the engine reflects. No multicast state is built. */
#include <zebra.h>

#include "bgpd_ext/mcast/nlri.h"
#include "bgpd_ext/mcast/start.h"
#include "bgpd_ext/rtc/constrained_routes.h"
#include "bgpd_ext/wire/container.h"

#define MULTICAST_LIMIT 200000

static const struct family ipv4_mvpn_family = {
	.name = "ipv4 mvpn",
	.json_name = "ipv4Mvpn",
	.title = "IPv4 MVPN",
	.afi = 1,
	.safi = 5,
	.default_limit = MULTICAST_LIMIT,
	.topic = DEBUG_RT_CONSTRAINT,
	.has_next_hop = true,
	CONSTRAINED_ROUTES_OPERATIONS,
	.read_nlri = copy_mvpn_nlri,
	.print_nlri = print_mvpn_nlri,
	.check_containers = containers_check,
};

static const struct family ipv6_mvpn_family = {
	.name = "ipv6 mvpn",
	.json_name = "ipv6Mvpn",
	.title = "IPv6 MVPN",
	.afi = 2,
	.safi = 5,
	.default_limit = MULTICAST_LIMIT,
	.topic = DEBUG_RT_CONSTRAINT,
	.has_next_hop = true,
	CONSTRAINED_ROUTES_OPERATIONS,
	.read_nlri = copy_mvpn_nlri,
	.print_nlri = print_mvpn_nlri,
	.check_containers = containers_check,
};

static const struct family mdt_family = {
	.name = "ipv4 mdt",
	.json_name = "ipv4Mdt",
	.title = "IPv4 MDT",
	.afi = 1,
	.safi = 66,
	.default_limit = MULTICAST_LIMIT,
	.topic = DEBUG_RT_CONSTRAINT,
	.has_next_hop = true,
	CONSTRAINED_ROUTES_OPERATIONS,
	.read_nlri = copy_mdt_nlri,
	.print_nlri = print_mdt_nlri,
	.check_containers = containers_check,
};

void mcast_start(void)
{
	families[FAMILY_IPV4_MVPN] = &ipv4_mvpn_family;
	families[FAMILY_IPV6_MVPN] = &ipv6_mvpn_family;
	families[FAMILY_IPV4_MDT] = &mdt_family;
}
