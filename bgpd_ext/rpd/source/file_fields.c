// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads one policy of the policy file: turns each JSON value into the text that its field reads. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/json.h"

#include "bgpd_ext/rpd/source/fields.h"
#include "bgpd_ext/rpd/source/file_reader.h"
#include "bgpd_ext/wire/text.h"

/* The keys that "show bgp rpd json" adds to a policy, beside "status". */
static const char *const ignored_keys[] = { "distinguisher", "from", "reason",	  "refused",
					    "stale",	     "age",  "reports",	  "originator",
					    "edited",	     "lost", "limit-hits" };

struct reading {
	struct policy_spec *spec;
	bool is_draft, is_expired, is_shown, lists_no_peer;
	char path[96]; /* of the value being read, as in match.prefixes[2].le */
	char why[SPEC_ERROR_SIZE];
	char *text; /* a darr: the item being read */
};

static bool refuse(struct reading *reading, const char *why)
{
	strlcpy(reading->why, why, sizeof(reading->why));
	return false;
}

/* Returns the length to cut the path back to. */
static size_t enter_key(struct reading *reading, const char *name)
{
	size_t length = strlen(reading->path);
	char shown[40];

	snprintf(reading->path + length, sizeof(reading->path) - length, "%s%s", length ? "." : "",
		 text_escape(reader_of_string(name), shown, sizeof(shown)));
	return length;
}

static bool is_number(const struct json_object *json)
{
	return json_object_is_type(json, json_type_int) ||
	       json_object_is_type(json, json_type_double);
}

/* Each take_ function appends a value to the item's text. 10.0 is 10: some programs write that. */
static bool take_number(struct reading *reading, struct json_object *json)
{
	double value = is_number(json) ? json_object_get_double(json) : -1;
	uint32_t number = value >= 0 && value <= UINT32_MAX ? (uint32_t)value : 0;

	darr_in_strcatf(reading->text, "%u", number);
	return number == value ||
	       refuse(reading, "must be a whole number from 0 to 4294967295, without quotes");
}

static bool take_string(struct reading *reading, struct json_object *json)
{
	if (!json_object_is_type(json, json_type_string))
		return refuse(reading, "must be a string");
	darr_in_strcat(reading->text, json_object_get_string(json));
	return strlen(json_object_get_string(json)) == (size_t)json_object_get_string_len(json) ||
	       refuse(reading, "must not hold a NUL character");
}

/* As a JSON number, the dotted AS 1.10 would be the same as 1.1. */
static bool take_as(struct reading *reading, struct json_object *json)
{
	return (json_object_is_type(json, json_type_string) ? take_string : take_number)(reading,
											 json) ||
	       refuse(reading,
		      "must be an AS number from 1 to 4294967295, or a dotted one in quotes: \"1.10\"");
}

/* Whether "10" means 10 or +10, and -10 a value or a change, is not guessed. */
static bool take_change(struct reading *reading, struct json_object *json)
{
	const char *text = json_object_get_string(json) ?: "";
	bool has_sign = *text == '+' || *text == '-';

	if (has_sign && json_object_is_type(json, json_type_string))
		return take_string(reading, json);
	if (!has_sign && is_number(json))
		return take_number(reading, json);
	return refuse(reading,
		      "must be a number such as 10, or a string with a sign: \"+10\", \"-10\"");
}

static bool take_range(struct reading *reading, struct json_object *json)
{
	struct json_object_iter member;
	size_t length;

	if (!json_object_is_type(json, json_type_object))
		return refuse(reading, "must be an object");
	length = enter_key(reading, "prefix");
	if (!json_object_object_get_ex(json, "prefix", &member.val))
		return refuse(reading, "is missing");
	if (!take_string(reading, member.val))
		return false;
	if (strchr(reading->text, ' '))
		return refuse(reading, "must not hold a space");
	json_object_object_foreachC (json, member) {
		reading->path[length] = '\0';
		if (strmatch(member.key, "prefix"))
			continue;
		enter_key(reading, member.key);
		if (!strmatch(member.key, "ge") && !strmatch(member.key, "le"))
			return refuse(reading, "unknown key; the keys here are prefix, ge, le");
		darr_in_strcatf(reading->text, " %s ", member.key);
		if (!take_number(reading, member.val))
			return refuse(reading, "must be a prefix length, without quotes");
	}
	reading->path[length] = '\0';
	return true;
}

static bool read_item(struct reading *reading, const struct field *field, struct json_object *json)
{
	static bool (*const takers[])(struct reading *, struct json_object *) = {
		[TYPE_TEXT] = take_string,   [TYPE_ADDRESS] = take_string, [TYPE_AS] = take_as,
		[TYPE_CHANGE] = take_change, [TYPE_RANGE] = take_range,
	};

	darr_in_strdup(reading->text, "");
	return takers[field->type](reading, json) &&
	       field->read(reading->spec, reading->text, reading->why);
}

static bool read_field(struct reading *reading, const struct field *field, struct json_object *json)
{
	size_t length = strlen(reading->path);

	if (field->form == FORM_VALUE)
		return read_item(reading, field, json);
	if (field->form == FORM_SWITCH && !json_object_is_type(json, json_type_boolean))
		return refuse(reading, "must be true or false");
	if (field->form == FORM_SWITCH)
		return !json_object_get_boolean(json) ||
		       field->read(reading->spec, "", reading->why);

	if (!json_object_is_type(json, json_type_array))
		return refuse(reading, "must be a list");
	reading->lists_no_peer |= field == &fields[FIELD_PEER_AS] &&
				  !json_object_array_length(json);
	/* A script whose list comes out empty must not steer all neighbors. */
	if ((field == &fields[FIELD_PEER_GROUP] || field == &fields[FIELD_PEER_INTERFACE]) &&
	    !json_object_array_length(json))
		return refuse(reading, "is empty: leave the key out to select every neighbor");
	for (size_t i = 0; i < json_object_array_length(json); i++) {
		if (field->form == FORM_SET)
			snprintf(reading->path + length, sizeof(reading->path) - length, "[%zu]",
				 i);
		if (!read_item(reading, field, json_object_array_get_idx(json, i)))
			return false;
	}
	return true;
}

