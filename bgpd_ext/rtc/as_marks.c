// SPDX-License-Identifier: GPL-2.0-or-later
/* Applies the VPN families' rules for AS paths to memberships, and marks ASes that may recur. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_aspath.h"

#include "bgpd_ext/family/as_rules.h"
#include "bgpd_ext/rtc/as_marks.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/as_path.h"

#define MARK_FUNCTION 4684
#define MARK_ANY_PRIVATE_AS 0
/* The most that "allowas-in" takes, and its default, which stands for rules that set no number. */
#define TIMES_MAX 10
#define TIMES_UNCOUNTED 3

/* The most lenient rules among the constrained families of a session. */
struct session_rules {
	uint64_t flags;
	unsigned int allowas_in;
};

static struct session_rules rules_of(const struct peer *peer)
{
	struct session_rules rules = {};
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi) {
		uint64_t flags = peer->af_flags[afi][safi] & AS_RULES_FLAGS;
		scope_t scope = scope_of(afi, safi);

		if (!flags || !peer->afc[afi][safi] ||
		    !(scope_carries_vpn_routes(scope) ||
		      neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope)))
			continue;
		rules.flags |= flags;
		if (CHECK_FLAG(flags, PEER_FLAG_ALLOWAS_IN))
			rules.allowas_in = MAX(rules.allowas_in,
					       (unsigned int)peer->allowas_in[afi][safi] ?: 1);
	}
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++)
		if ((scope_carries_memberships(family) || scope_carries_vpn_routes(family)) &&
		    neighbor_setting(peer, SETTING_ACTIVATE, family))
			rules.allowas_in = MAX(rules.allowas_in, neighbor_allowas_in(peer, family));
	if (peer->sort != BGP_PEER_EBGP)
		rules.flags = 0;
	return rules;
}

uint64_t as_marks_flags(const struct peer *to)
{
	return to->sort == BGP_PEER_EBGP ? rules_of(to).flags : 0;
}

static unsigned int marked_times(struct reader large_communities, as_t as)
{
	uint32_t marked, function, times, most = 0;

	while (read_u32(&large_communities, &marked) && read_u32(&large_communities, &function) &&
	       read_u32(&large_communities, &times))
		if (function == MARK_FUNCTION && times > most &&
		    (marked == as || (marked == MARK_ANY_PRIVATE_AS && BGP_AS_IS_PRIVATE(as))))
			most = times;
	return MIN(most, (uint32_t)TIMES_MAX);
}

static void mark(struct attribute_set *set, as_t as, unsigned int times)
{
	struct reader earlier = set->of[ATTRIBUTE_LARGE_COMMUNITIES].value;

	if (marked_times(earlier, as) >= times)
		return;
	write_rest(&set->scratch, earlier);
	write_u32(&set->scratch, as);
	write_u32(&set->scratch, MARK_FUNCTION);
	write_u32(&set->scratch, times);
	attribute_put(set, ATTRIBUTE_LARGE_COMMUNITIES, attribute_scratch_take(set));
}

/* Nonzero if routes leave on this session without our AS, and so may enter our AS again. */
static unsigned int hidden_times(const struct peer *peer, struct session_rules rules)
{
	bool replaced = peer->sort == BGP_PEER_EBGP && peer->change_local_as &&
			CHECK_FLAG(peer->flags, PEER_FLAG_LOCAL_AS_REPLACE_AS);

	return replaced || CHECK_FLAG(rules.flags, AS_RULES_TRANSPARENT) ? TIMES_UNCOUNTED : 0;
}

bool as_marks_looped(const struct peer *from, const struct ext_attr *received)
{
	struct reader marks = received->large_communities;
	const struct bgp *bgp = from->bgp;
	struct as_allowance allowance;
	struct session_rules rules;
	unsigned int own;

	if (at_end(&received->as_path))
		return false;
	rules = rules_of(from);
	own = MAX(rules.allowas_in, hidden_times(from, rules));
	allowance = (struct as_allowance){
		.instance = MAX(own, marked_times(marks, bgp->as)),
		.confederation = MAX(own, marked_times(marks, bgp->confed_id)),
		.local_as = MAX(rules.allowas_in, marked_times(marks, from->change_local_as)),
	};
	/* Routes lose their member ASes as they leave, so an outside AS may have our number. */
	if (in_confederation(bgp))
		allowance.instance += as_path_outer_occurrences(received->as_path, bgp->as);
	return as_rules_looped(from, received->as_path, allowance);
}

void as_marks_enter(struct attribute_set *set, const struct peer *from)
{
	struct session_rules rules;

	if (from->sort != BGP_PEER_EBGP)
		return;
	rules = rules_of(from);
	mark(set, as_rules_outer_as(from), hidden_times(from, rules));
	if (as_rules_prepend_local_as(from))
		mark(set, from->change_local_as, TIMES_UNCOUNTED);
	if (CHECK_FLAG(rules.flags, PEER_FLAG_AS_OVERRIDE))
		mark(set, from->as, TIMES_UNCOUNTED);
	if (CHECK_FLAG(rules.flags, AS_RULES_REMOVE_PRIVATE))
		mark(set, MARK_ANY_PRIVATE_AS, 1);
}

void as_marks_leave(struct attribute_set *set, const struct peer *to)
{
	unsigned int allowed = rules_of(to).allowas_in;

	mark(set, to->bgp->as, allowed);
	if (in_confederation(to->bgp))
		mark(set, to->bgp->confed_id, allowed);
	if (to->sort == BGP_PEER_EBGP && to->change_local_as)
		mark(set, to->change_local_as, allowed ?: as_rules_prepend_local_as(to));
}

enum loop_outlook as_marks_outlook(const struct ext_attr *attributes, uint32_t as)
{
	unsigned int occurrences = as_path_occurrences(attributes->as_path, as);

	if (!occurrences)
		return LOOP_NONE;
	return occurrences <= marked_times(attributes->large_communities, as) ? LOOP_TOLERATED
									      : LOOP_DROPPED;
}
