// SPDX-License-Identifier: GPL-2.0-or-later
/* Rules and the prefix index: examples, and agreement with a model that scans everything. */
#include <zebra.h>

#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/match/rule.h"
#include "tests/support.h"

#define RULE_COUNT 200
#define ATOMS_MAX 3
#define RANGES_MAX 4

/* A rule with room for its parts. Its targets come first among the atoms, then its exclusions. */
struct held_rule {
	struct policy_rule rule;
	struct route_match atoms[ATOMS_MAX];
	struct prefix_range ranges[ATOMS_MAX][RANGES_MAX];
	uint32_t communities[ATOMS_MAX][2];
	size_t atom_count;
};

struct found {
	const struct route_match *atoms[RULE_COUNT * ATOMS_MAX * RANGES_MAX];
	size_t count;
};

/* Has community N if bit N is set. An expression is the one digit that the path must be. */
struct model_route {
	struct prefix prefix;
	unsigned int communities;
	char path;
};

static void collect(void *owner, void *arg)
{
	struct found *found = arg;

	found->atoms[found->count++] = owner;
}

static void count_visit(void *owner, void *count)
{
	++*(size_t *)count;
}

static size_t visits(const struct prefix_index *index, const char *text)
{
	struct prefix prefix = prefix_of(text);
	size_t count = 0;

	prefix_index_visit(index, &prefix, count_visit, &count);
	return count;
}

static void a_range_holds_its_lengths_in_its_family(void **state)
{
	struct prefix_range range = { prefix_of("10.1.1.0/24"), RANGE_GE_LE, 26, 30 };
	struct prefix_range all = { prefix_of("::/0"), RANGE_LE, 0, 128 };
	struct prefix_index *index = prefix_index_new();

	prefix_index_add(index, &range, NULL);
	assert_int_equal(visits(index, "10.1.1.64/26"), 1);
	assert_int_equal(visits(index, "10.1.1.252/30"), 1);
	assert_int_equal(visits(index, "10.1.1.0/25"), 0);
	assert_int_equal(visits(index, "10.1.1.0/31"), 0);
	assert_int_equal(visits(index, "10.1.2.0/26"), 0);
	assert_int_equal(visits(index, "a01:100::/26"), 0);
	prefix_index_add(index, &all, NULL);
	assert_int_equal(visits(index, "::/0"), 1);
	assert_int_equal(visits(index, "2001:db8::1/128"), 1);
	assert_int_equal(visits(index, "0.0.0.0/0"), 0);
	prefix_index_free(&index);
}

static void a_pair_stays_until_each_addition_is_removed(void **state)
{
	struct prefix_range range = { prefix_of("10.0.0.0/8"), RANGE_EXACT, 8, 8 };
	struct prefix_index *index = prefix_index_new();
	static char owners[10000];

	for (size_t i = 0; i < sizeof(owners); i++)
		prefix_index_add(index, &range, &owners[i]);
	prefix_index_add(index, &range, &owners[7]);
	assert_int_equal(visits(index, "10.0.0.0/8"), sizeof(owners));
	for (size_t i = 0; i < sizeof(owners); i++)
		prefix_index_remove(index, &range, &owners[i]);
	assert_int_equal(visits(index, "10.0.0.0/8"), 1);
	prefix_index_remove(index, &range, &owners[7]);
	prefix_index_remove(index, &range, &owners[7]);
	assert_int_equal(prefix_index_count(index), 0);
	prefix_index_free(&index);
}

static bool selects(const struct policy_rule *rule, const char *text, uint32_t as)
{
	return rule_selects_peer(rule,
				 &(struct peer_facts){ .address = address_of(text), .as = as });
}

