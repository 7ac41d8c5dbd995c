// SPDX-License-Identifier: GPL-2.0-or-later
/* A hash of prefixes, probed once for each length at which a range could hold the route. */
#include <zebra.h>

#include "lib/jhash.h"
#include "lib/network.h"
#include "lib/typesafe.h"

#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, PREFIX_INDEX, "Prefix range index");

#define LENGTH_COUNT (IPV6_MAX_BITLEN + 1)
#define LENGTH_WORDS ((LENGTH_COUNT + 63) / 64)

PREDECL_HASH(nodes);
PREDECL_HASH(spans);
PREDECL_HASH(pairs);
PREDECL_DLIST(node_spans);
PREDECL_DLIST(span_pairs);

/* A prefix at which ranges start. */
struct node {
	struct nodes_item item;
	uint64_t high, low;
	uint32_t hash;
	uint8_t length;
	struct node_spans_head spans;
};

/* One distinct range. Its owners are not looked at unless it holds the route. */
struct span {
	struct spans_item item;
	struct node_spans_item of_node;
	struct node *node;
	uint8_t shortest, longest;
	struct span_pairs_head pairs;
};

struct pair {
	struct pairs_item item;
	struct span_pairs_item of_span;
	struct span *span;
	void *owner;
	size_t additions;
};

struct family_index {
	struct nodes_head nodes;
	/* By a route's length: the node lengths to probe, and the number of spans behind each bit.
	 */
	uint64_t probes[LENGTH_COUNT][LENGTH_WORDS];
	uint32_t (*reasons)[LENGTH_COUNT];
};

struct prefix_index {
	struct family_index ipv4, ipv6;
	struct spans_head spans;
	struct pairs_head pairs;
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
	return a->node != b->node || a->shortest != b->shortest || a->longest != b->longest;
}

static uint32_t span_hash(const struct span *span)
{
	return jhash_2words(span->shortest, span->longest, span->node->hash);
}

static int pair_cmp(const struct pair *a, const struct pair *b)
{
	return a->span != b->span || a->owner != b->owner;
}

static uint32_t pair_hash(const struct pair *pair)
{
	return jhash(&pair->owner, sizeof(pair->owner), span_hash(pair->span));
}

DECLARE_HASH(nodes, struct node, item, node_cmp, node_hash);
DECLARE_HASH(spans, struct span, item, span_cmp, span_hash);
DECLARE_HASH(pairs, struct pair, item, pair_cmp, pair_hash);
DECLARE_DLIST(node_spans, struct span, of_node);
DECLARE_DLIST(span_pairs, struct pair, of_span);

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

