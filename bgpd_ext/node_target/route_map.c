// SPDX-License-Identifier: GPL-2.0-or-later
/* Compiles and applies the route-map rules for Node Targets. */
#include <zebra.h>

#include "lib/routemap.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/node_target/route_map.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, NODE_TARGET_MAP, "Node Target route-map rule");

#define NON_TRANSITIVE "non-transitive "
#define QUOTED_SIZE 64

struct match_rule {
	enum {
		MATCH_IDENTIFIER,
		MATCH_SELF,
		MATCH_ANY
	} kind;
	struct in_addr identifier;
};

/* The rule "none" has a length of 0, and removes the Node Targets. */
struct set_rule {
	size_t length;
	uint8_t targets[];
};

static bool scan_identifier(const char **text, struct in_addr *identifier)
{
	const char *at = *text;

	if (!scan_address(&at, AF_INET, identifier) || !identifier->s_addr || (*at && *at != ' '))
		return false;
	*text = at + strspn(at, " ");
	return true;
}

/* Each parser returns NULL, or the place where its argument goes wrong. */
static const char *parse_match(const char *text, struct match_rule *rule)
{
	if (strmatch(text, "self"))
		rule->kind = MATCH_SELF;
	else if (strmatch(text, "any"))
		rule->kind = MATCH_ANY;
	else if (scan_identifier(&text, &rule->identifier) && !*text)
		rule->kind = MATCH_IDENTIFIER;
	else
		return text;
	return NULL;
}

static const char *parse_set(const char *text, struct writer *targets)
{
	struct node_target target = { .type = NODE_TARGET_TRANSITIVE };

	if (strmatch(text, "none"))
		return NULL;
	if (!strncmp(text, NON_TRANSITIVE, strlen(NON_TRANSITIVE))) {
		target.type = NODE_TARGET_NON_TRANSITIVE;
		text += strlen(NON_TRANSITIVE);
	}
	do {
		if (!scan_identifier(&text, &target.identifier))
			return text;
		write_node_target(targets, &target);
	} while (*text);
	return NULL;
}

static bool report(const char *wrong, char *error, size_t size)
{
	char quoted[QUOTED_SIZE];

	if (wrong)
		snprintf(
			error, size,
			"\"%s\" is not a Node Target: give a router's BGP Identifier, which is A.B.C.D and not 0.0.0.0",
			text_escape(reader_of(wrong, strcspn(wrong, " ")), quoted, sizeof(quoted)));
	return !wrong;
}

bool node_target_match_check(const char *argument, char *error, size_t size)
{
	struct match_rule rule;

	return report(parse_match(argument, &rule), error, size);
}

bool node_target_set_check(const char *argument, char *error, size_t size)
{
	struct writer measure = writer_of(NULL, 0);

	return report(parse_set(argument, &measure), error, size);
}

static void *compile_match(const char *argument)
{
	struct match_rule *rule = XCALLOC(MTYPE_NODE_TARGET_MAP, sizeof(*rule));

	if (parse_match(argument, rule))
		XFREE(MTYPE_NODE_TARGET_MAP, rule);
	return rule;
}

static void *compile_set(const char *argument)
{
	struct writer targets = writer_of(NULL, 0);
	struct set_rule *rule;

	if (parse_set(argument, &targets))
		return NULL;
	rule = XMALLOC(MTYPE_NODE_TARGET_MAP, sizeof(*rule) + targets.length);
	rule->length = targets.length;
	targets = writer_of(rule->targets, rule->length);
	parse_set(argument, &targets);
	return rule;
}

static void release(void *rule)
{
	XFREE(MTYPE_NODE_TARGET_MAP, rule);
}

static bool names(const struct node_target *target, struct in_addr identifier)
{
	return identifier.s_addr && target->identifier.s_addr == identifier.s_addr;
}

/* A route that is being imported into a VRF was addressed to the default instance. */
static bool names_self(const struct node_target *target, const struct peer *peer)
{
	const struct bgp *vpn = bgp_get_default();

	return peer && (names(target, peer->bgp->router_id) ||
			(vpn && peer == peer->bgp->peer_self && names(target, vpn->router_id)));
}

static enum route_map_cmd_result_t apply_match(void *compiled, const struct prefix *prefix,
					       void *object)
{
	const struct match_rule *rule = compiled;
	const struct bgp_path_info *path = object;
	struct reader communities = attr_ext_communities(path->attr);
	struct node_target target;

	while (next_node_target(&communities, &target))
		if (rule->kind == MATCH_ANY || names(&target, rule->identifier) ||
		    (rule->kind == MATCH_SELF && names_self(&target, path->peer)))
			return RMAP_MATCH;
	return RMAP_NOMATCH;
}

static enum route_map_cmd_result_t apply_set(void *compiled, const struct prefix *prefix,
					     void *object)
{
	const struct set_rule *rule = compiled;
	struct attr *attr = ((struct bgp_path_info *)object)->attr;
	struct ecommunity *old = bgp_attr_get_ecommunity(attr), edited = {};
	struct reader kept = attr_ext_communities(attr),
		      added = reader_of(rule->targets, rule->length);
	size_t size = kept.left + added.left;
	const uint8_t *community;
	struct writer out;

	if (!size)
		return RMAP_OKAY;
	out = writer_of(XMALLOC(MTYPE_NODE_TARGET_MAP, size), size);
	while ((community = next_ext_community(&kept)))
		if (rule->length || !is_node_target(community))
			write_bytes(&out, community, EXT_COMMUNITY_SIZE);
	while ((community = next_ext_community(&added)))
		if (!has_ext_community(written(&out), community))
			write_bytes(&out, community, EXT_COMMUNITY_SIZE);

	edited.val = out.bytes;
	edited.size = (uint32_t)(out.length / EXT_COMMUNITY_SIZE);
	edited.unit_size = EXT_COMMUNITY_SIZE;
	bgp_attr_set_ecommunity(attr, edited.size ? ecommunity_dup(&edited) : NULL);
	XFREE(MTYPE_NODE_TARGET_MAP, out.bytes);
	/* Communities that are not interned were made by an earlier rule, and are ours to free. */
	if (old && !old->refcnt)
		ecommunity_free(&old);
	return RMAP_OKAY;
}

static const struct route_map_rule_cmd match_rule = {
	.str = NODE_TARGET_RULE,
	.func_apply = apply_match,
	.func_compile = compile_match,
	.func_free = release,
};
static const struct route_map_rule_cmd set_rule = {
	.str = NODE_TARGET_RULE,
	.func_apply = apply_set,
	.func_compile = compile_set,
	.func_free = release,
};

void node_target_rules_install(void)
{
	route_map_install_match(&match_rule);
	route_map_install_set(&set_rule);
}