/* The output of "show bgp rpd json" loads, but must not set off what is not in force there. */
static bool read_status(struct reading *reading, struct json_object *json)
{
	const char *text = json_object_get_string(json);

	if (!take_string(reading, json))
		return false;
	reading->is_shown = true;
	reading->is_draft = strmatch(text, "draft") || strmatch(text, "incomplete");
	reading->spec->trial |= strmatch(text, "trial");
	reading->is_expired = strmatch(text, "expired");
	return reading->is_draft || reading->is_expired || strmatch(text, "trial") ||
	       strmatch(text, "applied") || strmatch(text, "not-targeted") ||
	       strmatch(text, "restricted") || strmatch(text, "suspended") ||
	       refuse(reading, "is not that of a policy that can be loaded");
}

/* The object is "" for the policy itself, or else a name with its dot, such as "match.". */
static bool refuse_key(struct reading *reading, const char *object)
{
	const char *listed = "";

	refuse(reading, "unknown key; the keys here are ");
	strlcat(reading->why, *object ? "" : "distinguisher", sizeof(reading->why));
	for (const struct field *field = fields; field < fields + FIELD_COUNT; field++) {
		const char *key = field->json + strlen(object);
		size_t length = strlen(reading->why);

		if (!frrstr_startswith(field->json, object) || !*key ||
		    !strncmp(key, listed, strcspn(key, ".") + 1))
			continue;
		snprintf(reading->why + length, sizeof(reading->why) - length, "%s%.*s",
			 *listed || !*object ? ", " : "", (int)strcspn(key, "."), key);
		listed = key;
	}
	return false;
}

/* NOLINTBEGIN(misc-no-recursion): the paths of the table have two levels. */
static bool read_object(struct reading *reading, const char *object, struct json_object *json);

static bool read_member(struct reading *reading, const char *object, const char *key,
			struct json_object *json)
{
	char inner[sizeof(reading->path) + 1];

	snprintf(inner, sizeof(inner), "%s.", reading->path);
	for (const struct field *field = fields; field < fields + FIELD_COUNT; field++) {
		if (!*key || strchr(key, '.'))
			break;
		if (strmatch(field->json, reading->path))
			return read_field(reading, field, json);
		if (frrstr_startswith(field->json, inner))
			return read_object(reading, inner, json);
	}
	if (strmatch(reading->path, "status"))
		return read_status(reading, json);
	for (size_t i = 0; i < array_size(ignored_keys); i++)
		if (strmatch(reading->path, ignored_keys[i]))
			return true;
	return refuse_key(reading, object);
}

static bool read_object(struct reading *reading, const char *object, struct json_object *json)
{
	struct json_object_iter member;

	if (!json_object_is_type(json, json_type_object))
		return refuse(reading, "must be an object");
	json_object_object_foreachC (json, member) {
		size_t length = enter_key(reading, member.key);

		if (!read_member(reading, object, member.key, member.val))
			return false;
		reading->path[length] = '\0';
	}
	return true;
}
/* NOLINTEND(misc-no-recursion) */

static const char *lacking_key(const struct policy_rule *rule)
{
	if (!rule->targets.routes->range_count)
		return "match.prefixes";
	if (rule->excluded.route_count && !rule->excluded.routes->range_count)
		return "exclude.prefixes";
	return rule_misdirected(rule) ? "direction" : "set";
}

/* A script that lost a field must not withdraw a policy in force, so these are errors too. */
static bool check_whole(struct reading *reading)
{
	const struct policy_rule *rule = reading->spec->policy.rules;
	const char *lack = spec_lacks(reading->spec);

	if (reading->is_shown && reading->lists_no_peer) {
		enter_key(reading, "match.peer-as");
		return refuse(reading,
			      "is empty: that is no peer in show output, and any in a file");
	}
	if (reading->is_expired && !reading->spec->expires) {
		enter_key(reading, "status");
		return refuse(reading, "is \"expired\", but \"expires\" is missing");
	}
	if (lack && !reading->is_draft) {
		enter_key(reading, lacking_key(rule));
		return refuse(reading, lack);
	}
	if (rule->deny && rule_changes_routes(rule)) {
		enter_key(reading, "deny");
		return refuse(reading, "cannot be used with \"set\": keep one of them");
	}
	return true;
}

struct policy_spec *file_fields_read(struct json_object *json, size_t line,
				     char error[FILE_ERROR_SIZE])
{
	struct reading reading = { .why = "is missing", .text = darr_strdup("") };
	struct json_object *number;

	error[0] = '\0';
	if (json_object_object_get_ex(json, "distinguisher", &number) &&
	    take_number(&reading, number))
		reading.spec = spec_new(json_object_get_int64(number));
	if (!reading.spec)
		snprintf(error, FILE_ERROR_SIZE, "Policy on line %zu: distinguisher: %s", line,
			 reading.why);
	else if (!read_object(&reading, "", json) || !check_whole(&reading))
		snprintf(error, FILE_ERROR_SIZE, "Policy %u (line %zu): %s: %s",
			 reading.spec->key.distinguisher, line, reading.path, reading.why);
	if (error[0] || reading.is_draft)
		spec_free(&reading.spec);
	darr_free(reading.text);
	return reading.spec;
}
