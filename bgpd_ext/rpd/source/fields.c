// SPDX-License-Identifier: GPL-2.0-or-later
/* For each field of a policy: how an item is read from text, and how the field is shown. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/json.h"
#include "lib/printfrr.h"
#include "lib/vrf.h"

#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/rpd/source/fields.h"
#include "bgpd_ext/wire/community.h"
#include "bgpd_ext/wire/ext_community.h"
#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"

#define DESCRIPTION_MAX 255
#define QUOTED_SIZE 64
#define NAME_LENGTH_MAX 100

static bool refuse(const char *text, const char *why, char *error)
{
	char shown[QUOTED_SIZE];

	snprintf(error, SPEC_ERROR_SIZE, "\"%s\" %s",
		 text_escape(reader_of_string(text), shown, sizeof(shown)), why);
	return false;
}

/* The list is made with its first item, so that an empty field stays NULL. */
static void append(struct json_object **list, struct json_object *item)
{
	if (!*list)
		*list = json_object_new_array_ext(1);
	json_object_array_add(*list, item);
}

static struct policy_targets *targets_of(struct policy_spec *spec)
{
	return &spec->policy.rules->targets;
}

static bool read_description(struct policy_spec *spec, const char *text, char *error)
{
	if (strlen(text) > DESCRIPTION_MAX)
		return refuse(text, "is longer than 255 octets", error);
	for (const char *at = text; *at; at++)
		if (iscntrl((unsigned char)*at))
			return refuse(text, "holds a control character", error);
	spec->description = XSTRDUP(MTYPE_POLICY, text);
	return true;
}

static struct json_object *show_description(const struct field_source *source)
{
	return source->description ? json_object_new_string(source->description) : NULL;
}

static bool read_peer(struct policy_spec *spec, const char *text, char *error)
{
	struct ipaddr peer = { .ipa_type = strchr(text, ':') ? IPADDR_V6 : IPADDR_V4 };
	const char *at = text;

	if (!scan_address(&at, ipaddr_family(&peer), peer.ip.addrbytes) || *at)
		return refuse(text, "is not an IPv4 or IPv6 address", error);
	if (!policy_peer_is_valid(&peer))
		return refuse(text, "is a multicast or broadcast address, not a peer's", error);
	spec->key.peer = peer;
	return true;
}

static struct json_object *show_peer(const struct field_source *source)
{
	const struct ipaddr *peer = &source->key->peer;

	return IS_IPADDR_V6(peer) || peer->ipaddr_v4.s_addr ? json_object_new_stringf("%pIA", peer)
							    : NULL;
}

static bool read_node_target(struct policy_spec *spec, const char *text, char *error)
{
	struct node_target target = { .type = NODE_TARGET_TRANSITIVE };
	const char *at = text;
	struct writer out;

	if (!scan_address(&at, AF_INET, &target.identifier) || *at || !target.identifier.s_addr)
		return refuse(text, "is not a router ID: A.B.C.D, and not 0.0.0.0", error);
	spec->ext_communities = policy_array_grown(spec->ext_communities, spec->node_target_count,
						   EXT_COMMUNITY_SIZE);
	out = writer_of(spec->ext_communities + spec->node_target_count++ * EXT_COMMUNITY_SIZE,
			EXT_COMMUNITY_SIZE);
	write_node_target(&out, &target);
	return true;
}

static struct json_object *show_node_target(const struct field_source *source)
{
	struct reader communities = source->ext_communities;
	struct json_object *list = NULL;
	struct node_target target;

	while (next_node_target(&communities, &target))
		append(&list, json_object_new_stringf("%pI4", &target.identifier));
	return list;
}

/* A name is one word of a command, and stands between quotes in an XPath. */
static bool parse_name(const char *text, size_t longest, char **name, char *error)
{
	char phrase[SPEC_ERROR_SIZE / 2];
	bool good = *text && strlen(text) <= longest;

	for (const char *at = text; *at; at++)
		good = good && *at > ' ' && *at <= '~' && *at != '\'';
	if (good) {
		*name = XSTRDUP(MTYPE_POLICY, text);
		return true;
	}
	snprintf(phrase, sizeof(phrase),
		 "is not a name: 1 to %zu ASCII characters, with no space or apostrophe", longest);
	return refuse(text, phrase, error);
}

