// SPDX-License-Identifier: GPL-2.0-or-later
/* 64-bit digests that stand for their input. */
#include <zebra.h>
#include <sys/random.h>

#include "lib/jhash.h"
#include "lib/network.h"

#include "bgpd_ext/host/fingerprint.h"

uint64_t fingerprint(uint64_t earlier, const void *bytes, size_t length)
{
	static uint64_t seed;
	uint64_t start;

	if (!seed && getrandom(&seed, sizeof(seed), GRND_NONBLOCK) != sizeof(seed))
		seed = (uint64_t)frr_weak_random() << 32 | (uint64_t)frr_weak_random();

	start = earlier ^ seed;
	return (uint64_t)jhash(bytes, length, start >> 32) << 32 |
	       jhash(bytes, length, (uint32_t)start);
}
