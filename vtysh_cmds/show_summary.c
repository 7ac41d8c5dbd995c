// SPDX-License-Identifier: GPL-2.0-or-later
/* "show bgp ext summary", and the module's families in "show bgp neighbors". */
#include <zebra.h>

#include "lib/termtable.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_debug.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/status.h"
#include "bgpd_ext/settings/neighbor.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/show_family.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/show_summary_clippy.c"

static bool worth_showing(const struct family_status *status)
{
	return status->activated || status->held || status->ignored_updates;
}

static const char *negotiation(json_object *neighbor, json_object *status)
{
	if (flag_of(status, "negotiated"))
		return "negotiated";
	if (!flag_of(status, "activated"))
		return "not activated";
	return strmatch(text_of(neighbor, "state"), "Established") ? "not negotiated"
								   : text_of(neighbor, "state");
}

static const char *end_of_rib(json_object *status)
{
	if (flag_of(status, "endOfRibSent"))
		return flag_of(status, "endOfRibReceived") ? "both" : "sent";
	return flag_of(status, "endOfRibReceived") ? "received" : "none";
}

static json_object *status_json(const struct peer *peer, enum family_id family,
				const struct family_status *status)
{
	json_object *json = json_object_new_object();
	char text[END_OF_RIB_TEXT_SIZE];
	const char *wait = end_of_rib_wait_text(peer, family, text);

	json_object_boolean_add(json, "activated", status->activated);
	json_object_boolean_add(json, "capabilityAdvertised", status->advertised);
	json_object_boolean_add(json, "capabilityReceived", status->received);
	json_object_boolean_add(json, "negotiated", status->negotiated);
	json_object_boolean_add(json, "routeReflectorClient",
				neighbor_setting(peer, SETTING_REFLECTOR_CLIENT, family));
	if (neighbor_setting(peer, SETTING_PROXY, family) && family == FAMILY_RT_CONSTRAINT)
		json_object_boolean_true_add(json, "proxy");
	json_object_boolean_add(json, "gracefulRestart", status->graceful_restart);
	json_object_int_add(json, "longLivedStaleTime", status->long_lived_time);
	json_object_boolean_add(json, "endOfRibSent", status->end_of_rib_sent);
	json_object_boolean_add(json, "endOfRibReceived", status->end_of_rib_received);
	if (wait)
		json_object_string_add(json, "endOfRibWaitsFor", wait);
	json_object_object_add(json, "received", json_object_new_uint64(status->held));
	json_object_object_add(json, "accepted", json_object_new_uint64(status->accepted));
	json_object_object_add(json, "stale", json_object_new_uint64(status->stale));
	json_object_object_add(json, "sent", json_object_new_uint64(status->sent));
	json_object_int_add(json, "limit", status->limit);
	json_object_object_add(json, "refused", json_object_new_uint64(status->refused));
	json_object_object_add(json, "ignoredUpdates",
			       json_object_new_uint64(status->ignored_updates));
	json_object_object_add(json, "treatedAsWithdraw",
			       json_object_new_uint64(status->withdrawn_updates));
	if (status->last_reason)
		json_object_string_add(json, "lastReason", status->last_reason);
	return json;
}

static void show_status(struct vty *vty, const struct peer *peer, enum family_id family,
			json_object *status)
{
	bool received = flag_of(status, "capabilityReceived");
	bool restarts = flag_of(status, "gracefulRestart");

	vty_out(vty, " For address family: %s\n", family_name(family));
	vty_out(vty, "  Capability: %s\n",
		flag_of(status, "capabilityAdvertised")
			? (received ? "advertised and received" : "advertised")
			: (received ? "received" : "not exchanged"));
	if (flag_of(status, "routeReflectorClient"))
		vty_out(vty, "  Route-Reflector Client\n");
	if (neighbor_setting(peer, SETTING_SEND_ONLY, family))
		vty_out(vty, "  Send-only: its own routes are ignored\n");
	if (restarts || flag_of(status, "longLivedStaleTime"))
		vty_out(vty, "  Graceful restart: %u seconds, then long-lived for %s\n",
			restarts ? peer->v_gr_restart : 0, text_of(status, "longLivedStaleTime"));
	vty_out(vty, "  End-of-RIB: %s\n", end_of_rib(status));
	vty_out(vty, "  %s received, %s accepted, %s stale, %s sent; the limit is %s\n",
		text_of(status, "received"), text_of(status, "accepted"), text_of(status, "stale"),
		text_of(status, "sent"), text_of(status, "limit"));
	if (text_of(status, "lastReason"))
		vty_out(vty,
			"  %s UPDATEs ignored, %s treated as withdrawals, %s routes refused; last: %s\n",
			text_of(status, "ignoredUpdates"), text_of(status, "treatedAsWithdraw"),
			text_of(status, "refused"), text_of(status, "lastReason"));
	vty_out(vty, "\n");
}