static void count_span(struct family_index *family, const struct span *span, int step)
{
	uint8_t start = span->node->length;
	uint64_t bit = (uint64_t)1 << start % 64;

	if (!family->reasons)
		family->reasons = XCALLOC(MTYPE_PREFIX_INDEX,
					  LENGTH_COUNT * sizeof(*family->reasons));
	for (size_t length = span->shortest; length <= span->longest; length++) {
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

	nodes_init(&index->ipv4.nodes);
	nodes_init(&index->ipv6.nodes);
	spans_init(&index->spans);
	pairs_init(&index->pairs);
	index->seed = (uint64_t)frr_weak_random() << 32 ^ (uint64_t)frr_weak_random();
	return index;
}

static struct node *find_node(struct prefix_index *index, const struct prefix_range *range,
			      bool create)
{
	struct nodes_head *nodes = &family_of(index, range)->nodes;
	struct node key = {}, *node;

	set_key(&key, &range->prefix, range->prefix.prefixlen, index->seed);
	node = nodes_find(nodes, &key);
	if (node || !create)
		return node;
	node = XMALLOC(MTYPE_PREFIX_INDEX, sizeof(*node));
	*node = key;
	node_spans_init(&node->spans);
	nodes_add(nodes, node);
	return node;
}

static struct span *find_span(struct prefix_index *index, const struct prefix_range *range,
			      bool create)
{
	struct span key = { .shortest = range->shortest, .longest = range->longest }, *span;

	key.node = find_node(index, range, create);
	if (!key.node)
		return NULL;
	span = spans_find(&index->spans, &key);
	if (span || !create)
		return span;
	span = XMALLOC(MTYPE_PREFIX_INDEX, sizeof(*span));
	*span = key;
	span_pairs_init(&span->pairs);
	spans_add(&index->spans, span);
	node_spans_add_tail(&span->node->spans, span);
	count_span(family_of(index, range), span, 1);
	return span;
}

void prefix_index_add(struct prefix_index *index, const struct prefix_range *range, void *owner)
{
	struct pair key = { .span = find_span(index, range, true), .owner = owner };
	struct pair *pair = pairs_find(&index->pairs, &key);

	if (!pair) {
		pair = XMALLOC(MTYPE_PREFIX_INDEX, sizeof(*pair));
		*pair = key;
		pairs_add(&index->pairs, pair);
		span_pairs_add_tail(&pair->span->pairs, pair);
	}
	pair->additions++;
}

/* Frees a pair, and its span and node if nothing else needs them. */
static void drop_pair(struct prefix_index *index, struct family_index *family, struct pair *pair)
{
	struct span *span = pair->span;
	struct node *node = span->node;

	pairs_del(&index->pairs, pair);
	span_pairs_del(&span->pairs, pair);
	XFREE(MTYPE_PREFIX_INDEX, pair);
	if (span_pairs_count(&span->pairs))
		return;

	count_span(family, span, -1);
	spans_del(&index->spans, span);
	node_spans_del(&node->spans, span);
	XFREE(MTYPE_PREFIX_INDEX, span);
	if (node_spans_count(&node->spans))
		return;

	nodes_del(&family->nodes, node);
	XFREE(MTYPE_PREFIX_INDEX, node);
	if (!nodes_count(&family->nodes))
		XFREE(MTYPE_PREFIX_INDEX, family->reasons);
}

void prefix_index_remove(struct prefix_index *index, const struct prefix_range *range, void *owner)
{
	struct pair key = { .span = find_span(index, range, false), .owner = owner };
	struct pair *pair = key.span ? pairs_find(&index->pairs, &key) : NULL;

	if (pair && !--pair->additions)
		drop_pair(index, family_of(index, range), pair);
}

static void clear_family(struct family_index *family)
{
	struct node *node;

	while ((node = nodes_pop(&family->nodes)))
		XFREE(MTYPE_PREFIX_INDEX, node);
	nodes_fini(&family->nodes);
	XFREE(MTYPE_PREFIX_INDEX, family->reasons);
}

void prefix_index_free(struct prefix_index **index)
{
	struct span *span;
	struct pair *pair;

	if (!*index)
		return;
	while ((pair = pairs_pop(&(*index)->pairs)))
		XFREE(MTYPE_PREFIX_INDEX, pair);
	while ((span = spans_pop(&(*index)->spans)))
		XFREE(MTYPE_PREFIX_INDEX, span);
	pairs_fini(&(*index)->pairs);
	spans_fini(&(*index)->spans);
	clear_family(&(*index)->ipv4);
	clear_family(&(*index)->ipv6);
	XFREE(MTYPE_PREFIX_INDEX, *index);
}

size_t prefix_index_count(const struct prefix_index *index)
{
	return pairs_count(&index->pairs);
}

static void visit_node(const struct node *node, uint16_t length, prefix_visitor *visit, void *arg)
{
	const struct span *span;
	const struct pair *pair;

	frr_each (node_spans_const, &node->spans, span)
		if (length >= span->shortest && length <= span->longest)
			frr_each (span_pairs_const, &span->pairs, pair)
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
			node = nodes_const_find(&family->nodes, &key);
			if (node)
				visit_node(node, prefix->prefixlen, visit, arg);
		}
	}
}
