// SPDX-License-Identifier: GPL-2.0-or-later
/* The target that "show bgp ext routes" looks for, in bgpd's families and the module's alike. */
#ifndef EXT_VTYSH_CMDS_TARGET_QUERY_H
#define EXT_VTYSH_CMDS_TARGET_QUERY_H

#include "bgpd_ext/wire/membership.h"

struct vty;

#define ROUTES_WITH_TARGET_STR "The routes that carry a target\n"
#define TARGET_QUERY_HELP_STR                                                                      \
	"With a Node Target of either type\n"                                                      \
	"BGP Identifier\n"                                                                         \
	"With a route target\n"                                                                    \
	"AS:N, A.B.C.D:N or es-import:MAC, with an optional /LENGTH\n"                             \
	"With a Bitmask Route Target that matches\n"                                               \
	"GA:LA:mask\n"

/* All zero matches every route. */
struct target_query {
	enum {
		QUERY_ANY,
		QUERY_NODE,
		QUERY_ROUTE_TARGET,
		QUERY_BITMASK
	} kind;
	struct in_addr node;
	struct rt_membership route_target;
	struct bitmask_target bitmask;
};

/* One of the three texts is given. Says what is wrong with it, and then returns false. */
bool target_query_parse(struct target_query *query, struct vty *vty, bool json, const char *node,
			const char *route_target, const char *bitmask);

/* Takes the values of the two attributes. */
bool target_query_matches(const struct target_query *query, struct reader ext_communities,
			  struct reader containers);

#endif
