// SPDX-License-Identifier: GPL-2.0-or-later
/* Encodes this router's own policies, and hands them to the family engine. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/rpd/source/origination.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/report.h"

DEFINE_MTYPE_STATIC(EXT, OWN_POLICY, "Originated policy");

/* Timers do not follow the clock when it is set, so it is looked at this often. */
#define CLOCK_CHECK_SECONDS 10

PREDECL_RBTREE_UNIQ(origins);

struct origin {
	struct origins_item item;
	struct bgp *bgp;
	struct policy_key key;
	bool trial;
	const struct written_policy *from[OWN_SOURCE_COUNT];
	bool expired[OWN_SOURCE_COUNT];
	struct event *expiry;
};

static int origin_compare(const struct origin *a, const struct origin *b)
{
	if (a->bgp != b->bgp)
		return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp);
	return policy_key_order(&a->key, &b->key) ?: numcmp(a->trial, b->trial);
}

DECLARE_RBTREE_UNIQ(origins, struct origin, item, origin_compare);

static struct origins_head origins = INIT_RBTREE_UNIQ(origins);

static struct origin *origin_find(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	struct origin wanted = { .bgp = bgp, .key = *key, .trial = trial };

	return origins_find(&origins, &wanted);
}

static void origin_delete(struct origin *origin)
{
	event_cancel(&origin->expiry);
	origins_del(&origins, origin);
	XFREE(MTYPE_OWN_POLICY, origin);
}

static enum own_source source_of(const struct origin *origin)
{
	enum own_source source = 0;

	while (source < OWN_SOURCE_COUNT && (!origin->from[source] || origin->expired[source]))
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

/* Returns whether one more has expired. */
static bool follow_clock(struct origin *origin)
{
	int64_t pause = INT64_MAX;
	bool changed = false;
	struct timeval now;

	gettimeofday(&now, NULL);
	for (enum own_source source = 0; source < OWN_SOURCE_COUNT; source++) {
		const struct written_policy *policy = origin->from[source];
		int64_t left;

		if (!policy || !policy->expires || origin->expired[source])
			continue;
		left = ((int64_t)policy->expires - now.tv_sec) * 1000 - now.tv_usec / 1000;
		if (left > 0) {
			pause = MIN(pause, left);
			continue;
		}
		origin->expired[source] = changed = true;
		zlog_info("RPD policy %u in %s has expired", origin->key.distinguisher,
			  origin->bgp->name_pretty);
	}
	event_cancel(&origin->expiry);
	if (pause != INT64_MAX)
		event_add_timer_msec(bm->master, check_expiry, origin,
				     MIN(pause, CLOCK_CHECK_SECONDS * 1000L), &origin->expiry);
	return changed;
}

/* Deletes an origin that has no source left. */
static void send_origin(struct origin *origin)
{
	uint8_t key_bytes[REPORT_KEY_SIZE_MAX], container_bytes[FAMILY_UPDATE_LIMIT];
	struct writer key = writer_of(key_bytes, sizeof(key_bytes));
	struct writer containers = writer_of(container_bytes, sizeof(container_bytes));
	enum family_id family = origin->trial ? FAMILY_REPORTS : FAMILY_RPD;
	enum own_source source;

	follow_clock(origin);
	source = source_of(origin);
	write_nlri(&key, &origin->key, origin->trial);
	if (source == OWN_SOURCE_COUNT) {
		family_withdraw(origin->bgp, family, written(&key));
		if (!origin->from[OWN_CONFIGURED] && !origin->from[OWN_FILED])
			origin_delete(origin);
		return;
	}
	write_policy(&containers, &origin->from[source]->policy, origin->bgp->as);
	family_originate(origin->bgp, family, written(&key),
			 written_ext_communities(origin->from[source]), written(&containers));
}

static void check_expiry(struct event *event)
{
	if (follow_clock(EVENT_ARG(event)))
		send_origin(EVENT_ARG(event));
}

static void replace_source(struct origin *origin, enum own_source source,
			   const struct written_policy *policy)
{
	if (!origin)
		return;
	origin->from[source] = policy;
	origin->expired[source] = false;
	send_origin(origin);
}

void own_policy_set(struct bgp *bgp, enum own_source source, const struct written_policy *policy)
{
	struct origin *origin = origin_find(bgp, &policy->key, policy->trial);

	if (!origin) {
		origin = XCALLOC(MTYPE_OWN_POLICY, sizeof(*origin));
		origin->bgp = bgp;
		origin->key = policy->key;
		origin->trial = policy->trial;
		origins_add(&origins, origin);
	}
	replace_source(origin, source, policy);
	replace_source(origin_find(bgp, &policy->key, !policy->trial), source, NULL);
}

void own_policy_unset(struct bgp *bgp, enum own_source source, const struct policy_key *key)
{
	replace_source(origin_find(bgp, key, false), source, NULL);
	replace_source(origin_find(bgp, key, true), source, NULL);
}

struct own_policy own_policy_sent(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	const struct origin *origin = origin_find(bgp, key, trial);
	enum own_source source = origin ? source_of(origin) : OWN_SOURCE_COUNT;

	return (struct own_policy){ source == OWN_SOURCE_COUNT ? NULL : origin->from[source],
				    source };
}

void own_policies_expired(struct bgp *bgp, uint32_t first, uint64_t end,
			  struct own_policy **expired)
{
	struct origin start = { .bgp = bgp, .key = { first, { .ipa_type = IPADDR_V4 } } };

