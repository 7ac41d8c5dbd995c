// SPDX-License-Identifier: GPL-2.0-or-later
/* Encodes this router's own policies, and hands them to the family engine. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/rpd/source/originated.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/report.h"

DEFINE_MTYPE_STATIC(EXT, ORIGINATED, "Originated policy");

/* Timers do not follow the clock when it is set, so the clock is read this often. */
#define CLOCK_CHECK_SECONDS 10

PREDECL_RBTREE_UNIQ(own_routes);

/* One route, or one trial, and what each source offers for it. */
struct own_route {
	struct own_routes_item item;
	struct bgp *bgp;
	struct policy_key key;
	bool trial;
	const struct policy_spec *from[ORIGINATED_SOURCE_COUNT];
	bool expired[ORIGINATED_SOURCE_COUNT];
	struct event *expiry;
};

struct originated_policies {
	struct own_routes_head routes;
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
	event_cancel(&route->expiry);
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

static void check_expiry(struct event *event);

/* Sets the timer for the next expiry. Returns whether a policy has just expired. */
static bool follow_clock(struct own_route *route)
{
	int64_t pause = INT64_MAX;
	bool changed = false;
	struct timeval now;

	gettimeofday(&now, NULL);
	for (enum originated_source source = 0; source < ORIGINATED_SOURCE_COUNT; source++) {
		const struct policy_spec *spec = route->from[source];
		int64_t left;

		if (!spec || !spec->expires || route->expired[source])
			continue;
		left = ((int64_t)spec->expires - now.tv_sec) * 1000 - now.tv_usec / 1000;
		if (left > 0) {
			pause = MIN(pause, left);
			continue;
		}
		route->expired[source] = changed = true;
		zlog_info("RPD policy %u in %s has expired", route->key.distinguisher,
			  route->bgp->name_pretty);
	}
	event_cancel(&route->expiry);
	if (pause != INT64_MAX)
		event_add_timer_msec(bm->master, check_expiry, route,
				     MIN(pause, CLOCK_CHECK_SECONDS * 1000L), &route->expiry);
	return changed;
}

/* Announces or withdraws the route, and deletes it if no source has a policy for it. */
static void send_route(struct own_route *route)
{
	uint8_t key_bytes[REPORT_KEY_SIZE_MAX], container_bytes[FAMILY_UPDATE_LIMIT];
	struct writer key = writer_of(key_bytes, sizeof(key_bytes));
	struct writer containers = writer_of(container_bytes, sizeof(container_bytes));
	enum family_id family = route->trial ? FAMILY_REPORTS : FAMILY_RPD;
	enum originated_source source;

	follow_clock(route);
	source = source_of(route);
	write_nlri(&key, &route->key, route->trial);
	if (source == ORIGINATED_SOURCE_COUNT) {
		family_withdraw(route->bgp, family, written(&key));
		if (!route->from[FROM_COMMANDS] && !route->from[FROM_FILE])
			route_delete(route);
		return;
	}
	write_policy(&containers, &route->from[source]->policy, route->bgp->as);
	family_originate(route->bgp, family, written(&key),
			 spec_ext_communities(route->from[source]), written(&containers));
}

static void check_expiry(struct event *event)
{
	if (follow_clock(EVENT_ARG(event)))
		send_route(EVENT_ARG(event));
}

static void replace_source(struct own_route *route, enum originated_source source,
			   const struct policy_spec *spec)
{
	if (!route)
		return;
	route->from[source] = spec;
	route->expired[source] = false;
	send_route(route);
}

void originated_set(struct bgp *bgp, enum originated_source source, const struct policy_spec *spec)
{
	struct own_route *route = route_find(bgp, &spec->key, spec->trial);

	if (!policies_of(bgp)) {
		ext_instance_of(bgp)->originated_policies =
			XCALLOC(MTYPE_ORIGINATED, sizeof(struct originated_policies));
		own_routes_init(&policies_of(bgp)->routes);
	}
	if (!route) {
		route = XCALLOC(MTYPE_ORIGINATED, sizeof(*route));
		route->bgp = bgp;
		route->key = spec->key;
		route->trial = spec->trial;
		own_routes_add(&policies_of(bgp)->routes, route);
	}
	replace_source(route, source, spec);
	replace_source(route_find(bgp, &spec->key, !spec->trial), source, NULL);
}

void originated_unset(struct bgp *bgp, enum originated_source source, const struct policy_key *key)
{
	replace_source(route_find(bgp, key, false), source, NULL);
	replace_source(route_find(bgp, key, true), source, NULL);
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

void originated_resend(void)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		if (!policies_of(bgp))
			continue;
		policies_of(bgp)->resend_from =
			(struct own_route){ .key.peer.ipa_type = IPADDR_V4 };
		job_schedule(&policies_of(bgp)->resend, &ext_encode_own_policies,
			     &ext_instance_of(bgp)->jobs);
	}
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
