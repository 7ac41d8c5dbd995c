// SPDX-License-Identifier: GPL-2.0-or-later
/* Enumerates small BGP networks, and models where their routes can go. */
#include <zebra.h>

#include "tests/support.h"
#include "tests/topology.h"

#define FOREACH_PAIR(t, a, b)                                                                      \
	for (unsigned int b = 1; b < (t)->count; b++)                                              \
		for (unsigned int a = 0; a < b; a++)

/* NOLINTBEGIN(misc-no-recursion): none goes deeper than there are pairs of routers */

/* A route on its way: a bit for each thing that it has passed. */
struct way {
	uint32_t routers, ases, outers, clusters;
};

static bool passes(const struct topology *t, unsigned int from, unsigned int at, unsigned int to,
		   bool leniently)
{
	if (from == to)
		return leniently && t->client[at][to];
	return t->as[from] != t->as[at] || t->as[to] != t->as[at] || t->client[at][from] ||
	       t->client[at][to];
}

static uint32_t follow(const struct topology *t, unsigned int source, unsigned int from,
		       unsigned int at, struct way way, bool leniently)
{
	uint32_t reached = 1U << at, cluster = 1U << t->cluster[at];

	if (t->outer[from] != t->outer[at] && (way.outers & 1U << t->outer[at]))
		return 0;
	if (t->as[from] != t->as[at]) {
		if (way.ases & 1U << t->as[at])
			return 0;
		way.clusters = 0;
	}
	if (!leniently && ((way.routers & 1U << at) || (way.clusters & cluster)))
		return 0;
	way.routers |= 1U << at;
	way.ases |= 1U << t->as[at];
	way.outers |= 1U << t->outer[at];

	for (unsigned int to = 0; to < t->count; to++) {
		bool reflects = t->as[from] == t->as[at] && t->as[to] == t->as[at];
		struct way further = way;

		if (!t->session[at][to] || !passes(t, from, at, to, leniently) ||
		    (reflects && (at == source || (way.clusters & cluster))))
			continue;
		further.clusters |= reflects ? cluster : 0;
		reached |= follow(t, source, at, to, further, leniently);
	}
	return reached;
}

uint32_t topology_reach(const struct topology *t, unsigned int from, unsigned int via,
			bool leniently)
{
	struct way way = { 1U << from, 1U << t->as[from], 1U << t->outer[from], 0 };

	return follow(t, from, from, via, way, leniently);
}

static bool is_connected(const struct topology *t)
{
	uint32_t reached = 1;

	for (unsigned int round = 1; round < t->count; round++)
		FOREACH_PAIR (t, a, b)
			if (t->session[a][b] && (reached & (1U << a | 1U << b)))
				reached |= 1U << a | 1U << b;
	return reached == (1U << t->count) - 1;
}

/* All that there is to say about a pair of routers. */
static int relation(const struct topology *t, unsigned int a, unsigned int b)
{
	return t->session[a][b] | t->client[a][b] << 1 | t->client[b][a] << 2 |
	       (t->as[a] == t->as[b]) << 3 | (t->outer[a] == t->outer[b]) << 4 |
	       (t->cluster[a] == t->cluster[b]) << 5;
}

/* Whether a numbering that begins with these routers makes the list of relations greater. */
static bool has_greater_numbering(const struct topology *t, unsigned int order[ROUTERS_MAX],
				  unsigned int placed, uint32_t used)
{
	for (unsigned int next = 0; placed < t->count && next < t->count; next++) {
		int difference = 0;

		if (used & 1U << next)
			continue;
		order[placed] = next;
		for (unsigned int a = 0; a < placed && !difference; a++)
			difference = relation(t, order[a], next) - relation(t, a, placed);
		if (difference > 0 ||
		    (!difference && has_greater_numbering(t, order, placed + 1, used | 1U << next)))
			return true;
	}
	return false;
}

static bool stands_for_its_kind(const struct topology *t)
{
	unsigned int order[ROUTERS_MAX];

	return !has_greater_numbering(t, order, 0, 0) && is_connected(t);
}

/* 0 is no session, 1 a plain one; in 2 b is the client, in 3 a is, and in 4 each is the other's. */
static void set_session(struct topology *t, unsigned int a, unsigned int b, unsigned int kind)
{
	t->session[a][b] = t->session[b][a] = kind;
	t->client[a][b] = kind == 2 || kind == 4;
	t->client[b][a] = kind == 3 || kind == 4;
}

static void each_session(struct topology *t, unsigned int a, unsigned int b,
			 topology_visitor *visit)
{
	if (b == t->count) {
		if (stands_for_its_kind(t))
			visit(t);
		return;
	}
	for (unsigned int kind = 0; kind < (t->as[a] == t->as[b] ? 5 : 2); kind++) {
		set_session(t, a, b, kind);
		each_session(t, a + 1 < b ? a + 1 : 0, a + 1 < b ? b : b + 1, visit);
	}
}

