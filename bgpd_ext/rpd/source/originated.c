// SPDX-License-Identifier: GPL-2.0-or-later
/* Encodes this router's own policies, and hands them to the family engine. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/attr.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/rpd/source/originated.h"
#include "bgpd_ext/rpd/store/expiry.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/metadata.h"
#include "bgpd_ext/wire/report.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, ORIGINATED, "Originated policy");

/* Metadata leaves room for what routers add, so that it never keeps a policy from passing. */
#define ROOM_ON_THE_WAY 64

PREDECL_RBTREE_UNIQ(own_routes);

/* One route, or one trial, and what each source offers for it. */
struct own_route {
	struct own_routes_item item;
	struct bgp *bgp;
	struct policy_key key;
	bool trial;
	const struct policy_spec *from[ORIGINATED_SOURCE_COUNT];
	bool expired[ORIGINATED_SOURCE_COUNT];
	uint64_t edited[ORIGINATED_SOURCE_COUNT];
	struct expiry expiry;
	uint64_t sent_under; /* the number of the settings with which it was last encoded */
};

struct originated_policies {
	struct own_routes_head routes;
	struct originated_settings wanted, settings;
	uint64_t settings_number, applied_number;
	struct expiry_queue expiries;
	struct job resend;
	struct own_route resend_from; /* only its key and its kind */
};

static int route_compare(const struct own_route *a, const struct own_route *b)
{
	return policy_key_order(&a->key, &b->key) ?: numcmp(a->trial, b->trial);
}

DECLARE_RBTREE_UNIQ(own_routes, struct own_route, item, route_compare);

static struct originated_policies *policies_of(const struct bgp *bgp)
{
	return EXT_INSTANCE_PART(bgp, originated_policies);
}

static struct own_route *route_find(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	struct own_route wanted = { .key = *key, .trial = trial };

	return policies_of(bgp) ? own_routes_find(&policies_of(bgp)->routes, &wanted) : NULL;
}

static void route_delete(struct own_route *route)
{
	expiry_set(&policies_of(route->bgp)->expiries, &route->expiry, 0);
	own_routes_del(&policies_of(route->bgp)->routes, route);
	XFREE(MTYPE_ORIGINATED, route);
}

static bool is_sendable(const struct own_route *route, enum originated_source source)
{
	return route->from[source] && !route->expired[source] &&
	       !spec_incomplete(route->from[source]);
}

static enum originated_source source_of(const struct own_route *route)
{
	enum originated_source source = 0;

	while (source < ORIGINATED_SOURCE_COUNT && !is_sendable(route, source))
		source++;
	return source;
}

static void write_nlri(struct writer *out, const struct policy_key *key, bool trial)
{
	if (trial)
		write_report_key(out, &(struct report_key){ .kind = KIND_TRIAL, .policy = *key });
	else
		write_policy_key(out, key);
}

/* Marks each policy that has expired, and queues the route for the next. */
static void follow_clock(struct own_route *route)
{
	uint64_t next = 0;

	for (enum originated_source source = 0; source < ORIGINATED_SOURCE_COUNT; source++) {
		const struct policy_spec *spec = route->from[source];

		if (!spec || !spec->expires || route->expired[source])
			continue;
		route->expired[source] = expiry_has_passed(spec->expires);
		if (!route->expired[source] && (!next || spec->expires < next))
			next = spec->expires;
	}
	expiry_set(&policies_of(route->bgp)->expiries, &route->expiry, next);
}

static bool has_room_for(const struct policy_metadata *metadata, size_t nlri,
			 const struct own_attributes *own)
{
	struct writer size = writer_of(NULL, 0);

	write_metadata(&size, metadata);
	return family_update_size(nlri, own->ext_communities.left,
				  own->containers.left + size.length) <=
	       FAMILY_UPDATE_LIMIT - ROOM_ON_THE_WAY;
}

/* The policy is in the writer already. A large one loses its description first, and then all. */
static void add_metadata(struct writer *containers, size_t nlri, const struct own_route *route,
			 enum originated_source source)
{
	const struct policy_spec *spec = route->from[source];
	struct own_attributes own = { spec_ext_communities(spec),
				      .containers = written(containers) };
	struct policy_metadata metadata = { route->bgp->router_id, route->edited[source],
					    spec->expires,
					    reader_of_string(spec->description ?: "") };

