// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the routes of a constrained family that a membership concerns. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/family/by_target.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, TARGET_TAG, "Family route target");

/* Keeps a path's memory bounded. One with more targets is looked at for every membership. */
#define TAGS_MAX 16

struct target_tag {
	struct target_tags_item item;
	uint8_t target[EXT_COMMUNITY_SIZE];
	struct ext_dest *dest;
};

/* Neither is a route target. */
static const struct rt_membership many_targets = { RT_MEMBERSHIP_LONGEST, 0, { 0xff, 0 } };
static const struct rt_membership has_containers = { RT_MEMBERSHIP_LONGEST, 0, { 0xff, 1 } };

static int tag_compare(const struct target_tag *a, const struct target_tag *b)
{
	return memcmp(a->target, b->target, sizeof(a->target));
}

DECLARE_RBTREE_NONUNIQ(target_tags, struct target_tag, item, tag_compare);

static size_t targets_of(const struct ext_attr *attributes, const uint8_t *targets[TAGS_MAX + 1])
{
	struct reader communities = attributes->ext_communities;
	size_t count = 0;

	while (count <= TAGS_MAX && (targets[count] = next_route_target(&communities)))
		count++;
	if (count > TAGS_MAX) {
		targets[0] = many_targets.target;
		count = 1;
	}
	if (ext_attr_containers(attributes).left)
		targets[count++] = has_containers.target;
	return count;
}

void by_target_refile(struct ext_table *table, struct ext_path *path)
{
	const uint8_t *targets[TAGS_MAX + 1];

	for (size_t i = 0; i < path->tag_count; i++)
		target_tags_del(&table->tags, &path->tags[i]);
	XFREE(MTYPE_TARGET_TAG, path->tags);

	path->tag_count = path->attributes ? targets_of(path->attributes, targets) : 0;
	if (path->tag_count)
		path->tags = XCALLOC(MTYPE_TARGET_TAG, path->tag_count * sizeof(*path->tags));
	for (size_t i = 0; i < path->tag_count; i++) {
		memcpy(path->tags[i].target, targets[i], EXT_COMMUNITY_SIZE);
		path->tags[i].dest = path->dest;
		target_tags_add(&table->tags, &path->tags[i]);
	}
}

static bool collect(struct ext_table *table, const struct rt_membership *membership, size_t limit,
		    struct ext_dest ***dests)
{
	struct target_tag key = {}, *tag;

	memcpy(key.target, membership->target, sizeof(key.target));
	tag = target_tags_find_lt(&table->tags, &key);
	for (tag = tag ? target_tags_next(&table->tags, tag) : target_tags_first(&table->tags);
	     tag && rt_membership_match(membership, tag->target);
	     tag = target_tags_next(&table->tags, tag)) {
		if (darr_len(*dests) >= limit)
			return false;
		darr_push(*dests, tag->dest);
	}
	return true;
}

bool by_target_find(struct ext_table *table, enum family_id family, struct reader nlri,
		    size_t limit, struct ext_dest ***dests)
{
	struct rt_membership membership;

	if (family == FAMILY_BITMASK_CONSTRAINT)
		return collect(table, &has_containers, limit, dests);
	return !read_rt_membership(&nlri, &membership) &&
	       membership.length > RT_MEMBERSHIP_SHORTEST &&
	       collect(table, &membership, limit, dests) &&
	       collect(table, &many_targets, limit, dests);
}
