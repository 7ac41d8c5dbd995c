// SPDX-License-Identifier: GPL-2.0-or-later
/* Builds a policy from an operator's text, one field at a time. */
#include <zebra.h>

#include "lib/printfrr.h"

#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/rpd/source/policy_text.h"
#include "bgpd_ext/wire/community.h"
#include "bgpd_ext/wire/ext_community.h"
#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"

struct written_policy *written_new(uint32_t distinguisher)
{
	struct written_policy *written = XCALLOC(MTYPE_POLICY, sizeof(*written));
	struct policy_rule *rule = XCALLOC(MTYPE_POLICY, sizeof(*rule));

	written->key.distinguisher = distinguisher;
	SET_IPADDR_V4(&written->key.peer);
	rule->targets.routes = XCALLOC(MTYPE_POLICY, sizeof(*rule->targets.routes));
	rule->targets.route_count = 1;
	written->policy.rules = rule;
	written->policy.rule_count = 1;
	return written;
}

void written_free(struct written_policy **written)
{
	if (!*written)
		return;
	policy_clear(&(*written)->policy);
	XFREE(MTYPE_POLICY, (*written)->ext_communities);
	XFREE(MTYPE_POLICY, (*written)->warning);
	XFREE(MTYPE_POLICY, (*written)->description);
	XFREE(MTYPE_POLICY, *written);
}

static bool refuse(const char *text, const char *why, char *error)
{
	char shown[64];

	snprintf(error, WRITTEN_ERROR_SIZE, "\"%s\" %s",
		 text_escape(reader_of_string(text), shown, sizeof(shown)), why);
	return false;
}

static bool parse_prefix(struct written_policy *written, const char *text, struct prefix *prefix,
			 char *error)
{
	const char *at = text;
	struct prefix given;
	uint32_t length;

	*prefix = (struct prefix){ .family = strchr(text, ':') ? AF_INET6 : AF_INET };
	if (!scan_address(&at, prefix->family, prefix->u.val) || !scan_char(&at, '/') ||
	    !scan_number(&at, 8 * prefix_blen(prefix), &length) || *at)
		return refuse(text, "is not a prefix like 192.0.2.0/24 or 2001:db8::/32", error);
	prefix->prefixlen = length;
	given = *prefix;
	apply_mask(prefix);
	if (!prefix_same(&given, prefix) && !written->warning)
		written->warning = asprintfrr(MTYPE_POLICY, HOST_BITS_WARNING, text, prefix);
	return true;
}

static bool check_bound(const char *keyword, int64_t bound, const struct prefix *prefix,
			char *error)
{
	int longest = 8 * prefix_blen(prefix);

	if (bound == NO_BOUND || (bound >= prefix->prefixlen && bound <= longest))
		return true;
	if (bound > longest)
		snprintf(error, WRITTEN_ERROR_SIZE,
			 "\"%s %lld\" is longer than the address's %d bits", keyword,
			 (long long)bound, longest);
	else
		snprintfrr(error, WRITTEN_ERROR_SIZE, "\"%s %lld\" is shorter than %pFX", keyword,
			   (long long)bound, prefix);
	return false;
}

bool written_add_range(struct written_policy *written, const char *prefix, int64_t ge, int64_t le,
		       char error[WRITTEN_ERROR_SIZE])
{
	struct route_match *match = written->policy.rules->targets.routes;
	struct prefix_range range = { .type = RANGE_EXACT };

	if (!parse_prefix(written, prefix, &range.prefix, error) ||
	    !check_bound("ge", ge, &range.prefix, error) ||
	    !check_bound("le", le, &range.prefix, error))
		return false;
	range.shortest = range.longest = range.prefix.prefixlen;
	if (ge != NO_BOUND) {
		range.type = RANGE_GE;
		range.shortest = ge;
		range.longest = 8 * prefix_blen(&range.prefix);
	}
	if (le != NO_BOUND) {
		range.type = ge == NO_BOUND ? RANGE_LE : RANGE_GE_LE;
		range.longest = le;
	}
	if (range.shortest > range.longest) {
		snprintf(error, WRITTEN_ERROR_SIZE, "\"ge %u\" is above \"le %u\"", range.shortest,
			 range.longest);
		return false;
	}
	*POLICY_APPEND(match->ranges, match->range_count) = range;
	return true;
}

