// SPDX-License-Identifier: GPL-2.0-or-later
/* Bitmask Route Targets against literal bytes and a model that compares bit by bit. */
#include <zebra.h>

#include "bgpd_ext/wire/bitmask_list.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "tests/support.h"

#define AS_TARGET "ff01 03 00 000c 01 04 0000fde8 00000064 01 0f "
#define IPV4_TARGET "ff01 03 00 000d 02 04 c0000201 ffffffff 02 000f "
#define IPV6_TARGET "ff01 03 00 0018 03 10 20010db8000000000000000000000001 00000000 01 80 "
#define UNKNOWN_TARGET "ff01 03 00 000a 09 02 abcd 00000064 01 ff "
#define OTHER "0063 01 00 0001 ff "

static struct bitmask_target target_of(const char *text)
{
	struct bitmask_target target;

	assert_null(bitmask_parse(text, &target));
	return target;
}

static bool texts_match(const char *a, const char *b)
{
	struct bitmask_target first = target_of(a), second = target_of(b);

	return bitmask_match(&first, &second);
}

static void each_administrator_has_its_bytes_and_text(void **state)
{
	static const char *const cases[][2] = {
		{ "65000:100:0x0f", AS_TARGET },
		{ "192.0.2.1:4294967295:0x000f", IPV4_TARGET },
		{ "[2001:db8::1]:0:0x80", IPV6_TARGET },
	};
	char text[BITMASK_TEXT_SIZE];

	for (size_t i = 0; i < array_size(cases); i++) {
		struct bitmask_target target = target_of(cases[i][0]);
		struct reader bytes = hex(cases[i][1]);
		struct writer out = scratch();

		write_bitmask_container(&out, FORM_PLAIN, &target);
		assert_bytes(written(&out), cases[i][1]);
		assert_true(
			next_bitmask_target(&(struct container_walk){ .rest = bytes }, &target));
		assert_string_equal(bitmask_text(&target, text), cases[i][0]);
	}
}

static void other_spellings_are_read(void **state)
{
	struct bitmask_target target = target_of("1.10:7:0XAb");
	char text[BITMASK_TEXT_SIZE];

	assert_string_equal(bitmask_text(&target, text), "65546:7:0xab");
}

static void bad_text_is_refused(void **state)
{
	static const char *const cases[] = {
		"",
		"65000",
		"65000:100",
		"65000:100:",
		"65000:100:0x",
		"65000:100:0xf",
		"65000:100:15",
		"65000:100:0x0f0",
		"65000:100:0x0g",
		"65000:100:0x0f ",
		"4294967296:1:0x01",
		"1:4294967296:0x01",
		"-1:1:0x01",
		"1.2.3:1:0x01",
		"2001:db8::1:1:0x01",
		"[2001:db8::1:1:0x01",
		"[1.2.3.4]:1:0x01",
	};
	struct bitmask_target target;

	for (size_t i = 0; i < array_size(cases); i++)
		assert_non_null(bitmask_parse(cases[i], &target));
}

static void a_mask_has_up_to_255_octets(void **state)
{
	char text[BITMASK_TEXT_SIZE] = "[ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff]:4294967295:0x",
	     again[BITMASK_TEXT_SIZE];
	struct bitmask_target target;

	for (int i = 0; i < 255; i++)
		strlcat(text, "a5", sizeof(text));
	target = target_of(text);
	assert_string_equal(bitmask_text(&target, again), text);
	strlcat(text, "a5", sizeof(text));
	assert_string_equal(bitmask_parse(text, &target), "the mask is longer than 255 octets");
}

static void lengths_that_disagree_are_faults(void **state)
{
	assert_int_equal(containers_check(hex("ff01 03 00 000c 01 04 0000fde8 00000064 02 0f")),
			 FAULT_BITMASK_LENGTH);
	assert_int_equal(containers_check(hex("ff01 03 00 000d 01 04 0000fde8 00000064 01 0f00")),
			 FAULT_BITMASK_LENGTH);
	assert_int_equal(containers_check(hex("ff01 03 00 0003 09 04 00")), FAULT_BITMASK_LENGTH);
	assert_int_equal(containers_check(hex("ff01 03 00 000b 01 03 00fde8 00000064 01 0f")),
			 FAULT_BITMASK_ADMIN_LENGTH);
	assert_int_equal(containers_check(hex("ff01 03 00 000c 03 04 0000fde8 00000064 01 0f")),
			 FAULT_BITMASK_ADMIN_LENGTH);
	assert_int_equal(containers_check(hex("ff01 03 00 000d 02 05 c000020100 00000064 01 0f")),
			 FAULT_BITMASK_ADMIN_LENGTH);
}

static void an_unknown_administrator_is_valid_and_matches_nothing(void **state)
{
	struct reader bytes = hex(UNKNOWN_TARGET);
	struct bitmask_target target;
	char text[BITMASK_TEXT_SIZE];

	assert_int_equal(containers_check(bytes), FAULT_NONE);
	assert_true(next_bitmask_target(&(struct container_walk){ .rest = bytes }, &target));
	assert_false(bitmask_match(&target, &target));
	assert_string_equal(bitmask_text(&target, text), "unknown-type-9:100:0xff");
}

