// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shows a policy by the table of fields. The text is made from the JSON, so the two cannot
 * disagree.
 *
 * A neighbor's policy can hold more than a file can say. That goes under keys of its own: "or" for
 * further RouteAttr atoms, and "then" for further wide communities.
 */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/json.h"

#include "bgpd_ext/host/json.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/source/fields.h"
#include "bgpd_ext/wire/time.h"
#include "vtysh_cmds/policy_json.h"

#define GROUP_SIZE 32

/* Returns the key of a field, and gives the name of the object that it is in, which may be empty.
 */
static const char *split_path(const struct field *field, char group[GROUP_SIZE])
{
	const char *dot = strchr(field->json, '.');

	snprintf(group, GROUP_SIZE, "%.*s", dot ? (int)(dot - field->json) : 0, field->json);
	return dot ? dot + 1 : field->json;
}

/* A list or an object is made with its first member, so that no empty one is shown. */
static struct json_object *member_of(struct json_object *json, const char *key, enum json_type type)
{
	if (!json_member(json, key))
		json_object_object_add(json, key,
				       type == json_type_array ? json_object_new_array_ext(1)
							       : json_object_new_object());
	return json_member(json, key);
}

/* Routes and peers go straight into the object, since they appear under several names. */
static bool is_in_group(const struct field *field, const char *group)
{
	return *group && field->part != PART_ROUTES && field->part != PART_PEERS;
}

static struct json_object *add_part(struct json_object *json, enum field_part part,
				    const struct field_source *source)
{
	for (const struct field *field = fields; field < fields + FIELD_COUNT; field++) {
		struct json_object *value = field->part == part ? field->show(source) : NULL;
		char group[GROUP_SIZE];
		const char *key = value ? split_path(field, group) : NULL;

		if (value)
			json_object_object_add(is_in_group(field, group)
						       ? member_of(json, group, json_type_object)
						       : json,
					       key, value);
	}
	return json;
}

static void add_targets(struct json_object *rule, const char *key,
			const struct policy_targets *targets)
{
	struct json_object *json = json_object_new_object();

	for (size_t i = 0; i < targets->route_count; i++) {
		struct json_object *routes =
			add_part(i ? json_object_new_object() : json, PART_ROUTES,
				 &(struct field_source){ .routes = &targets->routes[i] });

		if (i)
			json_object_array_add(member_of(json, "or", json_type_array), routes);
	}
	add_part(json, PART_PEERS, &(struct field_source){ .peers = targets });
	if (json_object_object_length(json))
		json_object_object_add(rule, key, json);
	else
		json_object_put(json);
}

static struct json_object *add_rule(struct json_object *json, const struct policy_rule *rule)
{
	const struct policy_rule *actions = rule->deny ? &(struct policy_rule){ .deny = true }
						       : rule;

	add_part(json, PART_SCOPE, &(struct field_source){ .actions = rule });
	add_targets(json, "match", &rule->targets);
	add_targets(json, "exclude", &rule->excluded);
	add_part(json, PART_ACTIONS, &(struct field_source){ .actions = actions });
	if (field_prepend_total(actions) > SPEC_PREPEND_MAX)
		json_object_int_add(member_of(json, "set", json_type_object), "prepend-total",
				    (int64_t)field_prepend_total(actions));
	return json;
}

struct json_object *policy_json(const struct policy_view *view)
{
	struct field_source source = { .key = view->key,
				       .ext_communities = view->ext_communities,
				       .description = view->description,
				       .expires = view->expires,
				       .trial = view->trial };
	struct json_object *json = json_object_new_object();
	const struct policy *policy = view->policy;

	json_object_int_add(json, "distinguisher", view->key->distinguisher);
	add_part(json, PART_HEAD, &source);
	if (policy->rule_count)
		add_rule(json, policy->rules);
	for (size_t i = 1; i < policy->rule_count; i++)
		json_object_array_add(member_of(json, "then", json_type_array),
				      add_rule(json_object_new_object(), &policy->rules[i]));
	return add_part(add_part(json, PART_TAIL, &source), PART_STATE, &source);
}

