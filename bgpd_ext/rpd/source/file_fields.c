// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the fields of one policy in the policy file. */
#include <zebra.h>

#include "lib/json.h"

#include "bgpd_ext/rpd/source/file_reader.h"
#include "bgpd_ext/wire/text.h"

struct reading {
	struct written_policy *written;
	bool is_draft, is_expired, is_shown, lists_no_peer;
	char field[96]; /* the one being read, as in match.prefixes[2].le */
	char why[WRITTEN_ERROR_SIZE];
};

struct key;

typedef bool value_reader(struct reading *reading, const struct key *key, struct json_object *json);

/* A table of these, which ends with an empty one, describes an object. */
struct key {
	const char *name;
	value_reader *read; /* NULL if the object's own reader does that */
	bool is_list;
	enum written_field field;
	const struct key *members;
};

static bool refuse(struct reading *reading, const char *why)
{
	strlcpy(reading->why, why, sizeof(reading->why));
	return false;
}

/* Returns the length to cut the field's name back to. */
static size_t enter_key(struct reading *reading, const char *name)
{
	size_t length = strlen(reading->field);
	char shown[40];

	snprintf(reading->field + length, sizeof(reading->field) - length, "%s%s",
		 length ? "." : "", text_escape(reader_of_string(name), shown, sizeof(shown)));
	return length;
}

static bool is_number(const struct json_object *json)
{
	return json_object_is_type(json, json_type_int) ||
	       json_object_is_type(json, json_type_double);
}

/* 10.0 is 10: some programs have only floating-point numbers. */
static bool get_number(struct reading *reading, struct json_object *json, int64_t *number)
{
	double value = is_number(json) ? json_object_get_double(json) : -1;

	*number = value >= 0 && value <= UINT32_MAX ? (int64_t)value : 0;
	return (double)*number == value ||
	       refuse(reading, "must be a whole number from 0 to 4294967295, without quotes");
}

static bool get_string(struct reading *reading, struct json_object *json, const char **text)
{
	if (!json_object_is_type(json, json_type_string))
		return refuse(reading, "must be a string");
	*text = json_object_get_string(json);
	return strlen(*text) == (size_t)json_object_get_string_len(json) ||
	       refuse(reading, "must not hold a NUL character");
}

static bool read_string(struct reading *reading, const struct key *key, struct json_object *json)
{
	const char *text;

	return get_string(reading, json, &text) &&
	       written_add(reading->written, key->field, text, reading->why);
}

static bool read_number(struct reading *reading, const struct key *key, struct json_object *json)
{
	char text[sizeof("4294967295")];
	int64_t number;

	if (!get_number(reading, json, &number))
		return false;
	snprintf(text, sizeof(text), "%u", (uint32_t)number);
	return written_add(reading->written, key->field, text, reading->why);
}

/* As a JSON number, the dotted AS 1.10 would be the same as 1.1. */
static bool get_as(struct reading *reading, struct json_object *json, uint32_t *as)
{
	const char *text = json_object_get_string(json);
	int64_t number;

	if (json_object_is_type(json, json_type_string)) {
		if (get_string(reading, json, &text) && scan_as(&text, as) && !*text)
			return true;
	} else if (get_number(reading, json, &number)) {
		*as = number;
		return true;
	}
	return refuse(
		reading,
		"must be an AS number from 1 to 4294967295, or a dotted one in quotes: \"1.10\"");
}

static bool read_as(struct reading *reading, const struct key *key, struct json_object *json)
{
	char text[sizeof("4294967295")];
	uint32_t as;

	if (!get_as(reading, json, &as))
		return false;
	snprintf(text, sizeof(text), "%u", as);
	return written_add(reading->written, key->field, text, reading->why);
}

/* The output of "show bgp rpd json" loads, but must not set off what is not in force there. */
static bool read_status(struct reading *reading, const struct key *key, struct json_object *json)
{
	const char *text;

	if (!get_string(reading, json, &text))
		return false;
	reading->is_shown = true;
	reading->is_draft = strmatch(text, "draft") || strmatch(text, "incomplete");
	reading->written->trial |= strmatch(text, "trial");
	reading->is_expired = strmatch(text, "expired");
	return reading->is_draft || reading->is_expired || strmatch(text, "trial") ||
	       strmatch(text, "applied") || strmatch(text, "not-targeted") ||
	       strmatch(text, "restricted") || strmatch(text, "suspended") ||
	       refuse(reading, "is not that of a policy that can be loaded");
}

