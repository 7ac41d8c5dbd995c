// SPDX-License-Identifier: GPL-2.0-or-later
/* The rules of an edit: each transition of a policy's hold, and what a slip leaves of the guards.
 */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "bgpd_ext/rpd/action/guard_set.h"
#include "bgpd_ext/rpd/source/hold.h"
#include "tests/support.h"

#define BAD_TARGET "policy 1 node-target 10.0.0.256"
#define TARGET "policy 1 node-target 10.0.0.7"
#define STRAY "polcy 1 node-target 10.0.0.7"
#define ADVERTISE "policy 1 advertise"

static struct hold hold;

static int teardown(void **state)
{
	hold_release(&hold);
	hold = (struct hold){};
	return test_teardown(state);
}

static void accept_line(edit_id edit, const char *text)
{
	struct policy_line line;

	assert_true(hold_parse(text, &line));
	line.value_hash = jhash(text, strlen(text), 0);
	hold_accept(&hold, edit, &line);
}

static void refuse_line(edit_id edit, const char *text)
{
	struct policy_line line;

	hold_refuse(&hold, edit, text, hold_parse(text, &line) ? &line : NULL);
}

#define assert_refusals(count) assert_int_equal(darr_len(hold.texts), count)

static void only_an_exact_beginning_names_a_policy(void **state)
{
	static const char *const strays[] = { STRAY,	       "policy 1O deny",
					      "policy",	       "Policy 1 deny",
					      "pol 1 deny",    "policy 4294967296 deny",
					      "policy-file x", "\xC2\xA0policy 1 deny",
					      "nopolicy 1" };
	char text[HOLD_TEXT_SIZE];
	struct policy_line line;

	for (size_t i = 0; i < array_size(strays); i++)
		assert_false(hold_parse(hold_tidy(strays[i], text), &line));
	assert_true(hold_parse(hold_tidy("  no\tpolicy  7 match peer-as x\n", text), &line));
	assert_true(line.no && line.distinguisher == 7 && line.field == FIELD_PEER_AS);
	assert_true(hold_parse("policy 7 peers 10.0.0.1", &line) && line.field == FIELD_COUNT);
}

static void a_refused_line_holds_and_counts_once(void **state)
{
	accept_line(1, TARGET);
	assert_false(hold_is_on(&hold));
	refuse_line(1, BAD_TARGET);
	refuse_line(2, BAD_TARGET);
	assert_refusals(1);
}

static void the_same_keywords_correct_only_in_a_later_edit(void **state)
{
	refuse_line(1, BAD_TARGET);
	accept_line(1, TARGET);
	assert_refusals(1);
	accept_line(2, TARGET);
	assert_false(hold_is_on(&hold));
}

static void nothing_else_corrects(void **state)
{
	refuse_line(1, "policy 1 match as-path (65010");
	refuse_line(1, "policy 1 nod-target 10.0.0.7");
	refuse_line(1, STRAY);
	accept_line(2, "policy 1 set as-path prepend 65010");
	accept_line(2, "no policy 1 match as-path (65010");
	accept_line(2, TARGET);
	hold_end_clean(&hold, 2);
	assert_refusals(3);
}

static void a_repeatable_field_needs_a_correction_for_each_line(void **state)
{
	refuse_line(1, BAD_TARGET);
	refuse_line(1, "policy 1 node-target x");
	refuse_line(1, "policy 1 peer x");
	refuse_line(1, "policy 1 peer y");
	accept_line(2, "policy 1 peer 10.0.0.1");
	accept_line(2, TARGET);
	assert_refusals(1);
	accept_line(2, "policy 1 node-target 10.0.0.8");
	assert_false(hold_is_on(&hold));
}

static void the_second_advertise_sends_if_it_is_in_a_later_edit(void **state)
{
	accept_line(1, ADVERTISE);
	refuse_line(1, STRAY);
	accept_line(2, ADVERTISE);
	accept_line(2, ADVERTISE);
	assert_refusals(1);
	accept_line(3, ADVERTISE);
	assert_false(hold_is_on(&hold));
}

static void a_faulty_file_never_confirms_itself(void **state)
{
	for (edit_id edit = 1; edit <= 3; edit++) {
		refuse_line(edit, STRAY);
		accept_line(edit, ADVERTISE);
		assert_refusals(1);
	}
}

static void a_clean_edit_with_a_prefix_an_action_and_advertise_sends(void **state)
{
	static const char *const whole[] = { "policy 1 match prefix 10.0.0.0/8",
					     "policy 1 set med 1", ADVERTISE };
	edit_id edit = 0;

	for (size_t left_out = 0; left_out <= array_size(whole); left_out++) {
		refuse_line(++edit, STRAY);
		edit++;
		for (size_t i = 0; i < array_size(whole); i++)
			if (i != left_out)
				accept_line(edit, whole[i]);
		assert_refusals(1);
		hold_end_clean(&hold, edit);
		assert_refusals(left_out < array_size(whole));
	}
}

