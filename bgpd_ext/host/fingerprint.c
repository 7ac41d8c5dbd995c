// SPDX-License-Identifier: GPL-2.0-or-later
/* 64-bit digests that stand for their input. */
#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd_ext/host/fingerprint.h"

uint64_t fingerprint(uint64_t earlier, const void *bytes, size_t length)
{
	static uint64_t seed;
	uint64_t start;

	if (!seed)
		arc4random_buf(&seed, sizeof(seed));

	start = earlier ^ seed;
	return (uint64_t)jhash(bytes, length, start >> 32) << 32 |
	       jhash(bytes, length, (uint32_t)start);
}