static bool set_peer(struct written_policy *written, const char *text, char *error)
{
	struct ipaddr peer = { .ipa_type = strchr(text, ':') ? IPADDR_V6 : IPADDR_V4 };
	const char *at = text;

	if (!scan_address(&at, ipaddr_family(&peer), peer.ip.addrbytes) || *at)
		return refuse(text, "is not an IPv4 or IPv6 address", error);
	if (!policy_peer_is_valid(&peer))
		return refuse(text, "is a multicast or broadcast address, not a peer's", error);
	written->key.peer = peer;
	return true;
}

static bool add_node_target(struct written_policy *written, const char *text, char *error)
{
	struct node_target target = { .type = NODE_TARGET_TRANSITIVE };
	const char *at = text;
	struct writer out;

	if (!scan_address(&at, AF_INET, &target.identifier) || *at || !target.identifier.s_addr)
		return refuse(text, "is not a router ID: A.B.C.D, and not 0.0.0.0", error);
	written->ext_communities = policy_array_grown(written->ext_communities,
						      written->node_target_count,
						      EXT_COMMUNITY_SIZE);
	out = writer_of(written->ext_communities +
				written->node_target_count++ * EXT_COMMUNITY_SIZE,
			EXT_COMMUNITY_SIZE);
	write_node_target(&out, &target);
	return true;
}

static bool set_expression(struct route_match *match, const char *text, char *error)
{
	char phrase[WRITTEN_ERROR_SIZE / 2];
	const char *why;

	if (!*text)
		return refuse(text, "is empty: leave it out to match every AS path", error);
	if (strlen(text) > POLICY_EXPRESSION_MAX) {
		snprintf(error, WRITTEN_ERROR_SIZE,
			 "the expression has %zu octets, and the limit is %d", strlen(text),
			 POLICY_EXPRESSION_MAX);
		return false;
	}
	why = expression_fault(text);
	if (why) {
		snprintf(phrase, sizeof(phrase), "is not a valid expression: %s", why);
		return refuse(text, phrase, error);
	}
	XFREE(MTYPE_POLICY, match->expression);
	match->expression = XSTRDUP(MTYPE_POLICY, text);
	return true;
}

static bool add_community(uint32_t **list, size_t *count, const char *text, char *error)
{
	uint32_t community;

	if (!community_from_text(text, &community))
		return refuse(
			text,
			"is not a community: AA:NN, each from 0 to 65535, or a name such as no-export",
			error);
	*POLICY_APPEND(*list, *count) = community;
	return true;
}

static bool add_large_community(struct large_community **list, size_t *count, const char *text,
				char *error)
{
	return large_community_from_text(text, POLICY_APPEND(*list, *count)) ||
	       refuse(text, "is not a large community: A:B:C, each from 0 to 4294967295", error);
}

static bool add_to_set(struct community_set *set, bool large, const char *text, char *error)
{
	return large ? add_large_community(&set->large, &set->large_count, text, error)
		     : add_community(&set->standard, &set->count, text, error);
}

static bool replace_in_set(struct community_set *set, bool large, const char *text, char *error)
{
	char *words = XSTRDUP(MTYPE_POLICY, text), *rest = words;
	bool good = true;

	*(large ? &set->large_count : &set->count) = 0;
	while (good && rest)
		good = add_to_set(set, large, strsep(&rest, " "), error);
	XFREE(MTYPE_POLICY, words);
	return good;
}

static bool set_description(struct written_policy *written, const char *text, char *error)
{
	if (strlen(text) > WRITTEN_DESCRIPTION_MAX)
		return refuse(text, "is longer than 255 octets", error);
	for (const char *at = text; *at; at++)
		if (iscntrl((unsigned char)*at))
			return refuse(text, "holds a control character", error);
	XFREE(MTYPE_POLICY, written->description);
	written->description = XSTRDUP(MTYPE_POLICY, text);
	return true;
}

static bool add_peer_as(struct policy_targets *targets, const char *text, char *error)
{
	const char *at = text;
	uint32_t as;

	if (!scan_as(&at, &as) || *at || !as)
		return refuse(text, "is not an AS number from 1 to 4294967295", error);
	*POLICY_APPEND(targets->peer_ases, targets->peer_as_count) = as;
	targets->selects_peers = true;
	return true;
}