static void a_cut_holds_until_a_clean_edit_repeats_its_lines(void **state)
{
	accept_line(1, "no policy 1 node-target 10.0.0.7");
	hold_end_cut(&hold, 1, "policy 2 peer x");
	accept_line(2, "no policy 1 node-target 10.0.0.9");
	accept_line(2, "policy 1 peer 10.0.0.1");
	hold_end_clean(&hold, 2);
	accept_line(3, "no policy 1 node-target 10.0.0.7");
	assert_refusals(1);
	accept_line(3, "policy 1 node-target 10.0.0.8");
	hold_end_clean(&hold, 3);
	assert_false(hold_is_on(&hold));
}

static void a_cut_adds_nothing_to_the_line_that_caused_it(void **state)
{
	accept_line(1, "policy 1 deny");
	refuse_line(1, BAD_TARGET);
	hold_end_cut(&hold, 1, BAD_TARGET);
	accept_line(2, "policy 1 deny");
	hold_end_clean(&hold, 2);
	assert_refusals(1);
	accept_line(3, TARGET);
	assert_false(hold_is_on(&hold));
}

static void removing_the_policy_ends_the_hold_but_not_a_later_cut(void **state)
{
	refuse_line(1, STRAY);
	accept_line(1, "no policy 1");
	assert_false(hold_is_on(&hold));
	hold_end_cut(&hold, 1, "x");
	assert_refusals(1);
}

static void a_held_policy_is_withdrawn_unless_the_same_edit_has_its_slip(void **state)
{
	accept_line(1, "no " ADVERTISE);
	refuse_line(1, STRAY);
	assert_false(hold.withdraws);
	accept_line(1, "no " ADVERTISE);
	assert_false(hold.withdraws);
	accept_line(2, "no " ADVERTISE);
	assert_true(hold.withdraws && hold_is_on(&hold));
	accept_line(2, ADVERTISE);
	assert_false(hold.withdraws);
}

static void many_refusals_take_little_room_and_are_not_corrected_away(void **state)
{
	char text[HOLD_TEXT_SIZE];

	for (int i = 0; i < 100; i++) {
		snprintf(text, sizeof(text), "policy 1 node-target x%d", i);
		refuse_line(1, text);
	}
	assert_refusals(33);
	for (int i = 0; i < 100; i++)
		accept_line(2, TARGET);
	assert_refusals(1);
}

static void a_slip_leaves_the_stricter_of_each_guard(void **state)
{
	const struct guard_set none = {};
	const struct guard_set some = { true, true, true, true, { "P", "C", "L", "I" }, "line" };
	const struct guard_set others = { false, true, true, false, { "Q", "D" }, "other" };
	const struct guard_set strictest = { true, true, false, false, { "P" }, "line" };
	const struct guard_set kept = { true, true, true, false, { "P", "C", NULL, "I" }, "line" };
	struct guard_set result = guard_set_tightened(&none, &some);

	assert_true(guard_set_same(&result, &strictest));
	result = guard_set_tightened(&some, &none);
	assert_true(guard_set_same(&result, &strictest));
	result = guard_set_tightened(&some, &others);
	assert_true(guard_set_same(&result, &kept));
	assert_false(guard_set_same(&result, &strictest));
}

#define RULE(function) cmocka_unit_test_setup_teardown(function, test_setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		RULE(only_an_exact_beginning_names_a_policy),
		RULE(a_refused_line_holds_and_counts_once),
		RULE(the_same_keywords_correct_only_in_a_later_edit),
		RULE(nothing_else_corrects),
		RULE(a_repeatable_field_needs_a_correction_for_each_line),
		RULE(the_second_advertise_sends_if_it_is_in_a_later_edit),
		RULE(a_faulty_file_never_confirms_itself),
		RULE(a_clean_edit_with_a_prefix_an_action_and_advertise_sends),
		RULE(a_cut_holds_until_a_clean_edit_repeats_its_lines),
		RULE(a_cut_adds_nothing_to_the_line_that_caused_it),
		RULE(removing_the_policy_ends_the_hold_but_not_a_later_cut),
		RULE(a_held_policy_is_withdrawn_unless_the_same_edit_has_its_slip),
		RULE(many_refusals_take_little_room_and_are_not_corrected_away),
		RULE(a_slip_leaves_the_stricter_of_each_guard),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
