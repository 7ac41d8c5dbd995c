// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RT Constraint (RFC 4684), and its counterpart for Bitmask Route Targets.
 *
 * A membership says "someone behind me imports this target". Memberships are the routes of two of
 * the engine's families (membership_family.h), and travel against the VPN routes that they ask for.
 *
 *	What we ask for		originate.h	imports of VRFs, VNIs and Ethernet Segments
 *				static.h	"route-target" and "bitmask-rt"
 *				default.h	everything, on behalf of an unconstrained neighbor
 *	How it travels		membership_paths.h in, membership_output.h out; as_marks.h
 *	What a neighbor wants	filter.h	which paths count; proxy.c for configured ones
 *	What it is then sent	constrained_peers.h in bgpd's families, constrained_routes.h in ours
 *
 * The filter itself is in targets/constraint.h, below the export pipeline that consults it.
 *
 * Invariants:
 * - Turning RT Constraint on loses no route that a router would have imported without it. Where no
 *   membership can say exactly what is needed, the default membership asks for everything.
 * - A neighbor's filter holds exactly the paths of its present Adj-RIB-In that count.
 * - The event that changes a filter also moves the neighbor to the update group for that filter.
 */
#ifndef EXT_RTC_START_H
#define EXT_RTC_START_H

struct bgp;
struct peer;

void rtc_start(void);

/* For lifecycle.c. */
void rtc_instance_deleted(struct bgp *bgp);
void rtc_peer_changed(struct peer *peer);
void rtc_stop(void);

#endif
