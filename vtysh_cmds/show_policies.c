// SPDX-License-Identifier: GPL-2.0-or-later
/* The "show bgp rpd" command. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/json.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/host/json.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/reports/copies.h"
#include "bgpd_ext/rpd/reports/lookup.h"
#include "bgpd_ext/rpd/source/listing.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/metadata.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/policy_json.h"
#include "vtysh_cmds/show_instances.h"
#include "vtysh_cmds/show_reports.h"

#include "vtysh_cmds/show_policies_clippy.c"

DEFINE_MTYPE_STATIC(EXT, POLICY_LISTING, "Policies being shown");

/* A policy that changes during the listing is shown as it is when its turn comes. */
struct policy_listing {
	struct long_answer answer;
	struct vty *out;
	bool one; /* the limit is a single distinguisher */
	struct policy_span limit;
	struct prefix prefix; /* if it has a family, only the policies with a range for it */

	struct bgp **instances; /* a darr */
	uint done;
	bool begun;
	struct policy_span span; /* the latest piece of the instance that is being listed */
	size_t shown;		 /* of that instance */
};

static void show_reports(struct vty *vty, struct json_object *reports)
{
	struct json_object_iter status;

	if (!reports)
		return;
	vty_out(vty, "  Reports:");
	json_object_object_foreachC (json_member(reports, "routers"), status) {
		vty_out(vty, " %s %s,", json_object_get_string(status.val), status.key);
	}
	vty_out(vty, " %s routes changed, %s withheld, %s spared", text_of(reports, "changed"),
		text_of(reports, "withheld"), text_of(reports, "spared"));
	if (json_member(reports, "moved"))
		vty_out(vty, "; %s prefixes moved, %s unreachable", text_of(reports, "moved"),
			text_of(reports, "unreachable"));
	vty_out(vty, "\n");
}

static void show_loss(struct vty *vty, struct json_object *lost)
{
	if (!lost)
		return;
	vty_out(vty, "  Own copy: lost to that of %s, which %s\n", text_of(lost, "to"),
		flag_of(lost, "differs") ? "differs. This router's is:" : "says the same");
	if (!flag_of(lost, "differs"))
		return;
	policy_json_print(vty, json_member(lost, "own"));
	vty_out(vty, "  And that of %s is:\n", text_of(lost, "to"));
	policy_json_print(vty, json_member(lost, "winner"));
}

/* "applied on 2 routers, silent on 1", and then the status here unless that is no news. */
static void show_network_status(struct vty *vty, const struct policy_view *view,
				struct json_object *routers)
{
	struct json_object_iter status;
	bool is_first = true;

	json_object_object_foreachC (routers, status) {
		int64_t count = json_object_get_int64(status.val);

		vty_out(vty, "%s%s on %lld%s", is_first ? "" : ", ", status.key, (long long)count,
			!is_first    ? ""
			: count == 1 ? " router"
				     : " routers");
		is_first = false;
	}
	if (is_first)
		vty_out(vty, "sent, and no router has reported");
	if (view->status != POLICY_NOT_TARGETED && view->status != POLICY_TRIAL)
		vty_out(vty, "; here %s", policy_status_name(view->status));
}

/* On the router that originates a policy, the news is what the other routers do with it. */
static void show_headline(struct vty *vty, const struct policy_view *view, bool is_own,
			  struct json_object *json)
{
	struct json_object *routers = json_member(json_member(json, "reports"), "routers");
	bool names_trial = view->status == POLICY_TRIAL && !(is_own && routers);

	vty_out(vty, "Policy %u, from %s%s%s: ", view->key->distinguisher, view->from,
		view->trial && !names_trial ? " (trial)" : "", view->stale ? " (stale)" : "");
	if (json_member(json, "lost"))
		vty_out(vty, "own copy lost; ");
	if (is_own && routers)
		show_network_status(vty, view, routers);
	else if (is_own && view->status == POLICY_NOT_TARGETED)
		vty_out(vty, "advertised, for other routers");
	else
		vty_out(vty, "%s", policy_status_name(view->status));
	if (view->reason)
		vty_out(vty, ", %s", view->reason);
	vty_out(vty, "\n");
}