static void the_longer_mask_keeps_its_leading_octets(void **state)
{
	assert_true(texts_match("1:1:0x0f", "1:1:0x0100"));
	assert_false(texts_match("1:1:0x0f", "1:1:0x000f"));
	assert_false(texts_match("1:1:0x00", "1:1:0x00"));
	assert_false(texts_match("16909060:1:0xff", "1.2.3.4:1:0xff"));
}

static void the_codec_follows_the_code_points(void **state)
{
	struct bitmask_target target = target_of("65000:100:0x0f");
	struct writer out = scratch();

	code_points.value[CODE_BITMASK_CONTAINER] = 2;
	code_points.value[CODE_BITMASK_AS] = 128;
	write_bitmask_container(&out, FORM_PLAIN, &target);
	assert_bytes(written(&out), "0002 03 00 000c 80 04 0000fde8 00000064 01 0f");
	assert_true(bitmask_match_any(written(&out), &target));
	assert_false(bitmask_match_any(hex(AS_TARGET), &target));
}

static void a_list_adds_each_target_once_and_removal_keeps_the_rest(void **state)
{
	struct writer added = scratch(), removed = scratch();
	char error[BITMASK_LIST_ERROR_SIZE];
	struct bitmask_list list;

	assert_true(bitmask_list_parse("[2001:db8::1]:0:0x80 65000:100:0x0f [2001:db8::1]:0:0x80",
				       &list, error));
	write_with_bitmasks(&added, hex(AS_TARGET OTHER UNKNOWN_TARGET), &list);
	assert_bytes(written(&added), AS_TARGET OTHER UNKNOWN_TARGET IPV6_TARGET);
	write_without_bitmasks(&removed, written(&added));
	assert_bytes(written(&removed), OTHER);
	bitmask_list_clear(&list);

	assert_false(bitmask_list_parse("1:1:0x01 1:1:0x1", &list, error));
	assert_string_equal(
		error,
		"\"1:1:0x1\" is not a bitmask target: the mask must be whole octets, two hexadecimal digits each, as in 0x0f");
}

/* A target as the model sees it: an administrator's text, and one character for each bit. */
struct model {
	const char *admin;
	char bits[8 * BITMASK_MASK_MAX + 1];
};

static struct bitmask_target random_target(struct model *model)
{
	static const char *const admins[] = { "16909060:1", "16909060:2", "1.2.3.4:1",
					      "[102:304::]:1" };
	size_t octets = 1 + random_below(random_below(8) ? 4 : BITMASK_MASK_MAX);
	char text[BITMASK_TEXT_SIZE];
	int used;

	memset(model, 0, sizeof(*model));
	model->admin = admins[random_below(array_size(admins))];
	memset(model->bits, '0', 8 * octets);
	for (size_t set = random_below(3 * octets + 3); set; set--)
		model->bits[random_below(8 * octets)] = '1';

	used = snprintf(text, sizeof(text), "%s:0x", model->admin);
	for (size_t i = 0; i < octets; i++) {
		char octet[9];

		strlcpy(octet, &model->bits[8 * i], sizeof(octet));
		used += snprintf(&text[used], sizeof(text) - used, "%02lx",
				 strtoul(octet, NULL, 2));
	}
	return target_of(text);
}

static bool models_match(const struct model *a, const struct model *b)
{
	for (size_t i = 0; a->admin == b->admin && a->bits[i] && b->bits[i]; i++)
		if (a->bits[i] == '1' && b->bits[i] == '1')
			return true;
	return false;
}

static void matching_agrees_with_the_model(void **state)
{
	struct writer room = scratch();
	size_t matches = 0, rounds = 20000;

	for (size_t round = 0; round < rounds; round++) {
		struct model import_models[2], model;
		struct bitmask_target imports[2] = { random_target(&import_models[0]),
						     random_target(&import_models[1]) };
		struct bitmask_list list = { imports, array_size(imports) };
		struct writer route = room;
		bool expected = false;

		write_rest(&route, hex(OTHER));
		for (size_t count = random_below(5); count; count--) {
			struct bitmask_target target = random_target(&model);

			write_bitmask_container(&route, FORM_PLAIN, &target);
			assert_int_equal(bitmask_match(&target, &imports[0]),
					 models_match(&model, &import_models[0]));
			expected |= models_match(&model, &import_models[0]) ||
				    models_match(&model, &import_models[1]);
		}
		assert_int_equal(bitmask_list_match(&list, written(&route)), expected);
		matches += expected;
	}
	assert_in_range(matches, rounds / 10, rounds / 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(each_administrator_has_its_bytes_and_text),
		TEST(other_spellings_are_read),
		TEST(bad_text_is_refused),
		TEST(a_mask_has_up_to_255_octets),
		TEST(lengths_that_disagree_are_faults),
		TEST(an_unknown_administrator_is_valid_and_matches_nothing),
		TEST(the_longer_mask_keeps_its_leading_octets),
		TEST(the_codec_follows_the_code_points),
		TEST(a_list_adds_each_target_once_and_removal_keeps_the_rest),
		TEST(matching_agrees_with_the_model),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
