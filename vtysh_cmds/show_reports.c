// SPDX-License-Identifier: GPL-2.0-or-later
/* "show bgp rpd policy N reports", and its summary. */
#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/host/json.h"
#include "bgpd_ext/rpd/reports/collected.h"
#include "bgpd_ext/rpd/source/command_policies.h"
#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"
#include "vtysh_cmds/show_instances.h"
#include "vtysh_cmds/show_reports.h"

#include "vtysh_cmds/show_reports_clippy.c"

static void add_to(struct json_object *json, const char *key, uint64_t count)
{
	json_object_object_add(json, key,
			       json_object_new_uint64(
				       json_object_get_uint64(json_member(json, key)) + count));
}

static void add_routes(struct json_object *json, const struct route_counts *routes)
{
	add_to(json, "changed", routes->changed);
	add_to(json, "withheld", routes->withheld);
	add_to(json, "spared", routes->spared);
}

struct json_object *reports_summary(struct bgp *bgp, const struct policy_view *view)
{
	struct json_object *json, *routers;
	struct collected collected = {};
	const struct router_report *each;

	if (!view->is_stored || !reports_are_expected(bgp, view))
		return NULL;
	json = json_object_new_object();
	routers = json_object_new_object();
	json_object_object_add(json, "routers", routers);
	add_routes(json, &(struct route_counts){});
	collect_reports(&collected, bgp, view);
	darr_foreach_p (collected.routers, each) {
		add_to(routers,
		       each->current ? reported_status_name(each->values.status) : "outdated", 1);
		if (each->current)
			add_routes(json, &each->values.routes);
	}
	if (collected.silent)
		add_to(routers, "silent", darr_len(collected.silent));
	collected_clear(&collected);
	return json;
}

static struct json_object *report_json(const struct router_report *report)
{
	struct json_object *json = json_object_new_object();
	char reason[ESCAPED_SIZE(UINT8_MAX)], time[TIME_TEXT_SIZE];

	json_object_string_add(json, "status", reported_status_name(report->values.status));
	json_object_string_add(json, "reason",
			       text_escape(report->values.reason, reason, sizeof(reason)));
	json_object_boolean_add(json, "current", report->current);
	json_object_int_add(json, "neighbors", report->values.neighbors);
	add_routes(json, &report->values.routes);
	json_object_string_add(json, "time", text_time(report->values.time, time));
	return json;
}

static void show_json(struct vty *vty, const struct collected *collected)
{
	struct json_object *json = json_object_new_object(), *routers = json_object_new_object();
	struct json_object *silent = json_object_new_array();

	for (uint i = 0; i < darr_len(collected->routers); i++)
		json_object_object_addf(routers, report_json(&collected->routers[i]), "%pI4",
					&collected->routers[i].router);
	for (uint i = 0; i < darr_len(collected->silent); i++)
		json_array_string_addf(silent, "%pI4", &collected->silent[i]);
	json_object_object_add(json, "routers", routers);
	json_object_object_add(json, "silent", silent);
	vty_json(vty, json);
}

static void show_table(struct vty *vty, const struct collected *collected)
{
	vty_out(vty, "%-15s  %-11s  %-7s  %9s  %8s  %8s  %8s  %-20s  Reason\n", "Router", "Status",
		"Version", "Neighbors", "Changed", "Withheld", "Spared", "Counted");
	for (uint i = 0; i < darr_len(collected->routers); i++) {
		struct json_object *row = report_json(&collected->routers[i]);

		vty_out(vty, "%-15pI4  %-11s  %-7s  %9s  %8s  %8s  %8s  %s%s%s\n",
			&collected->routers[i].router, text_of(row, "status"),
			collected->routers[i].current ? "current" : "other",
			text_of(row, "neighbors"), text_of(row, "changed"),
			text_of(row, "withheld"), text_of(row, "spared"), text_of(row, "time"),
			*text_of(row, "reason") ? "  " : "", text_of(row, "reason"));
		json_object_put(row);
	}
	for (uint i = 0; i < darr_len(collected->silent); i++)
		vty_out(vty, "%-15pI4  silent\n", &collected->silent[i]);
}

struct search {
	struct bgp *bgp;
	uint32_t distinguisher;
	bool found, is_sent, expects;
	struct collected collected;
};

static void note_policy(const struct policy_view *view, void *arg)
{
	struct search *search = arg;

	if (view->key->distinguisher != search->distinguisher)
		return;
	search->found = true;
	if (!view->is_stored)
		return;
	search->is_sent = true;
	search->expects |= reports_are_expected(search->bgp, view);
	collect_reports(&search->collected, search->bgp, view);
}

DEFPY(show_rpd_reports, show_rpd_reports_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] rpd policy (0-4294967295)$number reports [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR
      "Routing Policy Distribution\n"
      "The policies with one distinguisher\n"
      "Distinguisher\n"
      "What each router says that it does with it\n"
      JSON_STR)
{
	struct search search = { .bgp = instance_to_show(vty, name, json),
				 .distinguisher = number };

	if (!search.bgp)
		return CMD_WARNING;
	all_policies_visit(search.bgp, policy_span_of(number), note_policy, &search);
	if (json)
		show_json(vty, &search.collected);
	else if (!search.found)
		vty_out(vty, "%% There is no policy %s\n", number_str);
	else if (!search.is_sent)
		vty_out(vty,
			"Policy %s is not sent, as a policy or as a trial, so no router reports on it\n",
			number_str);
	else if (!search.expects && !search.collected.routers)
		vty_out(vty,
			"No report can come: the policy goes out on no session with \"reports\"\n");
	else
		show_table(vty, &search.collected);
	collected_clear(&search.collected);
	return CMD_SUCCESS;
}

void reports_command_install(void)
{
	install_element(VIEW_NODE, &show_rpd_reports_cmd);
}
