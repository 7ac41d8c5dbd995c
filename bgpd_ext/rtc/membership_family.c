// SPDX-License-Identifier: GPL-2.0-or-later
/* RT Constraint (RFC 4684) and the bitmask constraint as families of the engine. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/export/session.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/family/as_rules.h"
#include "bgpd_ext/rtc/constrained_peers.h"
#include "bgpd_ext/rtc/constrained_routes.h"
#include "bgpd_ext/rtc/default.h"
#include "bgpd_ext/rtc/filter.h"
#include "bgpd_ext/rtc/membership_family.h"
#include "bgpd_ext/rtc/membership_output.h"
#include "bgpd_ext/rtc/membership_paths.h"
#include "bgpd_ext/rtc/originate.h"
#include "bgpd_ext/rtc/route_target_lists.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/membership.h"

#define MEMBERSHIP_LIMIT 100000

/* Bits past the length mean nothing, and are cleared. */
static enum wire_fault read_rt_nlri(struct reader *nlri, struct writer *out)
{
	struct rt_membership membership;
	enum wire_fault fault = read_rt_membership(nlri, &membership);

	if (!fault)
		write_rt_membership(out, &membership);
	return fault;
}

static void print_rt_nlri(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE])
{
	struct rt_membership membership = {};

	read_rt_membership(&nlri, &membership);
	rt_membership_text(&membership, text);
}

/* The NLRI is copied as it is, since a target of an unknown type is passed on too. */
static enum wire_fault read_bitmask_nlri(struct reader *nlri, struct writer *out)
{
	struct bitmask_membership membership;
	struct reader whole = *nlri;
	enum wire_fault fault = read_bitmask_membership(nlri, &membership);

	if (!fault)
		write_bytes(out, whole.at, whole.left - nlri->left);
	return fault;
}

static void print_bitmask_nlri(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE])
{
	struct bitmask_membership membership = {};

	read_bitmask_membership(&nlri, &membership);
	bitmask_membership_text(&membership, text);
}

static void offer_default(struct ext_peer_af *paf, bool offer)
{
	static const uint8_t default_nlri;
	struct ext_dest *dest = membership_peer(paf)->offered_default;

	if (!!dest == offer)
		return;
	if (offer)
		dest = ext_dest_get(paf->table, reader_of(&default_nlri, 1));
	membership_peer(paf)->offered_default = offer ? dest : NULL;
	ext_dest_touch(paf->table, dest);
	if (!offer)
		ext_dest_unlock(paf->table, dest);
}

void membership_family_offer_default(struct peer *peer, enum family_id family, bool offer)
{
	if (family_negotiated(peer, family))
		offer_default(ext_peer_af_find(peer, family), offer);
}

static void begin_filter(struct ext_peer_af *paf)
{
	event_cancel(&membership_peer(paf)->handover);
	constraint_set_negotiated(paf->peer, paf->family, true);
	default_review_peer(paf->peer);
	constrained_routes_resend(paf->peer);
	update_groups_move_everywhere(paf->peer);
}

static void ext_handover_expired(struct event *event)
{
	begin_filter(EVENT_ARG(event));
}

/*
 * A running session has routes already. Its filter waits for the neighbor's first memberships, or
 * it would withdraw all those routes and send them again a moment later.
 */
static void negotiated(struct ext_peer_af *paf, bool up)
{
	offer_default(paf, false);
	membership_peer(paf)->cluster_id = 0;
	event_cancel(&membership_peer(paf)->handover);
	if (paf->up && paf->added_late)
		event_add_timer(bm->master, ext_handover_expired, paf, HANDOVER_SECONDS,
				&membership_peer(paf)->handover);
	else
		constraint_set_negotiated(paf->peer, paf->family, up);
}

/* A neighbor that has no part in the family is a client if it is one for the routes. */
static bool is_client_for_routes(const struct peer *peer)
{
	for (scope_t scope = 0; scope < SCOPE_NEIGHBOR; scope++)
		if (constraint_is_configured(peer, scope) &&
		    membership_family_is_client(peer, scope))
			return true;
	return false;
}

bool membership_family_is_client(const struct peer *peer, scope_t scope)
{
	if (scope < FAMILY_COUNT)
		return neighbor_setting(peer, SETTING_REFLECTOR_CLIENT, scope);
	return CHECK_FLAG(peer->af_flags[scope_afi(scope)][scope_safi(scope)],
			  PEER_FLAG_REFLECTOR_CLIENT);
}

static const struct route_target_list *list_of(const struct ext_peer_af *paf,
					       enum neighbor_setting setting)
{
	const char *name = paf->family == FAMILY_RT_CONSTRAINT
				   ? neighbor_setting_text(paf->peer, setting)
				   : NULL;

	return name ? route_target_list_named(name) : NULL;
}

static void end_of_rib_received(struct ext_peer_af *paf)
{
	if (membership_peer(paf)->handover)
		begin_filter(paf);
	constrained_routes_resend(paf->peer);
	export_session_wake(paf->peer);
}