static bool add_peer_prefix(struct written_policy *written, const char *text, char *error)
{
	struct policy_targets *targets = &written->policy.rules->targets;
	struct prefix prefix;

	if (!parse_prefix(written, text, &prefix, error))
		return false;
	*POLICY_APPEND(targets->peer_prefixes, targets->peer_prefix_count) = prefix;
	targets->selects_peers = true;
	return true;
}

static bool set_med(struct policy_rule *rule, const char *text, char *error)
{
	struct med_change change = { .op = MED_SET };
	const char *at = text;

	if (scan_char(&at, '+'))
		change.op = MED_ADD;
	else if (scan_char(&at, '-'))
		change.op = MED_SUBTRACT;
	if (!scan_number(&at, UINT32_MAX, &change.argument) || *at)
		return refuse(text, "is not N, +N or -N, with N from 0 to 4294967295", error);
	rule->med_change_count = 0;
	*POLICY_APPEND(rule->med_changes, rule->med_change_count) = change;
	return true;
}

static bool set_prepends(struct policy_rule *rule, const char *text, char *error)
{
	const char *at = text;
	size_t total = 0;

	rule->prepend_count = 0;
	do {
		struct prepend one = { .count = 1 };

		if (!scan_as(&at, &one.as) || !one.as || (*at && *at != ' '))
			return refuse(text, "is not a list of AS numbers from 1 to 4294967295",
				      error);
		if (++total > WRITTEN_PREPEND_MAX)
			return refuse(text, "prepends more than 255 ASes", error);
		if (rule->prepend_count && rule->prepends[rule->prepend_count - 1].as == one.as)
			rule->prepends[rule->prepend_count - 1].count++;
		else
			*POLICY_APPEND(rule->prepends, rule->prepend_count) = one;
	} while (scan_char(&at, ' '));
	return true;
}

bool written_add(struct written_policy *written, enum written_field field, const char *text,
		 char error[WRITTEN_ERROR_SIZE])
{
	struct policy_rule *rule = written->policy.rules;
	struct route_match *match = rule->targets.routes;

	switch (field) {
	case FIELD_PEER:
		return set_peer(written, text, error);
	case FIELD_NODE_TARGET:
		return add_node_target(written, text, error);
	case FIELD_AS_PATH:
		return set_expression(match, text, error);
	case FIELD_COMMUNITY:
		return add_community(&match->communities, &match->community_count, text, error);
	case FIELD_LARGE_COMMUNITY:
		return add_large_community(&match->large_communities, &match->large_community_count,
					   text, error);
	case FIELD_PEER_AS:
		return add_peer_as(&rule->targets, text, error);
	case FIELD_PEER_PREFIX:
		return add_peer_prefix(written, text, error);
	case FIELD_MED:
		return set_med(rule, text, error);
	case FIELD_PREPEND:
		return set_prepends(rule, text, error);
	case FIELD_ADDED_COMMUNITY:
	case FIELD_ADDED_LARGE_COMMUNITY:
		return add_to_set(&rule->added, field == FIELD_ADDED_LARGE_COMMUNITY, text, error);
	case FIELD_ADDED_COMMUNITIES:
	case FIELD_ADDED_LARGE_COMMUNITIES:
		return replace_in_set(&rule->added, field == FIELD_ADDED_LARGE_COMMUNITIES, text,
				      error);
	case FIELD_DESCRIPTION:
		return set_description(written, text, error);
	case FIELD_EXPIRES:
		return time_from_text(text, &written->expires) ||
		       refuse(text,
			      "is not a time like 2027-01-31T06:00:00Z or 2027-01-31T07:00:00+01:00",
			      error);
	case FIELD_TRIAL:
		written->trial = true;
		break;
	case FIELD_DENY:
		rule->deny = true;
		break;
	}
	return true;
}

const char *written_incomplete(const struct written_policy *written)
{
	const struct policy_rule *rule = written->policy.rules;
	bool acts = rule->deny || rule_changes_routes(rule);

	if (!rule->targets.routes->range_count)
		return acts ? "it has no prefix" : "it has no prefix and no action";
	return acts ? NULL : "it has no action (set or deny)";
}

struct reader written_ext_communities(const struct written_policy *written)
{
	return reader_of(written->ext_communities, written->node_target_count * EXT_COMMUNITY_SIZE);
}
