// SPDX-License-Identifier: GPL-2.0-or-later
/* Gives paths the results of the inbound policies, and follows what those results depend on. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_mplsvpn.h"

#include "bgpd_ext/export/range_walk.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/inbound/evaluate.h"
#include "bgpd_ext/rpd/inbound/paths.h"
#include "bgpd_ext/settings/neighbor.h"

/* A darr, kept so that a prefix costs no allocation. */
static struct bgp_path_info **reviewed;

bool inbound_is_in_use(const struct bgp *bgp)
{
	return installed_index(bgp, DIRECTION_IN) || path_modifications_exist();
}

static bool leaks_routes(const struct bgp *bgp)
{
	return bgp->inst_type == BGP_INSTANCE_TYPE_VRF ||
	       bgp->inst_type == BGP_INSTANCE_TYPE_DEFAULT;
}

/* Takes over the result's reference. */
static void adopt(struct bgp_path_info *path, struct inbound_result result)
{
	struct path_modification *modification = path_modification_of(path);
	struct attr *unmodified = path_unmodified_attr(path);

	if (unmodified != path->attr) {
		modification->unmodified = NULL;
		bgp_attr_unintern(&path->attr);
	}
	path->attr = result.attr ?: unmodified;
	path_set_modification(path, result.attr ? unmodified : NULL, result.denied);
	if (result.denied && leaks_routes(path->peer->bgp))
		vpn_leak_from_vrf_withdraw(bgp_get_default(), path->peer->bgp, path);
}

/* The path has just been given new unmodified attributes, so any that it has kept are outdated. */
static int path_accepted(struct bgp_path_info *path)
{
	if (path_modification_of(path))
		path_set_modification(path, NULL, false);
	if (installed_index(path->peer->bgp, DIRECTION_IN))
		adopt(path, inbound_evaluate(path, NULL, NULL));
	return 0;
}

static void review_path(struct bgp_path_info *path)
{
	struct inbound_result result = inbound_evaluate(path, NULL, NULL);
	const struct prefix *prefix = bgp_dest_get_prefix(path->net);
	const struct bgp_table *table = bgp_dest_table(path->net);

	if (inbound_result_holds(&result, path)) {
		inbound_result_release(&result);
		return;
	}
	bgp_aggregate_decrement(table->bgp, prefix, path, table->afi, table->safi);
	adopt(path, result);
	path_unexport(path);
	bgp_aggregate_increment(table->bgp, prefix, path, table->afi, table->safi);
	bgp_path_modified(path);
	if (result.denied || CHECK_FLAG(path->flags, BGP_PATH_UNUSEABLE))
		return;
	path_export(path);
	if (leaks_routes(table->bgp))
		vpn_leak_from_vrf_update(bgp_get_default(), table->bgp, path);
}

/* A path that has changed moves to the head of its dest's list, so they are gathered first. */
void inbound_review(struct bgp_dest *dest)
{
	struct bgp_path_info **each;

	darr_reset(reviewed);
	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)
		if (!CHECK_FLAG(path->flags, BGP_PATH_REMOVED) &&
		    (path_modification_of(path) || inbound_may_touch(path)))
			darr_push(reviewed, path);
	darr_foreach_p (reviewed, each)
		review_path(*each);
}

static void review_table(struct bgp *bgp, afi_t afi)
{
	struct prefix_range all = { .prefix.family = afi2family(afi), .type = RANGE_LE };

	all.longest = prefix_blen(&all.prefix) * CHAR_BIT;
	if (installed_index(bgp, DIRECTION_IN))
		range_walk_schedule_inbound(bgp, &all);
}

static void review_routes_of(const struct peer *peer)
{
	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++)
		if (peer->pcount[afi][SAFI_UNICAST] || peer_established(peer->connection))
			review_table(peer->bgp, afi);
}

/* Graceful restart has kept these paths from a session that a policy may have selected otherwise.
 */
void inbound_peer_changed(struct peer *peer)
{
	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++)
		if (peer_established(peer->connection) && peer->pcount[afi][SAFI_UNICAST])
			review_table(peer->bgp, afi);
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	if (setting == SETTING_RPD_EXEMPT && peer->sort == BGP_PEER_EBGP)
		review_routes_of(peer);
	return 0;
}

/* A change to the preference is relative to "bgp default local-preference". */
static int config_changed(const struct bgp_config_change *change)
{
	if (change->item == BGP_CHANGED_BESTPATH) {
		review_table(change->bgp, AFI_IP);
		review_table(change->bgp, AFI_IP6);
	} else if (change->item == BGP_CHANGED_PEER_GROUP) {
		selectors_forget_answers(change->peer->bgp);
		review_routes_of(change->peer);
	}
	return 0;
}

/*
 * Long-lived graceful restart adds LLGR_STALE to the attributes that the path has now. The
 * community must outlast the policy, and a policy may match it.
 */
static int path_changed(struct bgp_dest *dest, struct bgp_path_info *path)
{
	struct attr attr;
	afi_t afi;

	if (!path || !CHECK_FLAG(path->flags, BGP_PATH_STALE) || !inbound_may_touch(path))
		return 0;
	afi = bgp_dest_table(dest)->afi;
	if (!CHECK_FLAG(path->peer->af_sflags[afi][SAFI_UNICAST], PEER_STATUS_LLGR_WAIT) ||
	    !attr_has_community(path->attr, COMMUNITY_LLGR_STALE))
		return 0;
	if (!attr_has_community(path_unmodified_attr(path), COMMUNITY_LLGR_STALE)) {
		attr_copy(&attr, path_unmodified_attr(path));
		bgp_attr_add_llgr_community(&attr);
		path_set_modification(path, bgp_attr_intern(&attr), false);
	}
	review_table(path->peer->bgp, afi);
	return 0;
}

static int give_unmodified(const struct bgp_path_info *path, struct attr **attr)
{
	*attr = path_unmodified_attr(path);
	return 0;
}

static int is_denied(const struct bgp_path_info *path)
{
	return BGP_PATH_IS_DENIED(path);
}

/* bgpd calls this hook, made for SNMP, whenever a path joins or leaves its dest. */
static int path_linked(struct bgp_dest *dest, struct bgp_path_info *path, bool added)
{
	if (!added && path_modification_of(path))
		path_set_modification(path, NULL, false);
	return 0;
}

void inbound_start(void)
{
	hook_register(bgp_path_accepted, path_accepted);
	hook_register(bgp_path_unmodified, give_unmodified);
	hook_register(bgp_path_changed, path_changed);
	hook_register(bgp_path_not_local, is_denied);
	hook_register(bgp_snmp_update_stats, path_linked);
	hook_register(bgp_config_changed, config_changed);
	hook_register(neighbor_setting_changed, setting_changed);
}

void inbound_stop(void)
{
	darr_free(reviewed);
}
