// SPDX-License-Identifier: GPL-2.0-or-later
/* Collects a BGP instance's operational state into a data tree. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/status.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/northbound/snapshot.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/reports/collected.h"
#include "bgpd_ext/rpd/reports/copies.h"
#include "bgpd_ext/rpd/reports/lookup.h"
#include "bgpd_ext/rpd/source/listing.h"
#include "bgpd_ext/rpd/source/originated.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"

#define NUMBER_SIZE 24

static void add_text(struct lyd_node *entry, const char *leaf, const char *text)
{
	if (text)
		lyd_new_term(entry, NULL, leaf, text, 0, NULL);
}

static void add_flag(struct lyd_node *entry, const char *leaf, bool flag)
{
	add_text(entry, leaf, flag ? "true" : "false");
}

static const char *number_text(uint64_t number, char text[NUMBER_SIZE])
{
	snprintf(text, NUMBER_SIZE, "%llu", (unsigned long long)number);
	return text;
}

static void add_number(struct lyd_node *entry, const char *leaf, uint64_t number)
{
	char text[NUMBER_SIZE];

	add_text(entry, leaf, number_text(number, text));
}

static const char *neighbor_name(const struct peer *peer)
{
	return peer->conf_if ?: peer->host;
}

static struct lyd_node *add_router(struct lyd_node *policy, struct in_addr router,
				   const char *status)
{
	struct lyd_node *entry;
	char text[INET_ADDRSTRLEN];

	if (lyd_new_list(policy, NULL, "report", 0, &entry,
			 inet_ntop(AF_INET, &router, text, sizeof(text))))
		return NULL;
	add_text(entry, "status", status);
	return entry;
}

static void add_report(struct lyd_node *policy, const struct router_report *report)
{
	struct lyd_node *entry = add_router(policy, report->router,
					    reported_status_name(report->values.status));
	char text[ESCAPED_SIZE(UINT8_MAX)];

	if (!entry)
		return;
	add_text(entry, "reason", text_escape(report->values.reason, text, sizeof(text)));
	add_flag(entry, "current", report->current);
	add_number(entry, "neighbors", report->values.neighbors);
	add_number(entry, "changed", report->values.routes.changed);
	add_number(entry, "withheld", report->values.routes.withheld);
	add_number(entry, "spared", report->values.routes.spared);
	if (report->values.traffic.is_counted) {
		add_number(entry, "moved", report->values.traffic.moved);
		add_number(entry, "unreachable", report->values.traffic.unreachable);
	}
	add_text(entry, "time", text_time(report->values.time, text));
}

static void add_reports(struct lyd_node *policy, const struct policy_view *view)
{
	struct collected collected = {};

	collect_reports(&collected, instance_of(policy), view);
	for (uint i = 0; i < darr_len(collected.routers); i++)
		add_report(policy, &collected.routers[i]);
	for (uint i = 0; i < darr_len(collected.silent); i++)
		add_router(policy, collected.silent[i], "silent");
	collected_clear(&collected);
}

static void add_origin(struct lyd_node *policy, const struct policy_view *view)
{
	const struct ext_path *own = report_subject_own_path(instance_of(policy), view->key,
							     view->trial);
	const struct ext_path *winner = own ? copy_preferred_to(own) : NULL;
	char text[TIME_TEXT_SIZE];

	if (view->originator.s_addr)
		add_text(policy, "originator",
			 inet_ntop(AF_INET, &view->originator, text, sizeof(text)));
	add_text(policy, "edited", view->edited ? text_time(view->edited, text) : NULL);
	if (winner) {
		add_flag(policy, "own-copy-lost", true);
		add_flag(policy, "own-copy-differs", !copies_agree(own, winner));
	}
}

/* A trial beside a policy would otherwise have the same keys in the list. */
static bool is_beside_a_policy(struct bgp *bgp, const struct policy_view *view)
{
	const struct ext_dest *dest = report_subject_dest(bgp, view->key, false);

	return view->trial && ((dest && dest->best) || originated_has(bgp, view->key, false));
}

