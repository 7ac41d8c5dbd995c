// SPDX-License-Identifier: GPL-2.0-or-later
/* The filter that a peer's memberships make (RFC 4684, draft-ietf-idr-rtc-no-rt). */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/target_filter.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, CONSTRAINT, "Constraint of a neighbor");

/* Made when a constraint family first comes up with the peer. */
struct peer_constraint {
	struct target_filter *filter;
	uint64_t signatures[FAMILY_COUNT]; /* each a sum over that family's members */
	unsigned int negotiated;	   /* a bit for each family */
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

/* Each returns the fingerprint of the member that came or went, or zero if none did. */
static uint64_t change_rt(struct target_filter *filter, struct reader nlri, bool joins)
{
	struct rt_membership membership = {};

	if (read_rt_membership(&nlri, &membership) != FAULT_NONE ||
	    !target_filter_change_rt(filter, &membership, joins))
		return 0;
	return fingerprint(fingerprint(FAMILY_RT_CONSTRAINT, &membership.length, 1),
			   membership.target, sizeof(membership.target));
}

static uint64_t change_bitmask(struct target_filter *filter, struct reader nlri, bool joins)
{
	struct bitmask_membership membership = {};
	const struct bitmask_target *target = &membership.target;
	size_t length;

	if (read_bitmask_membership(&nlri, &membership) != FAULT_NONE ||
	    !target_filter_change_bitmask(filter, &membership, joins))
		return 0;
	if (membership.is_default)
		return fingerprint(FAMILY_BITMASK_CONSTRAINT, "", 1);

	length = target->length;
	while (length && !target->mask[length - 1])
		length--;
	return fingerprint(fingerprint(FAMILY_BITMASK_CONSTRAINT, &target->admin,
				       sizeof(target->admin)),
			   target->mask, length);
}

bool constraint_change(struct peer *peer, enum family_id family, struct reader nlri, bool joins)
{
	struct peer_constraint *constraint = constraint_get(peer);
	uint64_t member = family == FAMILY_RT_CONSTRAINT
				  ? change_rt(constraint->filter, nlri, joins)
				  : change_bitmask(constraint->filter, nlri, joins);

	constraint->signatures[family] += joins ? member : -member;
	return member;
}

void constraint_clear(struct peer *peer, enum family_id family)
{
	struct peer_constraint *constraint = constraint_get(peer);

	constraint->signatures[family] = 0;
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

bool constraint_wants_all(const struct peer *peer)
{
	const struct peer_constraint *constraint = constraint_find(peer);

	return constraint && target_filter_has_rt_default(constraint->filter);
}

uint64_t constraint_signature(const struct peer *peer)
{
	const struct peer_constraint *constraint = constraint_find(peer);

	if (!constraint)
		return 0;
	return constraint->signatures[FAMILY_RT_CONSTRAINT] +
	       constraint->signatures[FAMILY_BITMASK_CONSTRAINT];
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
