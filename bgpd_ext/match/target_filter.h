// SPDX-License-Identifier: GPL-2.0-or-later
/* A set of memberships, and whether a target matches one of them. */
#ifndef EXT_MATCH_TARGET_FILTER_H
#define EXT_MATCH_TARGET_FILTER_H

#include "bgpd_ext/wire/membership.h"

struct target_filter;

struct target_filter *target_filter_new(void);
void target_filter_free(struct target_filter **filter);
bool target_filter_is_empty(const struct target_filter *filter);

/*
 * These add or remove one membership, and return whether that changed the set. Memberships that
 * differ in their origin AS alone are one member, which stays until the last of them leaves.
 */
bool target_filter_change_rt(struct target_filter *filter, const struct rt_membership *membership,
			     bool joins);
bool target_filter_change_bitmask(struct target_filter *filter,
				  const struct bitmask_membership *membership, bool joins);

void target_filter_clear_rt(struct target_filter *filter);
void target_filter_clear_bitmasks(struct target_filter *filter);

bool target_filter_has_rt_default(const struct target_filter *filter);
bool target_filter_wants_rt(const struct target_filter *filter, const uint8_t *route_target);
bool target_filter_wants_bitmask(struct target_filter *filter, const struct bitmask_target *target);

#endif
