// SPDX-License-Identifier: GPL-2.0-or-later
/* Memberships of both constraint families, and targets among extended communities. */
#include <zebra.h>

#include "bgpd_ext/wire/membership.h"
#include "tests/support.h"

static struct rt_membership membership_of(const char *digits)
{
	struct reader nlri = hex(digits);
	struct rt_membership membership;

	assert_int_equal(read_rt_membership(&nlri, &membership), FAULT_NONE);
	assert_true(at_end(&nlri));
	return membership;
}

static void memberships_have_their_bytes_and_text(void **state)
{
	static const char *const cases[][2] = {
		{ "65000:1", "60 0000fde9 0002 fde8 00000001" },
		{ "192.0.2.1:7", "60 0000fde9 0102 c0000201 0007" },
		{ "4200000000:7", "60 0000fde9 0202 fa56ea00 0007" },
		{ "0.65000:7", "60 0000fde9 0202 0000fde8 0007" },
		{ "65000:0/64", "40 0000fde9 0002 fde8" },
		{ "65000:4096/84", "54 0000fde9 0002 fde8 000010" },
		{ "0.0.0.0:0/40", "28 0000fde9 01" },
		{ "0:0/32", "20 0000fde9" },
		{ "es-import:00:11:22:33:44:55", "60 0000fde9 0602 001122334455" },
		{ "es-import:00:11:22:00:00:00/72", "48 0000fde9 0602 001122" },
	};
	char text[RT_MEMBERSHIP_TEXT_SIZE];

	for (size_t i = 0; i < array_size(cases); i++) {
		struct rt_membership membership = membership_of(cases[i][1]);
		struct writer out = scratch();

		assert_string_equal(rt_membership_text(&membership, text), cases[i][0]);
		assert_null(rt_membership_parse(cases[i][0], &membership));
		membership.origin_as = 65001;
		write_rt_membership(&out, &membership);
		assert_bytes(written(&out), cases[i][1]);
	}
}

static void what_only_peers_send_has_a_text_too(void **state)
{
	static const char *const cases[][2] = {
		{ "default", "00" },
		{ "0x0109c00002010000", "60 0000fde9 0109 c0000201 0000" },
		{ "65000:4096/84", "54 0000fde9 0002 fde8 00001f" },
	};
	char text[RT_MEMBERSHIP_TEXT_SIZE];

	for (size_t i = 0; i < array_size(cases); i++) {
		struct rt_membership membership = membership_of(cases[i][1]);

		assert_string_equal(rt_membership_text(&membership, text), cases[i][0]);
	}
}

static void a_configured_membership_reads_back_from_its_text(void **state)
{
	static const char *const targets[] = { "65000:1", "192.0.2.1:7", "4200000000:7",
					       "65536:65535" };
	char text[RT_MEMBERSHIP_TEXT_SIZE];
	struct rt_membership first, second;

	for (size_t i = 0; i < array_size(targets); i++) {
		for (int length = 32; length <= 96; length++) {
			snprintf(text, sizeof(text), "%s/%d", targets[i], length);
			assert_null(rt_membership_parse(text, &first));
			assert_null(rt_membership_parse(rt_membership_text(&first, text), &second));
			assert_memory_equal(&first, &second, sizeof(first));
		}
	}
}

static void bad_memberships_are_refused(void **state)
{
	static const char *const texts[] = { "es-import:00:11:22:33:44",
					     "es-import:0:1:2:3:4:5",
					     "es-import:00:11:22:33:44:55/39",
					     "",
					     "65000",
					     "65000:",
					     "70000:70000",
					     "1.2.3.4:65536",
					     "1:4294967296",
					     "1:1/31",
					     "1:1/97",
					     "1:1/",
					     "1:1x",
					     "1:1/64x" };
	struct reader too_short = hex("1f 0000fde9"),
		      too_long = hex("61 0000fde9 0002fde80000000100");
	struct reader cut = hex("60 0000fde9 0002fde8000000");
	struct rt_membership membership;

	for (size_t i = 0; i < array_size(texts); i++)
		assert_non_null(rt_membership_parse(texts[i], &membership));
	assert_int_equal(read_rt_membership(&too_short, &membership), FAULT_MEMBERSHIP_LENGTH);
	assert_int_equal(read_rt_membership(&too_long, &membership), FAULT_MEMBERSHIP_LENGTH);
	assert_int_equal(read_rt_membership(&cut, &membership), FAULT_NLRI_TRUNCATED);
}

