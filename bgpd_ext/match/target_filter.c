// SPDX-License-Identifier: GPL-2.0-or-later
/* A set of memberships, and whether a target matches one of them. */
#include <zebra.h>

#include "lib/jhash.h"
#include "lib/typerb.h"
#include "lib/typesafe.h"

#include "bgpd_ext/match/target_filter.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, TARGET_FILTER, "Constraint filter");
DEFINE_MTYPE_STATIC(EXT, FILTER_MEMBER, "Constraint filter member");

PREDECL_RBTREE_UNIQ(rt_members);
PREDECL_RBTREE_UNIQ(masks);
PREDECL_RBTREE_UNIQ(administrators);

struct rt_member {
	struct rt_members_item item;
	uint8_t target[EXT_COMMUNITY_SIZE];
	uint8_t length;
	size_t holders;
};

struct mask {
	struct masks_item item;
	uint8_t octets[BITMASK_MASK_MAX]; /* padded with zeros, which changes no match */
	size_t holders;
};

/* A target meets one of an administrator's masks exactly if it meets their union. */
struct administrator {
	struct administrators_item item;
	struct bitmask_target all;
	bool outdated;
	struct masks_head masks;
};

struct target_filter {
	struct rt_members_head rt_members;
	size_t members_of_length[RT_MEMBERSHIP_LONGEST + 1];
	size_t partial_members; /* the members that are shorter than a whole target */
	struct administrators_head administrators;
	size_t bitmask_defaults;
};

static int rt_member_compare(const struct rt_member *a, const struct rt_member *b)
{
	return a->length != b->length ? numcmp(a->length, b->length)
				      : memcmp(a->target, b->target, sizeof(a->target));
}

static int mask_compare(const struct mask *a, const struct mask *b)
{
	return memcmp(a->octets, b->octets, sizeof(a->octets));
}

static int administrator_compare(const struct administrator *a, const struct administrator *b)
{
	return memcmp(&a->all.admin, &b->all.admin, sizeof(a->all.admin));
}

DECLARE_RBTREE_UNIQ(rt_members, struct rt_member, item, rt_member_compare);
DECLARE_RBTREE_UNIQ(masks, struct mask, item, mask_compare);
DECLARE_RBTREE_UNIQ(administrators, struct administrator, item, administrator_compare);

struct target_filter *target_filter_new(void)
{
	struct target_filter *filter = XCALLOC(MTYPE_TARGET_FILTER, sizeof(*filter));

	rt_members_init(&filter->rt_members);
	administrators_init(&filter->administrators);
	return filter;
}

void target_filter_clear_rt(struct target_filter *filter)
{
	struct rt_member *member;

	while ((member = rt_members_pop(&filter->rt_members)))
		XFREE(MTYPE_FILTER_MEMBER, member);
	memset(filter->members_of_length, 0, sizeof(filter->members_of_length));
	filter->partial_members = 0;
}

void target_filter_clear_bitmasks(struct target_filter *filter)
{
	struct administrator *administrator;
	struct mask *mask;

	while ((administrator = administrators_pop(&filter->administrators))) {
		while ((mask = masks_pop(&administrator->masks)))
			XFREE(MTYPE_FILTER_MEMBER, mask);
		XFREE(MTYPE_FILTER_MEMBER, administrator);
	}
	filter->bitmask_defaults = 0;
}

void target_filter_free(struct target_filter **filter)
{
	target_filter_clear_rt(*filter);
	target_filter_clear_bitmasks(*filter);
	XFREE(MTYPE_TARGET_FILTER, *filter);
}

bool target_filter_is_empty(const struct target_filter *filter)
{
	return !rt_members_count(&filter->rt_members) &&
	       !administrators_count(&filter->administrators) && !filter->bitmask_defaults;
}

static struct rt_member rt_member_for(const uint8_t *target, uint8_t length)
{
	struct rt_member member = { .length = length };

	if (length) {
		memcpy(member.target, target, sizeof(member.target));
		route_target_cut(member.target, length);
	}
	return member;
}

