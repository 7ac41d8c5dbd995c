// SPDX-License-Identifier: GPL-2.0-or-later
/* The container of a policy's metadata, against literal bytes. */
#include <zebra.h>

#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/metadata.h"
#include "bgpd_ext/wire/text.h"
#include "tests/support.h"

#define POLICY                                                                                     \
	"0001 00 00 001d 80000019 0000fde9 0000fde9 01 000e 09 000b 0c 0008 00 0a010100 18 00 00"
#define BODY "0a00000a 000000006b5ed9e0 000000006b5ef600 05 647261696e"
#define METADATA "ff02 00 00 001a" BODY

static struct policy_metadata sample(void)
{
	return (struct policy_metadata){
		{ htonl(0x0a00000a) }, 0x6b5ed9e0, 0x6b5ef600, reader_of_string("drain")
	};
}

static void assert_written(const char *digits)
{
	struct policy_metadata metadata = sample();
	struct writer out = scratch();

	write_metadata(&out, &metadata);
	assert_bytes(written(&out), digits);
}

static void assert_read(const char *digits)
{
	struct policy_metadata read, due = sample();

	assert_true(read_metadata(hex(digits), &read));
	assert_int_equal(read.originator.s_addr, due.originator.s_addr);
	assert_int_equal(read.edited, due.edited);
	assert_int_equal(read.expires, due.expires);
	assert_true(reader_same(read.description, due.description));
}

static void assert_rest(const char *digits, const char *rest)
{
	struct writer out = scratch();

	write_without_metadata(&out, hex(digits));
	assert_bytes(written(&out), rest);
}

static void metadata_is_written_in_the_form_of_the_policy(void **state)
{
	assert_written(METADATA);
	code_points.wide_12 = true;
	assert_written("ff02 00 00 0020" BODY);
	code_points.value[CODE_METADATA_CONTAINER] = 7;
	assert_written("0007 00 00 0020" BODY);
}

static void metadata_is_read_wherever_it_stands_and_whatever_follows_its_body(void **state)
{
	assert_read(POLICY METADATA);
	assert_read(METADATA POLICY);
	assert_read("ff02 00 00 0020" BODY);
	assert_read(POLICY "ff02 00 00 001c" BODY "abcd");
	assert_read(METADATA "ff02 00 00 0015 01010101 0000000000000001 0000000000000001 00");
}

static void a_body_that_is_cut_short_is_no_metadata_and_no_part_of_the_version(void **state)
{
	struct reader body = hex(BODY);

	for (size_t length = 0; length < body.left; length++) {
		struct writer out = scratch(), rest = scratch();
		struct policy_metadata metadata;

		write_rest(&out, hex(POLICY "ff02 00 00"));
		write_u16(&out, length);
		write_bytes(&out, body.at, length);
		assert_false(read_metadata(written(&out), &metadata));
		assert_int_equal(metadata.expires, 0);
		write_without_metadata(&rest, written(&out));
		assert_bytes(written(&rest), POLICY);
	}
}

static void only_metadata_is_left_out_of_the_version(void **state)
{
	assert_rest(METADATA POLICY METADATA "ff03 00 00 0001 07", POLICY "ff03 00 00 0001 07");
	assert_rest(POLICY METADATA "ff", POLICY "ff");
	assert_rest("", "");
}

static void a_stored_configuration_may_have_given_the_code_point_to_bitmasks(void **state)
{
	struct policy_metadata metadata;

	code_points.value[CODE_BITMASK_CONTAINER] = 0xFF02;
	assert_null(code_points_conflict(&code_points));
	assert_written("");
	assert_false(read_metadata(hex(METADATA), &metadata));

	code_points.value[CODE_BITMASK_CONTAINER] = code_points.value[CODE_METADATA_CONTAINER] = 7;
	assert_non_null(code_points_conflict(&code_points));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(metadata_is_written_in_the_form_of_the_policy),
		TEST(metadata_is_read_wherever_it_stands_and_whatever_follows_its_body),
		TEST(a_body_that_is_cut_short_is_no_metadata_and_no_part_of_the_version),
		TEST(only_metadata_is_left_out_of_the_version),
		TEST(a_stored_configuration_may_have_given_the_code_point_to_bitmasks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
