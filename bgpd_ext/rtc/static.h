// SPDX-License-Identifier: GPL-2.0-or-later
/* What the configuration adds to the memberships that a BGP instance originates. */
#ifndef EXT_RTC_STATIC_H
#define EXT_RTC_STATIC_H

#include "bgpd_ext/wire/reader.h"

struct bgp;

/* A route target, and the length of the NLRI in bits: 32 to 96. */
struct static_membership {
	uint8_t target[8];
	uint8_t length;
};

/* The longest body of a bitmask target that fits in a membership's NLRI. */
#define STATIC_BITMASK_MAX 251

/*
 * Each replaces the instance's whole list with a copy of the one given, and only what differs is
 * sent. Duplicates are harmless. The lists go with the instance.
 */
void static_memberships_set(struct bgp *bgp, const struct static_membership *list, size_t count);
void static_evpn_ases_set(struct bgp *bgp, const uint32_t *ases, size_t count);

/* Each is the body of a bitmask container; set them again when the code points change. */
void static_bitmasks_set(struct bgp *bgp, const struct reader *bodies, size_t count);

/* The lists are arrays, as given; the bitmasks are bodies, each after an octet with its length. */
struct static_lists {
	struct static_membership *memberships;
	size_t membership_count;
	uint32_t *evpn_ases;
	size_t evpn_as_count;
	uint8_t *bitmasks;
	size_t bitmasks_size;
};

/* Never NULL. Valid until the next change of the configuration. */
const struct static_lists *static_lists(const struct bgp *bgp);
void static_lists_forget(const struct bgp *bgp);

#endif
