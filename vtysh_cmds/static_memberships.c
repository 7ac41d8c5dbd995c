// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands for static memberships. */
#include <zebra.h>

#include "lib/northbound_cli.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/northbound/model.h"
#include "bgpd_ext/settings/running_data.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/text.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

#include "vtysh_cmds/static_memberships_clippy.c"

struct membership_list {
	const char *container, *leaf;
	const char *(*fault)(const char *text);
	bool (*same)(const char *a, const char *b);
};

static bool same_route_target(const char *a, const char *b)
{
	struct rt_membership x, y;

	return !rt_membership_parse(a, &x) && !rt_membership_parse(b, &y) && x.length == y.length &&
	       !memcmp(x.target, y.target, sizeof(x.target));
}

static bool same_bitmask(const char *a, const char *b)
{
	struct bitmask_target x, y;

	return !bitmask_parse(a, &x) && !bitmask_parse(b, &y) && bitmask_same(&x, &y);
}

static int change_membership(struct vty *vty, struct bgp *bgp, const struct membership_list *list,
			     const char *text, bool no)
{
	char xpath[XPATH_MAXLEN];
	const char *error;

	snprintf(xpath, sizeof(xpath), INSTANCE_XPATH "/%s/%s[.='%s']", instance_name(bgp),
		 list->container, list->leaf, text);
	if (!running_data_is_open(vty)) {
		nb_cli_enqueue_change(vty, xpath, no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
		return nb_cli_apply_changes(vty, NULL);
	}
	error = running_data_change(vty, xpath, no, NULL);
	if (error)
		vty_out(vty, "%% %s %s: %s\n", list->leaf, text, error);
	else
		memberships_read_later(bgp);
	return error ? CMD_WARNING_CONFIG_FAILED : CMD_SUCCESS;
}

/*
 * A membership is kept as it was typed, or frr-reload.py would remove and add it on every run. So
 * "no" looks for the other ways of writing it, unless it names one exactly.
 */
static int edit_membership(struct vty *vty, const struct membership_list *list, const char *text,
			   bool no)
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	const char *fault = list->fault(text);
	struct lyd_node *node, *next;
	char path[XPATH_MAXLEN];

	if (fault) {
		vty_out(vty, "%% %s %s: %s\n", list->leaf, text, fault);
		return CMD_WARNING_CONFIG_FAILED;
	}
	snprintf(path, sizeof(path), "%s/%s[.='%s']", list->container, list->leaf, text);
	if (!no || instance_data(vty->candidate_config, bgp, path))
		return change_membership(vty, bgp, list, text, no);
	LY_LIST_FOR_SAFE (lyd_child(instance_data(vty->candidate_config, bgp, list->container)),
			  next, node) {
		if (list->same(text, lyd_get_value(node)))
			change_membership(vty, bgp, list, lyd_get_value(node), true);
		vty->num_cfg_changes = 0;
	}
	return CMD_SUCCESS;
}

DEFPY_YANG(ext_route_target, ext_route_target_cmd,
	   "[no] route-target TARGET$target",
	   NO_STR
	   "Ask the neighbors for the routes with a route target\n"
	   "AS:N, A.B.C.D:N or es-import:MAC, with an optional /LENGTH of the NLRI, up to 96\n")
{
	static const struct membership_list list = { "rt-constraint", "route-target",
						     route_target_fault, same_route_target };

	return edit_membership(vty, &list, target, no);
}

DEFPY_YANG(ext_bitmask_membership, ext_bitmask_membership_cmd,
	   "[no] bitmask-rt TARGET$target",
	   NO_STR
	   "Ask the neighbors for the routes that match a Bitmask Route Target\n"
	   "GA:LA:0xMASK, where GA is an AS, an IPv4 address or an [IPv6 address]\n")
{
	static const struct membership_list list = { "bitmask-constraint", "bitmask-rt",
						     bitmask_membership_fault, same_bitmask };

	return edit_membership(vty, &list, target, no);
}

#define EVPN_AUTO_STR                                                                              \
	"The memberships for EVPN's automatic import targets\n"                                    \
	"Ask only for the targets derived in these ASes, and not for every route\n"
#define EVPN_AUTO_PATH "rt-constraint/evpn-auto-as"

/* An empty list removes the line. */
static int set_evpn_ases(struct vty *vty, const struct bgp *bgp, const char *text)
{
	uint32_t ases[EVPN_ASES_MAX];

	if (*text && !evpn_ases_parse(text, ases)) {
		vty_out(vty, "%% " EVPN_ASES_FAULT "\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	nb_cli_enqueue_change(vty, ".", *text ? NB_OP_MODIFY : NB_OP_DESTROY, text);
	return nb_cli_apply_changes(vty, INSTANCE_XPATH "/" EVPN_AUTO_PATH, instance_name(bgp));
}

DEFPY_YANG(ext_evpn_auto, ext_evpn_auto_cmd,
	   "evpn-auto as ASNUM...",
	   EVPN_AUTO_STR "An AS of the fabric\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	char *text = argv_concat(argv, argc, 2);
	int result = set_evpn_ases(vty, bgp, text);

	XFREE(MTYPE_TMP, text);
	return result;
}

static bool is_among(uint32_t as, struct cmd_token **words, int count)
{
	uint32_t given;

	for (int i = 0; i < count; i++) {
		const char *text = words[i]->arg;

		if (scan_as(&text, &given) && given == as)
			return true;
	}
	return false;
}

DEFPY_YANG(ext_no_evpn_ases, ext_no_evpn_ases_cmd,
	   "no evpn-auto as ASNUM...",
	   NO_STR EVPN_AUTO_STR "An AS to take off the list\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	const struct lyd_node *leaf = instance_data(vty->candidate_config, bgp, EVPN_AUTO_PATH);
	char kept[EVPN_ASES_MAX * sizeof("4294967295 ")] = "";
	uint32_t ases[EVPN_ASES_MAX];
	size_t count = leaf ? evpn_ases_parse(lyd_get_value(leaf), ases) : 0, length = 0;

	for (size_t i = 0; i < count; i++)
		if (!is_among(ases[i], argv + 3, argc - 3))
			length += snprintf(kept + length, sizeof(kept) - length, "%s%u",
					   length ? " " : "", ases[i]);
	return set_evpn_ases(vty, bgp, kept);
}

DEFPY_YANG(ext_no_evpn_auto, ext_no_evpn_auto_cmd,
	   "no evpn-auto [as]",
	   NO_STR EVPN_AUTO_STR)
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);

	return set_evpn_ases(vty, bgp, "");
}

void membership_commands_install(void)
{
	install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), &ext_route_target_cmd);
	install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), &ext_evpn_auto_cmd);
	install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), &ext_no_evpn_ases_cmd);
	install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), &ext_no_evpn_auto_cmd);
	install_element(FAMILY_NODE(FAMILY_BITMASK_CONSTRAINT), &ext_bitmask_membership_cmd);
}