static struct json_object *name_json(const char *name)
{
	char escaped[ESCAPED_SIZE(POLICY_NAME_MAX)];

	return json_object_new_string(
		text_escape(reader_of_string(name), escaped, sizeof(escaped)));
}

static bool read_vrf(struct policy_spec *spec, const char *text, char *error)
{
	return parse_name(text, VRF_NAMSIZ, &spec->policy.rules->vrf, error);
}

static struct json_object *show_vrf(const struct field_source *source)
{
	return source->actions->vrf ? name_json(source->actions->vrf) : NULL;
}

static const char *const directions[] = {
	[DIRECTION_OUT] = "out", [DIRECTION_IN] = "in", [DIRECTION_BOTH] = "both"
};

static bool read_direction(struct policy_spec *spec, const char *text, char *error)
{
	for (size_t i = 0; i < array_size(directions); i++) {
		if (strmatch(text, directions[i])) {
			spec->policy.rules->direction = i;
			return true;
		}
	}
	return refuse(text, "is not in, out or both", error);
}

static struct json_object *show_direction(const struct field_source *source)
{
	enum policy_direction direction = source->actions->direction;

	return direction == DIRECTION_OUT ? NULL : json_object_new_string(directions[direction]);
}

#define NOT_A_PREFIX "is not a prefix like 192.0.2.0/24 or 2001:db8::/32"

static bool scan_prefix(struct policy_spec *spec, const char **text, struct prefix *prefix)
{
	struct prefix given;
	uint32_t length;

	*prefix = (struct prefix){ .family = strchr(*text, ':') ? AF_INET6 : AF_INET };
	if (!scan_address(text, prefix->family, prefix->u.val) || !scan_char(text, '/') ||
	    !scan_number(text, 8 * prefix_blen(prefix), &length))
		return false;
	prefix->prefixlen = length;
	given = *prefix;
	apply_mask(prefix);
	if (!prefix_same(&given, prefix) && !spec->warning)
		spec->warning = asprintfrr(MTYPE_POLICY, "%pFX has host bits, and is taken as %pFX",
					   &given, prefix);
	return true;
}

/* Reads the bound that follows a keyword anywhere in the text. Without one, the bound stays. */
static bool read_bound(const char *text, const char *keyword, const struct prefix *prefix,
		       uint8_t *bound, char *error)
{
	const char *at = strstr(text, keyword);
	uint32_t longest = 8 * prefix_blen(prefix), length = UINT32_MAX;

	if (!at)
		return true;
	at += strlen(keyword);
	scan_number(&at, UINT32_MAX, &length);
	if (length > longest)
		snprintf(error, SPEC_ERROR_SIZE, "\"%s%u\" is longer than the address's %u bits",
			 keyword + 1, length, longest);
	else if (length < prefix->prefixlen)
		snprintfrr(error, SPEC_ERROR_SIZE, "\"%s%u\" is shorter than %pFX", keyword + 1,
			   length, prefix);
	*bound = length;
	return length <= longest && length >= prefix->prefixlen;
}

static bool read_prefix(struct policy_spec *spec, const char *text, char *error)
{
	struct route_match *match = targets_of(spec)->routes;
	bool has_ge = strstr(text, " ge "), has_le = strstr(text, " le ");
	struct prefix_range range = { .type = has_ge   ? has_le ? RANGE_GE_LE : RANGE_GE
					      : has_le ? RANGE_LE
						       : RANGE_EXACT };
	const char *at = text;

	if (!scan_prefix(spec, &at, &range.prefix) || (*at && *at != ' '))
		return refuse(text, NOT_A_PREFIX, error);
	range.shortest = range.prefix.prefixlen;
	range.longest = has_ge ? 8 * prefix_blen(&range.prefix) : range.shortest;
	if (!read_bound(at, " ge ", &range.prefix, &range.shortest, error) ||
	    !read_bound(at, " le ", &range.prefix, &range.longest, error))
		return false;
	if (range.shortest > range.longest) {
		snprintf(error, SPEC_ERROR_SIZE, "\"ge %u\" is above \"le %u\"", range.shortest,
			 range.longest);
		return false;
	}
	*POLICY_APPEND(match->ranges, match->range_count) = range;
	return true;
}

