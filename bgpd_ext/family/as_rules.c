// SPDX-License-Identifier: GPL-2.0-or-later
/* The AS path of a route in one of our families: when it has looped, and what a border does to it.
 */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_aspath.h"

#include "bgpd_ext/family/as_rules.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/as_path.h"

#define MARK_FUNCTION 4684
#define MARK_ANY_PRIVATE_AS 0
/* The most that "allowas-in" takes, and its default, which stands for rules that set no number. */
#define TIMES_MAX 10
#define TIMES_UNCOUNTED 3

#define REMOVES_ALL (PEER_FLAG_REMOVE_PRIVATE_AS_ALL | PEER_FLAG_REMOVE_PRIVATE_AS_ALL_REPLACE)
#define REPLACES (PEER_FLAG_REMOVE_PRIVATE_AS_REPLACE | PEER_FLAG_REMOVE_PRIVATE_AS_ALL_REPLACE)
#define REMOVES_PRIVATE (PEER_FLAG_REMOVE_PRIVATE_AS | REMOVES_ALL | REPLACES)
#define TRANSPARENT (PEER_FLAG_AS_PATH_UNCHANGED | PEER_FLAG_RSERVER_CLIENT)

/* Of all the families on a session whose routes memberships ask for, the most lenient. */
struct rules {
	uint64_t flags;
	unsigned int allowed;
	bool for_memberships;
};

static struct rules membership_rules(const struct peer *peer)
{
	struct rules rules = { .for_memberships = true };
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi) {
		uint64_t flags = peer->af_flags[afi][safi] & AS_RULE_FLAGS;

		if (!flags || !peer->afc[afi][safi] ||
		    (safi != SAFI_MPLS_VPN && safi != SAFI_EVPN &&
		     !neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope_of(afi, safi))))
			continue;
		rules.flags |= flags;
		if (CHECK_FLAG(flags, PEER_FLAG_ALLOWAS_IN))
			rules.allowed = MAX(rules.allowed,
					    (unsigned int)peer->allowas_in[afi][safi] ?: 1);
	}
	if (peer->sort != BGP_PEER_EBGP)
		rules.flags = 0;
	return rules;
}