static void a_peer_is_in_one_list_and_in_no_exclusion(void **state)
{
	struct prefix prefixes[] = { prefix_of("192.0.2.0/24") },
		      barred[] = { prefix_of("192.0.2.9/32") };
	uint32_t ases[] = { 65002 };
	struct policy_rule rule = {};

	assert_true(selects(&rule, "10.0.0.1", 1));
	rule.targets.selects_peers = true;
	assert_false(selects(&rule, "10.0.0.1", 1));

	rule.targets = (struct policy_targets){ NULL, 0, true, ases, 1, prefixes, 1, {}, {}, 0 };
	rule.excluded = (struct policy_targets){ NULL, 0, true, NULL, 0, barred, 1, {}, {}, 0 };
	assert_true(selects(&rule, "10.0.0.1", 65002));
	assert_true(selects(&rule, "192.0.2.1", 1));
	assert_true(selects(&rule, "::ffff:192.0.2.1", 1));
	assert_false(selects(&rule, "c000:200::1", 1));
	assert_false(selects(&rule, "192.0.2.9", 65002));
	ases[0] = POLICY_EVERY_AS;
	assert_true(selects(&rule, "10.0.0.1", 1));
}

static void a_key_names_one_peer_or_any(void **state)
{
	struct ipaddr peer = address_of("192.0.2.1");

	assert_true(key_selects_peer(&(struct policy_key){ 1, address_of("0.0.0.0") }, &peer));
	assert_true(key_selects_peer(&(struct policy_key){ 1, address_of("::") }, &peer));
	assert_true(key_selects_peer(&(struct policy_key){ 1, peer }, &peer));
	assert_false(key_selects_peer(&(struct policy_key){ 1, address_of("192.0.2.2") }, &peer));
	assert_false(key_selects_peer(&(struct policy_key){ 1, address_of("c000:201::") }, &peer));
}

static void a_med_saturates_and_only_set_creates_one(void **state)
{
	static const struct {
		int64_t before;
		struct med_change change;
		int64_t after;
	} cases[] = {
		{ -1, { MED_SET, 0 }, 0 },	 { -1, { MED_ADD, 5 }, -1 },
		{ -1, { MED_SUBTRACT, 5 }, -1 }, { 7, { MED_SET, 160 }, 160 },
		{ 7, { MED_ADD, 5 }, 12 },	 { 7, { MED_SUBTRACT, 5 }, 2 },
		{ 7, { MED_SUBTRACT, 8 }, 0 },	 { 7, { MED_ADD, UINT32_MAX - 6 }, UINT32_MAX },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		bool has_med = cases[i].before >= 0;
		uint32_t med = has_med ? (uint32_t)cases[i].before : 0;

		med_apply(&cases[i].change, &has_med, &med);
		assert_int_equal(has_med ? (int64_t)med : -1, cases[i].after);
	}
}

/* Few bits are set, so that prefixes often nest. */
static struct prefix random_prefix(void)
{
	struct prefix prefix = { .family = random_below(2) ? AF_INET : AF_INET6 };
	uint32_t bits = 8 * prefix_blen(&prefix);

	prefix.prefixlen = random_below(bits + 1);
	for (uint32_t left = random_below(4); left; left--) {
		uint32_t bit = random_below(bits);

		prefix.u.val[bit / 8] |= 0x80 >> bit % 8;
	}
	apply_mask(&prefix);
	return prefix;
}

static void random_atom(struct held_rule *held, size_t which)
{
	static char expressions[][2] = { "0", "1" };
	struct route_match *atom = &held->atoms[which];

	*atom = (struct route_match){ held->ranges[which],
				      1 + random_below(RANGES_MAX),
				      random_below(3) ? NULL : expressions[random_below(2)],
				      held->communities[which],
				      random_below(3),
				      NULL,
				      0,
				      false };
	for (size_t i = 0; i < atom->community_count; i++)
		atom->communities[i] = random_below(4);
	for (size_t i = 0; i < atom->range_count; i++) {
		struct prefix_range *range = &atom->ranges[i];
		uint32_t bits;

		range->prefix = random_prefix();
		bits = 8 * prefix_blen(&range->prefix);
		range->shortest = range->prefix.prefixlen +
				  random_below(bits - range->prefix.prefixlen + 1) / 2;
		range->longest = range->shortest + random_below(bits - range->shortest + 1);
	}
}