/* A router shares with an earlier one its cluster, its AS or its confederation, or nothing. */
enum shared {
	SHARES_CLUSTER,
	SHARES_AS,
	SHARES_CONFEDERATION,
	SHARES_NOTHING,
};

static void place(struct topology *t, unsigned int router, unsigned int other, enum shared shared)
{
	t->cluster[router] = shared <= SHARES_CLUSTER ? t->cluster[other] : router;
	t->as[router] = shared <= SHARES_AS ? t->as[other] : router;
	t->outer[router] = shared <= SHARES_CONFEDERATION ? t->outer[other] : router;
}

static void each_division(struct topology *t, unsigned int router, topology_visitor *visit)
{
	const uint8_t *const groups[] = { t->cluster, t->as, t->outer };

	if (router == t->count) {
		each_session(t, 0, 1, visit);
		return;
	}
	place(t, router, router, SHARES_NOTHING);
	each_division(t, router + 1, visit);
	for (unsigned int other = 0; other < router; other++) {
		for (enum shared shared = 0; shared < SHARES_NOTHING; shared++) {
			if (groups[shared][other] != other)
				continue;
			place(t, router, other, shared);
			each_division(t, router + 1, visit);
		}
	}
}

void topologies_visit_all(unsigned int count, topology_visitor *visit)
{
	each_division(&(struct topology){ .count = count }, 0, visit);
}

/* Keeps the graph and the ASes, and draws the clusters, the confederations and the clients. */
static void visit_with_random_roles(struct topology t, topology_visitor *visit)
{
	for (unsigned int router = 0; router < t.count; router++) {
		unsigned int other = random_below(router + 1), as = t.as[router];

		t.cluster[router] = other < router && t.as[other] == as && random_below(2)
					    ? t.cluster[other]
					    : router;
		t.outer[router] = as < router			      ? t.outer[as]
				  : other < router && random_below(2) ? t.outer[other]
								      : router;
	}
	FOREACH_PAIR (&t, a, b)
		if (t.session[a][b] && t.as[a] == t.as[b])
			set_session(&t, a, b, 1 + random_below(4));
	visit(&t);
}

static void visit_with_random_ases(struct topology t, topology_visitor *visit)
{
	unsigned int odds_of_new_as = random_below(4);

	for (unsigned int router = 1; router < t.count; router++)
		t.as[router] = random_below(4) < odds_of_new_as ? router
								: t.as[random_below(router)];
	visit_with_random_roles(t, visit);
}

static void each_as_division(struct topology *t, unsigned int router, topology_visitor *visit)
{
	if (router == t->count) {
		visit_with_random_roles(*t, visit);
		return;
	}
	for (unsigned int other = 0; other <= router; other++) {
		t->as[router] = other;
		if (t->as[other] == other)
			each_as_division(t, router + 1, visit);
	}
}

/* NOLINTEND(misc-no-recursion) */

void topologies_visit_graphs(unsigned int count, unsigned int samples, bool every_division,
			     topology_visitor *visit)
{
	for (uint32_t graph = 0; graph < 1U << count * (count - 1) / 2; graph++) {
		struct topology t = { .count = count };
		unsigned int pair = 0;

		FOREACH_PAIR (&t, a, b)
			set_session(&t, a, b, graph >> pair++ & 1);
		if (!stands_for_its_kind(&t))
			continue;
		for (unsigned int i = 0; i < samples; i++)
			visit_with_random_ases(t, visit);
		if (every_division)
			each_as_division(&t, 0, visit);
	}
}

void topologies_visit_random(unsigned int count, topology_visitor *visit)
{
	struct topology t = { .count = count };
	unsigned int further_sessions = random_below(2 * count);

	for (unsigned int router = 1; router < count; router++)
		set_session(&t, random_below(router), router, 1);
	while (further_sessions--) {
		unsigned int b = 1 + random_below(count - 1);

		set_session(&t, random_below(b), b, 1);
	}
	visit_with_random_ases(t, visit);
}

bool topology_in_confederation(const struct topology *t, unsigned int router)
{
	for (unsigned int other = 0; other < t->count; other++)
		if (t->outer[other] == t->outer[router] && t->as[other] != t->as[router])
			return true;
	return false;
}

void topology_print(const struct topology *t)
{
	for (unsigned int a = 0; a < t->count; a++) {
		print_error("router %u: AS %u, outer AS %u, cluster %u; neighbors", a, t->as[a],
			    t->outer[a], t->cluster[a]);
		for (unsigned int b = 0; b < t->count; b++)
			if (t->session[a][b])
				print_error(" %u%s", b, t->client[a][b] ? " (client)" : "");
		print_error("\n");
	}
}
