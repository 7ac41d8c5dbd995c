// SPDX-License-Identifier: GPL-2.0-or-later
/* Encodes this router's own policies, and hands them to the family engine. */
#include <zebra.h>

#include "lib/typesafe.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/rpd/source/origination.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, OWN_POLICY, "Originated policy");

PREDECL_RBTREE_UNIQ(origins);

struct origin {
	struct origins_item item;
	struct bgp *bgp;
	struct policy_key key;
	const struct written_policy *from[OWN_SOURCE_COUNT];
};

static int origin_compare(const struct origin *a, const struct origin *b)
{
	if (a->bgp != b->bgp)
		return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp);
	return policy_key_order(&a->key, &b->key);
}

DECLARE_RBTREE_UNIQ(origins, struct origin, item, origin_compare);

static struct origins_head origins = INIT_RBTREE_UNIQ(origins);

static struct origin *origin_find(struct bgp *bgp, const struct policy_key *key)
{
	struct origin wanted = { .bgp = bgp, .key = *key };

	return origins_find(&origins, &wanted);
}

static void origin_delete(struct origin *origin)
{
	origins_del(&origins, origin);
	XFREE(MTYPE_OWN_POLICY, origin);
}

static enum own_source source_of(const struct origin *origin)
{
	enum own_source source = 0;

	while (source < OWN_SOURCE_COUNT && !origin->from[source])
		source++;
	return source;
}

/* Deletes an origin that has no source left. */
static void send_origin(struct origin *origin)
{
	uint8_t key_bytes[POLICY_KEY_SIZE_MAX], container_bytes[FAMILY_UPDATE_LIMIT];
	struct writer key = writer_of(key_bytes, sizeof(key_bytes));
	struct writer containers = writer_of(container_bytes, sizeof(container_bytes));
	enum own_source source = source_of(origin);

	write_policy_key(&key, &origin->key);
	if (source == OWN_SOURCE_COUNT) {
		family_withdraw(origin->bgp, FAMILY_RPD, written(&key));
		origin_delete(origin);
		return;
	}
	write_policy(&containers, &origin->from[source]->policy, origin->bgp->as);
	family_originate(origin->bgp, FAMILY_RPD, written(&key),
			 written_ext_communities(origin->from[source]), written(&containers));
}

void own_policy_set(struct bgp *bgp, enum own_source source, const struct written_policy *policy)
{
	struct origin *origin = origin_find(bgp, &policy->key);

	if (!origin) {
		origin = XCALLOC(MTYPE_OWN_POLICY, sizeof(*origin));
		origin->bgp = bgp;
		origin->key = policy->key;
		origins_add(&origins, origin);
	}
	origin->from[source] = policy;
	send_origin(origin);
}

void own_policy_unset(struct bgp *bgp, enum own_source source, const struct policy_key *key)
{
	struct origin *origin = origin_find(bgp, key);

	if (!origin)
		return;
	origin->from[source] = NULL;
	send_origin(origin);
}

enum own_source own_policy_source(struct bgp *bgp, const struct policy_key *key)
{
	const struct origin *origin = origin_find(bgp, key);

	return origin ? source_of(origin) : OWN_SOURCE_COUNT;
}

bool own_policy_fits(const struct written_policy *policy, char error[WRITTEN_ERROR_SIZE])
{
	struct writer key = writer_of(NULL, 0), containers = writer_of(NULL, 0);
	struct policy_rule rule = *policy->policy.rules;
	size_t size;

	/* Measured with the actions that "deny" hides, so that removing it cannot be refused. */
	rule.deny = false;
	write_policy_key(&key, &policy->key);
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
	return reader_same(written(&one), written(&two)) &&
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
		if (origin->bgp == bgp)
			origin_delete(origin);
}
