// SPDX-License-Identifier: GPL-2.0-or-later
/* Times and communities as an operator writes them. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/wire/community.h"
#include "bgpd_ext/wire/time.h"
#include "tests/support.h"

static void a_time_is_read_in_each_spelling(void **state)
{
	static const char *const texts[] = {
		"2027-01-31T06:00:00Z",
		"2027-01-31t06:00:00z",
		"2027-01-31T06:00:00.999Z",
		"2027-01-31T07:30:00+01:30",
		"2027-01-31 01:00:00-05:00",
		"2027-01-31T07:00:00+0100",
		"2027-01-31T05:59:60Z",
		"2027-01-31 06:00:00.123456+00:00",
		"2027-01-31T06:00:00,123456789+00:00",
		"Sun Jan 31 06:00:00 UTC 2027",
		"Sun Jan 31 06:00:00 AM UTC 2027",
		"Sun 31 Jan 06:00:00 UTC 2027",
		"Sun, 31 Jan 2027 07:00:00 +0100",
	};
	uint64_t seconds;

	for (size_t i = 0; i < array_size(texts); i++) {
		assert_true(time_from_text(texts[i], &seconds));
		assert_int_equal(seconds, 1801375200);
	}
	assert_true(time_from_text("2016-12-31T23:59:60Z", &seconds));
	assert_int_equal(seconds, 1483228800);
}

static void a_mistyped_time_is_refused(void **state)
{
	static const char *const texts[] = {
		"",
		"2027-01-31",
		"2027-01-31T06:00:00",
		"2027-02-29T06:00:00Z",
		"2027-01-00T06:00:00Z",
		"2027-1-31T06:00:00Z",
		"2027-01-31T24:00:00Z",
		"2027-01-31X06:00:00Z",
		"2027-01-31T06:00:00.Z",
		"2027-01-31T06:00:00Zulu",
		"2027-01-31T06:00:00+24:00",
		"2027-01-31T06:00:00+01:60",
		"Sun Jan 31 06:00:00 CST 2027",
		"Sun Jan 31 06:00:00 UTC 202",
		"Tue Feb 30 06:00:00 UTC 2027",
		"Sun, 31 Jan 2027 07:00:00",
		"+2h",
	};
	uint64_t seconds;

	for (size_t i = 0; i < array_size(texts); i++)
		assert_false(time_from_text(texts[i], &seconds));
}

static void a_duration_has_a_plus_and_a_unit(void **state)
{
	static const char *const refused[] = { "",     "+",   "+2",	      "2h",   "-2h",
					       "+0m",  "+h",  "+30m1h",	      "+2hx", "+1.5h",
					       "+2 h", "+2w", "+99999999999d" };
	static const struct {
		const char *text;
		uint64_t seconds;
	} read[] = { { "+2h", 7200 }, { "+30m", 1800 }, { "+1d", 86400 }, { "+1h30m5s", 5405 } };
	uint64_t seconds;

	for (size_t i = 0; i < array_size(read); i++) {
		assert_true(duration_from_text(read[i].text, &seconds));
		assert_int_equal(seconds, read[i].seconds);
	}
	for (size_t i = 0; i < array_size(refused); i++)
		assert_false(duration_from_text(refused[i], &seconds));
}

static void every_community_reads_as_bgpd_prints_it(void **state)
{
	for (uint32_t low = 0; low <= UINT16_MAX; low++) {
		uint32_t value = 0xFFFF0000 | low, wire = htonl(value), read;
		struct community *community =
			community_dup(&(struct community){ .size = 1, .val = &wire });

		assert_true(community_from_text(community_str(community, false, false), &read));
		assert_int_equal(read, value);
		community_free(&community);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_time_is_read_in_each_spelling),
		cmocka_unit_test(a_mistyped_time_is_refused),
		cmocka_unit_test(a_duration_has_a_plus_and_a_unit),
		cmocka_unit_test(every_community_reads_as_bgpd_prints_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
