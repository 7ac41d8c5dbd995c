// SPDX-License-Identifier: GPL-2.0-or-later
/* Container framing, borders, code points, and the text of what a peer sent. */
#include <zebra.h>

#include "bgpd_ext/wire/atom_text.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/text.h"
#include "tests/support.h"

#define LOCAL "0010 00 00 0001 aa "
#define CONFEDERATION "0011 02 00 0001 bb "
#define TRANSITIVE "0012 fd 7f 0000 "

static void a_border_stops_containers_by_their_flags(void **state)
{
	static const char *const crossing[] = {
		[BORDER_NONE] = LOCAL CONFEDERATION TRANSITIVE,
		[BORDER_CONFEDERATION] = CONFEDERATION TRANSITIVE,
		[BORDER_DOMAIN] = TRANSITIVE,
	};
	struct reader all = hex(LOCAL CONFEDERATION TRANSITIVE);

	assert_int_equal(containers_check(all), FAULT_NONE);
	for (enum border border = BORDER_NONE; border <= BORDER_DOMAIN; border++) {
		struct writer out = scratch();

		write_containers_crossing(&out, all, border);
		assert_bytes(written(&out), crossing[border]);
		assert_int_equal(containers_stopped_at(all, border), border != BORDER_NONE);
		assert_false(containers_stopped_at(written(&out), border));
	}
}

static void the_length_can_count_the_header(void **state)
{
	assert_int_equal(containers_check(hex("0010 00 00 0007 aa")), FAULT_NONE);
	assert_int_equal(containers_of(hex("0010 00 00 0007 aa")).form, FORM_12);
	assert_int_equal(containers_of(hex("0010 00 00 0006 0011 00 00 0006")).form, FORM_PLAIN);
	code_points.length_includes_header = true;
	assert_int_equal(containers_of(hex("0010 00 00 0007 aa")).form, FORM_WITH_HEADER);
	assert_int_equal(containers_of(hex("0010 00 00 0006 0011 00 00 0006")).form,
			 FORM_WITH_HEADER);
	assert_int_equal(containers_of(hex("0010 00 00 0001 aa")).form, FORM_PLAIN);
	assert_int_equal(containers_check(hex("0010 00 00 0005")), FAULT_CONTAINER_LENGTH);
	assert_int_equal(containers_check(hex("0010 00 00 0000 aa")), FAULT_CONTAINER_LENGTH);
}

/* In the plain form the first container swallows the second's header, and a third seems to follow.
 */
static void the_contents_decide_where_the_lengths_fit_both_forms(void **state)
{
	const char *text = "0001 00 00 0012 80000019 00000001 00000001"
			   "0010 00 00 000c 0011 00 00 0000";

	assert_int_equal(containers_of(hex(text)).form, FORM_12);
	assert_int_equal(containers_check(hex(text)), FAULT_NONE);
}

static void the_value_of_an_atom_is_not_framing(void **state)
{
	assert_int_equal(containers_check(hex(
				 "0001 01 00 0013 80000018 00000001 00000001 01 0004 09 0001 ff")),
			 FAULT_NONE);
}

static void code_points_that_clash_are_refused(void **state)
{
	static const struct {
		enum code_point which;
		uint32_t value;
		bool allowed;
	} cases[] = {
		{ CODE_CONTAINER_ATTRIBUTE, 129, true },  { CODE_CONTAINER_ATTRIBUTE, 16, false },
		{ CODE_CONTAINER_ATTRIBUTE, 256, false }, { CODE_RPD_DENY, 0x80000018, false },
		{ CODE_ATOM_MED, 0x0B, false },		  { CODE_ATOM_ROUTE, 1, false },
		{ CODE_MATCH_IPV4, 0x09, true },	  { CODE_MATCH_IPV4, 0x0F, false },
		{ CODE_BITMASK_CONTAINER, 1, false },	  { CODE_BITMASK_AS, 3, false },
		{ CODE_BITMASK_SAFI, 132, false },	  { CODE_BITMASK_SAFI, 242, true },
	};

	assert_null(code_points_conflict(&code_points));
	for (size_t i = 0; i < array_size(cases); i++) {
		struct code_points candidate = code_points;

		candidate.value[cases[i].which] = cases[i].value;
		assert_int_equal(code_points_conflict(&candidate) == NULL, cases[i].allowed);
	}
}

static void control_characters_are_escaped(void **state)
{
	char text[64];

	assert_string_equal(text_escape(hex("5e 31 5c 7b 20 1b 0a 00 7f c2 9b"), text,
					sizeof(text)),
			    "^1\\{ \\x1b\\x0a\\x00\\x7f\\xc2\\x9b");
}

static void text_that_does_not_fit_is_cut_between_characters(void **state)
{
	char text[10];

	assert_string_equal(text_escape(reader_of_string("123456789"), text, sizeof(text)),
			    "123456789");
	assert_string_equal(text_escape(reader_of_string("1234567890"), text, sizeof(text)),
			    "123456...");
	assert_string_equal(text_escape(reader_of_string("123\n\n"), text, sizeof(text)), "123...");
}

static void atoms_are_spelled(void **state)
{
	static const char *const cases[][2] = {
		{ "01 0008 0000fde9 ffffffff", "AS 65001 4294967295" },
		{ "02 0005 18 c00002 00", "prefix 192.0.2.0/24 0.0.0.0/0" },
		{ "03 0005 20 20010db8", "prefix 2001:db8::/32" },
		{ "04 0004 fffffffe", "integer -2" },
		{ "05 0004 3fc00000", "float 1.5" },
		{ "08 0005 68 69 1b 00 0a", "text \"hi\\x1b\\x00\\x0a\"" },
		{ "01 0003 00fde9", "atom-1 0x00fde9" },
		{ "63 0001 ff", "atom-99 0xff" },
	};
	char text[ATOM_TEXT_SIZE];
	struct tlv atom;

	for (size_t i = 0; i < array_size(cases); i++) {
		struct reader bytes = hex(cases[i][0]);

		assert_true(read_tlv(&bytes, &atom));
		assert_string_equal(atom_text(&atom, text), cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_border_stops_containers_by_their_flags),
		TEST(the_length_can_count_the_header),
		TEST(the_contents_decide_where_the_lengths_fit_both_forms),
		TEST(the_value_of_an_atom_is_not_framing),
		TEST(code_points_that_clash_are_refused),
		TEST(control_characters_are_escaped),
		TEST(text_that_does_not_fit_is_cut_between_characters),
		TEST(atoms_are_spelled),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