static void a_target_matches_on_the_bits_that_the_length_covers(void **state)
{
	const uint8_t *target = hex("0002 fde8 12345678").at;

	for (int length = 32; length <= 96; length++) {
		struct rt_membership membership = { .length = (uint8_t)length };

		memcpy(membership.target, target, EXT_COMMUNITY_SIZE);
		route_target_cut(membership.target, membership.length);
		for (int bit = 0; bit < 64; bit++) {
			uint8_t other[EXT_COMMUNITY_SIZE];

			memcpy(other, target, sizeof(other));
			other[bit / 8] ^= 0x80 >> bit % 8;
			assert_int_equal(rt_membership_match(&membership, other),
					 bit >= length - 32);
		}
	}
	assert_true(rt_membership_match(&(struct rt_membership){}, target));
}

static void a_bitmask_membership_has_its_bytes(void **state)
{
	const char *bytes = "10 0000fde9 01 04 0000fde8 00000064 01 0f  00";
	struct bitmask_membership membership;
	struct reader nlri = hex(bytes);
	struct writer out = scratch();
	char text[BITMASK_TEXT_SIZE];

	assert_int_equal(read_bitmask_membership(&nlri, &membership), FAULT_NONE);
	assert_string_equal(bitmask_membership_text(&membership, text), "65000:100:0x0f");
	assert_false(membership.is_default);
	write_bitmask_membership(&out, &membership);
	assert_int_equal(read_bitmask_membership(&nlri, &membership), FAULT_NONE);
	assert_true(membership.is_default);
	write_bitmask_membership(&out, &membership);
	assert_bytes(written(&out), bytes);

	nlri = hex("03 0000fd");
	assert_int_equal(read_bitmask_membership(&nlri, &membership), FAULT_NLRI_LENGTH);
	nlri = hex("10 0000fde9 01 04 0000fde8 00000064 02 0f");
	assert_int_equal(read_bitmask_membership(&nlri, &membership), FAULT_BITMASK_LENGTH);
}

static void a_mask_too_long_for_the_nlri_is_the_default_membership(void **state)
{
	struct bitmask_membership membership = { .target.length = 240 };
	struct writer out = scratch();

	assert_true(bitmask_membership_fits(&membership.target));
	membership.target.length++;
	assert_false(bitmask_membership_fits(&membership.target));
	write_bitmask_membership(&out, &membership);
	assert_bytes(written(&out), "00");
}

static void targets_are_told_from_other_communities(void **state)
{
	struct reader all = hex(
		"0002fde800000001 0109c00002010000 0102c00002010007 0003fde800000001"
		"4109c0000202ffff 0202fa56ea000007 0602001122334455 4002fde800000001 0302000000000000 0009c00002030000");
	struct writer routes = scratch(), nodes = scratch();
	struct reader rest = all;
	struct node_target node;
	const uint8_t *target;

	while ((target = next_route_target(&rest)))
		write_bytes(&routes, target, EXT_COMMUNITY_SIZE);
	assert_bytes(written(&routes),
		     "0002fde800000001 0102c00002010007 0202fa56ea000007 0602001122334455");
	while (next_node_target(&all, &node))
		write_node_target(&nodes, &node);
	assert_bytes(written(&nodes), "0109c00002010000 4109c00002020000");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(memberships_have_their_bytes_and_text),
		TEST(what_only_peers_send_has_a_text_too),
		TEST(a_configured_membership_reads_back_from_its_text),
		TEST(bad_memberships_are_refused),
		TEST(a_target_matches_on_the_bits_that_the_length_covers),
		TEST(a_bitmask_membership_has_its_bytes),
		TEST(a_mask_too_long_for_the_nlri_is_the_default_membership),
		TEST(targets_are_told_from_other_communities),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
