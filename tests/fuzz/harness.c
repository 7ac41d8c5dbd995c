// SPDX-License-Identifier: GPL-2.0-or-later
/* libFuzzer's entry points: writes a target's seeds, and checks each input for leaks. */
#include <zebra.h>

#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/memory.h"
#include "tests/fuzz/harness.h"

#define SCRATCH_COUNT 32
#define SCRATCH_SIZE (1 << 18)

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static uint8_t buffers[SCRATCH_COUNT][SCRATCH_SIZE];
static size_t buffers_used;
static const char *seed_folder;

struct writer scratch(void)
{
	require(buffers_used < SCRATCH_COUNT);
	return writer_of(buffers[buffers_used++], SCRATCH_SIZE);
}

void not_met(const char *condition, const char *file, int line)
{
	fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, condition);
	abort();
}

bool is_plain(const char *text)
{
	for (; *text; text++)
		if (*text < ' ' || *text > '~')
			return false;
	return true;
}

void seed(struct reader input)
{
	static unsigned int count;
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/seed-%u", seed_folder, count++);
	file = fopen(path, "w");
	require(file && fwrite(input.at, input.left, 1, file) == 1 && fclose(file) == 0);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	seed_folder = getenv("FUZZ_SEEDS");
	if (seed_folder)
		fuzz_seeds();
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	const struct code_points standard = code_points;

	buffers_used = 0;
	fuzz_one(reader_of(bytes, length));
	code_points = standard;
	for (const struct memtype *type = _mg_EXT.types; type; type = type->next)
		require(type->n_alloc == 0);
	return 0;
}
