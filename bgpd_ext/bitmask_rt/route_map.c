// SPDX-License-Identifier: GPL-2.0-or-later
/* Compiles and applies the route-map rules for bitmask targets. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/bitmask_rt/route_map.h"
#include "bgpd_ext/containers/attribute.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, BITMASK_MAP, "Bitmask route-map rule");

#define NONE "none"

static bool check(const char *argument, bool attached, char *error, size_t size)
{
	char sentence[BITMASK_LIST_ERROR_SIZE];
	struct bitmask_list list;
	bool good = bitmask_list_parse(argument, &list, sentence) &&
		    (!attached || bitmask_list_fits(&list, sentence));

	if (!good)
		strlcpy(error, sentence, size);
	bitmask_list_clear(&list);
	return good;
}

bool bitmask_match_check(const char *argument, char *error, size_t size)
{
	return check(argument, false, error, size);
}

bool bitmask_set_check(const char *argument, char *error, size_t size)
{
	return strmatch(argument, NONE) || check(argument, true, error, size);
}

/* The argument "none" compiles to the empty list. */
static void *compile(const char *argument)
{
	struct bitmask_list *list = XCALLOC(MTYPE_BITMASK_MAP, sizeof(*list));
	char error[BITMASK_LIST_ERROR_SIZE];

	if (!strmatch(argument, NONE) && !bitmask_list_parse(argument, list, error))
		XFREE(MTYPE_BITMASK_MAP, list);
	return list;
}

static void release(void *rule)
{
	bitmask_list_clear(rule);
	XFREE(MTYPE_BITMASK_MAP, rule);
}

static enum route_map_cmd_result_t apply_match(void *rule, const struct prefix *prefix,
					       void *object)
{
	const struct bgp_path_info *path = object;

	return bitmask_list_match(rule, attr_containers(path->attr)) ? RMAP_MATCH : RMAP_NOMATCH;
}

static enum route_map_cmd_result_t apply_set(void *rule, const struct prefix *prefix, void *object)
{
	const struct bitmask_list *list = rule;
	struct bgp_path_info *path = object;

	if (list->count)
		attr_add_bitmasks(path->attr, list);
	else
		attr_remove_bitmasks(path->attr);
	return RMAP_OKAY;
}

static const struct route_map_rule_cmd match_rule = {
	.str = BITMASK_RULE,
	.func_apply = apply_match,
	.func_compile = compile,
	.func_free = release,
};
static const struct route_map_rule_cmd set_rule = {
	.str = BITMASK_RULE,
	.func_apply = apply_set,
	.func_compile = compile,
	.func_free = release,
};

bool route_map_sets_bitmask(const struct route_map *map)
{
	for (const struct route_map_index *entry = map->head; entry; entry = entry->next)
		for (const struct route_map_rule *rule = entry->set_list.head; rule;
		     rule = rule->next)
			if (rule->cmd == &set_rule)
				return true;
	return false;
}

void bitmask_rules_install(void)
{
	route_map_install_match(&match_rule);
	route_map_install_set(&set_rule);
}