	for (struct origin *origin = origins_find_gteq(&origins, &start);
	     origin && origin->bgp == bgp && origin->key.distinguisher < end;
	     origin = origins_next(&origins, origin))
		for (enum own_source source = 0; source < OWN_SOURCE_COUNT; source++)
			if (origin->expired[source])
				*darr_append(*expired) = (struct own_policy){ origin->from[source],
									      source };
}

bool own_policy_fits(const struct written_policy *policy, char error[WRITTEN_ERROR_SIZE])
{
	struct writer key = writer_of(NULL, 0), containers = writer_of(NULL, 0);
	struct policy_rule rule = *policy->policy.rules;
	size_t size;

	/* Measured with the actions that "deny" hides, so that removing it cannot be refused. */
	rule.deny = false;
	write_nlri(&key, &policy->key, policy->trial);
	write_policy(&containers, &(struct policy){ .rules = &rule, .rule_count = 1 }, 0);
	size = family_update_size(key.length, written_ext_communities(policy).left,
				  containers.length);
	if (size <= FAMILY_UPDATE_LIMIT)
		return true;
	snprintf(
		error, WRITTEN_ERROR_SIZE,
		"too large: its UPDATE would have %zu octets, and the limit is %d; split it into several policies",
		size, FAMILY_UPDATE_LIMIT);
	return false;
}

bool own_policies_same(const struct written_policy *a, const struct written_policy *b)
{
	uint8_t bytes[2][FAMILY_UPDATE_LIMIT];
	struct writer one = writer_of(bytes[0], sizeof(bytes[0]));
	struct writer two = writer_of(bytes[1], sizeof(bytes[1]));

	write_policy(&one, &a->policy, 0);
	write_policy(&two, &b->policy, 0);
	return a->trial == b->trial && a->expires == b->expires &&
	       strmatch(a->description ?: "", b->description ?: "") &&
	       reader_same(written(&one), written(&two)) &&
	       reader_same(written_ext_communities(a), written_ext_communities(b));
}

void own_policies_resend(void)
{
	struct origin *origin;

	frr_each_safe (origins, &origins, origin)
		send_origin(origin);
}

void own_policies_forget(struct bgp *bgp)
{
	struct origin *origin;

	frr_each_safe (origins, &origins, origin)
		if (!bgp || origin->bgp == bgp)
			origin_delete(origin);
}
