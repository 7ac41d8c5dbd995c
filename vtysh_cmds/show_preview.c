// SPDX-License-Identifier: GPL-2.0-or-later
/* The "show bgp rpd policy N preview" command. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/host/json.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/vrf.h"
#include "bgpd_ext/rpd/preview/preview.h"
#include "bgpd_ext/rpd/source/listing.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/memory.h"
#include "vtysh_cmds/export_commands.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/show_preview_clippy.c"

DEFINE_MTYPE_STATIC(EXT, PREVIEW_REQUEST, "Preview being shown");

struct preview_answer {
	struct long_answer answer;
	uint32_t distinguisher;
	bool found;
	const char *obstacle; /* NULL, or the status that keeps the policy from acting here */
	struct preview *preview;
};

static void note_stored(const struct policy_view *view, void *arg)
{
	struct preview_answer *state = arg;

	if (view->status == POLICY_APPLIED || view->status == POLICY_TRIAL)
		state->obstacle = NULL;
	else if (!state->found)
		state->obstacle = policy_status_name(view->status);
	state->found = true;
}

static const char *draft_obstacle(struct bgp *bgp, const struct policy_view *draft)
{
	struct bgp *acting = acting_instance(bgp, policy_vrf(draft->policy),
					     &(const char *){ NULL });

	if (draft->status == POLICY_INCOMPLETE)
		return policy_status_name(POLICY_INCOMPLETE);
	if (!node_target_is_for(draft->ext_communities, bgp->router_id))
		return policy_status_name(POLICY_NOT_TARGETED);
	if (!acting || policy_is_too_costly(draft->policy))
		return policy_status_name(POLICY_RESTRICTED);
	return guards_in_force(acting)->suspend ? policy_status_name(POLICY_SUSPENDED) : NULL;
}

static void show_route(struct vty *vty, const char *side, struct json_object *sample, bool inbound)
{
	struct json_object *route = json_member(sample, side);

	if (!route) {
		vty_out(vty, "    %-7s %s\n", side, inbound ? "denied" : "not sent");
		return;
	}
	vty_out(vty, "    %-7s %s %s, AS path \"%s\"", side, inbound ? "local preference" : "MED",
		text_of(route, inbound ? "local-preference" : "med") ?: "none",
		text_of(route, "as-path"));
	if (text_of(route, "communities"))
		vty_out(vty, ", communities %s", text_of(route, "communities"));
	if (text_of(route, "large-communities"))
		vty_out(vty, ", large communities %s", text_of(route, "large-communities"));
	vty_out(vty, "\n");
}

/* Returns false if there is nothing to show. */
static bool show_counts(struct vty *vty, const char *neighbor, struct json_object *counts,
			bool inbound)
{
	struct json_object *samples = json_member(counts, "samples");
	bool spares = json_object_get_int64(json_member(counts, "spared"));

	if (!samples || (!json_object_array_length(samples) && !spares))
		return false;
	vty_out(vty, "Neighbor %s%s: %s changed, %s withheld", neighbor, inbound ? ", inbound" : "",
		text_of(counts, "changed"), text_of(counts, "withheld"));
	if (spares)
		vty_out(vty, ", %s spared by a guard", text_of(counts, "spared"));
	vty_out(vty, "\n");
	for (size_t i = 0; i < json_object_array_length(samples); i++) {
		struct json_object *sample = json_object_array_get_idx(samples, i);

		vty_out(vty, "  %s\n", text_of(sample, "prefix"));
		show_route(vty, "before", sample, inbound);
		show_route(vty, "after", sample, inbound);
	}
	return true;
}

static void show_neighbors(struct vty *vty, struct json_object *preview)
{
	struct json_object_iter neighbor;
	size_t untouched = 0;

	json_object_object_foreachC (json_member(preview, "neighbors"), neighbor) {
		bool touched = show_counts(vty, neighbor.key, neighbor.val, false);

		touched |= show_counts(vty, neighbor.key, json_member(neighbor.val, "inbound"),
				       true);
		untouched += !touched;
	}
	vty_out(vty, "Neighbors for which nothing changes: %zu\n", untouched);
	if (json_member(preview, "moved"))
		vty_out(vty,
			"Prefixes that move to another path: %s; that are left with none: %s\n",
			text_of(preview, "moved"), text_of(preview, "unreachable"));
}

static bool preview_step(struct long_answer *answer, struct vty *out, const struct slice *slice)
{
	const struct preview_answer *state = container_of(answer, struct preview_answer, answer);
	enum preview_state progress = preview_advance(state->preview, slice);
	struct json_object *json;

	if (progress == PREVIEW_OUTDATED)
		answer->status = show_warning(out, answer->json, "%s", answer->interrupted);
	if (progress != PREVIEW_FINISHED)
		return progress == PREVIEW_OUTDATED;

	json = json_object_new_object();
	if (state->obstacle)
		json_object_string_add(json, "status", state->obstacle);
	if (state->obstacle && !answer->json)
		vty_out(out, "Policy %u is %s on this router\n", state->distinguisher,
			state->obstacle);
	json_object_object_add(json, "neighbors", preview_neighbors_json(state->preview));
	traffic_counts_to_json(preview_traffic(state->preview), json);
	show_answer(out, json, answer->json, show_neighbors);
	return true;
}

static void preview_release(struct long_answer *answer)
{
	struct preview_answer *state = container_of(answer, struct preview_answer, answer);

	preview_end(&state->preview);
	XFREE(MTYPE_PREVIEW_REQUEST, state);
}

DEFPY(show_rpd_preview, show_rpd_preview_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] rpd policy (0-4294967295)$number preview [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR
      "Routing Policy Distribution\n"
      "The policies with one distinguisher\n"
      "Distinguisher\n"
      "What it changes, or as a draft would change, on this router\n"
      JSON_STR)
{
	struct bgp *bgp = instance_to_show(vty, name, json);
	struct preview_answer start = { .distinguisher = number }, *state;
	struct policy_view draft;

	if (!bgp)
		return CMD_WARNING;
	start.found = listing_draft(bgp, number, &draft);
	if (start.found)
		start.obstacle = draft_obstacle(bgp, &draft);
	else
		policy_store_visit(bgp, policy_span_of(number), note_stored, &start);
	if (!start.found)
		return show_warning(vty, json, "There is no policy %s", number_str);

	state = XMALLOC(MTYPE_PREVIEW_REQUEST, sizeof(*state));
	*state = start;
	state->preview = preview_begin(bgp, number);
	state->answer = (struct long_answer){ vty, bgp, json, preview_step,
					      .release = preview_release };
	snprintf(state->answer.interrupted, sizeof(state->answer.interrupted),
		 "Policy %u changed or went during the preview; ask again", state->distinguisher);
	return long_answer_serve(&state->answer);
}

void preview_command_install(void)
{
	install_element(VIEW_NODE, &show_rpd_preview_cmd);
}