	if (!has_room_for(&metadata, nlri, &own))
		metadata.description = reader_of(NULL, 0);
	if (has_room_for(&metadata, nlri, &own))
		write_metadata(containers, &metadata);
	else
		zlog_warn(
			"RPD policy %u in %s is sent without metadata, for which its UPDATE has no room; split it into several policies",
			route->key.distinguisher, route->bgp->name_pretty);
}

static void announce_route(const struct own_route *route, enum originated_source source,
			   struct reader nlri)
{
	const struct originated_settings *settings = &policies_of(route->bgp)->settings;
	uint8_t bytes[FAMILY_UPDATE_LIMIT];
	struct writer containers = writer_of(bytes, sizeof(bytes));
	uint32_t preference = htonl(settings->local_pref);

	write_policy(&containers, &route->from[source]->policy, route->bgp->as);
	if (settings->sends_metadata)
		add_metadata(&containers, nlri.left, route, source);
	family_originate_with(
		route->bgp, route->trial ? FAMILY_REPORTS : FAMILY_RPD, nlri,
		&(struct own_attributes){
			spec_ext_communities(route->from[source]), written(&containers),
			reader_of(&preference,
				  settings->has_local_pref ? sizeof(preference) : 0) });
	policy_store_own_edited(route->bgp, &route->key, route->trial);
}

/* Announces or withdraws the route, and deletes it if no source has a policy for it. */
static void send_route(struct own_route *route)
{
	uint8_t bytes[REPORT_KEY_SIZE_MAX];
	struct writer key = writer_of(bytes, sizeof(bytes));
	enum originated_source source;

	follow_clock(route);
	source = source_of(route);
	route->sent_under = policies_of(route->bgp)->settings_number;
	write_nlri(&key, &route->key, route->trial);
	if (source != ORIGINATED_SOURCE_COUNT) {
		announce_route(route, source, written(&key));
		return;
	}
	family_withdraw(route->bgp, route->trial ? FAMILY_REPORTS : FAMILY_RPD, written(&key));
	if (!route->from[FROM_COMMANDS] && !route->from[FROM_FILE])
		route_delete(route);
}

static void expiry_passed(struct expiry *entry)
{
	send_route(container_of(entry, struct own_route, expiry));
}

static struct originated_policies *policies_get(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_of(bgp);

	if (!instance->originated_policies) {
		instance->originated_policies = XCALLOC(MTYPE_ORIGINATED,
							sizeof(struct originated_policies));
		own_routes_init(&policies_of(bgp)->routes);
		expiry_queue_init(&policies_of(bgp)->expiries, &instance->jobs, expiry_passed);
	}
	return instance->originated_policies;
}

/* A policy that is given again as it was keeps the time of its edit, so nothing is sent. */
void originated_set(struct bgp *bgp, enum originated_source source, const struct policy_spec *spec)
{
	struct own_route *route = route_find(bgp, &spec->key, spec->trial);
	struct timeval now;

	if (!route) {
		route = XCALLOC(MTYPE_ORIGINATED, sizeof(*route));
		route->bgp = bgp;
		route->key = spec->key;
		route->trial = spec->trial;
		own_routes_add(&policies_get(bgp)->routes, route);
	}
	if (!route->from[source] || !originated_same(route->from[source], spec)) {
		gettimeofday(&now, NULL);
		route->edited[source] = now.tv_sec;
	}
	route->from[source] = spec;
	route->expired[source] = false;
	send_route(route);
}

void originated_unset(struct bgp *bgp, enum originated_source source,
		      const struct policy_spec *spec)
{
	struct own_route *route = route_find(bgp, &spec->key, spec->trial);

	if (!route || route->from[source] != spec)
		return;
	route->from[source] = NULL;
	send_route(route);
}

struct originated_settings *originated_settings_wanted(struct bgp *bgp)
{
	return &policies_get(bgp)->wanted;
}

bool originated_sends_metadata(const struct bgp *bgp)
{
	return policies_of(bgp) && policies_of(bgp)->settings.sends_metadata;
}

void originated_settings_begin(struct bgp *bgp)
{
	struct originated_policies *policies = policies_of(bgp);

	if (!policies || (policies->wanted.sends_metadata == policies->settings.sends_metadata &&
			  policies->wanted.has_local_pref == policies->settings.has_local_pref &&
			  policies->wanted.local_pref == policies->settings.local_pref))
		return;
	policies->settings = policies->wanted;
	policies->settings_number++;
}

void originated_settings_finish(struct bgp *bgp)
{
	struct originated_policies *policies = policies_of(bgp);
	struct own_route *route;

	if (!policies || policies->applied_number == policies->settings_number)
		return;
	policies->applied_number = policies->settings_number;
	frr_each_safe (own_routes, &policies->routes, route)
		if (route->sent_under != policies->settings_number)
			send_route(route);
}

