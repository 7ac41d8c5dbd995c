// SPDX-License-Identifier: GPL-2.0-or-later
/* The AS path in our families: when it has looped, and what a session does to it. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_aspath.h"

#include "bgpd_ext/family/as_rules.h"
#include "bgpd_ext/wire/as_path.h"

#define REMOVES_ALL (PEER_FLAG_REMOVE_PRIVATE_AS_ALL | PEER_FLAG_REMOVE_PRIVATE_AS_ALL_REPLACE)
#define REPLACES (PEER_FLAG_REMOVE_PRIVATE_AS_REPLACE | PEER_FLAG_REMOVE_PRIVATE_AS_ALL_REPLACE)

bool as_rules_prepend_local_as(const struct peer *peer)
{
	return peer->change_local_as && !CHECK_FLAG(peer->flags, PEER_FLAG_LOCAL_AS_NO_PREPEND);
}

as_t as_rules_outer_as(const struct peer *peer)
{
	return in_confederation(peer->bgp) ? peer->bgp->confed_id : peer->local_as;
}

/* RFC 4271 §9.1.2, RFC 5065 §5, and bgp_update() for local-as. */
bool as_rules_looped(const struct peer *from, struct reader as_path, struct as_allowance allowance)
{
	const struct bgp *bgp = from->bgp;

	if (from->change_local_as && from->change_local_as != bgp->as &&
	    as_path_occurrences(as_path, from->change_local_as) >
		    MAX(allowance.local_as, (unsigned int)as_rules_prepend_local_as(from)))
		return true;
	if (in_confederation(bgp) &&
	    as_path_outer_occurrences(as_path, bgp->confed_id) > allowance.confederation)
		return true;
	return as_path_occurrences(as_path, bgp->as) > allowance.instance;
}

static void prepend(struct attribute_set *set, enum segment_type type, as_t as)
{
	as_path_prepend(&set->scratch, set->of[ATTRIBUTE_AS_PATH].value, type, as);
	attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
}

void as_rules_enter(struct attribute_set *set, const struct peer *from)
{
	if (from->sort == BGP_PEER_EBGP && as_rules_prepend_local_as(from))
		prepend(set, SEGMENT_SEQUENCE, from->change_local_as);
}

struct replacing {
	const struct peer *to;
	uint64_t flags;
	bool all_private;
};

/* As bgp_peer_remove_private_as() and bgp_peer_as_override() do. */
static uint32_t replacement(uint32_t as, void *arg)
{
	const struct replacing *replacing = arg;
	const struct peer *to = replacing->to;

	if (as == to->as)
		return CHECK_FLAG(replacing->flags, PEER_FLAG_AS_OVERRIDE) ? to->bgp->as : as;
	if (!BGP_AS_IS_PRIVATE(as) || !CHECK_FLAG(replacing->flags, AS_RULES_REMOVE_PRIVATE) ||
	    !(replacing->all_private || CHECK_FLAG(replacing->flags, REMOVES_ALL)))
		return as;
	return CHECK_FLAG(replacing->flags, REPLACES) ? to->bgp->as : 0;
}

static uint32_t note_public(uint32_t as, void *arg)
{
	((struct replacing *)arg)->all_private &= BGP_AS_IS_PRIVATE(as);
	return as;
}

static void replace_ases(struct attribute_set *set, const struct peer *to, uint64_t flags)
{
	struct replacing replacing = { to, flags, true };
	struct reader path = set->of[ATTRIBUTE_AS_PATH].value;
	struct writer nowhere = writer_of(NULL, 0);

	as_path_map(&nowhere, path, note_public, &replacing);
	as_path_map(&set->scratch, path, replacement, &replacing);
	attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
}

/* RFC 4271 §5.1, RFC 5065 §4.1, RFC 7705 §3.3 */
void as_rules_leave(struct attribute_set *set, const struct peer *to, uint64_t flags)
{
	if (to->sort == BGP_PEER_CONFED)
		prepend(set, SEGMENT_CONFED_SEQUENCE, to->local_as);
	if (to->sort != BGP_PEER_EBGP)
		return;

	as_path_leave_confederation(&set->scratch, set->of[ATTRIBUTE_AS_PATH].value);
	attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
	if (CHECK_FLAG(flags, PEER_FLAG_AS_OVERRIDE | AS_RULES_REMOVE_PRIVATE))
		replace_ases(set, to, flags);
	if (CHECK_FLAG(flags, AS_RULES_TRANSPARENT) && set->of[ATTRIBUTE_AS_PATH].value.left)
		return;
	if (!to->change_local_as || !CHECK_FLAG(to->flags, PEER_FLAG_LOCAL_AS_REPLACE_AS))
		prepend(set, SEGMENT_SEQUENCE, as_rules_outer_as(to));
	if (to->change_local_as)
		prepend(set, SEGMENT_SEQUENCE, to->change_local_as);
}
