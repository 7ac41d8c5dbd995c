// SPDX-License-Identifier: GPL-2.0-or-later
/* A neighbor's filter agrees with a scan of its memberships, as they come and go. */
#include <zebra.h>

#include "bgpd_ext/match/target_filter.h"
#include "tests/support.h"

#define SLOTS 8
#define ROUNDS 20000

static bool bit_of(const uint8_t *octets, size_t bit)
{
	return octets[bit / 8] & 0x80 >> bit % 8;
}

/* Few values, so that memberships repeat and overlap. */
static void random_route_target(uint8_t target[EXT_COMMUNITY_SIZE])
{
	memset(target, 0, EXT_COMMUNITY_SIZE);
	target[0] = random_below(2);
	target[1] = TARGET_SUBTYPE;
	target[3] = random_below(2);
	target[7] = random_below(4);
}

static bool covers(const struct rt_membership *membership, const uint8_t *target)
{
	for (size_t bit = 0; bit + RT_MEMBERSHIP_SHORTEST < membership->length; bit++)
		if (bit_of(membership->target, bit) != bit_of(target, bit))
			return false;
	return true;
}

static void route_targets_agree_with_a_scan(void **state)
{
	static const uint8_t lengths[] = { 0, 32, 40, 63, 64, 95, 95, 96, 96, 96, 96, 96, 96, 96 };
	struct target_filter *filter = target_filter_new();
	struct rt_membership slots[SLOTS] = {};
	size_t answers[2] = {};
	bool held[SLOTS] = {};

	for (int round = 0; round < ROUNDS; round++) {
		uint8_t target[EXT_COMMUNITY_SIZE];
		size_t slot = random_below(SLOTS);
		bool wanted = false, empty = true;

		if (!held[slot]) {
			slots[slot].length = lengths[random_below(array_size(lengths))];
			slots[slot].origin_as = random_below(2);
			random_route_target(slots[slot].target);
			route_target_cut(slots[slot].target, slots[slot].length);
		}
		held[slot] = !held[slot];
		target_filter_change_rt(filter, &slots[slot], held[slot]);

		random_route_target(target);
		for (size_t i = 0; i < SLOTS; i++) {
			wanted |= held[i] && covers(&slots[i], target);
			empty &= !held[i];
		}
		assert_int_equal(target_filter_wants_rt(filter, target), wanted);
		assert_int_equal(target_filter_is_empty(filter), empty);
		answers[wanted]++;
	}
	assert_true(answers[false] > ROUNDS / 10 && answers[true] > ROUNDS / 10);
	target_filter_free(&filter);
}

static void random_bitmask(struct bitmask_target *target)
{
	*target = (struct bitmask_target){ .length = 1 + random_below(3) };
	target->admin.kind = random_below(4) ? BITMASK_AS : BITMASK_IPV4;
	target->admin.local = !random_below(4);
	/* Past the length too, where it must not count. */
	for (size_t i = 0; i < 3; i++)
		target->mask[i] = random_below(4);
}

static bool meets(const struct bitmask_membership *membership, const struct bitmask_target *target)
{
	const struct bitmask_target *own = &membership->target;
	bool shared = false;

	for (size_t bit = 0; bit < 8U * own->length && bit < 8U * target->length; bit++)
		shared |= bit_of(own->mask, bit) && bit_of(target->mask, bit);
	return membership->is_default || (shared && own->admin.kind == target->admin.kind &&
					  own->admin.local == target->admin.local);
}

static void bitmask_targets_agree_with_a_scan(void **state)
{
	struct target_filter *filter = target_filter_new();
	struct bitmask_membership slots[SLOTS] = {};
	size_t answers[2] = {};
	bool held[SLOTS] = {};

	for (int round = 0; round < ROUNDS; round++) {
		size_t slot = random_below(SLOTS);
		struct bitmask_target target;
		bool wanted = false;

		if (!held[slot]) {
			slots[slot].is_default = !random_below(20);
			random_bitmask(&slots[slot].target);
		}
		held[slot] = !held[slot];
		target_filter_change_bitmask(filter, &slots[slot], held[slot]);

		random_bitmask(&target);
		for (size_t i = 0; i < SLOTS; i++)
			wanted |= held[i] && meets(&slots[i], &target);
		assert_int_equal(target_filter_wants_bitmask(filter, &target), wanted);
		answers[wanted]++;
	}
	assert_true(answers[false] > ROUNDS / 10 && answers[true] > ROUNDS / 10);
	target_filter_free(&filter);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(route_targets_agree_with_a_scan),
		TEST(bitmask_targets_agree_with_a_scan),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