/* Whether "10" means 10 or +10, and -10 a MED or a change, is not guessed. */
static bool read_med(struct reading *reading, const struct key *key, struct json_object *json)
{
	const char *text = json_object_get_string(json) ?: "";
	bool has_sign = *text == '+' || *text == '-';

	if (has_sign && json_object_is_type(json, json_type_string))
		return read_string(reading, key, json);
	if (!has_sign && is_number(json))
		return read_number(reading, key, json);
	return refuse(reading,
		      "must be a number such as 10, or a string with a sign: \"+10\", \"-10\"");
}

static bool read_prepend(struct reading *reading, const struct key *key, struct json_object *json)
{
	char text[WRITTEN_PREPEND_MAX * sizeof("4294967295 ")] = "";
	size_t length = 0;
	uint32_t as;

	if (!json_object_is_type(json, json_type_array))
		return refuse(reading, "must be a list");
	if (json_object_array_length(json) > WRITTEN_PREPEND_MAX)
		return refuse(reading, "has more than 255 ASes");
	for (size_t i = 0; i < json_object_array_length(json); i++) {
		if (!get_as(reading, json_object_array_get_idx(json, i), &as))
			return false;
		length += snprintf(text + length, sizeof(text) - length, "%s%u", i ? " " : "", as);
	}
	return !length || written_add(reading->written, key->field, text, reading->why);
}

static bool read_switch(struct reading *reading, const struct key *key, struct json_object *json)
{
	if (!json_object_is_type(json, json_type_boolean))
		return refuse(reading, "must be true or false");
	return !json_object_get_boolean(json) ||
	       written_add(reading->written, key->field, NULL, reading->why);
}

static bool read_list(struct reading *reading, const struct key *key, struct json_object *json)
{
	size_t length = strlen(reading->field);

	if (!json_object_is_type(json, json_type_array))
		return refuse(reading, "must be a list");
	reading->lists_no_peer |= key->field == FIELD_PEER_AS && !json_object_array_length(json);
	for (size_t i = 0; i < json_object_array_length(json); i++) {
		snprintf(reading->field + length, sizeof(reading->field) - length, "[%zu]", i);
		if (!key->read(reading, key, json_object_array_get_idx(json, i)))
			return false;
	}
	return true;
}

static bool refuse_key(struct reading *reading, const struct key *known)
{
	refuse(reading, "unknown key; the keys here are ");
	for (; known->name; known++) {
		strlcat(reading->why, known->name, sizeof(reading->why));
		strlcat(reading->why, known[1].name ? ", " : "", sizeof(reading->why));
	}
	return false;
}

static bool read_object(struct reading *reading, const struct key *key, struct json_object *json)
{
	struct json_object_iter member;

	if (!json_object_is_type(json, json_type_object))
		return refuse(reading, "must be an object");
	json_object_object_foreachC (json, member) {
		size_t length = enter_key(reading, member.key);
		const struct key *known = key->members;

		while (known->name && strcmp(known->name, member.key) != 0)
			known++;
		if (!known->name)
			return refuse_key(reading, key->members);
		if (known->read &&
		    !(known->is_list ? read_list : known->read)(reading, known, member.val))
			return false;
		reading->field[length] = '\0';
	}
	return true;
}

static bool get_bound(struct reading *reading, struct json_object *range, const char *name,
		      int64_t *bound)
{
	size_t length = enter_key(reading, name);
	struct json_object *json;

	*bound = NO_BOUND;
	if (json_object_object_get_ex(range, name, &json) && !get_number(reading, json, bound))
		return refuse(reading, "must be a prefix length, without quotes");
	reading->field[length] = '\0';
	return true;
}

static bool read_range(struct reading *reading, const struct key *key, struct json_object *json)
{
	struct json_object *prefix;
	const char *text;
	int64_t ge, le;
	size_t length;

	if (!read_object(reading, key, json) || !get_bound(reading, json, "ge", &ge) ||
	    !get_bound(reading, json, "le", &le))
		return false;
	length = enter_key(reading, "prefix");
	if (!json_object_object_get_ex(json, "prefix", &prefix))
		return refuse(reading, "is missing");
	if (!get_string(reading, prefix, &text))
		return false;
	reading->field[length] = '\0';
	return written_add_range(reading->written, text, ge, le, reading->why);
}