static void read_settings(struct ext_peer_af *paf)
{
	struct membership_peer *settings = membership_peer(paf);
	const struct peer *peer = paf->peer;

	settings->local_only = neighbor_setting(peer, SETTING_LOCAL_ONLY, paf->family);
	settings->default_only = neighbor_setting(peer, SETTING_DEFAULT_ORIGINATE, paf->family) ==
				 DEFAULT_ONLY;
	settings->list_in = list_of(paf, SETTING_LIST_IN);
	settings->list_out = list_of(paf, SETTING_LIST_OUT);
	paf->own_routes_only = settings->local_only || settings->default_only;
	paf->client |= paf->is_proxy && peer->sort == BGP_PEER_IBGP && is_client_for_routes(peer);
}

/* Memberships depend on which families are constrained, and a proxy's on which have a client. */
static void setting_changed(struct peer *peer, enum family_id family, enum neighbor_setting setting,
			    scope_t scope)
{
	struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (paf && (setting == SETTING_RT_CONSTRAINT || setting == SETTING_ALLOWAS_IN ||
		    (paf->is_proxy && scope != family)))
		ext_peer_af_apply_settings(paf);
}

void membership_family_list_changed(const char *name)
{
	struct ext_peer_af *paf;
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		struct ext_table *table = ext_table_find(bgp, FAMILY_RT_CONSTRAINT);

		if (!table)
			continue;
		frr_each (table_peer_afs, &table->peer_afs, paf)
			if (strmatch(name,
				     neighbor_setting_text(paf->peer, SETTING_LIST_IN) ?: "") ||
			    strmatch(name,
				     neighbor_setting_text(paf->peer, SETTING_LIST_OUT) ?: ""))
				ext_peer_af_apply_settings(paf);
	}
}

/* The settings are applied by jobs, which run after bgpd has changed the flags. */
static void apply_as_rules(const struct peer *peer)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		if (scope_carries_memberships(family) && ext_peer_af_find(peer, family))
			ext_peer_af_apply_settings(ext_peer_af_find(peer, family));
}

void membership_family_flags_changing(struct peer *peer, uint64_t flags)
{
	struct listnode *node;
	struct peer *member;

	if (!CHECK_FLAG(flags, AS_RULES_FLAGS))
		return;
	if (!CHECK_FLAG(peer->sflags, PEER_STATUS_GROUP))
		apply_as_rules(peer);
	else
		for (ALL_LIST_ELEMENTS_RO(peer->group->peer, node, member))
			apply_as_rules(member);
}

/* Without memberships of its own, such a neighbor makes us send the default membership. */
static bool takes_constrained_routes(const struct peer *peer)
{
	for (scope_t scope = 0; scope < SCOPE_NEIGHBOR; scope++)
		if (constraint_is_configured(peer, scope))
			return true;
	return false;
}

static bool admits(const struct ext_peer_af *from, struct reader nlri)
{
	const struct route_target_list *list = membership_peer(from)->list_in;

	return !list || route_target_list_permits(list, nlri);
}

static void path_changed(struct ext_table *table, struct ext_path *path)
{
	membership_paths_changed(path->dest);
	filter_path_changed(table, path);
	if (table->family == FAMILY_BITMASK_CONSTRAINT)
		default_bitmasks_changed(path->from ?: &table->own);
}

static void adj_in_retired(struct ext_peer_af *paf)
{
	filter_adj_in_retired(paf);
	default_review_peer(paf->peer);
}

/* clang-format off */
#define MEMBERSHIP_OPERATIONS \
	.default_limit = MEMBERSHIP_LIMIT, \
	.check_containers = containers_check, \
	.has_next_hop = true, \
	.always_counts_ases = true, /* or the choice of paths might not settle */ \
	.paces_updates = true, \
	.has_private_attribute = true, \
	.private_attribute = CODE_PATHS_ATTRIBUTE, \
	.private_capability = CODE_PATHS_CAPABILITY, \
	.table_data_size = sizeof(struct filter_settings), \
	.peer_data_size = sizeof(struct membership_peer), \
	.negotiated = negotiated, \
	.end_of_rib_received = end_of_rib_received, \
	.read_settings = read_settings, \
	.setting_changed = setting_changed, \
	.is_unsettled = originate_is_unsettled, \
	.causes_routes = takes_constrained_routes, \
	.admits = admits, \
	.input = membership_paths_input, \
	.compare = membership_paths_compare, \
	.path_changed = path_changed, \
	.adj_in_retired = adj_in_retired, \
	.changes_done = filter_changes_done, \
	.output = membership_output
/* clang-format on */

static const struct family rt_constraint_family = {
	.name = "ipv4 rt-constraint",
	.json_name = "ipv4RtConstraint",
	.title = "IPv4 RT-Constraint",
	.afi = 1,
	.safi = 132,
	.topic = DEBUG_RT_CONSTRAINT,
	.read_nlri = read_rt_nlri,
	.print_nlri = print_rt_nlri,
	MEMBERSHIP_OPERATIONS,
};

static const struct family bitmask_constraint_family = {
	.name = "ipv4 bitmask-constraint",
	.json_name = "ipv4BitmaskConstraint",
	.title = "IPv4 Bitmask-Constraint",
	.afi = 1,
	.safi_code_point = CODE_BITMASK_SAFI,
	.topic = DEBUG_BITMASK_RT,
	.read_nlri = read_bitmask_nlri,
	.print_nlri = print_bitmask_nlri,
	MEMBERSHIP_OPERATIONS,
};

void membership_family_register(void)
{
	families[FAMILY_RT_CONSTRAINT] = &rt_constraint_family;
	families[FAMILY_BITMASK_CONSTRAINT] = &bitmask_constraint_family;
}
