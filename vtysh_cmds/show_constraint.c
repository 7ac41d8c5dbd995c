// SPDX-License-Identifier: GPL-2.0-or-later
/* Who wants a route target, and what RT Constraint saves. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/termtable.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/rtc/savings.h"
#include "bgpd_ext/targets/constraint.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/show_family.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/show_constraint_clippy.c"

#define MEMBERSHIPS_STR "Route target memberships\n"

static void print_askers(struct vty *vty, struct json_object *answer)
{
	struct json_object *neighbors = json_member(answer, "neighbors");

	for (size_t i = 0; i < json_object_array_length(neighbors); i++)
		vty_out(vty, "%s\n",
			json_object_get_string(json_object_array_get_idx(neighbors, i)));
	if (!json_object_array_length(neighbors))
		vty_out(vty, "No neighbor has a membership for this target\n");
}

static int show_askers(struct vty *vty, struct bgp *bgp, bool json, const void *target)
{
	struct json_object *answer = json_object_new_object(), *neighbors = json_object_new_array();
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (constraint_wants_target(peer, target))
			json_array_string_add(neighbors, peer->host);
	json_object_object_add(answer, "neighbors", neighbors);
	return show_answer(vty, answer, json, print_askers);
}

DEFPY(show_constraint_target, show_constraint_target_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ipv4 rt-constraint target TARGET$target [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR BGP_AF_STR MEMBERSHIPS_STR
      "The neighbors that want a route target, by any membership\n"
      "AS:N, A.B.C.D:N or es-import:MAC\n"
      JSON_STR)
{
	struct rt_membership membership;
	const char *fault = rt_membership_parse(target, &membership);

	if (!fault && membership.length != RT_MEMBERSHIP_LONGEST)
		fault = "give one target, without a length";
	if (fault)
		return show_warning(vty, json, "\"%s\": %s", target, fault);
	return show_instances(vty, name, json, show_askers, membership.target);
}

struct savings_answer {
	struct long_answer answer;
	struct savings *rows; /* a darr; each peer is locked */
	uint done;
};

static void print_savings(struct vty *vty, const struct savings *rows)
{
	struct ttable *table = ttable_new(&ttable_styles[TTSTYLE_BLANK]);
	const struct savings *row;
	char *text;

	ttable_add_row(table, "Neighbor|Family|Sent|Without the filter|Saved");
	darr_foreach_p (rows, row)
		ttable_add_row(table, "%s|%s|%ju|%ju|%ju%%", row->peer->host,
			       scope_name(row->scope, false), (uintmax_t)row->sent,
			       (uintmax_t)row->total,
			       (uintmax_t)(row->total > row->sent
						   ? 100 * (row->total - row->sent) / row->total
						   : 0));
	text = ttable_dump(table, "\n");
	vty_out(vty, "%s", text);
	XFREE(MTYPE_TMP_TTABLE, text);
	ttable_del(table);
}

static struct json_object *savings_json(const struct savings *rows)
{
	struct json_object *answer = json_object_new_object(),
			   *neighbors = json_object_new_object();
	const struct savings *row;

	json_object_object_add(answer, "neighbors", neighbors);
	darr_foreach_p (rows, row) {
		struct json_object *counts = json_object_new_object();

		if (!json_member(neighbors, row->peer->host))
			json_object_object_add(neighbors, row->peer->host,
					       json_object_new_object());
		json_object_int_add(counts, "sent", (int64_t)row->sent);
		json_object_int_add(counts, "total", (int64_t)row->total);
		json_object_object_add(json_member(neighbors, row->peer->host),
				       scope_name(row->scope, true), counts);
	}
	return answer;
}

static bool savings_step(struct long_answer *answer, struct vty *out, const struct slice *slice)
{
	struct savings_answer *state = container_of(answer, struct savings_answer, answer);

	for (; state->done < darr_len(state->rows); state->done++)
		if (!savings_count(&state->rows[state->done], slice))
			return false;
	if (answer->json)
		vty_json(out, savings_json(state->rows));
	else if (state->rows)
		print_savings(out, state->rows);
	else
		vty_out(out, "No neighbor is up in a family that RT Constraint applies to\n");
	return true;
}

static void savings_release(struct long_answer *answer)
{
	struct savings_answer *state = container_of(answer, struct savings_answer, answer);
	struct savings *row;

	darr_foreach_p (state->rows, row) {
		savings_end(row);
		peer_unlock(row->peer);
	}
	darr_free(state->rows);
	XFREE(MTYPE_TMP, state);
}

static void add_row(struct savings **rows, struct peer *peer, scope_t scope)
{
	if (savings_apply(peer, scope))
		*darr_append(*rows) = (struct savings){ .peer = peer_lock(peer), .scope = scope };
}

DEFPY(show_constraint_savings, show_constraint_savings_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ipv4 rt-constraint savings [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR BGP_AF_STR MEMBERSHIPS_STR
      "The routes that each neighbor is sent, and those that it would be without the filter\n"
      JSON_STR)
{
	struct bgp *bgp = instance_to_show(vty, name, json);
	struct savings_answer *state;
	struct listnode *node;
	struct peer *peer;
	afi_t afi;
	safi_t safi;

	if (!bgp)
		return CMD_WARNING;
	state = XMALLOC(MTYPE_TMP, sizeof(*state));
	*state = (struct savings_answer){
		.answer = { vty, bgp, json, savings_step, savings_release,
			    .interrupted = "The instance went during the count" },
	};
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		FOREACH_AFI_SAFI (afi, safi)
			add_row(&state->rows, peer, scope_of(afi, safi));
		for (enum family_id family = 0; family < FAMILY_COUNT; family++)
			add_row(&state->rows, peer, family);
	}
	return long_answer_serve(&state->answer);
}

void show_constraint_install(void)
{
	install_element(VIEW_NODE, &show_constraint_target_cmd);
	install_element(VIEW_NODE, &show_constraint_savings_cmd);
}
