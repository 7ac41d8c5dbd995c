// SPDX-License-Identifier: GPL-2.0-or-later
/* What the unit tests share: literal bytes, a seeded generator and a leak check. */
#ifndef EXT_TESTS_SUPPORT_H
#define EXT_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "bgpd_ext/wire/policy.h"

/* Hexadecimal digits, with spaces anywhere between octets. The bytes last until the test ends. */
struct reader hex(const char *digits);

/* A writer with room for any attribute, which lasts until the test ends. */
struct writer scratch(void);

#define assert_bytes(actual, digits) assert_string_equal(hex_of(actual), hex_of(hex(digits)))
const char *hex_of(struct reader bytes);

struct prefix prefix_of(const char *text);
struct ipaddr address_of(const char *text);

/* Every test starts from the seed in TEST_SEED, or 1. */
uint32_t random_below(uint32_t bound);

/* Around each test: restores the code points, and fails if the module's memory is left. */
int test_setup(void **state);
int test_teardown(void **state);
#define TEST(function) cmocka_unit_test_setup_teardown(function, test_setup, test_teardown)

#endif