/* Bytes that were read under other code points may now give a policy without rules. */
struct json_object *policy_json_of_bytes(const struct policy_view *view)
{
	struct policy_view decoded = *view;
	struct json_object *json;
	struct policy policy;

	read_policy(view->containers, &policy);
	decoded.policy = &policy;
	json = policy_json(&decoded);
	policy_clear(&policy);
	return json;
}

void policy_json_add_origin(struct json_object *json, const struct policy_view *view)
{
	char time[TIME_TEXT_SIZE];

	if (view->originator.s_addr)
		json_object_string_addf(json, "originator", "%pI4", &view->originator);
	if (view->edited)
		json_object_string_add(json, "edited", text_time(view->edited, time));
}

void policy_json_print_origin(struct vty *vty, struct json_object *json)
{
	const char *originator = json_object_get_string(json_member(json, "originator"));
	const char *edited = json_object_get_string(json_member(json, "edited"));

	if (originator)
		vty_out(vty, "  Originator: %s%s%s\n", originator, edited ? ", edited " : "",
			edited ?: "");
}

static size_t length_of(struct json_object *list)
{
	return json_object_is_type(list, json_type_array) ? json_object_array_length(list) : 0;
}

/* A verb, if given, takes the place of the field's first keyword. Each range gets a line. */
static void print_field(struct vty *vty, const struct field *field, const char *verb,
			struct json_object *value)
{
	size_t count = MAX(length_of(value), (size_t)1);
	char *text = NULL;

	for (size_t i = 0; i < count; i++) {
		if (!i || field->type == TYPE_RANGE)
			darr_in_strcatf(text, "%s  %s%s", i ? "\n" : "", verb ?: "",
					verb ? strchr(field->keywords, ' ') : field->keywords);
		if (field->form == FORM_SWITCH)
			break;
		darr_in_strcat(text, " ");
		field_print(length_of(value) ? json_object_array_get_idx(value, i) : value, &text);
	}
	vty_out(vty, "%s\n", text);
	darr_free(text);
}

static void print_part(struct vty *vty, struct json_object *json, enum field_part part,
		       const char *verb)
{
	for (const struct field *field = fields; field < fields + FIELD_COUNT; field++) {
		char group[GROUP_SIZE];
		const char *key = field->part == part ? split_path(field, group) : NULL;
		struct json_object *value;

		if (key && json_object_object_get_ex(
				   is_in_group(field, group) ? json_member(json, group) : json, key,
				   &value))
			print_field(vty, field, verb, value);
	}
}

static void print_targets(struct vty *vty, struct json_object *rule, const char *verb)
{
	struct json_object *targets = json_member(rule, verb);
	struct json_object *others = json_member(targets, "or");

	print_part(vty, targets, PART_ROUTES, verb);
	for (size_t i = 0; i < length_of(others); i++) {
		vty_out(vty, "  or\n");
		print_part(vty, json_object_array_get_idx(others, i), PART_ROUTES, verb);
	}
	print_part(vty, targets, PART_PEERS, verb);
}

static void print_rule(struct vty *vty, struct json_object *rule)
{
	struct json_object *total = json_member(json_member(rule, "set"), "prepend-total");

	print_part(vty, rule, PART_SCOPE, NULL);
	print_targets(vty, rule, "match");
	print_targets(vty, rule, "exclude");
	print_part(vty, rule, PART_ACTIONS, NULL);
	if (total)
		vty_out(vty, "  (the first 255 are listed) ASes to prepend: %s\n",
			json_object_get_string(total));
}

void policy_json_print(struct vty *vty, struct json_object *json)
{
	struct json_object *rules = json_member(json, "then");

	print_part(vty, json, PART_HEAD, NULL);
	print_rule(vty, json);
	for (size_t i = 0; i < length_of(rules); i++) {
		vty_out(vty, "  then\n");
		print_rule(vty, json_object_array_get_idx(rules, i));
	}
	print_part(vty, json, PART_TAIL, NULL);
}
