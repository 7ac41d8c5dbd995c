// SPDX-License-Identifier: GPL-2.0-or-later
/* RPD as a family of the engine (draft-ietf-idr-rpd §4.1). */
#include <zebra.h>

#include "lib/printfrr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"

#include "bgpd_ext/export/range_walk.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/vrf.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/rpd/store/redundancy.h"
#include "bgpd_ext/rpd/store/rpd_family.h"

static enum wire_fault read_nlri(struct reader *nlri, struct writer *out)
{
	struct reader whole = *nlri;
	struct policy_key key;
	enum wire_fault fault = read_policy_key(nlri, &key);

	if (!fault)
		write_bytes(out, whole.at, whole.left - nlri->left);
	return fault;
}

static void print_nlri(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE])
{
	struct policy_key key = {};

	read_policy_key(&nlri, &key);
	snprintfrr(text, FAMILY_NLRI_TEXT_SIZE, "policy %u peer %pIA", key.distinguisher,
		   &key.peer);
}

enum wire_fault check_policy(struct reader containers)
{
	struct policy policy;
	enum wire_fault fault = read_policy(containers, &policy);

	if (!fault)
		policy_clear(&policy);
	return fault;
}

static void best_changed(struct bgp *bgp, struct reader nlri, const struct family_route *route)
{
	struct policy_key key = {};

	if (!read_policy_key(&nlri, &key))
		policy_store_update(bgp, &key, false, route);
}

/* A policy that the start has restricted withholds nothing, so only the delay can. */
static const char *update_delay_wait(const struct bgp *bgp)
{
	struct bgp *imported = imported_instance(bgp);

	if (guards_in_force(bgp)->refused)
		return "the end of the restriction that a refused line has caused";
	if (imported && !imported->update_delay_over &&
	    end_of_rib_would_hold_update_delay(imported, FAMILY_RPD))
		return "the policies of the default instance, which act here";
	return range_walks_pending_inbound(bgp) ? "the inbound policies to reach all routes" : NULL;
}

static void end_of_rib_received(struct ext_peer_af *paf)
{
	struct listnode *node;
	struct bgp *vrf;

	redundancy_end_of_rib(paf);
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, vrf))
		if (bgp_update_delay_active(vrf) && imported_instance(vrf) == paf->peer->bgp)
			end_of_rib_review(vrf);
}

static struct family rpd_family = {
	.name = "rpd",
	.json_name = "rpd",
	.title = "RPD",
	.afi = 16398,
	.safi = 75,
	.default_limit = 50000,
	.topic = DEBUG_RPD,
	.read_nlri = read_nlri,
	.print_nlri = print_nlri,
	.check_containers = check_policy,
	.ignores_faulty_updates = true,
	.holds_update_delay = true,
	.has_redundant_sources = true,
	.has_copies = true,
	.end_of_rib_received = end_of_rib_received,
	.is_superseded = redundancy_supersedes,
	.update_delay_wait = update_delay_wait,
	.best_changed = best_changed,
};

void rpd_family_register(void (*path_changed)(struct ext_table *table, struct ext_path *path),
			 const char *(*own_wait)(struct bgp *bgp))
{
	rpd_family.path_changed = path_changed;
	rpd_family.own_wait = own_wait;
	families[FAMILY_RPD] = &rpd_family;
}