static void show_text(struct vty *vty, const struct policy_view *view, bool is_own,
		      struct json_object *json)
{
	char age[MONOTIME_STRLEN];

	show_headline(vty, view, is_own, json);
	policy_json_print(vty, json);
	policy_json_print_origin(vty, json);
	if (view->is_stored)
		vty_out(vty, "  Age: %s\n",
			frrtime_to_interval((time_t)view->age, age, sizeof(age)));
	if (view->limit_hits)
		vty_out(vty, "  Limit hits: %s\n", text_of(json, "limit-hits"));
	show_reports(vty, json_member(json, "reports"));
	for (uint i = 0; i < darr_len(view->refused); i++)
		vty_out(vty, "  Refused: %s\n", view->refused[i]);
	show_loss(vty, json_member(json, "lost"));
}

static struct json_object *copy_json(const struct policy_view *view, const struct ext_path *path)
{
	struct policy_view copy = { .key = view->key,
				    .ext_communities = path->attributes->ext_communities,
				    .trial = view->trial,
				    .containers = ext_attr_containers(path->attributes) };
	struct policy_metadata metadata;

	read_metadata(copy.containers, &metadata);
	copy.expires = metadata.expires;
	return policy_json_of_bytes(&copy);
}

static struct json_object *loss_json(const struct policy_view *view, const struct ext_path *own,
				     const struct ext_path *winner)
{
	struct json_object *json = json_object_new_object();
	bool differs = !copies_agree(own, winner);
	struct policy_metadata metadata;

	if (!read_metadata(ext_attr_containers(winner->attributes), &metadata))
		metadata.originator.s_addr = htonl(winner->identifier);
	json_object_string_addf(json, "to", "%pI4", &metadata.originator);
	json_object_boolean_add(json, "differs", differs);
	if (differs) {
		json_object_object_add(json, "own", copy_json(view, own));
		json_object_object_add(json, "winner", copy_json(view, winner));
	}
	return json;
}

static void add_status(struct json_object *json, struct bgp *bgp, const struct policy_view *view,
		       const struct ext_path *own)
{
	const struct ext_path *winner = own ? copy_preferred_to(own) : NULL;
	struct json_object *reports = reports_summary(bgp, view);

	json_object_string_add(json, "from", view->from);
	policy_json_add_origin(json, view);
	json_object_string_add(json, "status", policy_status_name(view->status));
	if (view->reason)
		json_object_string_add(json, "reason", view->reason);
	if (view->stale)
		json_object_boolean_true_add(json, "stale");
	if (view->is_stored)
		json_object_int_add(json, "age", (int64_t)view->age);
	if (winner)
		json_object_object_add(json, "lost", loss_json(view, own, winner));
	if (view->is_stored && policy_has_references(view->policy))
		json_object_int_add(json, "limit-hits", (int64_t)view->limit_hits);
	if (reports)
		json_object_object_add(json, "reports", reports);
	if (darr_len(view->refused)) {
		struct json_object *lines = json_object_new_array();

		for (uint i = 0; i < darr_len(view->refused); i++)
			json_array_string_add(lines, view->refused[i]);
		json_object_object_add(json, "refused", lines);
	}
}

/* Drafts and policies for other routers count too, and those are in no index. */
static bool has_range_for(const struct policy *policy, const struct prefix *prefix)
{
	for (size_t i = 0; policy && i < policy->rule_count; i++) {
		const struct policy_targets *targets = &policy->rules[i].targets;

		for (size_t k = 0; k < targets->route_count; k++)
			for (size_t r = 0; r < targets->routes[k].range_count; r++)
				if (range_holds(&targets->routes[k].ranges[r], prefix))
					return true;
	}
	return false;
}

