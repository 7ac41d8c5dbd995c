// SPDX-License-Identifier: GPL-2.0-or-later
/* The filter that a peer's memberships make (RFC 4684, draft-ietf-idr-rtc-no-rt). */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/match/target_filter.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, CONSTRAINT, "Constraint of a neighbor");

/* Made when a constraint family first comes up with the peer. */
struct peer_constraint {
	struct target_filter *filter;
	unsigned int negotiated; /* a bit for each family */
};

static struct peer_constraint *constraint_find(const struct peer *peer)
{
	return EXT_PEER_PART(peer, constraint);
}

static struct peer_constraint *constraint_get(struct peer *peer)
{
	struct peer_constraint *constraint = constraint_find(peer);

	if (!constraint) {
		constraint = XCALLOC(MTYPE_CONSTRAINT, sizeof(*constraint));
		constraint->filter = target_filter_new();
		ext_peer_of(peer)->constraint = constraint;
	}
	return constraint;
}

void constraint_free(struct peer *peer)
{
	struct peer_constraint *constraint = constraint_find(peer);

	if (!constraint)
		return;
	target_filter_free(&constraint->filter);
	XFREE(MTYPE_CONSTRAINT, ext_peer_of(peer)->constraint);
}

bool constraint_change(struct peer *peer, enum family_id family, struct reader nlri, bool joins)
{
	struct target_filter *filter = constraint_get(peer)->filter;
	struct bitmask_membership bitmask = {};
	struct rt_membership membership = {};

	if (family == FAMILY_RT_CONSTRAINT)
		return read_rt_membership(&nlri, &membership) == FAULT_NONE &&
		       target_filter_change_rt(filter, &membership, joins);
	return read_bitmask_membership(&nlri, &bitmask) == FAULT_NONE &&
	       target_filter_change_bitmask(filter, &bitmask, joins);
}

void constraint_clear(struct peer *peer, enum family_id family)
{
	struct peer_constraint *constraint = constraint_get(peer);

	if (family == FAMILY_RT_CONSTRAINT)
		target_filter_clear_rt(constraint->filter);
	else
		target_filter_clear_bitmasks(constraint->filter);
}

void constraint_set_negotiated(struct peer *peer, enum family_id family, bool up)
{
	struct peer_constraint *constraint = constraint_get(peer);

	COND_FLAG(constraint->negotiated, 1U << family, up);
}

bool constraint_negotiated(const struct peer *peer, enum family_id family)
{
	const struct peer_constraint *constraint = constraint_find(peer);

	return constraint && CHECK_FLAG(constraint->negotiated, 1U << family);
}

bool constraint_wants_target(const struct peer *peer, const uint8_t *target)
{
	const struct peer_constraint *constraint = constraint_find(peer);

	return constraint && target_filter_wants_rt(constraint->filter, target);
}

bool constraint_is_configured(const struct peer *peer, scope_t scope)
{
	bool active = scope < FAMILY_COUNT ? neighbor_setting(peer, SETTING_ACTIVATE, scope)
					   : peer->afc[scope_afi(scope)][scope_safi(scope)];

	return active && neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope);
}

bool constraint_applies(const struct peer *peer, scope_t scope)
{
	return constraint_negotiated(peer, FAMILY_RT_CONSTRAINT) &&
	       neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope);
}

bool constraint_permits(const struct peer *peer, scope_t scope, const struct route_targets *route)
{
	struct reader ext_communities = route->ext_communities;
	const struct peer_constraint *constraint = constraint_find(peer);
	struct target_filter *filter = constraint ? constraint->filter : NULL;
	struct bitmask_target bitmask;
	const uint8_t *target;
	bool has_targets = false;

	while ((target = next_route_target(&ext_communities))) {
		if (filter && target_filter_wants_rt(filter, target))
			return true;
		has_targets = true;
	}

	if (route->ipv6 && filter && target_filter_has_rt_default(filter))
		return true;
	for (struct container_walk walk = containers_of(route->containers);
	     next_bitmask_target(&walk, &bitmask);) {
		if (filter && target_filter_has_rt_default(filter))
			return true;
		if (!constraint_negotiated(peer, FAMILY_BITMASK_CONSTRAINT))
			break;
		if (filter && target_filter_wants_bitmask(filter, &bitmask))
			return true;
		has_targets = true;
	}

	/* draft-ietf-idr-rtc-no-rt §3 */
	if (!has_targets && neighbor_setting(peer, SETTING_NO_RT_SEND, scope))
		return true;
	return !constraint_applies(peer, scope);
}