static struct json_object *show_prefix(const struct field_source *source)
{
	struct json_object *list = NULL;

	for (size_t i = 0; i < source->routes->range_count; i++) {
		const struct prefix_range *range = &source->routes->ranges[i];
		struct json_object *json = json_object_new_object();

		json_object_string_addf(json, "prefix", "%pFX", &range->prefix);
		if (range_has_lower(range))
			json_object_int_add(json, "ge", range->shortest);
		if (range_has_upper(range))
			json_object_int_add(json, "le", range->longest);
		append(&list, json);
	}
	return list;
}

static bool read_as_path(struct policy_spec *spec, const char *text, char *error)
{
	char phrase[SPEC_ERROR_SIZE / 2];
	const char *why;

	if (!*text)
		return refuse(text, "is empty: leave it out to match every AS path", error);
	if (strlen(text) > POLICY_EXPRESSION_MAX) {
		snprintf(error, SPEC_ERROR_SIZE,
			 "the expression has %zu octets, and the limit is %d", strlen(text),
			 POLICY_EXPRESSION_MAX);
		return false;
	}
	why = expression_fault(text);
	if (why) {
		snprintf(phrase, sizeof(phrase), "is not a valid expression: %s", why);
		return refuse(text, phrase, error);
	}
	why = expression_warning(text);
	spec->matches_no_path |= why && expression_matches_no_path(text);
	if (why) {
		XFREE(MTYPE_POLICY, spec->warning);
		spec->warning = XSTRDUP(MTYPE_POLICY, why);
	}
	targets_of(spec)->routes->expression = XSTRDUP(MTYPE_POLICY, text);
	targets_of(spec)->routes->has_references = expression_has_references(text);
	return true;
}

static struct json_object *show_as_path(const struct field_source *source)
{
	const char *expression = source->routes->expression;
	char escaped[ESCAPED_SIZE(POLICY_EXPRESSION_MAX)];

	if (!expression)
		return NULL;
	return json_object_new_string(
		text_escape(reader_of_string(expression), escaped, sizeof(escaped)));
}

static bool parse_community(const char *text, uint32_t *community, char *error)
{
	return community_from_text(text, community) ||
	       refuse(text,
		      "is not a community: AA:NN, each from 0 to 65535, or a name such as no-export",
		      error);
}

static struct json_object *communities_json(const uint32_t *communities, size_t count)
{
	struct json_object *list = NULL;

	for (size_t i = 0; i < count; i++)
		append(&list, json_object_new_stringf("%u:%u", communities[i] >> 16,
						      communities[i] & UINT16_MAX));
	return list;
}

static bool parse_large_community(const char *text, struct large_community *community, char *error)
{
	return large_community_from_text(text, community) ||
	       refuse(text, "is not a large community: A:B:C, each from 0 to 4294967295", error);
}

static struct json_object *large_communities_json(const struct large_community *communities,
						  size_t count)
{
	char text[LARGE_COMMUNITY_TEXT_SIZE];
	struct json_object *list = NULL;

	for (size_t i = 0; i < count; i++)
		append(&list, json_object_new_string(large_community_text(&communities[i], text)));
	return list;
}

static bool read_community(struct policy_spec *spec, const char *text, char *error)
{
	struct route_match *match = targets_of(spec)->routes;

	return parse_community(text, POLICY_APPEND(match->communities, match->community_count),
			       error);
}

static struct json_object *show_community(const struct field_source *source)
{
	return communities_json(source->routes->communities, source->routes->community_count);
}

static bool read_large_community(struct policy_spec *spec, const char *text, char *error)
{
	struct route_match *match = targets_of(spec)->routes;

	return parse_large_community(
		text, POLICY_APPEND(match->large_communities, match->large_community_count), error);
}

static struct json_object *show_large_community(const struct field_source *source)
{
	return large_communities_json(source->routes->large_communities,
				      source->routes->large_community_count);
}

static bool read_peer_as(struct policy_spec *spec, const char *text, char *error)
{
	struct policy_targets *targets = targets_of(spec);
	const char *at = text;
	uint32_t as;

	if (!scan_as(&at, &as) || *at || !as)
		return refuse(text, "is not an AS number from 1 to 4294967295", error);
	*POLICY_APPEND(targets->peer_ases, targets->peer_as_count) = as;
	targets->selects_peers = true;
	return true;
}