static struct rules rules_of(const struct ext_peer_af *paf)
{
	return families[paf->family]->memberships ? membership_rules(paf->peer) : (struct rules){};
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

static bool in_confederation(const struct bgp *bgp)
{
	return CHECK_FLAG(bgp->config, BGP_CONFIG_CONFEDERATION);
}

static bool prepends_local_as(const struct peer *peer)
{
	return peer->change_local_as && !CHECK_FLAG(peer->flags, PEER_FLAG_LOCAL_AS_NO_PREPEND);
}

/* Routes leave on this session without our AS, and so may enter it again. */
static unsigned int hidden_times(const struct peer *peer, const struct rules *rules)
{
	bool replaced = peer->sort == BGP_PEER_EBGP && peer->change_local_as &&
			CHECK_FLAG(peer->flags, PEER_FLAG_LOCAL_AS_REPLACE_AS);

	return rules->for_memberships && (replaced || CHECK_FLAG(rules->flags, TRANSPARENT))
		       ? TIMES_UNCOUNTED
		       : 0;
}

static bool exceeds(const struct ext_attr *received, const struct rules *rules, as_t as,
		    unsigned int occurrences, unsigned int allowed)
{
	return occurrences > MAX(allowed, rules->allowed) &&
	       (!rules->for_memberships ||
		occurrences > marked_times(received->large_communities, as));
}

/* RFC 4271 §9.1.2, RFC 5065 §5, and bgp_update() for local-as. */
bool as_rules_looped(const struct ext_peer_af *from, const struct ext_attr *received)
{
	const struct peer *peer = from->peer;
	const struct bgp *bgp = peer->bgp;
	struct reader path = received->as_path;
	struct rules rules = rules_of(from);
	unsigned int hidden = hidden_times(peer, &rules), own = as_path_occurrences(path, bgp->as);

	if (peer->change_local_as && peer->change_local_as != bgp->as &&
	    exceeds(received, &rules, peer->change_local_as,
		    as_path_occurrences(path, peer->change_local_as), prepends_local_as(peer)))
		return true;
	if (in_confederation(bgp) &&
	    exceeds(received, &rules, bgp->confed_id,
		    as_path_outer_occurrences(path, bgp->confed_id), hidden))
		return true;
	/* Routes lose their member ASes as they leave, so an outside AS may have the same number.
	 */
	if (in_confederation(bgp) && rules.for_memberships)
		own -= as_path_outer_occurrences(path, bgp->as);
	return exceeds(received, &rules, bgp->as, own, hidden);
}

static void prepend(struct attribute_set *set, enum segment_type type, as_t as)
{
	as_path_prepend(&set->scratch, set->of[ATTRIBUTE_AS_PATH].value, type, as);
	attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
}

static as_t outer_as(const struct peer *peer)
{
	return in_confederation(peer->bgp) ? peer->bgp->confed_id : peer->local_as;
}

void as_rules_enter(struct attribute_set *set, const struct ext_peer_af *from)
{
	const struct peer *peer = from->peer;
	struct rules rules;

	if (peer->sort != BGP_PEER_EBGP)
		return;
	if (prepends_local_as(peer))
		prepend(set, SEGMENT_SEQUENCE, peer->change_local_as);
	rules = rules_of(from);
	if (!rules.for_memberships)
		return;
	mark(set, outer_as(peer), hidden_times(peer, &rules));
	if (prepends_local_as(peer))
		mark(set, peer->change_local_as, TIMES_UNCOUNTED);
	if (CHECK_FLAG(rules.flags, PEER_FLAG_AS_OVERRIDE))
		mark(set, peer->as, TIMES_UNCOUNTED);
	if (CHECK_FLAG(rules.flags, REMOVES_PRIVATE))
		mark(set, MARK_ANY_PRIVATE_AS, 1);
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
	if (!BGP_AS_IS_PRIVATE(as) || !CHECK_FLAG(replacing->flags, REMOVES_PRIVATE) ||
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
void as_rules_leave(struct attribute_set *set, const struct ext_peer_af *to)
{
	const struct peer *peer = to->peer;
	struct rules rules = rules_of(to);

	mark(set, peer->bgp->as, rules.allowed);
	if (in_confederation(peer->bgp))
		mark(set, peer->bgp->confed_id, rules.allowed);
	if (peer->sort == BGP_PEER_CONFED)
		prepend(set, SEGMENT_CONFED_SEQUENCE, peer->local_as);
	if (peer->sort != BGP_PEER_EBGP)
		return;
	if (rules.for_memberships && peer->change_local_as)
		mark(set, peer->change_local_as, rules.allowed ?: prepends_local_as(peer));

	as_path_leave_confederation(&set->scratch, set->of[ATTRIBUTE_AS_PATH].value);
	attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
	if (CHECK_FLAG(rules.flags, PEER_FLAG_AS_OVERRIDE | REMOVES_PRIVATE))
		replace_ases(set, peer, rules.flags);
	if (CHECK_FLAG(rules.flags, TRANSPARENT) && set->of[ATTRIBUTE_AS_PATH].value.left)
		return;
	if (!peer->change_local_as || !CHECK_FLAG(peer->flags, PEER_FLAG_LOCAL_AS_REPLACE_AS))
		prepend(set, SEGMENT_SEQUENCE, outer_as(peer));
	if (peer->change_local_as)
		prepend(set, SEGMENT_SEQUENCE, peer->change_local_as);
}

enum loop_outlook as_rules_outlook(const struct ext_attr *attributes, const struct peer *to)
{
	unsigned int occurrences = as_path_occurrences(attributes->as_path, to->as);

	if (!occurrences)
		return LOOP_NONE;
	return occurrences <= marked_times(attributes->large_communities, to->as) ? LOOP_TOLERATED
										  : LOOP_DROPPED;
}
