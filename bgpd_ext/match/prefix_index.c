// SPDX-License-Identifier: GPL-2.0-or-later
/* A hash of prefixes, probed once for each length at which a range could hold the route. */
#include <zebra.h>

#include "lib/network.h"
#include "lib/typesafe.h"

#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, PREFIX_INDEX, "Prefix range index");

#define LENGTH_COUNT (IPV6_MAX_BITLEN + 1)
#define LENGTH_WORDS ((LENGTH_COUNT + 63) / 64)

/* A hash resizes in one piece, so a million nodes are spread over several. */
#define SHARD_COUNT 32

PREDECL_HASH(nodes);
PREDECL_RBTREE_UNIQ(spans);
PREDECL_RBTREE_UNIQ(pairs);

/* A prefix at which ranges start. */
struct node {
	struct nodes_item item;
	uint64_t high, low;
	uint32_t hash;
	uint8_t length;
	struct spans_head spans;
};

/* One distinct range. The owners are not looked at unless the range holds the route. */
struct span {
	struct spans_item item;
	uint8_t shortest, longest;
	struct pairs_head pairs;
};

struct pair {
	struct pairs_item item;
	void *owner;
	size_t additions;
};

struct family_index {
	struct nodes_head shards[SHARD_COUNT];
	/* By a route's length: the node lengths to probe, and the number of spans behind each bit.
	 */
	uint64_t probes[LENGTH_COUNT][LENGTH_WORDS];
	uint32_t (*reasons)[LENGTH_COUNT];
};

struct prefix_index {
	struct family_index ipv4, ipv6;
	size_t pair_count;
	uint64_t seed; /* so that a peer cannot choose prefixes that collide */
};

static int node_cmp(const struct node *a, const struct node *b)
{
	return a->high != b->high || a->low != b->low || a->length != b->length;
}

static uint32_t node_hash(const struct node *node)
{
	return node->hash;
}

static int span_cmp(const struct span *a, const struct span *b)
{
	return numcmp(a->shortest, b->shortest) ?: numcmp(a->longest, b->longest);
}

static int pair_cmp(const struct pair *a, const struct pair *b)
{
	return numcmp((uintptr_t)a->owner, (uintptr_t)b->owner);
}

DECLARE_HASH(nodes, struct node, item, node_cmp, node_hash);
DECLARE_RBTREE_UNIQ(spans, struct span, item, span_cmp);
DECLARE_RBTREE_UNIQ(pairs, struct pair, item, pair_cmp);

static uint64_t leading_bits(uint64_t word, int count)
{
	if (count <= 0)
		return 0;
	return count >= 64 ? word : word & ~(UINT64_MAX >> count);
}

static uint64_t mix(uint64_t word)
{
	word *= 0x9e3779b97f4a7c15;
	return word ^ word >> 32;
}

/* Makes a node the key for the first bits of a prefix. */
static inline void set_key(struct node *key, const struct prefix *prefix, int length, uint64_t seed)
{
	uint64_t words[2] = {};

	/* The caller's prefix may be a struct prefix_ipv4, which ends after its address. */
	if (prefix->family == AF_INET)
		memcpy(words, prefix->u.val, IPV4_MAX_BYTELEN);
	else
		memcpy(words, prefix->u.val, IPV6_MAX_BYTELEN);
	key->high = leading_bits(be64toh(words[0]), length);
	key->low = leading_bits(be64toh(words[1]), length - 64);
	key->length = (uint8_t)length;
	key->hash = (uint32_t)mix(mix(mix(key->high ^ seed) + key->low) + key->length);
}

static struct family_index *family_of(struct prefix_index *index, const struct prefix_range *range)
{
	return range->prefix.family == AF_INET ? &index->ipv4 : &index->ipv6;
}

static void count_span(struct family_index *family, const struct prefix_range *range, int step)
{
	uint8_t start = range->prefix.prefixlen;
	uint64_t bit = (uint64_t)1 << start % 64;

	if (!family->reasons)
		family->reasons = XCALLOC(MTYPE_PREFIX_INDEX,
					  LENGTH_COUNT * sizeof(*family->reasons));
	for (size_t length = range->shortest; length <= range->longest; length++) {
		family->reasons[length][start] += step;
		if (family->reasons[length][start])
			family->probes[length][start / 64] |= bit;
		else
			family->probes[length][start / 64] &= ~bit;
	}
}

struct prefix_index *prefix_index_new(void)
{
	struct prefix_index *index = XCALLOC(MTYPE_PREFIX_INDEX, sizeof(*index));

	index->seed = (uint64_t)frr_weak_random() << 32 ^ (uint64_t)frr_weak_random();
	return index;
}