/* A neighbor's policy can have lists of peers that are all empty, and then selects no peer. */
static struct json_object *show_peer_as(const struct field_source *source)
{
	const struct policy_targets *targets = source->peers;
	struct json_object *list = NULL;

	if (targets->selects_peers && !targets_have_other_peers(targets))
		list = json_object_new_array_ext(1);
	for (size_t i = 0; i < targets->peer_as_count; i++)
		append(&list, json_object_new_int64(targets->peer_ases[i]));
	return list;
}

static bool read_peer_prefix(struct policy_spec *spec, const char *text, char *error)
{
	struct policy_targets *targets = targets_of(spec);
	const char *at = text;
	struct prefix prefix;

	if (!scan_prefix(spec, &at, &prefix) || *at)
		return refuse(text, NOT_A_PREFIX, error);
	*POLICY_APPEND(targets->peer_prefixes, targets->peer_prefix_count) = prefix;
	targets->selects_peers = true;
	return true;
}

static struct json_object *show_peer_prefix(const struct field_source *source)
{
	struct json_object *list = NULL;

	for (size_t i = 0; i < source->peers->peer_prefix_count; i++)
		append(&list, json_object_new_stringf("%pFX", &source->peers->peer_prefixes[i]));
	return list;
}

static bool read_peer_name(struct policy_spec *spec, struct name_list *list, const char *text,
			   char *error)
{
	targets_of(spec)->selects_peers = true;
	return parse_name(text, NAME_LENGTH_MAX, POLICY_APPEND(list->names, list->count), error);
}

static struct json_object *names_json(const struct name_list *names)
{
	struct json_object *list = NULL;

	for (size_t i = 0; i < names->count; i++)
		append(&list, name_json(names->names[i]));
	return list;
}

static bool read_peer_group(struct policy_spec *spec, const char *text, char *error)
{
	return read_peer_name(spec, &targets_of(spec)->peer_groups, text, error);
}

static struct json_object *show_peer_group(const struct field_source *source)
{
	return names_json(&source->peers->peer_groups);
}

static bool read_peer_interface(struct policy_spec *spec, const char *text, char *error)
{
	return read_peer_name(spec, &targets_of(spec)->peer_interfaces, text, error);
}

static struct json_object *show_peer_interface(const struct field_source *source)
{
	return names_json(&source->peers->peer_interfaces);
}

static bool read_peer_type(struct policy_spec *spec, const char *text, char *error)
{
	targets_of(spec)->peer_type = strmatch(text, "external") ? PEERS_EXTERNAL : PEERS_INTERNAL;
	return strmatch(text, "external") || strmatch(text, "internal") ||
	       refuse(text, "is not external or internal", error);
}

static struct json_object *show_peer_type(const struct field_source *source)
{
	enum peer_type type = source->peers->peer_type;

	return type ? json_object_new_string(type == PEERS_EXTERNAL ? "external" : "internal")
		    : NULL;
}

/* An exclusion is read and shown by the field of that name, on the Exclude Targets. */
static bool read_excluded(enum field_id id, struct policy_spec *spec, const char *text, char *error)
{
	struct policy_rule *rule = spec->policy.rules;
	struct policy_targets targets = rule->targets;
	bool good;

	if (fields[id].part == PART_ROUTES && !rule->excluded.route_count)
		(void)POLICY_APPEND(rule->excluded.routes, rule->excluded.route_count);
	rule->targets = rule->excluded;
	good = fields[id].read(spec, text, error);
	rule->excluded = rule->targets;
	rule->targets = targets;
	return good;
}

static struct json_object *show_excluded(enum field_id id, const struct field_source *source)
{
	const struct policy_targets *excluded = &source->actions->excluded;

	if (fields[id].part == PART_ROUTES && !excluded->route_count)
		return NULL;
	return fields[id].show(
		&(struct field_source){ .routes = excluded->routes, .peers = excluded });
}

