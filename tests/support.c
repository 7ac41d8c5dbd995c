// SPDX-License-Identifier: GPL-2.0-or-later
/* Literal bytes, a seeded generator and a leak check for the unit tests. */
#include <zebra.h>

#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"
#include "tests/support.h"

#define ARENA_SIZE (16 << 20)
#define SCRATCH_SIZE 70000

static uint8_t arena[ARENA_SIZE];
static size_t arena_used;
static unsigned short generator[3];
static struct code_points standard;

static void *take(size_t size)
{
	assert_true(size <= ARENA_SIZE - arena_used);
	arena_used += size;
	return &arena[arena_used - size];
}

struct reader hex(const char *digits)
{
	struct writer out = writer_of(take(strlen(digits)), strlen(digits));
	uint8_t octet;

	while (*digits) {
		if (scan_char(&digits, ' '))
			continue;
		assert_true(scan_hex_octet(&digits, &octet));
		write_u8(&out, octet);
	}
	return written(&out);
}

struct writer scratch(void)
{
	return writer_of(take(SCRATCH_SIZE), SCRATCH_SIZE);
}

const char *hex_of(struct reader bytes)
{
	return text_hex(bytes, take(2 * bytes.left + 1), 2 * bytes.left + 1);
}

struct prefix prefix_of(const char *text)
{
	struct prefix prefix = {};

	assert_true(str2prefix(text, &prefix));
	return prefix;
}

struct ipaddr address_of(const char *text)
{
	struct ipaddr address;

	assert_int_equal(str2ipaddr(text, &address), 0);
	return address;
}

uint32_t random_below(uint32_t bound)
{
	return (uint32_t)nrand48(generator) % bound;
}

int test_setup(void **state)
{
	const char *text = getenv("TEST_SEED");
	unsigned long seed = text ? strtoul(text, NULL, 10) : 1;

	generator[0] = 0;
	generator[1] = (unsigned short)seed;
	generator[2] = (unsigned short)(seed >> 16);
	arena_used = 0;
	standard = code_points;
	return 0;
}

int test_teardown(void **state)
{
	code_points = standard;
	for (const struct memtype *type = _mg_EXT.types; type; type = type->next) {
		if (type->n_alloc) {
			print_error("%zu of \"%s\" are left\n", (size_t)type->n_alloc, type->name);
			return -1;
		}
	}
	return 0;
}