int show_neighbor_families(struct vty *vty, struct peer *peer, json_object *json)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct family_status status;
		json_object *shown;

		family_status(peer, family, &status);
		if (!worth_showing(&status))
			continue;
		shown = status_json(peer, family, &status);
		if (json)
			json_object_object_add(json, family_json_name(family),
					       json_object_get(shown));
		else
			show_status(vty, peer, family, shown);
		json_object_put(shown);
	}
	return 0;
}

static json_object *summary_json(struct bgp *bgp)
{
	json_object *json = json_object_new_object(), *neighbors = json_object_new_object();
	char text[END_OF_RIB_TEXT_SIZE];
	const char *wait = end_of_rib_update_delay_text(bgp, text);
	struct listnode *node;
	struct peer *peer;

	json_object_string_addf(json, "routerId", "%pI4", &bgp->router_id);
	json_object_int_add(json, "as", bgp->as);
	if (wait)
		json_object_string_add(json, "updateDelayWaitsFor", wait);
	json_object_object_add(json, "neighbors", neighbors);
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		json_object *families = json_object_new_object(), *neighbor;

		if (CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE))
			show_neighbor_families(NULL, peer, families);
		if (!json_object_object_length(families)) {
			json_object_free(families);
			continue;
		}
		neighbor = json_object_new_object();
		json_object_int_add(neighbor, "remoteAs", peer->as);
		json_object_string_add(neighbor, "state",
				       lookup_msg(bgp_status_msg, peer->connection->status, NULL));
		json_object_object_add(neighbor, "families", families);
		json_object_object_add(neighbors, peer->host, neighbor);
	}
	return json;
}

static void add_rows(struct ttable *table, const char *name, json_object *neighbor)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		json_object *status = json_member(json_member(neighbor, "families"),
						  family_json_name(family));

		if (status)
			ttable_add_row(table, "%s|%s|%s|%s|%s|%s|%s|%s|%s|%s", name,
				       family_name(family), negotiation(neighbor, status),
				       text_of(status, "received"), text_of(status, "accepted"),
				       text_of(status, "stale"), text_of(status, "sent"),
				       end_of_rib(status), text_of(status, "ignoredUpdates"),
				       text_of(status, "lastReason") ?: "-");
	}
}

static void show_waits(struct vty *vty, const char *name, json_object *neighbor)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		json_object *status = json_member(json_member(neighbor, "families"),
						  family_json_name(family));

		if (status && text_of(status, "endOfRibWaitsFor"))
			vty_out(vty, "End-of-RIB for %s to %s is waiting for %s\n",
				family_name(family), name, text_of(status, "endOfRibWaitsFor"));
	}
}

static void show_table(struct vty *vty, json_object *summary)
{
	struct ttable *table = ttable_new(&ttable_styles[TTSTYLE_BLANK]);
	struct json_object_iter neighbor;

	ttable_add_row(
		table,
		"Neighbor|Family|State|Received|Accepted|Stale|Sent|End-of-RIB|Ignored|Last reason");
	json_object_object_foreachC (json_member(summary, "neighbors"), neighbor)
		add_rows(table, neighbor.key, neighbor.val);

	if (table->nrows > 1) {
		char *text = ttable_dump(table, "\n");

		vty_out(vty, "%s", text);
		XFREE(MTYPE_TMP_TTABLE, text);
	} else {
		vty_out(vty, "No neighbor has one of the module's families activated\n");
	}
	ttable_del(table);

	json_object_object_foreachC (json_member(summary, "neighbors"), neighbor)
		show_waits(vty, neighbor.key, neighbor.val);
	if (text_of(summary, "updateDelayWaitsFor"))
		vty_out(vty, "update-delay is waiting for %s\n",
			text_of(summary, "updateDelayWaitsFor"));
}

static int show_summary(struct vty *vty, struct bgp *bgp, bool json, const void *arg)
{
	if (!json)
		vty_out(vty, "BGP router identifier %pI4, local AS number %s\n\n", &bgp->router_id,
			bgp->as_pretty);
	return show_answer(vty, summary_json(bgp), json, show_table);
}

DEFPY(show_ext_summary, show_ext_summary_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext summary [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR
      "The module's families with each neighbor\n"
      JSON_STR)
{
	return show_instances(vty, name, json, show_summary, NULL);
}

void show_summary_install(void)
{
	install_element(VIEW_NODE, &show_ext_summary_cmd);
}