#define EXCLUDED_FIELD(ID, name)                                                                   \
	static bool read_excluded_##name(struct policy_spec *spec, const char *text, char *error)  \
	{                                                                                          \
		return read_excluded(FIELD_##ID, spec, text, error);                               \
	}                                                                                          \
	static struct json_object *show_excluded_##name(const struct field_source *source)         \
	{                                                                                          \
		return show_excluded(FIELD_##ID, source);                                          \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

EXCLUDED_FIELD(PREFIX, prefix);
EXCLUDED_FIELD(AS_PATH, as_path);
EXCLUDED_FIELD(COMMUNITY, community);
EXCLUDED_FIELD(LARGE_COMMUNITY, large_community);
EXCLUDED_FIELD(PEER_AS, peer_as);
EXCLUDED_FIELD(PEER_PREFIX, peer_prefix);
EXCLUDED_FIELD(PEER_GROUP, peer_group);
EXCLUDED_FIELD(PEER_INTERFACE, peer_interface);

static bool parse_change(const char *text, struct med_change *change, char *error)
{
	const char *at = text;

	if (scan_char(&at, '+'))
		change->op = MED_ADD;
	else if (scan_char(&at, '-'))
		change->op = MED_SUBTRACT;
	else
		change->op = MED_SET;
	return (scan_number(&at, UINT32_MAX, &change->argument) && !*at) ||
	       refuse(text, "is not N, +N or -N, with N from 0 to 4294967295", error);
}

static struct json_object *change_json(const struct med_change *change)
{
	if (change->op == MED_SET)
		return json_object_new_int64(change->argument);
	return json_object_new_stringf("%c%u", change->op == MED_ADD ? '+' : '-', change->argument);
}

/* Only a neighbor's policy can have several changes. */
static struct json_object *changes_json(const struct med_change *changes, size_t count)
{
	struct json_object *list = NULL;

	if (count == 1)
		return change_json(changes);
	for (size_t i = 0; i < count; i++)
		append(&list, change_json(&changes[i]));
	return list;
}

static bool read_local_preference(struct policy_spec *spec, const char *text, char *error)
{
	struct policy_rule *rule = spec->policy.rules;

	return parse_change(text,
			    POLICY_APPEND(rule->preference_changes, rule->preference_change_count),
			    error);
}

static struct json_object *show_local_preference(const struct field_source *source)
{
	return changes_json(source->actions->preference_changes,
			    source->actions->preference_change_count);
}

static bool read_med(struct policy_spec *spec, const char *text, char *error)
{
	struct policy_rule *rule = spec->policy.rules;

	return parse_change(text, POLICY_APPEND(rule->med_changes, rule->med_change_count), error);
}

static struct json_object *show_med(const struct field_source *source)
{
	return changes_json(source->actions->med_changes, source->actions->med_change_count);
}

size_t field_prepend_total(const struct policy_rule *rule)
{
	size_t total = 0;

	for (size_t i = 0; i < rule->prepend_count; i++)
		total += rule->prepends[i].count;
	return total;
}

static bool read_prepend(struct policy_spec *spec, const char *text, char *error)
{
	struct policy_rule *rule = spec->policy.rules;
	struct prepend one = { .count = 1 };
	const char *at = text;

	if (!scan_as(&at, &one.as) || *at || !one.as)
		return refuse(text, "is not a list of AS numbers from 1 to 4294967295", error);
	if (field_prepend_total(rule) == SPEC_PREPEND_MAX) {
		strlcpy(error, "has more than 255 ASes", SPEC_ERROR_SIZE);
		return false;
	}
	if (rule->prepend_count && rule->prepends[rule->prepend_count - 1].as == one.as)
		rule->prepends[rule->prepend_count - 1].count++;
	else
		*POLICY_APPEND(rule->prepends, rule->prepend_count) = one;
	return true;
}

/* A few octets from a neighbor can ask for a great many ASes, so only the first are shown. */
static struct json_object *show_prepend(const struct field_source *source)
{
	const struct policy_rule *rule = source->actions;
	struct json_object *list = NULL;
	size_t shown = 0;

	for (size_t i = 0; i < rule->prepend_count; i++)
		for (size_t n = 0; n < rule->prepends[i].count && shown++ < SPEC_PREPEND_MAX; n++)
			append(&list, json_object_new_int64(rule->prepends[i].as));
	return list;
}

static bool read_added_community(struct policy_spec *spec, const char *text, char *error)
{
	struct community_set *set = &spec->policy.rules->added;

	return parse_community(text, POLICY_APPEND(set->standard, set->count), error);
}

static struct json_object *show_added_community(const struct field_source *source)
{
	return communities_json(source->actions->added.standard, source->actions->added.count);
}

static bool read_added_large_community(struct policy_spec *spec, const char *text, char *error)
{
	struct community_set *set = &spec->policy.rules->added;

	return parse_large_community(text, POLICY_APPEND(set->large, set->large_count), error);
}

static struct json_object *show_added_large_community(const struct field_source *source)
{
	return large_communities_json(source->actions->added.large,
				      source->actions->added.large_count);
}

/* NOLINTBEGIN(readability-non-const-parameter): the table fixes the signature. */
static bool read_deny(struct policy_spec *spec, const char *text, char *error)
{
	spec->policy.rules->deny = true;
	return true;
}

static bool read_trial(struct policy_spec *spec, const char *text, char *error)
{
	spec->trial = !spec->advertise;
	return true;
}

static bool read_advertise(struct policy_spec *spec, const char *text, char *error)
{
	spec->advertise = true;
	spec->trial = false;
	return true;
}
/* NOLINTEND(readability-non-const-parameter) */

static struct json_object *show_deny(const struct field_source *source)
{
	return source->actions->deny ? json_object_new_boolean(true) : NULL;
}

static struct json_object *show_trial(const struct field_source *source)
{
	return source->trial ? json_object_new_boolean(true) : NULL;
}

/* The policy's status shows it. */
static struct json_object *show_advertise(const struct field_source *source)
{
	return NULL;
}

static bool read_expires(struct policy_spec *spec, const char *text, char *error)
{
	uint64_t duration;

	if (duration_from_text(text, &duration))
		return refuse(
			text,
			"would start again each time that a file is loaded: write a time like 2027-01-31T06:00:00Z",
			error);
	return time_from_text(text, &spec->expires) ||
	       refuse(text,
		      "is not a time like 2027-01-31T06:00:00Z or 2027-01-31T07:00:00+01:00, or when typed +2h, +30m or +1d",
		      error);
}

static struct json_object *show_expires(const struct field_source *source)
{
	char time[TIME_TEXT_SIZE];

	return source->expires ? json_object_new_string(text_time(source->expires, time)) : NULL;
}

const struct field fields[FIELD_COUNT] = {
#define FIELD(id, name, part, form, type, keywords, syntax, yang, json, ...)                       \
	{ PART_##part, FORM_##form, TYPE_##type, keywords, yang, json, read_##name, show_##name },
#include "bgpd_ext/rpd/source/fields.def"
};

bool field_read(enum field_id id, struct policy_spec *spec, const char *text,
		char error[SPEC_ERROR_SIZE])
{
	char *words, *rest;
	bool good = true;

	if (fields[id].form == FORM_SWITCH || fields[id].form == FORM_VALUE ||
	    fields[id].type == TYPE_RANGE)
		return fields[id].read(spec, text, error);
	rest = words = XSTRDUP(MTYPE_POLICY, text);
	while (good && rest)
		good = fields[id].read(spec, strsep(&rest, " "), error);
	XFREE(MTYPE_POLICY, words);
	return good;
}

struct field_source field_source_of(const struct policy_spec *spec)
{
	const struct policy_rule *rule = spec->policy.rules;

	return (struct field_source){
		.key = &spec->key,
		.ext_communities = spec_ext_communities(spec),
		.description = spec->description,
		.expires = spec->expires,
		.trial = spec->trial,
		.routes = rule->targets.routes,
		.peers = &rule->targets,
		.actions = rule,
	};
}

void field_print(struct json_object *value, char **text)
{
	struct json_object_iter member;

	if (!json_object_is_type(value, json_type_object)) {
		darr_in_strcat(*text, json_object_get_string(value));
		return;
	}
	json_object_object_foreachC (value, member) {
		if (!strmatch(member.key, "prefix"))
			darr_in_strcatf(*text, " %s ", member.key);
		darr_in_strcat(*text, json_object_get_string(member.val));
	}
}