void prefix_index_add(struct prefix_index *index, const struct prefix_range *range, void *owner)
{
	struct span span_key = { .shortest = range->shortest, .longest = range->longest }, *span;
	struct family_index *family = family_of(index, range);
	struct pair pair_key = { .owner = owner }, *pair;
	struct node key = {}, *node;

	set_key(&key, &range->prefix, range->prefix.prefixlen, index->seed);
	node = nodes_find(&family->shards[key.hash % SHARD_COUNT], &key);
	if (!node) {
		node = XMALLOC(MTYPE_PREFIX_INDEX, sizeof(*node));
		*node = key;
		nodes_add(&family->shards[key.hash % SHARD_COUNT], node);
	}
	span = spans_find(&node->spans, &span_key);
	if (!span) {
		span = XMALLOC(MTYPE_PREFIX_INDEX, sizeof(*span));
		*span = span_key;
		spans_add(&node->spans, span);
		count_span(family, range, 1);
	}
	pair = pairs_find(&span->pairs, &pair_key);
	if (!pair) {
		pair = XMALLOC(MTYPE_PREFIX_INDEX, sizeof(*pair));
		*pair = pair_key;
		pairs_add(&span->pairs, pair);
		index->pair_count++;
	}
	pair->additions++;
}

void prefix_index_remove(struct prefix_index *index, const struct prefix_range *range, void *owner)
{
	struct span span_key = { .shortest = range->shortest, .longest = range->longest }, *span;
	struct family_index *family = family_of(index, range);
	struct node key = {}, *node;
	struct pair *pair;

	set_key(&key, &range->prefix, range->prefix.prefixlen, index->seed);
	node = nodes_find(&family->shards[key.hash % SHARD_COUNT], &key);
	span = node ? spans_find(&node->spans, &span_key) : NULL;
	pair = span ? pairs_find(&span->pairs, &(struct pair){ .owner = owner }) : NULL;
	if (!pair || --pair->additions)
		return;

	pairs_del(&span->pairs, pair);
	XFREE(MTYPE_PREFIX_INDEX, pair);
	index->pair_count--;
	if (pairs_count(&span->pairs))
		return;
	count_span(family, range, -1);
	spans_del(&node->spans, span);
	XFREE(MTYPE_PREFIX_INDEX, span);
	if (spans_count(&node->spans))
		return;
	nodes_del(&family->shards[key.hash % SHARD_COUNT], node);
	XFREE(MTYPE_PREFIX_INDEX, node);
}

static void node_free(struct node *node)
{
	struct span *span;
	struct pair *pair;

	while ((span = spans_pop(&node->spans))) {
		while ((pair = pairs_pop(&span->pairs)))
			XFREE(MTYPE_PREFIX_INDEX, pair);
		XFREE(MTYPE_PREFIX_INDEX, span);
	}
	XFREE(MTYPE_PREFIX_INDEX, node);
}

static void clear_family(struct family_index *family)
{
	struct node *node;

	for (size_t i = 0; i < SHARD_COUNT; i++) {
		while ((node = nodes_pop(&family->shards[i])))
			node_free(node);
		nodes_fini(&family->shards[i]);
	}
	XFREE(MTYPE_PREFIX_INDEX, family->reasons);
}

void prefix_index_free(struct prefix_index **index)
{
	if (!*index)
		return;
	clear_family(&(*index)->ipv4);
	clear_family(&(*index)->ipv6);
	XFREE(MTYPE_PREFIX_INDEX, *index);
}

size_t prefix_index_count(const struct prefix_index *index)
{
	return index->pair_count;
}

static void visit_node(const struct node *node, uint16_t length, prefix_visitor *visit, void *arg)
{
	const struct span *span;
	const struct pair *pair;

	frr_each (spans_const, &node->spans, span)
		if (length >= span->shortest && length <= span->longest)
			frr_each (pairs_const, &span->pairs, pair)
				visit(pair->owner, arg);
}

void prefix_index_visit(const struct prefix_index *index, const struct prefix *prefix,
			prefix_visitor *visit, void *arg)
{
	const struct family_index *family = prefix->family == AF_INET ? &index->ipv4 : &index->ipv6;

	if ((prefix->family != AF_INET && prefix->family != AF_INET6) ||
	    prefix->prefixlen >= LENGTH_COUNT)
		return;
	for (int word = 0; word < LENGTH_WORDS; word++) {
		for (uint64_t left = family->probes[prefix->prefixlen][word]; left;
		     left &= left - 1) {
			const struct node *node;
			struct node key;

			set_key(&key, prefix, 64 * word + __builtin_ctzll(left), index->seed);
			node = nodes_const_find(&family->shards[key.hash % SHARD_COUNT], &key);
			if (node)
				visit_node(node, prefix->prefixlen, visit, arg);
		}
	}
}
