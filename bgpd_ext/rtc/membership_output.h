// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which paths of a membership a neighbor is sent (RFC 4684 §3.2).
 *
 * A membership is not like a route. A route needs to reach a router by any one way. A membership
 * must reach it from each neighbor behind which somebody wants the target, since VPN routes follow
 * it back. If a router passes on only one path, and a router further on drops that as a loop, the
 * askers behind the other paths are hidden, and their routes stop:
 *
 *	west -- R --+-- M1 --+-- T -- east	T may send M1 the path from west, by way of M2.
 *		    +-- M2 --+			R drops that, and never learns that east asks too.
 *
 * No choice of one path avoids this everywhere. So a neighbor that has announced our capability is
 * sent a cover (path_cover.h): the best path, and further ones that get past the places where the
 * earlier ones would be dropped. The further paths travel in an attribute of the one route
 * (membership_paths.h). Any other neighbor is sent the best path that it will not drop itself.
 *
 * Invariants:
 * - Every path that is sent is a true one, with the AS_PATH and CLUSTER_LIST of the way that it
 *   came, and each receiver checks each path for loops. So no membership outlives its last asker,
 *   and a neighbor behind which nobody asks is sent no routes.
 * - A path is preferred to any that it becomes by being passed on, and is picked or not regardless
 *   of the paths that it is preferred to. So the network settles, in one state for any order of
 *   events.
 *
 * tests/test_membership_network.c runs this code over small topologies, against a model of routes.
 */
#ifndef EXT_RTC_MEMBERSHIP_OUTPUT_H
#define EXT_RTC_MEMBERSHIP_OUTPUT_H

#include "bgpd_ext/family/output.h"

/* The operation of struct family. */
struct ext_attr *membership_output(struct ext_peer_af *to, struct ext_dest *dest,
				   struct output_memo *memo, struct export_probe *probe);

#endif