static void add_policy(const struct policy_view *view, void *instance)
{
	char distinguisher[NUMBER_SIZE], peer[IPADDR_STRING_SIZE], time[TIME_TEXT_SIZE];
	char from[IPADDR_STRING_SIZE + sizeof(" (trial)")];
	struct lyd_node *entry;

	snprintf(from, sizeof(from), "%s%s", view->from,
		 is_beside_a_policy(instance_of(instance), view) ? " (trial)" : "");
	if (lyd_new_list(instance, NULL, "policy", 0, &entry,
			 number_text(view->key->distinguisher, distinguisher),
			 ipaddr2str(&view->key->peer, peer, sizeof(peer)), from))
		return;
	add_text(entry, "status", policy_status_name(view->status));
	add_text(entry, "reason", view->reason);
	add_flag(entry, "stale", view->stale);
	add_number(entry, "limit-hits", view->limit_hits);
	/* Kept for the programs that read it. */
	add_flag(entry, "expression-off", false);
	add_flag(entry, "trial", view->trial);
	add_text(entry, "description", view->description);
	add_text(entry, "expires", view->expires ? text_time(view->expires, time) : NULL);
	if (view->is_stored) {
		add_number(entry, "age", view->age);
		add_origin(entry, view);
		add_reports(entry, view);
	}
}

static void add_constraint(struct lyd_node *neighbor, const struct peer *peer, const char *family,
			   scope_t scope)
{
	struct lyd_node *entry;

	if (lyd_new_list(neighbor, NULL, "constraint", 0, &entry, family))
		return;
	add_flag(entry, "enabled", neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope));
	add_flag(entry, "no-rt-send", neighbor_setting(peer, SETTING_NO_RT_SEND, scope));
}

static void add_controls(struct lyd_node *entry, const struct peer *peer, enum family_id family)
{
	uint32_t originates = neighbor_setting(peer, SETTING_DEFAULT_ORIGINATE, family);

	add_flag(entry, "default-originate", originates);
	add_flag(entry, "default-only", originates == DEFAULT_ONLY);
	add_flag(entry, "send-local-only", neighbor_setting(peer, SETTING_LOCAL_ONLY, family));
	if (family != FAMILY_RT_CONSTRAINT)
		return;
	add_text(entry, "route-target-list-in", neighbor_setting_text(peer, SETTING_LIST_IN));
	add_text(entry, "route-target-list-out", neighbor_setting_text(peer, SETTING_LIST_OUT));
}

static void add_family(struct lyd_node *neighbor, const struct peer *peer, enum family_id family)
{
	struct family_status status;
	struct lyd_node *entry;

	family_status(peer, family, &status);
	if (!status.activated ||
	    lyd_new_list(neighbor, NULL, "family", 0, &entry, family_name(family)))
		return;
	add_flag(entry, "route-reflector-client",
		 neighbor_setting(peer, SETTING_REFLECTOR_CLIENT, family));
	if (status.limit)
		add_number(entry, "maximum-prefix", status.limit);
	if (family == FAMILY_RPD) {
		add_flag(entry, "send-only", neighbor_setting(peer, SETTING_SEND_ONLY, family));
		add_text(entry, "redundancy-group",
			 neighbor_setting_text(peer, SETTING_REDUNDANCY_GROUP));
	}
	if (family == FAMILY_RT_CONSTRAINT || family == FAMILY_BITMASK_CONSTRAINT)
		add_controls(entry, peer, family);
	else if (family < NAMED_FAMILY_COUNT)
		add_constraint(neighbor, peer, family_name(family), family);
	add_flag(entry, "negotiated", status.negotiated);
	add_flag(entry, "end-of-rib-sent", status.end_of_rib_sent);
	add_flag(entry, "end-of-rib-received", status.end_of_rib_received);
	add_number(entry, "received", status.held);
	add_number(entry, "accepted", status.accepted);
	add_number(entry, "stale", status.stale);
	add_number(entry, "sent", status.sent);
	add_number(entry, "ignored-updates", status.ignored_updates);
	add_number(entry, "withdrawn-updates", status.withdrawn_updates);
	add_text(entry, "last-reason", status.last_reason);
}

