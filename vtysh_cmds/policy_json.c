// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A policy in the shape that the policy file gives it.
 *
 * A peer's policy can hold more than a file can say. That goes under keys of its own: "or" for
 * further RouteAttr atoms, "exclude" for Exclude Targets, and "then" for further wide communities.
 */
#include <zebra.h>

#include "lib/json.h"

#include "bgpd_ext/rpd/source/policy_text.h"
#include "bgpd_ext/wire/ext_community.h"
#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"
#include "vtysh_cmds/policy_json.h"

/* The list is made with its first item, so that no empty one is shown. */
static void append(struct json_object *object, const char *key, struct json_object *item)
{
	struct json_object *list;

	if (!json_object_object_get_ex(object, key, &list)) {
		list = json_object_new_array_ext(1);
		json_object_object_add(object, key, list);
	}
	json_object_array_add(list, item);
}

static void add_unless_empty(struct json_object *object, const char *key, struct json_object *inner)
{
	if (json_object_object_length(inner))
		json_object_object_add(object, key, inner);
	else
		json_object_put(inner);
}

static struct json_object *range_json(const struct prefix_range *range)
{
	struct json_object *json = json_object_new_object();

	json_object_string_addf(json, "prefix", "%pFX", &range->prefix);
	if (range_has_lower(range))
		json_object_int_add(json, "ge", range->shortest);
	if (range_has_upper(range))
		json_object_int_add(json, "le", range->longest);
	return json;
}

static void add_communities(struct json_object *json, const struct community_set *set)
{
	char text[LARGE_COMMUNITY_TEXT_SIZE];

	for (size_t i = 0; i < set->count; i++)
		append(json, "communities",
		       json_object_new_stringf("%u:%u", set->standard[i] >> 16,
					       set->standard[i] & UINT16_MAX));
	for (size_t i = 0; i < set->large_count; i++)
		append(json, "large-communities",
		       json_object_new_string(large_community_text(&set->large[i], text)));
}

static struct json_object *route_match_json(const struct route_match *match)
{
	struct json_object *json = json_object_new_object();
	char expression[ESCAPED_SIZE(POLICY_EXPRESSION_MAX)];

	for (size_t i = 0; i < match->range_count; i++)
		append(json, "prefixes", range_json(&match->ranges[i]));
	if (match->expression)
		json_object_string_add(json, "as-path",
				       text_escape(reader_of_string(match->expression), expression,
						   sizeof(expression)));
	add_communities(json, &(struct community_set){ match->communities, match->community_count,
						       match->large_communities,
						       match->large_community_count });
	return json;
}

static struct json_object *targets_json(const struct policy_targets *targets)
{
	struct json_object *json = targets->route_count ? route_match_json(targets->routes)
							: json_object_new_object();

	for (size_t i = 1; i < targets->route_count; i++)
		append(json, "or", route_match_json(&targets->routes[i]));
	for (size_t i = 0; i < targets->peer_as_count; i++)
		append(json, "peer-as", json_object_new_int64(targets->peer_ases[i]));
	for (size_t i = 0; i < targets->peer_prefix_count; i++)
		append(json, "peer-prefixes",
		       json_object_new_stringf("%pFX", &targets->peer_prefixes[i]));
	if (targets->selects_peers && !targets->peer_as_count && !targets->peer_prefix_count)
		json_object_object_add(json, "peer-as", json_object_new_array());
	return json;
}

static struct json_object *med_json(const struct med_change *change)
{
	if (change->op == MED_SET)
		return json_object_new_int64(change->argument);
	return json_object_new_stringf("%c%u", change->op == MED_ADD ? '+' : '-', change->argument);
}

static struct json_object *changes_json(const struct policy_rule *rule)
{
	struct json_object *json = json_object_new_object();
	size_t total = 0;

	if (rule->med_change_count == 1)
		json_object_object_add(json, "med", med_json(rule->med_changes));
	for (size_t i = 0; rule->med_change_count > 1 && i < rule->med_change_count; i++)
		append(json, "med", med_json(&rule->med_changes[i]));
	/* A few octets from a peer can ask for a great many ASes. */
	for (size_t i = 0; i < rule->prepend_count; i++) {
		for (size_t n = 0; n < rule->prepends[i].count && total + n < WRITTEN_PREPEND_MAX;
		     n++)
			append(json, "prepend", json_object_new_int64(rule->prepends[i].as));
		total += rule->prepends[i].count;
	}
	if (total > WRITTEN_PREPEND_MAX)
		json_object_int_add(json, "prepend-total", (int64_t)total);
	add_communities(json, &rule->added);
	return json;
}

static struct json_object *add_rule(struct json_object *json, const struct policy_rule *rule)
{
	add_unless_empty(json, "match", targets_json(&rule->targets));
	add_unless_empty(json, "exclude", targets_json(&rule->excluded));
	if (rule->deny)
		json_object_boolean_true_add(json, "deny");
	else
		add_unless_empty(json, "set", changes_json(rule));
	return json;
}

struct json_object *policy_json(const struct policy_view *view)
{
	struct json_object *json = json_object_new_object();
	struct reader communities = view->ext_communities;
	const struct policy *policy = view->policy;
	const struct ipaddr *peer = &view->key->peer;
	struct node_target target;
	char time[TIME_TEXT_SIZE];

	json_object_int_add(json, "distinguisher", view->key->distinguisher);
	if (view->description)
		json_object_string_add(json, "description", view->description);
	if (IS_IPADDR_V6(peer) || peer->ipaddr_v4.s_addr)
		json_object_string_addf(json, "peer", "%pIA", peer);
	while (next_node_target(&communities, &target))
		append(json, "node-targets", json_object_new_stringf("%pI4", &target.identifier));
	if (policy->rule_count)
		add_rule(json, policy->rules);
	for (size_t i = 1; i < policy->rule_count; i++)
		append(json, "then", add_rule(json_object_new_object(), &policy->rules[i]));
	if (view->expires)
		json_object_string_add(json, "expires", text_time(view->expires, time));
	if (view->trial)
		json_object_boolean_true_add(json, "trial");
	return json;
}