bool originated_has(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	return route_find(bgp, key, trial);
}

void originated_annotate(struct bgp *bgp, struct policy_view *view)
{
	struct originated own = originated_find(bgp, view->key, view->trial);

	view->from = own.source == FROM_FILE ? "file" : "local";
	view->description = own.spec ? own.spec->description : NULL;
	view->expires = own.spec ? own.spec->expires : 0;
}

struct originated originated_find(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	const struct own_route *route = route_find(bgp, key, trial);
	enum originated_source source = route ? source_of(route) : ORIGINATED_SOURCE_COUNT;

	return (struct originated){ source == ORIGINATED_SOURCE_COUNT ? NULL : route->from[source],
				    source };
}

void originated_unsent(struct bgp *bgp, uint32_t first, uint64_t end, struct originated **unsent)
{
	struct own_route start = { .key = { first, { .ipa_type = IPADDR_V4 } } };
	struct originated_policies *policies = policies_of(bgp);

	for (struct own_route *route = policies ? own_routes_find_gteq(&policies->routes, &start)
						: NULL;
	     route && route->key.distinguisher < end;
	     route = own_routes_next(&policies->routes, route))
		for (enum originated_source source = 0; source < ORIGINATED_SOURCE_COUNT; source++)
			if (route->from[source] && !is_sendable(route, source))
				*darr_append(*unsent) = (struct originated){ route->from[source],
									     source };
}

size_t originated_size(const struct policy_spec *spec)
{
	struct writer key = writer_of(NULL, 0), containers = writer_of(NULL, 0);
	struct policy_rule rule = *spec->policy.rules;

	/* Measured with the actions that "deny" hides, so that removing it cannot be refused. */
	rule.deny = false;
	write_nlri(&key, &spec->key, spec->trial);
	write_policy(&containers, &(struct policy){ .rules = &rule, .rule_count = 1 }, 0);
	return family_update_size(key.length, spec_ext_communities(spec).left, containers.length);
}

bool originated_fits(const struct policy_spec *spec, char error[SPEC_ERROR_SIZE])
{
	size_t size = originated_size(spec);

	if (size <= FAMILY_UPDATE_LIMIT)
		return true;
	snprintf(
		error, SPEC_ERROR_SIZE,
		"too large: its UPDATE would have %zu octets, and the limit is %d; split it into several policies",
		size, FAMILY_UPDATE_LIMIT);
	return false;
}

bool originated_same(const struct policy_spec *a, const struct policy_spec *b)
{
	uint8_t bytes[2][FAMILY_UPDATE_LIMIT];
	struct writer one = writer_of(bytes[0], sizeof(bytes[0]));
	struct writer two = writer_of(bytes[1], sizeof(bytes[1]));

	write_policy(&one, &a->policy, 0);
	write_policy(&two, &b->policy, 0);
	return a->trial == b->trial && a->expires == b->expires &&
	       strmatch(a->description ?: "", b->description ?: "") &&
	       reader_same(written(&one), written(&two)) &&
	       reader_same(spec_ext_communities(a), spec_ext_communities(b));
}

static bool resend(struct job *job, const struct slice *slice)
{
	struct originated_policies *policies = container_of(job, struct originated_policies,
							    resend);

	for (struct own_route *route =
		     own_routes_find_gteq(&policies->routes, &policies->resend_from);
	     route; route = own_routes_next(&policies->routes, route)) {
		policies->resend_from = (struct own_route){ .key = route->key,
							    .trial = route->trial };
		if (slice_is_over(slice))
			return false;
		send_route(route);
	}
	return true;
}

DEFINE_JOB_TYPE(ext_encode_own_policies, .step = resend);

void originated_resend(struct bgp *bgp)
{
	if (!policies_of(bgp))
		return;
	policies_of(bgp)->resend_from = (struct own_route){ .key.peer.ipa_type = IPADDR_V4 };
	job_schedule(&policies_of(bgp)->resend, &ext_encode_own_policies,
		     &ext_instance_of(bgp)->jobs);
}

void originated_free(struct bgp *bgp)
{
	struct originated_policies *policies = policies_of(bgp);
	struct own_route *route;

	if (!policies)
		return;
	job_cancel(&policies->resend);
	while ((route = own_routes_first(&policies->routes)))
		route_delete(route);
	XFREE(MTYPE_ORIGINATED, ext_instance_of(bgp)->originated_policies);
}
