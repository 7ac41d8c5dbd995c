// SPDX-License-Identifier: GPL-2.0-or-later
/* The families that the module adds, and one numbering for them and bgpd's own. */
#ifndef EXT_CORE_SCOPE_H
#define EXT_CORE_SCOPE_H

#include <zebra.h>

enum family_id {
	FAMILY_RPD,
	FAMILY_RT_CONSTRAINT,
	FAMILY_BITMASK_CONSTRAINT,
	FAMILY_IPV4_MVPN,
	FAMILY_IPV6_MVPN,
	FAMILY_IPV4_MDT,
	FAMILY_REPORTS, /* these two are configured within FAMILY_RPD */
	FAMILY_REPORT_REQUESTS,
	FAMILY_COUNT,
};

/* The families that have an "address-family" of their own come first. */
#define NAMED_FAMILY_COUNT FAMILY_REPORTS

/* What a setting applies to: one of our families (its id), one of bgpd's, or the whole neighbor. */
typedef unsigned int scope_t;

#define SCOPE_NEIGHBOR ((scope_t)FAMILY_COUNT + AFI_MAX * SAFI_MAX)
#define SCOPE_COUNT (SCOPE_NEIGHBOR + 1)

static inline scope_t scope_of(afi_t afi, safi_t safi)
{
	return FAMILY_COUNT + afi * SAFI_MAX + safi;
}

/* Of one of bgpd's families. */
static inline afi_t scope_afi(scope_t scope)
{
	return (scope - FAMILY_COUNT) / SAFI_MAX;
}

static inline safi_t scope_safi(scope_t scope)
{
	return (scope - FAMILY_COUNT) % SAFI_MAX;
}

static inline bool scope_carries_memberships(scope_t scope)
{
	return scope == FAMILY_RT_CONSTRAINT || scope == FAMILY_BITMASK_CONSTRAINT;
}

/* The families to which RT Constraint applies by default. */
static inline bool scope_carries_vpn_routes(scope_t scope)
{
	return scope == FAMILY_IPV4_MVPN || scope == FAMILY_IPV6_MVPN || scope == FAMILY_IPV4_MDT ||
	       scope == scope_of(AFI_IP, SAFI_MPLS_VPN) ||
	       scope == scope_of(AFI_IP6, SAFI_MPLS_VPN) || scope == scope_of(AFI_L2VPN, SAFI_EVPN);
}

#endif