static void replace_rule(struct prefix_index *index, struct held_rule *held)
{
	size_t targets;

	for (size_t a = 0; a < held->atom_count; a++)
		for (size_t r = 0; r < held->atoms[a].range_count; r++)
			prefix_index_remove(index, &held->ranges[a][r], &held->atoms[a]);
	held->atom_count = 1 + random_below(ATOMS_MAX);
	targets = 1 + random_below(held->atom_count);
	held->rule.targets = (struct policy_targets){ .routes = held->atoms,
						      .route_count = targets };
	held->rule.excluded = (struct policy_targets){ .routes = &held->atoms[targets],
						       .route_count = held->atom_count - targets };
	for (size_t a = 0; a < held->atom_count; a++) {
		random_atom(held, a);
		for (size_t r = 0; r < held->atoms[a].range_count; r++)
			prefix_index_add(index, &held->ranges[a][r], &held->atoms[a]);
	}
}

static bool model_holds(const struct prefix_range *range, const struct prefix *prefix)
{
	for (int bit = 0; bit < range->prefix.prefixlen; bit++)
		if ((range->prefix.u.val[bit / 8] ^ prefix->u.val[bit / 8]) & 0x80 >> bit % 8)
			return false;
	return range->prefix.family == prefix->family && range->shortest <= prefix->prefixlen &&
	       prefix->prefixlen <= range->longest;
}

static bool model_matches(const struct held_rule *held, const struct model_route *route)
{
	bool targeted = false;

	for (size_t a = 0; a < held->atom_count; a++) {
		const struct route_match *atom = &held->atoms[a];
		bool matches = false;

		for (size_t r = 0; r < atom->range_count; r++)
			matches |= model_holds(&atom->ranges[r], &route->prefix);
		for (size_t c = 0; c < atom->community_count; c++)
			matches &= route->communities >> atom->communities[c] & 1;
		matches &= !atom->expression || atom->expression[0] == route->path;
		if (matches && a >= held->rule.targets.route_count)
			return false;
		targeted |= matches;
	}
	return targeted;
}

static bool path_is(const struct route_match *atom, void *route)
{
	return atom->expression[0] == ((struct model_route *)route)->path;
}

static void the_indexed_matcher_agrees_with_the_model(void **state)
{
	static struct held_rule rules[RULE_COUNT];
	static struct found found;
	struct prefix_index *index = prefix_index_new();
	size_t matches = 0;

	for (int round = 0; round < 5000; round++) {
		struct model_route route = { random_prefix(), random_below(16),
					     (char)('0' + random_below(2)) };
		struct route_facts facts = { .prefix = &route.prefix,
					     .expression_matches = path_is,
					     .arg = &route };
		uint8_t bytes[16];
		struct writer communities = writer_of(bytes, sizeof(bytes));

		for (uint32_t community = 0; community < 4; community++)
			if (route.communities >> community & 1)
				write_u32(&communities, community);
		facts.communities = written(&communities);

		replace_rule(index, &rules[random_below(RULE_COUNT)]);
		found.count = 0;
		prefix_index_visit(index, &route.prefix, collect, &found);
		for (size_t i = 0; i < RULE_COUNT; i++) {
			bool expected = model_matches(&rules[i], &route);

			assert_int_equal(rule_matches_found(&rules[i].rule, &facts, found.atoms,
							    found.count),
					 expected);
			matches += expected;
		}
	}
	assert_true(matches > 5000);
	prefix_index_free(&index);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_range_holds_its_lengths_in_its_family),
		TEST(a_pair_stays_until_each_addition_is_removed),
		TEST(a_peer_is_in_one_list_and_in_no_exclusion),
		TEST(a_key_names_one_peer_or_any),
		TEST(a_med_saturates_and_only_set_creates_one),
		TEST(the_indexed_matcher_agrees_with_the_model),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