bool target_filter_change_rt(struct target_filter *filter, const struct rt_membership *membership,
			     bool joins)
{
	struct rt_member key = rt_member_for(membership->target, membership->length);
	struct rt_member *member = rt_members_find(&filter->rt_members, &key);
	bool partial = key.length < RT_MEMBERSHIP_LONGEST;

	if (joins) {
		if (!member) {
			member = XMALLOC(MTYPE_FILTER_MEMBER, sizeof(*member));
			*member = key;
			rt_members_add(&filter->rt_members, member);
			filter->members_of_length[key.length]++;
			filter->partial_members += partial;
		}
		return ++member->holders == 1;
	}

	if (!member || --member->holders)
		return false;
	rt_members_del(&filter->rt_members, member);
	filter->members_of_length[key.length]--;
	filter->partial_members -= partial;
	XFREE(MTYPE_FILTER_MEMBER, member);
	return true;
}

static bool change_mask(struct administrator *administrator, const struct bitmask_target *target,
			bool joins)
{
	struct mask key = {}, *mask;

	memcpy(key.octets, target->mask, target->length);
	mask = masks_find(&administrator->masks, &key);
	if (joins) {
		if (!mask) {
			mask = XMALLOC(MTYPE_FILTER_MEMBER, sizeof(*mask));
			*mask = key;
			masks_add(&administrator->masks, mask);
		}
		return ++mask->holders == 1;
	}

	if (!mask || --mask->holders)
		return false;
	masks_del(&administrator->masks, mask);
	XFREE(MTYPE_FILTER_MEMBER, mask);
	return true;
}

static struct administrator *administrator_find(struct target_filter *filter,
						const struct bitmask_target *target)
{
	struct administrator key;

	key.all.admin = target->admin;
	return administrators_find(&filter->administrators, &key);
}

bool target_filter_change_bitmask(struct target_filter *filter,
				  const struct bitmask_membership *membership, bool joins)
{
	struct administrator *administrator;

	if (membership->is_default) {
		if (joins)
			return ++filter->bitmask_defaults == 1;
		return filter->bitmask_defaults && !--filter->bitmask_defaults;
	}

	administrator = administrator_find(filter, &membership->target);
	if (!administrator) {
		if (!joins)
			return false;
		administrator = XCALLOC(MTYPE_FILTER_MEMBER, sizeof(*administrator));
		administrator->all.admin = membership->target.admin;
		administrator->all.length = BITMASK_MASK_MAX;
		masks_init(&administrator->masks);
		administrators_add(&filter->administrators, administrator);
	}
	if (!change_mask(administrator, &membership->target, joins))
		return false;

	administrator->outdated = true;
	if (!masks_count(&administrator->masks)) {
		administrators_del(&filter->administrators, administrator);
		XFREE(MTYPE_FILTER_MEMBER, administrator);
	}
	return true;
}

bool target_filter_has_rt_default(const struct target_filter *filter)
{
	return filter->members_of_length[0];
}

/* RFC 4684 §4: a membership matches on its leading bits. */
bool target_filter_wants_rt(const struct target_filter *filter, const uint8_t *route_target)
{
	uint8_t shortest = filter->partial_members ? RT_MEMBERSHIP_SHORTEST : RT_MEMBERSHIP_LONGEST;

	if (target_filter_has_rt_default(filter))
		return true;

	for (uint8_t length = RT_MEMBERSHIP_LONGEST; length >= shortest; length--) {
		struct rt_member key;

		if (!filter->members_of_length[length])
			continue;
		key = rt_member_for(route_target, length);
		if (rt_members_const_find(&filter->rt_members, &key))
			return true;
	}
	return false;
}

bool target_filter_wants_bitmask(struct target_filter *filter, const struct bitmask_target *target)
{
	struct administrator *administrator;
	struct mask *mask;

	if (filter->bitmask_defaults)
		return true;
	administrator = administrator_find(filter, target);
	if (!administrator)
		return false;

	if (administrator->outdated) {
		memset(administrator->all.mask, 0, sizeof(administrator->all.mask));
		frr_each (masks, &administrator->masks, mask)
			for (size_t i = 0; i < BITMASK_MASK_MAX; i++)
				administrator->all.mask[i] |= mask->octets[i];
		administrator->outdated = false;
	}
	return bitmask_match(&administrator->all, target);
}
