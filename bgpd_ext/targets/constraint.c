// SPDX-License-Identifier: GPL-2.0-or-later
/* The filter that a peer's memberships make (RFC 4684, draft-ietf-idr-rtc-no-rt). */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/target_filter.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, CONSTRAINT, "Constraint of a neighbor");
DEFINE_HOOK(constraint_altered, (struct peer *peer, const struct membership_change *list, size_t count), (peer, list, count));

/* Made when a constraint family first comes up with the peer. */
struct peer_constraint {
	struct peer *peer;
	struct target_filter *filter;
	uint64_t signature;
	unsigned int negotiated;	   /* a bit for each family */
	struct membership_change *pending; /* a darr, with copies of the NLRI */
};

static struct peer_constraint **altered; /* a darr of the constraints with pending changes */
static unsigned int open_batches;

static struct peer_constraint *constraint_find(const struct peer *peer)
{
	return EXT_PEER_PART(peer, constraint);
}

static struct peer_constraint *constraint_get(struct peer *peer)
{
	struct peer_constraint *constraint = constraint_find(peer);

	if (!constraint) {
		constraint = XCALLOC(MTYPE_CONSTRAINT, sizeof(*constraint));
		constraint->peer = peer;
		constraint->filter = target_filter_new();
		ext_peer_of(peer)->constraint = constraint;
	}
	return constraint;
}

static void drop_pending(struct peer_constraint *constraint)
{
	struct membership_change *each;

	darr_foreach_p (constraint->pending, each) {
		void *copy = (void *)each->nlri.at;

		XFREE(MTYPE_CONSTRAINT, copy);
	}
	darr_free(constraint->pending);
}

void constraint_free(struct peer *peer)
{
	struct peer_constraint *constraint = constraint_find(peer);

	if (!constraint)
		return;
	for (uint i = 0; constraint->pending && i < darr_len(altered); i++)
		if (altered[i] == constraint)
			darr_remove(altered, i);
	drop_pending(constraint);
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

void constraint_batch_begin(void)
{
	open_batches++;
}

void constraint_batch_end(void)
{
	if (--open_batches)
		return;
	while (darr_len(altered)) {
		struct peer_constraint *constraint = darr_pop(altered);

		if (peer_established(constraint->peer->connection))
			hook_call(constraint_altered, constraint->peer, constraint->pending,
				  darr_len(constraint->pending));
		drop_pending(constraint);
	}
	darr_free(altered);
}

static void tell(struct peer_constraint *constraint, enum family_id family, struct reader nlri)
{
	constraint_batch_begin();
	if (!constraint->pending)
		darr_push(altered, constraint);
	nlri.at = memcpy(XMALLOC(MTYPE_CONSTRAINT, nlri.left), nlri.at, nlri.left);
	*darr_append(constraint->pending) = (struct membership_change){ family, nlri };
	constraint_batch_end();
}

static void change(struct peer *peer, enum family_id family, struct reader nlri, bool joins)
{
	struct peer_constraint *constraint = constraint_get(peer);
	uint64_t member;

	member = family == FAMILY_RT_CONSTRAINT ? change_rt(constraint->filter, nlri, joins)
						: change_bitmask(constraint->filter, nlri, joins);
	constraint->signature += joins ? member : -member;
	if (member && peer_established(peer->connection))
		tell(constraint, family, nlri);
}

void constraint_join(struct peer *peer, enum family_id family, struct reader nlri)
{
	change(peer, family, nlri, true);
}

void constraint_leave(struct peer *peer, enum family_id family, struct reader nlri)
{
	change(peer, family, nlri, false);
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

	return constraint ? constraint->signature : 0;
}

bool constraint_applies(const struct peer *peer, scope_t scope)
{
	return constraint_negotiated(peer, FAMILY_RT_CONSTRAINT) &&
	       neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope);
}

bool constraint_permits(const struct peer *peer, scope_t scope, struct reader ext_communities,
			struct reader containers)
{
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

	for (struct container_walk walk = containers_of(containers);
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
