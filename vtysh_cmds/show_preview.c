// SPDX-License-Identifier: GPL-2.0-or-later
/* The "show bgp rpd policy N preview" command. */
#include <zebra.h>

#include <poll.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/rpd/preview/preview.h"
#include "bgpd_ext/rpd/source/command_policies.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/memory.h"
#include "vtysh_cmds/export_commands.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/show_preview_clippy.c"

DEFINE_MTYPE_STATIC(EXT, PREVIEW_REQUEST, "Preview being shown");

PREDECL_DLIST(requests);

struct request {
	struct requests_item item;
	struct vty *vty;
	struct bgp *bgp;
	uint32_t distinguisher;
	const char *obstacle;
	bool json;
	struct preview *preview;
	struct event *slice;
};

DECLARE_DLIST(requests, struct request, item);

static struct requests_head requests = INIT_DLIST(requests);

struct search {
	uint32_t distinguisher;
	bool found;
	const char *obstacle;
};

static void note_held(const struct policy_view *view, void *arg)
{
	struct search *search = arg;

	if (view->key->distinguisher != search->distinguisher)
		return;
	if (!search->found || view->status == POLICY_APPLIED)
		search->obstacle = view->status == POLICY_APPLIED
					   ? NULL
					   : policy_status_name(view->status);
	search->found = true;
}

static const char *draft_obstacle(struct bgp *bgp, const struct policy_view *draft)
{
	if (draft->status == POLICY_INCOMPLETE)
		return policy_status_name(POLICY_INCOMPLETE);
	if (!node_target_is_for(draft->ext_communities, bgp->router_id))
		return policy_status_name(POLICY_NOT_TARGETED);
	return instance_settings(bgp)->rpd_suspend ? policy_status_name(POLICY_SUSPENDED) : NULL;
}

static const char *text_of(struct json_object *json, const char *key)
{
	return json_object_get_string(json_object_object_get(json, key));
}

static void show_route(struct vty *vty, const char *side, struct json_object *sample)
{
	struct json_object *route = json_object_object_get(sample, side);

	if (route)
		vty_out(vty, "    %-7s MED %s, AS path \"%s\"\n", side,
			text_of(route, "med") ?: "none", text_of(route, "as-path"));
	else
		vty_out(vty, "    %-7s not sent\n", side);
}

static void show_neighbors(struct vty *vty, struct json_object *neighbors)
{
	struct json_object_iter neighbor;
	size_t untouched = 0;

	json_object_object_foreachC (neighbors, neighbor) {
		struct json_object *samples = json_object_object_get(neighbor.val, "samples");

		if (!json_object_array_length(samples)) {
			untouched++;
			continue;
		}
		vty_out(vty, "Neighbor %s: %s changed, %s withheld\n", neighbor.key,
			text_of(neighbor.val, "changed"), text_of(neighbor.val, "withheld"));
		for (size_t i = 0; i < json_object_array_length(samples); i++) {
			struct json_object *sample = json_object_array_get_idx(samples, i);

			vty_out(vty, "  %s\n", text_of(sample, "prefix"));
			show_route(vty, "before", sample);
			show_route(vty, "after", sample);
		}
	}
	vty_out(vty, "Neighbors for which nothing changes: %zu\n", untouched);
}

static int answer(const struct request *request, enum preview_state state)
{
	struct json_object *neighbors = preview_neighbors(request->preview), *result;
	struct vty *vty = request->vty;

	if (state == PREVIEW_OUTDATED)
		return show_warning(vty, request->json,
				    "Policy %u changed or went during the preview; ask again",
				    request->distinguisher);
	if (request->json) {
		result = json_object_new_object();
		if (request->obstacle)
			json_object_string_add(result, "status", request->obstacle);
		json_object_object_add(result, "neighbors", json_object_get(neighbors));
		return vty_json(vty, result);
	}
	if (request->obstacle)
		vty_out(vty, "Policy %u is %s on this router\n", request->distinguisher,
			request->obstacle);
	show_neighbors(vty, neighbors);
	return CMD_SUCCESS;
}

static void request_free(struct request *request)
{
	requests_del(&requests, request);
	event_cancel(&request->slice);
	preview_end(&request->preview);
	XFREE(MTYPE_PREVIEW_REQUEST, request);
}

static bool has_hung_up(const struct vty *vty)
{
	struct pollfd socket = { .fd = vty->fd };

	return poll(&socket, 1, 0) > 0;
}

static void answer_late(struct request *request, enum preview_state state)
{
	if (has_hung_up(request->vty))
		vty_close(request->vty);
	else
		vty_mgmt_resume_response(request->vty, answer(request, state));
	request_free(request);
}

static void run_slice(struct event *event)
{
	struct request *request = EVENT_ARG(event);
	enum preview_state state = preview_advance(request->preview);

	if (state == PREVIEW_UNFINISHED && !has_hung_up(request->vty))
		event_add_event(bm->master, run_slice, request, 0, &request->slice);
	else
		answer_late(request, state);
}

/* libfrr leaves a vtysh session alone while it awaits an answer, as it does for mgmtd's. */
static bool can_wait(const struct vty *vty)
{
	return vty->type == VTY_SHELL_SERV && !vty->filter && !vty->t_write;
}

static int serve(struct request *request)
{
	enum preview_state state;
	int status;

	requests_add_tail(&requests, request);
	while ((state = preview_advance(request->preview)) == PREVIEW_UNFINISHED) {
		if (can_wait(request->vty)) {
			request->vty->mgmt_req_pending_cmd = "preview";
			event_add_event(bm->master, run_slice, request, 0, &request->slice);
			return CMD_SUCCESS;
		}
	}
	status = answer(request, state);
	request_free(request);
	return status;
}

static int instance_deleted(struct bgp *bgp)
{
	struct request *request;

	frr_each_safe (requests, &requests, request)
		if (request->bgp == bgp)
			answer_late(request, PREVIEW_OUTDATED);
	return 0;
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
	struct search search = { .distinguisher = number };
	struct request *request;
	struct policy_view draft;
	bool configured;

	if (!bgp)
		return CMD_WARNING;
	configured = configured_policy(bgp, number, &draft);
	if (configured)
		search.obstacle = draft_obstacle(bgp, &draft);
	else
		held_policies_visit(bgp, note_held, &search);
	if (!configured && !search.found)
		return show_warning(vty, json, "There is no policy %s", number_str);

	request = XMALLOC(MTYPE_PREVIEW_REQUEST, sizeof(*request));
	*request = (struct request){ .vty = vty,
				     .bgp = bgp,
				     .distinguisher = number,
				     .obstacle = search.obstacle,
				     .json = json,
				     .preview = preview_begin(bgp, number) };
	return serve(request);
}

void preview_command_install(void)
{
	hook_register(bgp_inst_delete, instance_deleted);
	install_element(VIEW_NODE, &show_rpd_preview_cmd);
}
