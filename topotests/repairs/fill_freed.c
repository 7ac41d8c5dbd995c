// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Preloaded, it fills each freed block with a word that is valid as an enum and invalid as a
 * pointer. A switch on freed memory then takes a branch, and crashes there.
 */
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>

void free(void *block)
{
	uint32_t *words = block;

	for (size_t i = 0; i < malloc_usable_size(block) / sizeof(*words); i++)
		words[i] = 1;
}