/* Each policy is printed and freed in turn, since a tree of all of them can be large. */
static void show_policy(const struct policy_view *view, void *arg)
{
	struct policy_listing *listing = arg;
	struct bgp *bgp = listing->instances[listing->done];
	const struct ext_path *own = view->is_stored
					     ? report_subject_own_path(bgp, view->key, view->trial)
					     : NULL;
	struct json_object *json;

	if (listing->prefix.family && !has_range_for(view->policy, &listing->prefix))
		return;
	json = policy_json(view);
	add_status(json, bgp, view, own);
	if (listing->answer.json)
		vty_out(listing->out, "%s\n  %s", listing->shown ? "," : "",
			json_object_to_json_string_ext(json, JSON_C_TO_STRING_NOSLASHESCAPE));
	else
		show_text(listing->out, view, own, json);
	json_object_put(json);
	listing->shown++;
}

static void show_refused(uint32_t distinguisher, const char *line, void *arg)
{
	const struct policy_listing *listing = arg;

	if (!listing->one || distinguisher == listing->limit.first.distinguisher)
		vty_out(listing->out, "Refused, and no version is in force: %s\n", line);
}

static void begin_instance(struct policy_listing *listing)
{
	if (!listing->answer.bgp)
		show_instance_frame(listing->out, listing->answer.json, listing->instances,
				    listing->done);
	if (listing->answer.json && listing->done < darr_len(listing->instances))
		vty_out(listing->out, "{\"policies\": [");
	listing->begun = true;
	listing->span = NO_POLICIES;
	listing->shown = 0;
}

static void end_instance(struct policy_listing *listing, struct bgp *bgp)
{
	if (listing->answer.json && !listing->shown && listing->one)
		vty_out(listing->out, "], \"warning\": \"There is no policy %u\"}\n",
			listing->limit.first.distinguisher);
	else if (listing->answer.json)
		vty_out(listing->out, "%s]}\n", listing->shown ? "\n" : "");
	else if (!listing->shown && listing->one)
		vty_out(listing->out, "%% There is no policy %u\n",
			listing->limit.first.distinguisher);
	else if (!listing->shown)
		vty_out(listing->out, "No policies\n");
	if (!listing->answer.json && !listing->prefix.family)
		listing_visit_refused(bgp, show_refused, listing);
}

static bool listing_step(struct long_answer *answer, struct vty *out, const struct slice *slice)
{
	struct policy_listing *listing = container_of(answer, struct policy_listing, answer);

	listing->out = out;
	if (!listing->begun)
		begin_instance(listing);
	while (listing->done < darr_len(listing->instances)) {
		struct bgp *bgp = listing->instances[listing->done];

		if (!policy_store_next_span(bgp, &listing->span, &listing->limit)) {
			end_instance(listing, bgp);
			listing->done++;
			begin_instance(listing);
			continue;
		}
		listing_visit(bgp, listing->span, show_policy, listing);
		if (slice_is_over(slice))
			return false;
	}
	return true;
}

static void listing_release(struct long_answer *answer)
{
	struct policy_listing *listing = container_of(answer, struct policy_listing, answer);

	darr_free(listing->instances);
	XFREE(MTYPE_POLICY_LISTING, listing);
}

DEFPY(ext_show_rpd, ext_show_rpd_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] rpd [<policy (0-4294967295)$number|prefix <A.B.C.D/M|X:X::X:X/M>$prefix>] [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR
      "Routing Policy Distribution\n"
      "The policies with one distinguisher\n"
      "Distinguisher\n"
      "The policies with a range that holds a prefix\n"
      "IPv4 prefix\n"
      "IPv6 prefix\n"
      JSON_STR)
{
	struct policy_listing *listing;
	struct bgp **instances = NULL;

	if (!instances_to_show(vty, name, json, &instances))
		return CMD_WARNING;
	listing = XMALLOC(MTYPE_POLICY_LISTING, sizeof(*listing));
	*listing = (struct policy_listing){
		.answer = { .vty = vty,
			    .bgp = names_all_instances(name) ? NULL : instances[0],
			    .json = json,
			    .step = listing_step,
			    .release = listing_release,
			    .interrupted = "An instance went during the listing; ask again" },
		.one = number_str,
		.limit = number_str ? policy_span_of(number) : ALL_POLICIES,
		.prefix = prefix_str ? *prefix : (struct prefix){},
		.instances = instances,
	};
	return long_answer_serve(&listing->answer);
}

void show_rpd_commands_install(void)
{
	install_element(VIEW_NODE, &ext_show_rpd_cmd);
}
