// SPDX-License-Identifier: GPL-2.0-or-later
/* Sums a policy up in one line, by the table of fields. "show bgp rpd history" has all of it. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/json.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/source/change_log.h"
#include "bgpd_ext/rpd/source/fields.h"

#define ITEMS_MAX 4
#define SUMMARY_MAX 700

static void add_value(char **text, const struct field *field, struct json_object *value)
{
	bool is_list = json_object_is_type(value, json_type_array);
	size_t count = is_list ? json_object_array_length(value) : field->form != FORM_SWITCH;

	darr_in_strcatf(*text, "; %s", field->keywords);
	for (size_t i = 0; i < count && i < ITEMS_MAX; i++) {
		darr_in_strcat(*text, " ");
		field_print(is_list ? json_object_array_get_idx(value, i) : value, text);
	}
	if (count > ITEMS_MAX)
		darr_in_strcatf(*text, " and %zu more", count - ITEMS_MAX);
}

/* The line names the peer before it comes to the fields. */
static void add_part(char **text, enum field_part part, const struct field_source *source)
{
	for (enum field_id id = 0; id < FIELD_COUNT; id++) {
		struct json_object *value = fields[id].part == part && id != FIELD_PEER
						    ? fields[id].show(source)
						    : NULL;

		if (value)
			add_value(text, &fields[id], value);
		json_object_put(value);
	}
}

/* Of what only another implementation sends, the line says just that there is more. */
static void add_first_rule(char **text, const struct policy *policy, struct field_source source)
{
	const struct policy_rule *rule = policy->rules;

	source.actions = rule;
	source.routes = rule->targets.routes;
	source.peers = &rule->targets;
	add_part(text, PART_SCOPE, &source);
	add_part(text, PART_ACTIONS, &source);
	if (rule->targets.route_count)
		add_part(text, PART_ROUTES, &source);
	add_part(text, PART_PEERS, &source);
	if (rule->excluded.route_count || rule->excluded.selects_peers)
		darr_in_strcat(*text, "; with exclusions");
	if (policy->rule_count > 1 || rule->targets.route_count > 1)
		darr_in_strcat(*text, "; and further rules");
}

void change_log(const struct bgp *bgp, const struct policy_view *view, int priority,
		const char *event)
{
	struct field_source source = { .key = view->key,
				       .ext_communities = view->ext_communities,
				       .description = view->description,
				       .expires = view->expires };
	char peer[sizeof(" for peer ") + IPADDR_STRING_SIZE] = "", *text = NULL;

	if (!key_is_any_peer(view->key))
		snprintfrr(peer, sizeof(peer), " for peer %pIA", &view->key->peer);
	darr_ensure_cap(text, SUMMARY_MAX);
	darr_in_strdup(text, "");
	if (view->sender.s_addr)
		darr_in_strcatf(text, "; originator %pI4", &view->sender);
	if (view->policy->rule_count)
		add_first_rule(&text, view->policy, source);
	add_part(&text, PART_TAIL, &source);
	add_part(&text, PART_HEAD, &source);
	zlog(priority, "RPD %s %u%s from %s in %s: %s%.*s%s", view->trial ? "trial" : "policy",
	     view->key->distinguisher, peer, view->from, bgp->name_pretty, event, SUMMARY_MAX, text,
	     strlen(text) > SUMMARY_MAX ? "..." : "");
	darr_free(text);
}
