// SPDX-License-Identifier: GPL-2.0-or-later
/* The "show bgp rpd" command. Its text is made from its JSON, so the two cannot disagree. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/json.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/host/json.h"
#include "bgpd_ext/rpd/source/command_policies.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/policy_json.h"
#include "vtysh_cmds/show_instances.h"
#include "vtysh_cmds/show_reports.h"

#include "vtysh_cmds/show_policies_clippy.c"

struct request {
	struct vty *vty;
	bool json;
	bool one;
	uint32_t distinguisher;
	size_t shown;
	struct bgp *bgp;
};

static size_t length_of(struct json_object *list)
{
	return json_object_is_type(list, json_type_array) ? json_object_array_length(list) : 0;
}

/* A line with a value, or with the items of a list; none if it is absent. */
static void show_line(struct vty *vty, const char *verb, const char *noun, struct json_object *json)
{
	if (!json)
		return;
	vty_out(vty, "  %s%s", verb, noun);
	if (!length_of(json))
		vty_out(vty, " %s", json_object_get_string(json));
	for (size_t i = 0; i < length_of(json); i++)
		vty_out(vty, " %s", json_object_get_string(json_object_array_get_idx(json, i)));
	vty_out(vty, "\n");
}

static void show_routes(struct vty *vty, const char *verb, struct json_object *match)
{
	struct json_object *ranges = json_member(match, "prefixes");

	for (size_t i = 0; i < length_of(ranges); i++) {
		struct json_object_iter part;

		vty_out(vty, "  %s", verb);
		json_object_object_foreachC (json_object_array_get_idx(ranges, i), part) {
			vty_out(vty, " %s %s", part.key, json_object_get_string(part.val));
		}
		vty_out(vty, "\n");
	}
	show_line(vty, verb, " as-path", json_member(match, "as-path"));
	show_line(vty, verb, " community", json_member(match, "communities"));
	show_line(vty, verb, " large-community", json_member(match, "large-communities"));
}

static void show_targets(struct vty *vty, const char *verb, struct json_object *targets)
{
	struct json_object *others = json_member(targets, "or");

	show_routes(vty, verb, targets);
	for (size_t i = 0; i < length_of(others); i++) {
		vty_out(vty, "  or\n");
		show_routes(vty, verb, json_object_array_get_idx(others, i));
	}
	show_line(vty, verb, " peer-as", json_member(targets, "peer-as"));
	show_line(vty, verb, " peer-prefix", json_member(targets, "peer-prefixes"));
}

static void show_rule(struct vty *vty, struct json_object *rule)
{
	struct json_object *changes = json_member(rule, "set");

	show_targets(vty, "match", json_member(rule, "match"));
	show_targets(vty, "exclude", json_member(rule, "exclude"));
	show_line(vty, "set", " med", json_member(changes, "med"));
	show_line(vty, "set", " as-path prepend", json_member(changes, "prepend"));
	show_line(vty, "", "(the first 255 are listed) ASes to prepend:",
		  json_member(changes, "prepend-total"));
	show_line(vty, "set", " community", json_member(changes, "communities"));
	show_line(vty, "set", " large-community", json_member(changes, "large-communities"));
	if (json_member(rule, "deny"))
		vty_out(vty, "  deny\n");
}

static void show_reports(struct vty *vty, struct json_object *reports)
{
	struct json_object_iter status;

	if (!reports)
		return;
	vty_out(vty, "  Reports:");
	json_object_object_foreachC (json_member(reports, "routers"), status) {
		vty_out(vty, " %s %s,", json_object_get_string(status.val), status.key);
	}
	vty_out(vty, " %s routes changed, %s withheld, %s spared\n", text_of(reports, "changed"),
		text_of(reports, "withheld"), text_of(reports, "spared"));
}