static void add_proxy_targets(struct lyd_node *neighbor, const struct peer *peer)
{
	char *text = NULL; /* a darr */

	for (const char *target = NULL; (target = neighbor_proxy_target_after(peer, target));) {
		if (text)
			darr_in_strcat(text, " ");
		darr_in_strcat(text, target);
	}
	add_text(neighbor, "proxy-route-targets", text);
	darr_free(text);
}

static void add_neighbor(struct lyd_node *instance, const struct peer *peer)
{
	struct lyd_node *entry;
	char family[40];
	safi_t safi;
	afi_t afi;

	if (lyd_new_list(instance, NULL, "neighbor", 0, &entry, neighbor_name(peer)))
		return;
	add_flag(entry, "node-target-transit",
		 neighbor_setting(peer, SETTING_NODE_TARGET_TRANSIT, SCOPE_NEIGHBOR));
	add_flag(entry, "node-target-strip",
		 neighbor_setting(peer, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR));
	add_flag(entry, "rpd-exempt", neighbor_setting(peer, SETTING_RPD_EXEMPT, SCOPE_NEIGHBOR));
	add_flag(entry, "inside-domain",
		 neighbor_setting(peer, SETTING_INSIDE_DOMAIN, SCOPE_NEIGHBOR));
	add_proxy_targets(entry, peer);
	for (enum family_id id = 0; id < FAMILY_COUNT; id++)
		add_family(entry, peer, id);
	FOREACH_AFI_SAFI (afi, safi) {
		if (!peer->afc[afi][safi])
			continue;
		snprintf(family, sizeof(family), "%s %s", afi2str_lower(afi), safi2str(safi));
		add_constraint(entry, peer, family, scope_of(afi, safi));
	}
}

struct membership_rows {
	struct lyd_node *instance;
	enum family_id family;
};

static void add_membership(const struct family_route *route, bool best, void *arg)
{
	char target[FAMILY_NLRI_TEXT_SIZE], origin_as[NUMBER_SIZE];
	const struct membership_rows *rows = arg;
	struct lyd_node *entry;

	if (lyd_new_list(rows->instance, NULL, "membership", 0, &entry, family_name(rows->family),
			 family_nlri_text(rows->family, route->nlri, target),
			 number_text(membership_origin_as(route->nlri), origin_as),
			 route->from ? neighbor_name(route->from) : "local"))
		return;
	add_flag(entry, "best", best);
	add_flag(entry, "stale", route->stale);
}

static void add_memberships(struct lyd_node *instance, struct bgp *bgp, enum family_id family)
{
	struct family_listing listing = { .bgp = bgp, .family = family };
	struct membership_rows rows = { instance, family };

	while (family_listing_step(&listing, add_membership, &rows))
		continue;
}

struct lyd_node *snapshot_take(struct bgp *bgp)
{
	const struct guard_set *guards = guards_in_force(bgp);
	struct lyd_node *state = yang_tree_to(ROOT_XPATH "/state"), *instance;
	struct listnode *node;
	struct peer *peer;

	if (!state)
		return NULL;
	if (lyd_new_list(state, NULL, "instance", 0, &instance, instance_name(bgp))) {
		lyd_free_all(state);
		return NULL;
	}
	add_flag(instance, "reflect-targeted", instance_settings(bgp)->reflect_targeted);
	add_flag(instance, "rpd-suspend", guards->suspend);
	add_text(instance, "rpd-restrict-prefix-list", guards->names[GUARD_PREFIXES]);
	add_flag(instance, "rpd-restrict-prepend", guards->restrict_prepend);
	add_text(instance, "rpd-allow-community-list", guards->names[GUARD_COMMUNITIES]);
	add_text(instance, "rpd-allow-large-community-list",
		 guards->names[GUARD_LARGE_COMMUNITIES]);
	add_flag(instance, "rpd-allow-inbound", guards->allow_inbound);
	add_text(instance, "rpd-allow-inbound-prefix-list", guards->names[GUARD_INBOUND]);
	add_flag(instance, "rpd-import-vrf-default", guards->import_default);
	listing_visit(bgp, ALL_POLICIES, add_policy, instance);
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE))
			add_neighbor(instance, peer);
	add_memberships(instance, bgp, FAMILY_RT_CONSTRAINT);
	add_memberships(instance, bgp, FAMILY_BITMASK_CONSTRAINT);
	return instance;
}
