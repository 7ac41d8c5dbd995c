// SPDX-License-Identifier: GPL-2.0-or-later
/* Interns the targets with which routes are sent, and finds them by a membership. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typerb.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/host/transit.h"
#include "bgpd_ext/targets/sent_targets.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, SENT_TARGETS, "Set of sent targets");

PREDECL_RBTREE_NONUNIQ(sorted_targets);

/* One route target of one set. These are sorted, so a membership matches a run of them. */
struct sent_target {
	struct sorted_targets_item item;
	uint8_t target[EXT_COMMUNITY_SIZE];
	uint32_t number;
};

static int set_compare(const struct sent_targets *a, const struct sent_targets *b)
{
	return !reader_same(a->route.ext_communities, b->route.ext_communities) ||
	       !reader_same(a->route.containers, b->route.containers) ||
	       a->route.ipv6 != b->route.ipv6;
}

static uint32_t set_hash(const struct sent_targets *set)
{
	struct reader targets = set->route.ext_communities, containers = set->route.containers;

	return fingerprint(fingerprint(0, targets.at, targets.left), containers.at,
			   containers.left);
}

static int target_compare(const struct sent_target *a, const struct sent_target *b)
{
	return memcmp(a->target, b->target, sizeof(a->target));
}

DECLARE_HASH(sent_sets, struct sent_targets, item, set_compare, set_hash);
DECLARE_RBTREE_NONUNIQ(sorted_targets, struct sent_target, item, target_compare);

static struct sent_sets_head sets = INIT_HASH(sets);
static struct sorted_targets_head by_target = INIT_RBTREE_NONUNIQ(by_target);
/* Two darrs, which are freed with the last set. */
static struct sent_targets **by_number;
static uint32_t *free_numbers;

struct route_targets attr_route_targets(const struct attr *attr)
{
	return (struct route_targets){ attr_ext_communities(attr), attr_containers(attr),
				       attr_has_ipv6_route_target(attr) };
}

static size_t target_count(const struct sent_targets *set)
{
	return set->route.ext_communities.left / EXT_COMMUNITY_SIZE;
}

static struct reader keep(struct writer *out, struct reader bytes)
{
	write_rest(out, bytes);
	return reader_of(out->bytes + out->length - bytes.left, bytes.left);
}

/* One allocation holds the set, its entries for the tree, and the bytes of its targets. */
static struct sent_targets *set_new(const struct sent_targets *key)
{
	size_t count = target_count(key);
	size_t size = key->route.ext_communities.left + key->route.containers.left;
	struct sent_targets *set = XCALLOC(MTYPE_SENT_TARGETS,
					   sizeof(*set) + count * sizeof(*set->each) + size);
	struct writer out;

	set->each = (struct sent_target *)(set + 1);
	out = writer_of((uint8_t *)(set->each + count), size);
	set->route.ext_communities = keep(&out, key->route.ext_communities);
	set->route.containers = keep(&out, key->route.containers);
	set->route.ipv6 = key->route.ipv6;
	sent_sets_add(&sets, set);

	if (!darr_len(free_numbers)) {
		darr_push(free_numbers, darr_len(by_number));
		darr_push(by_number, NULL);
	}
	set->number = darr_pop(free_numbers);
	by_number[set->number] = set;

	for (size_t i = 0; i < count; i++) {
		memcpy(set->each[i].target, set->route.ext_communities.at + i * EXT_COMMUNITY_SIZE,
		       EXT_COMMUNITY_SIZE);
		set->each[i].number = set->number;
		sorted_targets_add(&by_target, &set->each[i]);
	}
	return set;
}

struct sent_targets *sent_targets_intern(const struct attr *attr)
{
	struct sent_targets key = { .route = attr_route_targets(attr) }, *set;
	uint8_t targets[key.route.ext_communities.left + 1];
	struct writer out = writer_of(targets, sizeof(targets));
	const uint8_t *target;

	while ((target = next_route_target(&key.route.ext_communities)))
		write_bytes(&out, target, EXT_COMMUNITY_SIZE);
	key.route.ext_communities = written(&out);
	set = sent_sets_find(&sets, &key) ?: set_new(&key);
	set->references++;
	return set;
}

void sent_targets_unintern(struct sent_targets **reference)
{
	struct sent_targets *set = *reference;

	*reference = NULL;
	if (--set->references)
		return;
	for (size_t i = 0; i < target_count(set); i++)
		sorted_targets_del(&by_target, &set->each[i]);
	sent_sets_del(&sets, set);
	by_number[set->number] = NULL;
	darr_push(free_numbers, set->number);
	XFREE(MTYPE_SENT_TARGETS, set);
	if (sent_sets_count(&sets))
		return;
	darr_free(by_number);
	darr_free(free_numbers);
}

uint32_t sent_targets_limit(void)
{
	return darr_len(by_number);
}

const struct sent_targets *sent_targets_at(uint32_t number)
{
	return number < darr_len(by_number) ? by_number[number] : NULL;
}

void sent_targets_visit(const struct rt_membership *membership,
			void (*visit)(uint32_t number, void *arg), void *arg)
{
	struct sent_target key = {}, *each;

	memcpy(key.target, membership->target, sizeof(key.target));
	each = sorted_targets_find_lt(&by_target, &key);
	for (each = each ? sorted_targets_next(&by_target, each) : sorted_targets_first(&by_target);
	     each && rt_membership_match(membership, each->target);
	     each = sorted_targets_next(&by_target, each))
		visit(each->number, arg);
}