static void show_text(struct vty *vty, const struct policy_view *view, struct json_object *json)
{
	struct json_object *rules = json_member(json, "then"),
			   *refused = json_member(json, "refused");
	char age[MONOTIME_STRLEN];

	vty_out(vty, "Policy %u, from %s%s%s: %s", view->key->distinguisher, view->from,
		view->trial && view->status != POLICY_TRIAL ? " (trial)" : "",
		view->stale ? " (stale)" : "", policy_status_name(view->status));
	if (view->reason)
		vty_out(vty, ", %s", view->reason);
	vty_out(vty, "\n");
	show_line(vty, "", "description", json_member(json, "description"));
	show_line(vty, "", "peer", json_member(json, "peer"));
	show_line(vty, "", "node-target", json_member(json, "node-targets"));
	show_rule(vty, json);
	for (size_t i = 0; i < length_of(rules); i++) {
		vty_out(vty, "  then\n");
		show_rule(vty, json_object_array_get_idx(rules, i));
	}
	show_line(vty, "", "expires", json_member(json, "expires"));
	if (view->is_stored)
		vty_out(vty, "  Age: %s\n",
			frrtime_to_interval((time_t)view->age, age, sizeof(age)));
	show_reports(vty, json_member(json, "reports"));
	for (size_t i = 0; i < length_of(refused); i++)
		vty_out(vty, "  Refused: %s\n",
			json_object_get_string(json_object_array_get_idx(refused, i)));
}

static void add_status(struct json_object *json, struct bgp *bgp, const struct policy_view *view)
{
	struct json_object *reports = reports_summary(bgp, view);

	json_object_string_add(json, "from", view->from);
	json_object_string_add(json, "status", policy_status_name(view->status));
	if (view->reason)
		json_object_string_add(json, "reason", view->reason);
	if (view->stale)
		json_object_boolean_true_add(json, "stale");
	if (view->is_stored)
		json_object_int_add(json, "age", (int64_t)view->age);
	if (reports)
		json_object_object_add(json, "reports", reports);
	if (darr_len(view->refused)) {
		struct json_object *lines = json_object_new_array();

		for (uint i = 0; i < darr_len(view->refused); i++)
			json_array_string_add(lines, view->refused[i]);
		json_object_object_add(json, "refused", lines);
	}
}

/* Each policy is printed and freed in turn, since a tree of all of them can be large. */
static void show_policy(const struct policy_view *view, void *arg)
{
	struct request *request = arg;
	struct json_object *json;

	if (request->one && view->key->distinguisher != request->distinguisher)
		return;
	json = policy_json(view);
	add_status(json, request->bgp, view);
	if (request->json) {
		vty_out(request->vty, "%s\n  %s", request->shown ? "," : "",
			json_object_to_json_string_ext(json, JSON_C_TO_STRING_NOSLASHESCAPE));
	} else {
		show_text(request->vty, view, json);
	}
	json_object_put(json);
	request->shown++;
}

static void show_unwritten(uint32_t distinguisher, const char *line, void *arg)
{
	const struct request *request = arg;

	if (!request->one || distinguisher == request->distinguisher)
		vty_out(request->vty, "Refused, and no version is in force: %s\n", line);
}

static int show_instance(struct vty *vty, struct bgp *bgp, bool json, const void *arg)
{
	struct request request = *(const struct request *)arg;

	request.bgp = bgp;
	if (json)
		vty_out(vty, "{\"policies\": [");
	all_policies_visit(bgp, ALL_POLICIES, show_policy, &request);
	if (json)
		vty_out(vty, "%s]}\n", request.shown ? "\n" : "");
	else if (!request.shown && request.one)
		vty_out(vty, "%% There is no policy %u\n", request.distinguisher);
	else if (!request.shown)
		vty_out(vty, "No policies\n");
	if (!json)
		configured_visit_unwritten(bgp, show_unwritten, &request);
	return CMD_SUCCESS;
}

DEFPY(ext_show_rpd, ext_show_rpd_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] rpd [policy (0-4294967295)$number] [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR
      "Routing Policy Distribution\n"
      "The policies with one distinguisher\n"
      "Distinguisher\n"
      JSON_STR)
{
	struct request request = { vty, json, .one = number_str, .distinguisher = number };

	return show_instances(vty, name, json, show_instance, &request);
}

void show_rpd_commands_install(void)
{
	install_element(VIEW_NODE, &ext_show_rpd_cmd);
}
