// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the bitmaps of the constrained members of subgroups. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/member.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, MEMBER, "Constrained member of a subgroup");
DECLARE_DLIST(members, struct member, item);

#define WORD_BITS 64

static struct members_head members = INIT_DLIST(members);

static uint64_t bit_of(uint32_t number)
{
	return UINT64_C(1) << number % WORD_BITS;
}

static void make_room_for(uint64_t **bitmap, uint32_t number)
{
	while (darr_len(*bitmap) <= number / WORD_BITS)
		darr_push(*bitmap, 0);
}

static bool has_bit(const uint64_t *bitmap, uint32_t number)
{
	return number / WORD_BITS < darr_len(bitmap) &&
	       (bitmap[number / WORD_BITS] & bit_of(number));
}

static void put_bit(uint64_t **bitmap, uint32_t number, bool value)
{
	make_room_for(bitmap, number);
	COND_FLAG((*bitmap)[number / WORD_BITS], bit_of(number), value);
}

static void fill(uint64_t **bitmap)
{
	make_room_for(bitmap, sent_targets_limit());
	memset(*bitmap, 0xff, sent_targets_limit() / WORD_BITS * sizeof(**bitmap));
	(*bitmap)[sent_targets_limit() / WORD_BITS] = bit_of(sent_targets_limit()) - 1;
}

struct member *member_of(const struct peer_af *paf)
{
	return paf->module_data;
}

struct member *member_new(struct peer_af *paf, bool holds_all)
{
	struct member *member = XCALLOC(MTYPE_MEMBER, sizeof(*member));

	assert(!paf->module_data);
	paf->module_data = member;
	member->paf = paf;
	members_add_tail(&members, member);
	if (holds_all)
		fill(&member->held);
	else
		member->hidden = subgroup_packed_count(paf->subgroup);
	member_mark_due(member, NULL);
	return member;
}

void member_free(struct peer_af *paf)
{
	struct member *member = member_of(paf);

	if (!member)
		return;
	members_del(&members, member);
	darr_free(member->held);
	darr_free(member->due);
	XFREE(MTYPE_MEMBER, paf->module_data);
}

bool member_wants(const struct peer_af *paf, const struct route_targets *route)
{
	return constraint_permits(paf->peer, scope_of(paf->afi, paf->safi), route);
}

bool member_holds(const struct member *member, uint32_t number)
{
	return has_bit(member->held, number);
}

bool member_is_due(const struct member *member, uint32_t number)
{
	return member->has_due && has_bit(member->due, number);
}

void member_settle(struct member *member, uint32_t number, bool holds)
{
	put_bit(&member->held, number, holds);
	put_bit(&member->due, number, false);
}

void members_settle_new(const struct sent_targets *set)
{
	struct member *member;

	frr_each (members, &members, member)
		member_settle(member, set->number, member_wants(member->paf, &set->route));
}

static void mark_due(uint32_t number, void *arg)
{
	struct member *member = arg;

	put_bit(&member->due, number, true);
	member->has_due = true;
}

void member_mark_due(struct member *member, const struct rt_membership *membership)
{
	if (membership) {
		sent_targets_visit(membership, mark_due, member);
		return;
	}
	fill(&member->due);
	member->has_due = true;
}

bool member_find_due(struct member *member, uint32_t *number)
{
	uint words = darr_len(member->due);

	/* The cursor's word is looked at twice: from the cursor on, and at last as a whole. */
	for (uint i = 0; member->has_due && words && i <= words; i++) {
		uint word = (member->cursor / WORD_BITS + i) % words;
		uint64_t bits = member->due[word] & (i ? UINT64_MAX : -bit_of(member->cursor));

		if (bits) {
			*number = member->cursor = word * WORD_BITS + __builtin_ctzll(bits);
			return true;
		}
	}
	member->has_due = false;
	return false;
}