static const struct key range_keys[] = {
	{ .name = "prefix" }, { .name = "ge" }, { .name = "le" }, {}
};

static const struct key match_keys[] = {
	{ "prefixes", read_range, .is_list = true, .members = range_keys },
	{ "as-path", read_string, .field = FIELD_AS_PATH },
	{ "communities", read_string, .is_list = true, .field = FIELD_COMMUNITY },
	{ "large-communities", read_string, .is_list = true, .field = FIELD_LARGE_COMMUNITY },
	{ "peer-as", read_as, .is_list = true, .field = FIELD_PEER_AS },
	{ "peer-prefixes", read_string, .is_list = true, .field = FIELD_PEER_PREFIX },
	{},
};

static const struct key set_keys[] = {
	{ "med", read_med, .field = FIELD_MED },
	{ "prepend", read_prepend, .field = FIELD_PREPEND },
	{ "communities", read_string, .is_list = true, .field = FIELD_ADDED_COMMUNITY },
	{ "large-communities", read_string, .is_list = true, .field = FIELD_ADDED_LARGE_COMMUNITY },
	{},
};

static const struct key policy_keys[] = {
	{ .name = "distinguisher" },
	{ "peer", read_string, .field = FIELD_PEER },
	{ "node-targets", read_string, .is_list = true, .field = FIELD_NODE_TARGET },
	{ "match", read_object, .members = match_keys },
	{ "set", read_object, .members = set_keys },
	{ "deny", read_switch, .field = FIELD_DENY },
	{ "description", read_string, .field = FIELD_DESCRIPTION },
	{ "expires", read_string, .field = FIELD_EXPIRES },
	{ "trial", read_switch, .field = FIELD_TRIAL },
	{ .name = "status", .read = read_status },
	{ .name = "from" },
	{ .name = "reason" },
	{ .name = "refused" },
	{ .name = "stale" },
	{ .name = "age" },
	{ .name = "reports" },
	{},
};

/* A script that lost a field must not withdraw a policy in force, so these are errors too. */
static bool check_whole(struct reading *reading)
{
	const struct policy_rule *rule = reading->written->policy.rules;
	const char *lack = written_incomplete(reading->written);

	if (reading->is_shown && reading->lists_no_peer) {
		enter_key(reading, "match.peer-as");
		return refuse(reading,
			      "is empty: that is no peer in show output, and any in a file");
	}
	if (reading->is_expired && !reading->written->expires) {
		enter_key(reading, "status");
		return refuse(reading, "is \"expired\", but \"expires\" is missing");
	}
	if (lack && !reading->is_draft) {
		enter_key(reading, rule->targets.routes->range_count ? "set" : "match.prefixes");
		return refuse(reading, lack);
	}
	if (rule->deny && rule_changes_routes(rule)) {
		enter_key(reading, "deny");
		return refuse(reading, "cannot be used with \"set\": keep one of them");
	}
	return true;
}

struct written_policy *policy_from_json(struct json_object *json, size_t line,
					char error[POLICY_FILE_ERROR_SIZE])
{
	static const struct key policy = { .members = policy_keys };
	struct reading reading = { .why = "is missing" };
	struct json_object *distinguisher;
	int64_t number;

	if (!json_object_object_get_ex(json, "distinguisher", &distinguisher) ||
	    !get_number(&reading, distinguisher, &number)) {
		snprintf(error, POLICY_FILE_ERROR_SIZE, "Policy on line %zu: distinguisher: %s",
			 line, reading.why);
		return NULL;
	}
	reading.written = written_new(number);
	if (!read_object(&reading, &policy, json) || !check_whole(&reading)) {
		snprintf(error, POLICY_FILE_ERROR_SIZE, "Policy %u (line %zu): %s: %s",
			 (uint32_t)number, line, reading.field, reading.why);
		written_free(&reading.written);
	} else if (reading.is_draft) {
		error[0] = '\0';
		written_free(&reading.written);
	}
	return reading.written;
}
