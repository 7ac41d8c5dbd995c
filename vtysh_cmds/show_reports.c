// SPDX-License-Identifier: GPL-2.0-or-later
/* "show bgp rpd policy N reports", and its summary. */
#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/host/json.h"
#include "bgpd_ext/rpd/reports/collected.h"
#include "bgpd_ext/rpd/reports/lookup.h"
#include "bgpd_ext/rpd/source/listing.h"
#include "bgpd_ext/wire/ext_community.h"
#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"
#include "vtysh_cmds/show_instances.h"
#include "vtysh_cmds/show_reports.h"

#include "vtysh_cmds/show_reports_clippy.c"

static void count_routers(struct json_object *routers, const char *status, size_t count)
{
	json_object_int_add(routers, status,
			    json_object_get_int64(json_member(routers, status)) + (int64_t)count);
}

struct json_object *reports_summary(struct bgp *bgp, const struct policy_view *view)
{
	struct json_object *json, *routers;
	struct collected collected = {};
	const struct router_report *each;
	struct route_counts routes = {};
	struct traffic_counts traffic = {};

	if (!view->is_stored || !reports_are_expected(bgp, view))
		return NULL;
	json = json_object_new_object();
	routers = json_object_new_object();
	collect_reports(&collected, bgp, view);
	darr_foreach_p (collected.routers, each) {
		count_routers(routers,
			      each->current ? reported_status_name(each->values.status)
					    : "outdated",
			      1);
		if (!each->current)
			continue;
		route_counts_add(&routes, &each->values.routes);
		traffic_counts_add(&traffic, &each->values.traffic);
	}
	if (collected.silent)
		count_routers(routers, "silent", darr_len(collected.silent));
	collected_clear(&collected);
	json_object_object_add(json, "routers", routers);
	route_counts_to_json(&routes, json);
	traffic_counts_to_json(traffic, json);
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
	route_counts_to_json(&report->values.routes, json);
	traffic_counts_to_json(report->values.traffic, json);
	json_object_string_add(json, "time", text_time(report->values.time, time));
	return json;
}

static struct json_object *reports_json(const struct collected *collected)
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
	return json;
}

static bool counts_traffic(struct json_object *routers)
{
	struct json_object_iter router;

	json_object_object_foreachC (routers, router)
		if (json_member(router.val, "moved"))
			return true;
	return false;
}

static void show_table(struct vty *vty, struct json_object *reports)
{
	struct json_object *silent = json_member(reports, "silent");
	bool is_inbound = counts_traffic(json_member(reports, "routers"));
	struct json_object_iter router;

	vty_out(vty, "%-15s  %-11s  %-7s  %9s  %8s  %8s  %8s  %s%-20s  Reason\n", "Router",
		"Status", "Version", "Neighbors", "Changed", "Withheld", "Spared",
		is_inbound ? "   Moved  Unreachable  " : "", "Counted");
	json_object_object_foreachC (json_member(reports, "routers"), router) {
		struct json_object *row = router.val;

		vty_out(vty, "%-15s  %-11s  %-7s  %9s  %8s  %8s  %8s  ", router.key,
			text_of(row, "status"), flag_of(row, "current") ? "current" : "other",
			text_of(row, "neighbors"), text_of(row, "changed"),
			text_of(row, "withheld"), text_of(row, "spared"));
		if (is_inbound)
			vty_out(vty, "%8s  %11s  ", text_of(row, "moved") ?: "-",
				text_of(row, "unreachable") ?: "-");
		vty_out(vty, "%s%s%s\n", text_of(row, "time"), *text_of(row, "reason") ? "  " : "",
			text_of(row, "reason"));
	}
	for (size_t i = 0; i < json_object_array_length(silent); i++)
		vty_out(vty, "%-15s  silent\n",
			json_object_get_string(json_object_array_get_idx(silent, i)));
}

static void note_kind(const struct policy_view *view, void *arg)
{
	struct policy_reports *reports = arg;

	reports->exists = true;
	reports->has_live |= (view->is_stored || view->status == POLICY_EXPIRED) && !view->trial;
}

/* A policy that is not stored has no kind yet, so its edit may be the one that is meant. */
static void collect_for(const struct policy_view *view, void *arg)
{
	struct policy_reports *reports = arg;
	const struct ext_path *own;

	if (view->is_stored && view->trial != reports->trial)
		return;
	reports->awaits_edit |= view->awaits_edit;
	reports->is_held_back |= view->is_held_back;
	if (!view->is_stored)
		return;
	own = report_subject_own_path(reports->bgp, view->key, view->trial);
	reports->is_sent = true;
	reports->is_own_for_all |= own && !has_node_targets(own->received->ext_communities);
	reports->are_expected |= reports_are_expected(reports->bgp, view);
	collect_reports(&reports->collected, reports->bgp, view);
}

void policy_reports_collect(struct policy_reports *reports)
{
	struct policy_span span = policy_span_of(reports->distinguisher);

	listing_visit(reports->bgp, span, note_kind, reports);
	reports->trial |= !reports->has_live;
	listing_visit(reports->bgp, span, collect_for, reports);
}

/* Says why there is no table, if there is none. */
static bool add_absence(struct json_object *json, const struct policy_reports *reports)
{
	if (reports->are_expected || reports->collected.routers)
		return false;
	if (!reports->exists)
		json_object_string_addf(json, "warning", "There is no policy %u",
					reports->distinguisher);
	else if (!reports->is_sent)
		json_object_string_addf(json, "warning", "Policy %u %s, so no router reports on it",
					reports->distinguisher,
					!reports->has_live
						? "is not sent, as a policy or as a trial"
					: reports->trial ? "is not sent as a trial"
							 : "has expired");
	else
		json_object_string_add(
			json, "warning",
			"No report can come: the policy goes out on no session with \"reports\"");
	return true;
}

void policy_reports_show(struct vty *vty, const struct policy_reports *reports, bool json,
			 const char *warning)
{
	struct json_object *answer = reports_json(&reports->collected);
	bool is_absent = add_absence(answer, reports);

	if (warning && (!is_absent || reports->is_held_back))
		json_object_string_add(answer, "warning", warning);
	if (json) {
		vty_json(vty, answer);
		return;
	}
	if (!is_absent)
		show_table(vty, answer);
	if (text_of(answer, "warning"))
		vty_out(vty, "%s%s\n", warning || !reports->exists ? "% " : "",
			text_of(answer, "warning"));
	json_object_put(answer);
}

void policy_reports_clear(struct policy_reports *reports)
{
	collected_clear(&reports->collected);
}

DEFPY(show_rpd_reports, show_rpd_reports_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] rpd policy (0-4294967295)$number [trial$trial] reports [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR
      "Routing Policy Distribution\n"
      "The policies with one distinguisher\n"
      "Distinguisher\n"
      TRIAL_HELP_STR
      "What each router says that it does with it\n"
      JSON_STR)
{
	struct policy_reports reports = { instance_to_show(vty, name, json), number,
					  .trial = trial };

	if (!reports.bgp)
		return CMD_WARNING;
	policy_reports_collect(&reports);
	policy_reports_show(vty, &reports, json, NULL);
	policy_reports_clear(&reports);
	return CMD_SUCCESS;
}

void reports_command_install(void)
{
	install_element(VIEW_NODE, &show_rpd_reports_cmd);
}
