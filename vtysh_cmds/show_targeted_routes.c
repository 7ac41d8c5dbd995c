// SPDX-License-Identifier: GPL-2.0-or-later
/* "show bgp ext routes", in bgpd's own families. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_rd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/host/cursor.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/path_record.h"
#include "bgpd_ext/host/transit.h"
#include "bgpd_ext/targets/target_index.h"
#include "vtysh_cmds/export_commands.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/show_instances.h"
#include "vtysh_cmds/target_query.h"

#include "vtysh_cmds/show_targeted_routes_clippy.c"

#define DESTS_PER_CLOCK_READ 32

struct route_search {
	struct long_answer answer;
	struct target_query query;
	struct cursor cursor;
	size_t count;
};

static struct json_object *path_json(const struct bgp_path_info *path, const struct bgp *bgp)
{
	struct json_object *json = json_object_new_object();
	const struct bgp_dest *distinguisher = path->net->pdest;
	char rd[RD_ADDRSTRLEN];

	json_object_string_addf(json, "prefix", "%pFX", bgp_dest_get_prefix(path->net));
	if (distinguisher) {
		prefix_rd2str((const struct prefix_rd *)bgp_dest_get_prefix(distinguisher), rd,
			      sizeof(rd), bgp->asnotation);
		json_object_string_add(json, "rd", rd);
	}
	json_object_string_add(json, "from",
			       path->peer == bgp->peer_self ? "local" : path->peer->host);
	json_object_boolean_add(json, "best", CHECK_FLAG(path->flags, BGP_PATH_SELECTED));
	json_object_boolean_add(json, "forThisRouter", !path_is_for_others(path));
	return json;
}

static void show_path(struct route_search *search, struct vty *out,
		      const struct bgp_path_info *path)
{
	struct json_object *json = path_json(path, search->answer.bgp);

	if (search->answer.json) {
		vty_out(out, "%s", search->count++ ? "," : "{\"routes\":[\n");
		vty_json_no_pretty(out, json);
		return;
	}
	if (!search->count++)
		vty_out(out, "Status codes: > best, o for other routers\n\n  %-22s %-16s %s\n",
			"Route distinguisher", "From", "Route");
	vty_out(out, "%c %-22s %-16s %s\n",
		flag_of(json, "best")		 ? '>'
		: flag_of(json, "forThisRouter") ? ' '
						 : 'o',
		text_of(json, "rd") ?: "-", text_of(json, "from"), text_of(json, "prefix"));
	json_object_free(json);
}

static bool search_step(struct long_answer *answer, struct vty *out, const struct slice *slice)
{
	struct route_search *search = container_of(answer, struct route_search, answer);
	struct bgp_dest *dest;

	for (uint seen = 1; (dest = cursor_next(&search->cursor)); seen++) {
		for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
		     path = path->next)
			if (BGP_PATH_COUNTABLE(path) &&
			    target_query_matches(&search->query, attr_ext_communities(path->attr),
						 attr_containers(path->attr)))
				show_path(search, out, path);
		bgp_dest_unlock_node(dest);
		if (seen % DESTS_PER_CLOCK_READ == 0 && slice_is_over(slice))
			return false;
	}
	if (answer->json)
		vty_out(out, "%s]}\n", search->count ? "" : "{\"routes\":[");
	else
		vty_out(out, "%sDisplayed %zu paths\n", search->count ? "\n" : "", search->count);
	return true;
}

static void search_release(struct long_answer *answer)
{
	struct route_search *search = container_of(answer, struct route_search, answer);

	cursor_close(&search->cursor);
	XFREE(MTYPE_TMP, search);
}

DEFPY(show_ext_routes, show_ext_routes_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext routes"
      " <<ipv4|ipv6>$afi_name <unicast|multicast|vpn|labeled-unicast|flowspec>$safi_name|l2vpn evpn>"
      " <node-target A.B.C.D$node|route-target TARGET$target|bitmask-rt TARGET$bitmask>"
      " [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR ROUTES_WITH_TARGET_STR
      BGP_AFI_HELP_STR
      "Unicast\n"
      "Multicast\n"
      "VPN\n"
      "Labeled unicast\n"
      "Flowspec\n"
      "Layer 2 VPN\n"
      "Ethernet VPN\n"
      TARGET_QUERY_HELP_STR JSON_STR)
{
	afi_t afi = afi_name ? bgp_vty_afi_from_str(afi_name) : AFI_L2VPN;
	safi_t safi = table_safi(safi_name ? bgp_vty_safi_from_str(safi_name) : SAFI_EVPN);
	struct bgp *bgp = instance_to_show(vty, name, json);
	struct route_search *search;
	struct target_query query;

	if (!bgp || !target_query_parse(&query, vty, json, node_str, target, bitmask))
		return CMD_WARNING;
	search = XMALLOC(MTYPE_TMP, sizeof(*search));
	*search = (struct route_search){
		.answer = { vty, bgp, json, search_step, search_release,
			    .interrupted = "The instance went during the search" },
		.query = query,
	};
	if (query.kind != QUERY_NODE || !target_index_is_empty(target_index_find(bgp, afi, safi)))
		cursor_over_table(&search->cursor, bgp->rib[afi][safi]);
	return long_answer_serve(&search->answer);
}

void targeted_routes_command_install(void)
{
	install_element(VIEW_NODE, &show_ext_routes_cmd);
}
