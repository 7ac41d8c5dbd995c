// SPDX-License-Identifier: GPL-2.0-or-later
/* Filters the routes of a constrained family, and indexes them by route target. */
#include <zebra.h>

#include "bgpd_ext/family/send.h"
#include "bgpd_ext/rtc/constrained_routes.h"
#include "bgpd_ext/rtc/filter.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/probe.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, TARGET_TAG, "Family route target");

/* Bounds a path's memory. A path with more targets is looked at for every membership. */
#define TAGS_MAX 16

/* A path's data is an array of these, which ends with one that has no dest. */
struct target_tag {
	struct target_tags_item item;
	uint8_t target[EXT_COMMUNITY_SIZE];
	struct ext_dest *dest;
};

/* Two keys of the index that no route target can equal. */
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

void constrained_routes_index(struct ext_table *table, struct ext_path *path)
{
	const uint8_t *targets[TAGS_MAX + 1];
	size_t count = path->attributes ? targets_of(path->attributes, targets) : 0;
	struct target_tag *tags;

	for (struct target_tag *tag = path->data; tag && tag->dest; tag++)
		target_tags_del(table->data, tag);
	XFREE(MTYPE_TARGET_TAG, path->data);
	if (!count)
		return;

	path->data = tags = XCALLOC(MTYPE_TARGET_TAG, (count + 1) * sizeof(*tags));
	for (size_t i = 0; i < count; i++) {
		memcpy(tags[i].target, targets[i], EXT_COMMUNITY_SIZE);
		tags[i].dest = path->dest;
		target_tags_add(table->data, &tags[i]);
	}
}

bool constrained_routes_permit(const struct ext_peer_af *to, const struct ext_attr *attributes,
			       struct export_probe *probe)
{
	struct route_targets targets = {
		attributes->ext_communities, ext_attr_containers(attributes),
		has_ipv6_route_target(ext_attr_value(attributes, ATTRIBUTE_IPV6_EXT_COMMUNITIES))
	};
	bool wanted = (probe && probe->ignores_memberships) ||
		      constraint_permits(to->peer, to->family, &targets);

	if (probe && constraint_applies(to->peer, to->family)) {
		probe->explain_memberships = filter_explain;
		probe_record_constraint(probe, &targets, wanted);
	}
	return wanted;
}

static void send_matching(struct ext_peer_af *paf, const struct rt_membership *membership)
{
	struct target_tags_head *tags = paf->table->data;
	struct target_tag key = {}, *tag;

	memcpy(key.target, membership->target, sizeof(key.target));
	tag = target_tags_find_lt(tags, &key);
	tag = tag ? target_tags_next(tags, tag) : target_tags_first(tags);
	while (tag && rt_membership_match(membership, tag->target) &&
	       send_dest_again(paf, tag->dest))
		tag = target_tags_next(tags, tag);
}

static void send_concerned(struct ext_peer_af *paf, enum family_id family, struct reader nlri)
{
	struct rt_membership membership;

	if (family == FAMILY_BITMASK_CONSTRAINT) {
		send_matching(paf, &has_containers);
	} else if (read_rt_membership(&nlri, &membership) ||
		   membership.length <= RT_MEMBERSHIP_SHORTEST) {
		send_differences(paf);
	} else {
		send_matching(paf, &membership);
		send_matching(paf, &many_targets);
	}
}

void constrained_routes_follow(struct peer *peer, enum family_id family, struct reader nlri)
{
	for (enum family_id each = 0; each < FAMILY_COUNT; each++)
		if (scope_carries_vpn_routes(each) && family_negotiated(peer, each))
			send_concerned(ext_peer_af_find(peer, each), family, nlri);
}

void constrained_routes_resend(struct peer *peer)
{
	for (enum family_id each = 0; each < FAMILY_COUNT; each++)
		if (scope_carries_vpn_routes(each) && family_negotiated(peer, each))
			send_differences(ext_peer_af_find(peer, each));
}
