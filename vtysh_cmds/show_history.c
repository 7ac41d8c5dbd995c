// SPDX-License-Identifier: GPL-2.0-or-later
/* The "show bgp rpd history" command. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/rpd/store/history.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/time.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/policy_json.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/show_history_clippy.c"

DEFINE_MTYPE_STATIC(EXT, HISTORY_LISTING, "Policy history being shown");

/* The listing ends with the last event that there was when it began. */
struct history_listing {
	struct long_answer answer;
	bool one;
	uint32_t distinguisher;
	uint64_t position, end;
	size_t shown;
};

static struct json_object *event_json(const struct history_event *event)
{
	const struct policy_view *view = &event->view;
	struct json_object *json = json_object_new_object();
	char time[TIME_TEXT_SIZE];

	json_object_string_add(json, "time", text_time(event->time, time));
	json_object_int_add(json, "distinguisher", view->key->distinguisher);
	json_object_string_add(json, "event", history_kind_name(event->kind));
	json_object_string_add(json, "from", view->from);
	policy_json_add_origin(json, view);
	if (view->description)
		json_object_string_add(json, "description", view->description);
	if (event->kind == HISTORY_ADDED || event->kind == HISTORY_CHANGED)
		json_object_string_add(json, "status", policy_status_name(view->status));
	json_object_object_add(json, "policy", policy_json_of_bytes(view));
	return json;
}

static void show_text(struct vty *vty, struct json_object *event)
{
	vty_out(vty, "%s  Policy %s %s, from %s%s%s\n", text_of(event, "time"),
		text_of(event, "distinguisher"), text_of(event, "event"), text_of(event, "from"),
		text_of(event, "status") ? ": " : "", text_of(event, "status") ?: "");
	policy_json_print(vty, json_member(event, "policy"));
	policy_json_print_origin(vty, event);
}

static void show_event(struct history_listing *listing, struct vty *out,
		       const struct history_event *event)
{
	struct json_object *json = event_json(event);

	if (listing->answer.json)
		vty_out(out, "%s\n  %s", listing->shown ? "," : "{\"events\": [",
			json_object_to_json_string_ext(json, JSON_C_TO_STRING_NOSLASHESCAPE));
	else
		show_text(out, json);
	json_object_put(json);
	listing->shown++;
}

static void show_end(const struct history_listing *listing, struct vty *out)
{
	if (listing->answer.json && !listing->shown && listing->one)
		vty_out(out,
			"{\"events\": [], \"warning\": \"There is no policy %u in the history\"}\n",
			listing->distinguisher);
	else if (listing->answer.json)
		vty_out(out, "%s]}\n", listing->shown ? "\n" : "{\"events\": [");
	else if (!listing->shown && listing->one)
		vty_out(out, "%% There is no policy %u in the history\n", listing->distinguisher);
	else if (!listing->shown)
		vty_out(out, "No policy has changed\n");
}

static bool history_step(struct long_answer *answer, struct vty *out, const struct slice *slice)
{
	struct history_listing *listing = container_of(answer, struct history_listing, answer);
	const struct history_event *event;

	while ((event = history_next(answer->bgp, &listing->position)) &&
	       listing->position <= listing->end) {
		if (!listing->one || event->view.key->distinguisher == listing->distinguisher)
			show_event(listing, out, event);
		if (slice_is_over(slice))
			return false;
	}
	show_end(listing, out);
	return true;
}

static void history_release(struct long_answer *answer)
{
	struct history_listing *listing = container_of(answer, struct history_listing, answer);

	XFREE(MTYPE_HISTORY_LISTING, listing);
}

DEFPY(ext_show_rpd_history, ext_show_rpd_history_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] rpd history [policy (0-4294967295)$number] [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR
      "Routing Policy Distribution\n"
      "The last 1000 changes of policies, oldest first\n"
      "Those of the policies with one distinguisher\n"
      "Distinguisher\n"
      JSON_STR)
{
	struct bgp *bgp = instance_to_show(vty, name, json);
	struct history_listing *listing;

	if (!bgp)
		return CMD_WARNING;
	listing = XMALLOC(MTYPE_HISTORY_LISTING, sizeof(*listing));
	*listing = (struct history_listing){
		.answer = { vty, bgp, json, history_step, history_release,
			    .interrupted = "The instance went during the listing" },
		.one = number_str,
		.distinguisher = number,
		.end = history_end(bgp),
	};
	return long_answer_serve(&listing->answer);
}

void history_command_install(void)
{
	install_element(VIEW_NODE, &ext_show_rpd_history_cmd);
}
