// SPDX-License-Identifier: GPL-2.0-or-later
/* Assigns the callbacks to the nodes of the model. */
#include <zebra.h>

#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/northbound/cli_show.h"

/* Northbound insists on these even where an apply_finish callback does all the work. */
static int created(struct nb_cb_create_args *args)
{
	return NB_OK;
}

static int modified(struct nb_cb_modify_args *args)
{
	return NB_OK;
}

static int destroyed(struct nb_cb_destroy_args *args)
{
	return NB_OK;
}

static int instance_create(struct nb_cb_create_args *args)
{
	if (args->event != NB_EV_VALIDATE || instance_of(args->dnode))
		return NB_OK;
	snprintf(args->errmsg, args->errmsg_len,
		 "there is no BGP instance for VRF %s: configure \"router bgp\" first",
		 lyd_get_value(lyd_child(args->dnode)));
	return NB_ERR_VALIDATION;
}

static int instance_destroy(struct nb_cb_destroy_args *args)
{
	struct bgp *bgp = instance_of(args->dnode);

	if (args->event == NB_EV_APPLY && bgp)
		memberships_clear(bgp);
	return NB_OK;
}

#define STATE_LIST_CALLBACKS(list)                                                                 \
	static const void *next_##list(struct nb_cb_get_next_args *args)                           \
	{                                                                                          \
		return state_next(args, #list);                                                    \
	}                                                                                          \
	static const void *find_##list(struct nb_cb_lookup_entry_args *args)                       \
	{                                                                                          \
		return state_find(args, #list);                                                    \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

STATE_LIST_CALLBACKS(policy);
STATE_LIST_CALLBACKS(report);
STATE_LIST_CALLBACKS(neighbor);
STATE_LIST_CALLBACKS(family);
STATE_LIST_CALLBACKS(constraint);
STATE_LIST_CALLBACKS(membership);

/* clang-format off */
#define NODE(path, ...) { .xpath = ROOT_XPATH path, .cbs = { __VA_ARGS__ } }
#define CODE_POINT(name) \
	NODE("/code-points/" name, .modify = code_point_modify, .cli_show = code_point_show)
#define CALLBACK_SWITCH .create = policy_field_create
#define CALLBACK_VALUE .modify = policy_field_modify
#define CALLBACK_SEQUENCE .modify = policy_field_modify
#define CALLBACK_SET .create = policy_field_create
#define FIELD(id, name, part, form, type, keywords, syntax, yang, ...) \
	NODE("/instance/rpd/policy/" yang, CALLBACK_##form, .destroy = policy_destroy, \
	     .cli_show = policy_field_show),
#define STATE_LIST(path, list) \
	NODE("/state/instance" path, .get_next = next_##list, .lookup_entry = find_##list, \
	     .get_keys = state_keys)
#define STATE_LEAF(path) NODE("/state/instance" path, .get_elem = state_leaf)

const struct frr_yang_module_info model_info = {
	.name = "frr-bgp-ext",
	.nodes = {
		/* First, since what follows is encoded with them. */
		{ .xpath = CODE_POINTS_XPATH, .cbs.apply_finish = code_points_finish,
		  .priority = NB_DFLT_PRIORITY - 1 },
		CODE_POINT("container-attribute"),
		CODE_POINT("rpd-set"),
		CODE_POINT("rpd-deny"),
		CODE_POINT("rpd-extended-set"),
		CODE_POINT("rpd-extended-deny"),
		CODE_POINT("atom-route"),
		CODE_POINT("atom-med"),
		CODE_POINT("atom-as-path"),
		CODE_POINT("atom-community"),
		CODE_POINT("atom-large-community"),
		CODE_POINT("atom-direction"),
		CODE_POINT("atom-vrf"),
		CODE_POINT("atom-peer-group"),
		CODE_POINT("atom-peer-interface"),
		CODE_POINT("atom-peer-type"),
		CODE_POINT("atom-local-preference"),
		CODE_POINT("match-ipv4"),
		CODE_POINT("match-ipv6"),
		CODE_POINT("match-as-path"),
		CODE_POINT("match-community"),
		CODE_POINT("match-large-community"),
		CODE_POINT("match-back-references"),
		CODE_POINT("metadata-container"),
		CODE_POINT("bitmask-container"),
		CODE_POINT("bitmask-as"),
		CODE_POINT("bitmask-ipv4"),
		CODE_POINT("bitmask-ipv6"),
		CODE_POINT("bitmask-safi"),
		CODE_POINT("reports-safi"),
		CODE_POINT("membership-paths-capability"),
		CODE_POINT("membership-paths-attribute"),
		NODE("/code-points/container-length-includes-header", .create = created,
		     .destroy = destroyed, .cli_show = container_length_show),
		NODE("/code-points/container-format-wide-12", .create = created,
		     .destroy = destroyed, .cli_show = container_format_show),

		NODE("/route-target-list", .create = created, .destroy = route_target_list_destroy,
		     .apply_finish = route_target_list_finish),
		NODE("/route-target-list/entry", .create = created, .destroy = destroyed,
		     .cli_cmp = list_entry_order, .cli_show = list_entry_show),
		NODE("/route-target-list/entry/action", .modify = modified),
		NODE("/route-target-list/entry/target", .modify = list_target_modify),

		NODE("/instance", .create = instance_create, .destroy = instance_destroy,
		     .flags = F_NB_CB_DESTROY_RECURSE, .cli_show = instance_show,
		     .cli_show_end = instance_show_end),
		NODE("/instance/rpd", .flags = F_NB_CB_DESTROY_RECURSE, .cli_show = family_show,
		     .cli_show_end = family_show_end),
		NODE("/instance/rpd/local-preference", .modify = controller_setting_modify,
		     .destroy = controller_setting_destroy, .cli_show = family_line_show),
		NODE("/instance/rpd/send-metadata", .create = controller_setting_create,
		     .destroy = controller_setting_destroy, .cli_show = family_line_show),
		NODE("/instance/rpd/policy-file", .modify = policy_file_modify,
		     .destroy = policy_file_destroy, .cli_show = family_line_show),
		NODE("/instance/rpd/policy", .create = created, .destroy = policy_destroy),
#include "bgpd_ext/rpd/source/fields.def"
		/* clang-format off */

		NODE("/instance/rt-constraint", .apply_finish = rt_constraint_finish,
		     .cli_show = family_show, .cli_show_end = family_show_end),
		NODE("/instance/rt-constraint/route-target", .create = route_target_create,
		     .destroy = destroyed, .cli_show = family_line_show),
		NODE("/instance/rt-constraint/external-paths", .modify = modified,
		     .destroy = destroyed, .cli_show = family_line_show),
		NODE("/instance/rt-constraint/evpn-auto-as", .modify = evpn_auto_modify,
		     .destroy = destroyed, .cli_show = evpn_auto_show),
		NODE("/instance/bitmask-constraint", .apply_finish = bitmask_constraint_finish,
		     .cli_show = family_show, .cli_show_end = family_show_end),
		NODE("/instance/bitmask-constraint/bitmask-rt", .create = bitmask_membership_create,
		     .destroy = destroyed, .cli_show = family_line_show),

		NODE("/state/instance", .get_next = state_next_instance,
		     .lookup_entry = state_find_instance, .get_keys = state_keys),
		STATE_LEAF("/vrf"),
		STATE_LEAF("/reflect-targeted"),
		STATE_LEAF("/rpd-suspend"),
		STATE_LEAF("/rpd-restrict-prefix-list"),
		STATE_LEAF("/rpd-restrict-prepend"),
		STATE_LEAF("/rpd-allow-community-list"),
		STATE_LEAF("/rpd-allow-large-community-list"),
		STATE_LEAF("/rpd-allow-inbound"),
		STATE_LEAF("/rpd-allow-inbound-prefix-list"),
		STATE_LEAF("/rpd-import-vrf-default"),
		STATE_LIST("/policy", policy),
		STATE_LEAF("/policy/distinguisher"),
		STATE_LEAF("/policy/peer"),
		STATE_LEAF("/policy/from"),
		STATE_LEAF("/policy/status"),
		STATE_LEAF("/policy/reason"),
		STATE_LEAF("/policy/stale"),
		STATE_LEAF("/policy/limit-hits"),
		STATE_LEAF("/policy/expression-off"),
		STATE_LEAF("/policy/trial"),
		STATE_LEAF("/policy/age"),
		STATE_LEAF("/policy/description"),
		STATE_LEAF("/policy/expires"),
		STATE_LEAF("/policy/originator"),
		STATE_LEAF("/policy/edited"),
		STATE_LEAF("/policy/own-copy-lost"),
		STATE_LEAF("/policy/own-copy-differs"),
		STATE_LIST("/policy/report", report),
		STATE_LEAF("/policy/report/router"),
		STATE_LEAF("/policy/report/status"),
		STATE_LEAF("/policy/report/reason"),
		STATE_LEAF("/policy/report/current"),
		STATE_LEAF("/policy/report/neighbors"),
		STATE_LEAF("/policy/report/changed"),
		STATE_LEAF("/policy/report/withheld"),
		STATE_LEAF("/policy/report/spared"),
		STATE_LEAF("/policy/report/moved"),
		STATE_LEAF("/policy/report/unreachable"),
		STATE_LEAF("/policy/report/time"),
		STATE_LIST("/neighbor", neighbor),
		STATE_LEAF("/neighbor/name"),
		STATE_LEAF("/neighbor/node-target-transit"),
		STATE_LEAF("/neighbor/node-target-strip"),
		STATE_LEAF("/neighbor/rpd-exempt"),
		STATE_LEAF("/neighbor/inside-domain"),
		STATE_LEAF("/neighbor/proxy-route-targets"),
		STATE_LIST("/neighbor/family", family),
		STATE_LEAF("/neighbor/family/name"),
		STATE_LEAF("/neighbor/family/route-reflector-client"),
		STATE_LEAF("/neighbor/family/maximum-prefix"),
		STATE_LEAF("/neighbor/family/send-only"),
		STATE_LEAF("/neighbor/family/redundancy-group"),
		STATE_LEAF("/neighbor/family/default-originate"),
		STATE_LEAF("/neighbor/family/default-only"),
		STATE_LEAF("/neighbor/family/send-local-only"),
		STATE_LEAF("/neighbor/family/route-target-list-in"),
		STATE_LEAF("/neighbor/family/route-target-list-out"),
		STATE_LEAF("/neighbor/family/negotiated"),
		STATE_LEAF("/neighbor/family/end-of-rib-sent"),
		STATE_LEAF("/neighbor/family/end-of-rib-received"),
		STATE_LEAF("/neighbor/family/received"),
		STATE_LEAF("/neighbor/family/accepted"),
		STATE_LEAF("/neighbor/family/stale"),
		STATE_LEAF("/neighbor/family/sent"),
		STATE_LEAF("/neighbor/family/ignored-updates"),
		STATE_LEAF("/neighbor/family/withdrawn-updates"),
		STATE_LEAF("/neighbor/family/last-reason"),
		STATE_LIST("/neighbor/constraint", constraint),
		STATE_LEAF("/neighbor/constraint/family"),
		STATE_LEAF("/neighbor/constraint/enabled"),
		STATE_LEAF("/neighbor/constraint/no-rt-send"),
		STATE_LIST("/membership", membership),
		STATE_LEAF("/membership/family"),
		STATE_LEAF("/membership/target"),
		STATE_LEAF("/membership/origin-as"),
		STATE_LEAF("/membership/from"),
		STATE_LEAF("/membership/best"),
		STATE_LEAF("/membership/stale"),
		{},
	},
};
/* clang-format on */
