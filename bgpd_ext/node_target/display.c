// SPDX-License-Identifier: GPL-2.0-or-later
/* Adds a path's Node Targets to bgpd's display of it. */
#include <zebra.h>

#include "lib/json.h"
#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/path_record.h"
#include "bgpd_ext/node_target/start.h"

/* bgpd knows the transitive type, and asks only about the other. */
static int name_community(const uint8_t *community, char *text, size_t size)
{
	struct reader one = reader_of(community, EXT_COMMUNITY_SIZE);
	struct node_target target;

	if (!next_node_target(&one, &target))
		return 0;
	snprintfrr(text, size, "NT:%pI4:non-transitive", &target.identifier);
	return 1;
}

static int show_targets(struct vty *vty, struct json_object *json, struct bgp_path_info *path,
			struct attr *attr)
{
	struct reader communities = attr_ext_communities(attr);
	bool for_others = path_is_for_others(path);
	struct json_object *targets;
	struct node_target target;

	if (!has_node_targets(communities))
		return 0;
	if (!json) {
		if (for_others)
			vty_out(vty, "      Not for this router: its Node Targets name others\n");
		return 0;
	}

	targets = json_object_new_array();
	while (next_node_target(&communities, &target)) {
		struct json_object *item = json_object_new_object();

		json_object_string_addf(item, "identifier", "%pI4", &target.identifier);
		json_object_boolean_add(item, "transitive", target.type == NODE_TARGET_TRANSITIVE);
		json_object_array_add(targets, item);
	}
	json_object_object_add(json, "nodeTargets", targets);
	json_object_boolean_add(json, "forThisRouter", !for_others);
	return 0;
}

void node_target_display_start(void)
{
	hook_register(bgp_ecommunity_str, name_community);
	hook_register(bgp_show_path_detail, show_targets);
}
