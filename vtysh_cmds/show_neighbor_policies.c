// SPDX-License-Identifier: GPL-2.0-or-later
/* Names, in "show bgp neighbors", the policies that act on a neighbor. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "vtysh_cmds/show_family.h"
#include "vtysh_cmds/show_instances.h"

#define NAMED_MAX 100

static bool has_range_in(const struct policy_targets *targets, afi_t afi)
{
	for (size_t i = 0; i < targets->route_count; i++)
		for (size_t k = 0; k < targets->routes[i].range_count; k++)
			if (family2afi(targets->routes[i].ranges[k].prefix.family) == afi)
				return true;
	return false;
}

static bool acts_on(const struct installed_policy *policy, struct peer *peer, afi_t afi,
		    enum policy_direction direction)
{
	for (size_t i = 0; i < policy->def->rule_count; i++)
		if (rule_acts(policy->rules[i].def, direction) &&
		    installed_rule_selects(&policy->rules[i], peer) &&
		    has_range_in(&policy->rules[i].def->targets, afi))
			return !guard_on_policy(policy, peer);
	return false;
}

/* The first distinguishers, in the order in which the policies act, and the number of all. */
static struct json_object *policies_json(struct peer *peer, afi_t afi,
					 enum policy_direction direction)
{
	struct json_object *numbers = json_object_new_array(), *json;
	int64_t count = 0;

	for (const struct installed_policy *policy = installed_policy_next(peer->bgp, NULL); policy;
	     policy = installed_policy_next(peer->bgp, policy))
		if (acts_on(policy, peer, afi, direction) && count++ < NAMED_MAX)
			json_object_array_add(numbers,
					      json_object_new_int64(policy->key.distinguisher));
	if (!count) {
		json_object_free(numbers);
		return NULL;
	}
	json = json_object_new_object();
	json_object_object_add(json, "policies", numbers);
	json_object_int_add(json, "count", count);
	return json;
}

static void print_policies(struct vty *vty, struct json_object *json)
{
	struct json_object *numbers = json_member(json, "policies");
	int64_t more = json_object_get_int64(json_member(json, "count")) - NAMED_MAX;

	for (size_t i = 0; i < json_object_array_length(numbers); i++)
		vty_out(vty, "%s %s", i ? "," : "",
			json_object_get_string(json_object_array_get_idx(numbers, i)));
	if (more > 0)
		vty_out(vty, " and %jd more", (intmax_t)more);
	vty_out(vty, "\n");
}

/* Returns whether there is any. */
static bool show_in_family(struct vty *vty, struct json_object *families, struct peer *peer,
			   afi_t afi, enum policy_direction direction)
{
	struct json_object *policies = policies_json(peer, afi, direction), *family;
	bool is_inbound = direction == DIRECTION_IN;

	if (!policies)
		return false;
	if (!families) {
		vty_out(vty, " RPD policies for %s %s advertisements:",
			is_inbound ? "incoming" : "outgoing",
			get_afi_safi_str(afi, SAFI_UNICAST, false));
		show_answer(vty, policies, false, print_policies);
		return true;
	}
	family = json_member(families, get_afi_safi_str(afi, SAFI_UNICAST, true));
	if (family)
		json_object_object_add(family, is_inbound ? "rpdInbound" : "rpdOutbound", policies);
	else
		json_object_free(policies);
	return true;
}

int show_neighbor_policies(struct vty *vty, struct peer *peer, struct json_object *json)
{
	bool any = false;

	if (!policies_may_touch(peer) || guards_in_force(peer->bgp)->suspend)
		return 0;
	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
		if (!peer->afc[afi][SAFI_UNICAST])
			continue;
		if (peer->sort == BGP_PEER_EBGP)
			any |= show_in_family(vty, json, peer, afi, DIRECTION_IN);
		any |= show_in_family(vty, json, peer, afi, DIRECTION_OUT);
	}
	if (any && !json)
		vty_out(vty, "\n");
	return 0;
}
