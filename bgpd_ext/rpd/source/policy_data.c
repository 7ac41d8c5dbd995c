// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns a policy's YANG data into a policy and into commands, and a command into paths. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/json.h"
#include "lib/vty.h"

#include "bgpd_ext/host/json.h"
#include "bgpd_ext/rpd/source/policy_data.h"

/* A range is a list entry with three keys, so a bound that it lacks needs a value too. */
#define NO_BOUND "none"
#define RANGE_TEXT_SIZE (PREFIX_STRLEN + sizeof(" ge 128 le 128"))

struct lyd_node *policy_data_find(const struct nb_config *config, const struct bgp *bgp,
				  uint32_t distinguisher)
{
	char path[sizeof(POLICY_XPATH "4294967295")];

	snprintf(path, sizeof(path), POLICY_XPATH, distinguisher);
	return instance_data(config, bgp, path);
}

uint32_t policy_data_distinguisher(const struct lyd_node *policy)
{
	return yang_dnode_get_uint32(lyd_child(policy), NULL);
}

enum field_id policy_data_field(const struct lyd_node *node)
{
	const struct lysc_node *parent = node->schema->parent;
	enum field_id id = 0;
	char path[64] = "";

	if (parent->nodetype == LYS_CONTAINER) {
		strlcat(path, parent->name, sizeof(path));
		strlcat(path, "/", sizeof(path));
	}
	strlcat(path, node->schema->name, sizeof(path));
	while (id < FIELD_COUNT && !strmatch(fields[id].yang, path))
		id++;
	return id;
}

static const char *value_of(const struct lyd_node *node, char text[RANGE_TEXT_SIZE])
{
	const struct lyd_node *bound;
	size_t length;

	if (node->schema->nodetype != LYS_LIST)
		return lyd_get_value(node);
	length = strlcpy(text, lyd_get_value(lyd_child(node)), RANGE_TEXT_SIZE);
	LY_LIST_FOR (lyd_child(node)->next, bound)
		if (!strmatch(lyd_get_value(bound), NO_BOUND))
			length += snprintf(text + length, RANGE_TEXT_SIZE - length, " %s %s",
					   LYD_NAME(bound), lyd_get_value(bound));
	return text;
}

static bool read_node(struct policy_spec *spec, const struct lyd_node *node, enum field_id skip,
		      char *error)
{
	enum field_id id = policy_data_field(node);
	char text[RANGE_TEXT_SIZE];

	return id == FIELD_COUNT || id == skip || field_read(id, spec, value_of(node, text), error);
}

struct policy_spec *policy_data_read(const struct lyd_node *policy, enum field_id skip,
				     char error[SPEC_ERROR_SIZE])
{
	struct policy_spec *spec = spec_new(policy_data_distinguisher(policy));
	const struct lyd_node *child, *inner;
	bool good = true;

	LY_LIST_FOR (lyd_child(policy), child) {
		good = good && read_node(spec, child, skip, error);
		LY_LIST_FOR (lyd_child(child), inner)
			good = good && read_node(spec, inner, skip, error);
	}
	if (!good)
		spec_free(&spec);
	return spec;
}

void policy_data_write(struct vty *vty, const struct lyd_node *node)
{
	char text[RANGE_TEXT_SIZE];
	const char *value = value_of(node, text);

	vty_out(vty, "  policy %u %s%s%s\n",
		policy_data_distinguisher(yang_dnode_get_parent(node, "policy")),
		fields[policy_data_field(node)].keywords, *value ? " " : "", value);
}

static const char *key_of(struct json_object *range, const char *name)
{
	return json_object_get_string(json_member(range, name)) ?: NO_BOUND;
}

/* An item that is not kept as it was typed is spelled as "show" spells it. */
static void name_item(struct policy_change *change, const struct field *field,
		      struct json_object *item, const char *typed)
{
	if (field->type == TYPE_RANGE)
		snprintf(change->path, sizeof(change->path), "%s[prefix='%s'][ge='%s'][le='%s']",
			 field->yang, key_of(item, "prefix"), key_of(item, "ge"),
			 key_of(item, "le"));
	else if (field->type == TYPE_TEXT)
		snprintf(change->path, sizeof(change->path), "%s[.='%.*s']", field->yang,
			 (int)strcspn(typed, " "), typed);
	else
		snprintf(change->path, sizeof(change->path), "%s[.='%s']", field->yang,
			 json_object_get_string(item));
}

struct policy_change *policy_data_changes(enum field_id id, const struct policy_spec *alone,
					  const char *text)
{
	struct field_source source = field_source_of(alone);
	struct policy_change *changes = NULL;
	struct json_object *items;

	if (id == FIELD_COUNT || fields[id].form != FORM_SET) {
		darr_push(changes, (struct policy_change){ .value = text });
		strlcpy(changes->path, id == FIELD_COUNT ? "" : fields[id].yang,
			sizeof(changes->path));
		return changes;
	}
	items = fields[id].show(&source);
	for (size_t i = 0; i < json_object_array_length(items); i++) {
		name_item(darr_appendz(changes), &fields[id], json_object_array_get_idx(items, i),
			  text);
		text += strcspn(text, " ");
		text += *text == ' ';
	}
	json_object_put(items);
	return changes;
}
