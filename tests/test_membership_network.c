// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Memberships in whole networks, with no daemon.
 *
 * Each router is the module's own table, input rules, output rules and filter. Routers join and
 * leave one membership, and its UPDATEs are written and delivered in a random order. At rest:
 *
 * - No route is lost: if a route of a router's own could reach an asker by way of a neighbor, that
 *   neighbor's filter admits it. This holds for each hop of any way that any route can take.
 * - No route is sent in vain: a filter admits it only if an asker lies that way.
 * - Nothing is left after the last leave.
 *
 * TEST_ROUNDS=N makes the seeded parts N times as long, and TEST_ONLY=PATTERN picks tests.
 */
#include <zebra.h>

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/rtc/membership_paths.h"
#include "bgpd_ext/targets/constraint.h"
#include "tests/daemon.h"
#include "tests/routers.h"
#include "tests/support.h"
#include "tests/topology.h"

#define IDENTIFIER(router) (0x0a000001U + (router))
#define MEMBER_AS(group) (65001U + (group))
#define CONFEDERATION(group) (101U + (group))
#define SESSIONS_MAX (ROUTERS_MAX * ROUTERS_MAX)
/* Far more than any of these networks needs to settle. */
#define EVENTS_MAX 200000

/* One direction of a session. */
struct direction {
	unsigned int sender, receiver;
	struct ext_peer_af *out, *in;
	struct ext_attr *sent; /* the latest UPDATE, which replaces any that is still under way */
	bool to_write, to_deliver;
	uint32_t must_reach, may_reach; /* of routes, which go against the memberships */
};

static struct network {
	const struct topology *topology;
	struct bgp *routers[ROUTERS_MAX];
	struct direction directions[SESSIONS_MAX];
	unsigned int direction_count;
	uint32_t askers;
	uint32_t released; /* the routers that do not know further paths */
} net;

static struct {
	unsigned long topologies, states, lost, pruned, most_paths;
} totals;

static enum {
	NONE_RELEASED,
	SOME_RELEASED,
	ALL_RELEASED,
} mix;

static bool drains;
static unsigned long rounds;

static const uint8_t nlri_bytes[] = { 96, 0, 0, 0xfd, 0xe8, 0, 2, 0xfd, 0xe8, 0, 0, 0, 1 };
#define NLRI reader_of(nlri_bytes, sizeof(nlri_bytes))
#define TARGET reader_of(nlri_bytes + 5, EXT_COMMUNITY_SIZE)

static struct ext_peer_af *add_neighbor(unsigned int router, unsigned int neighbor)
{
	static const uint8_t family[] = { 0, 1, 0, 132 };
	const struct topology *t = net.topology;
	bool external = t->outer[router] != t->outer[neighbor];
	struct peer *peer = router_add_peer(net.routers[router], IDENTIFIER(neighbor),
					    (external ? net.routers[neighbor]->confed_id : 0)
						    ?: net.routers[neighbor]->as,
					    external			       ? BGP_PEER_EBGP
					    : t->as[router] == t->as[neighbor] ? BGP_PEER_IBGP
									       : BGP_PEER_CONFED);

	if (drains && !random_below(5))
		SET_FLAG(peer->flags, PEER_FLAG_GRACEFUL_SHUTDOWN);
	if (!(net.released & (1U << router | 1U << neighbor)))
		assert_true(capability_take(peer, true, code_point(CODE_PATHS_CAPABILITY), family,
					    sizeof(family)));
	return router_negotiate(peer, FAMILY_RT_CONSTRAINT, t->client[router][neighbor]);
}

static void add_session(unsigned int a, unsigned int b)
{
	struct ext_peer_af *at_a = add_neighbor(a, b), *at_b = add_neighbor(b, a);

	net.directions[net.direction_count++] =
		(struct direction){ .sender = a, .receiver = b, .out = at_a, .in = at_b };
	net.directions[net.direction_count++] =
		(struct direction){ .sender = b, .receiver = a, .out = at_b, .in = at_a };
}

/* A shared cluster ID is the identifier of one of its reflectors, or one of its own. */
static void share_cluster(unsigned int router, unsigned int first, uint32_t offset)
{
	SET_FLAG(net.routers[router]->config, BGP_CONFIG_CLUSTER_ID);
	COND_FLAG(net.routers[first]->config, BGP_CONFIG_CLUSTER_ID, offset);
	net.routers[router]->cluster_id.s_addr = htonl(IDENTIFIER(first) + offset);
	net.routers[first]->cluster_id = net.routers[router]->cluster_id;
}

static void build(const struct topology *t)
{
	uint32_t cluster_offset = 256 * random_below(2);

	net = (struct network){ .topology = t };
	net.released = mix == SOME_RELEASED ? random_below(1U << t->count) : mix ? ~0U : 0;
	for (unsigned int b = 0; b < t->count; b++) {
		net.routers[b] = router_new(IDENTIFIER(b), MEMBER_AS(t->as[b]),
					    topology_in_confederation(t, b)
						    ? CONFEDERATION(t->outer[b])
						    : 0);
		if (drains) {
			COND_FLAG(net.routers[b]->flags, BGP_FLAG_GRACEFUL_SHUTDOWN,
				  !random_below(5));
			net.routers[b]->default_local_pref += random_below(2);
		}
		if (t->cluster[b] != b)
			share_cluster(b, t->cluster[b], cluster_offset);
		for (unsigned int a = 0; a < b; a++)
			if (t->session[a][b])
				add_session(a, b);
	}
	for (struct direction *each = net.directions; each < net.directions + net.direction_count;
	     each++) {
		each->must_reach = topology_reach(t, each->receiver, each->sender, false);
		each->may_reach = topology_reach(t, each->receiver, each->sender, true);
	}
}

static void wake(unsigned int router)
{
	for (unsigned int i = 0; i < net.direction_count; i++)
		net.directions[i].to_write |= net.directions[i].sender == router;
}

static void write_update(struct direction *direction)
{
	struct ext_dest *dest = ext_dest_find(direction->out->table, NLRI);
	struct output_memo memo = {};
	struct ext_attr *due = dest ? output_for(direction->out, dest, &memo, NULL) : NULL;

	direction->to_write = false;
	direction->to_deliver |= due != direction->sent;
	ext_attr_unintern(&memo.result);
	ext_attr_unintern(&direction->sent);
	direction->sent = due;
}

static void deliver_update(struct direction *direction)
{
	direction->to_deliver = false;
	router_receive(direction->in, NLRI, direction->sent);
	wake(direction->receiver);
}

/* Returns false if the network is at rest. */
static bool run_event(void)
{
	unsigned int due[2 * SESSIONS_MAX], count = 0, event;

	for (unsigned int i = 0; i < net.direction_count; i++) {
		if (net.directions[i].to_write)
			due[count++] = 2 * i;
		if (net.directions[i].to_deliver)
			due[count++] = 2 * i + 1;
	}
	if (!count)
		return false;
	event = due[random_below(count)];
	(event % 2 ? deliver_update : write_update)(&net.directions[event / 2]);
	return true;
}

static void toggle(unsigned int router)
{
	net.askers ^= 1U << router;
	if (net.askers & 1U << router)
		family_originate(net.routers[router], FAMILY_RT_CONSTRAINT, NLRI,
				 reader_of(NULL, 0), reader_of(NULL, 0));
	else
		family_withdraw(net.routers[router], FAMILY_RT_CONSTRAINT, NLRI);
	wake(router);
}

static void fail_on(const struct direction *direction, const char *what)
{
	topology_print(net.topology);
	fail_msg("askers 0x%x, released 0x%x: the filter of router %u toward %u %s", net.askers,
		 net.released, direction->receiver, direction->sender, what);
}

static unsigned long count_paths(const struct ext_attr *sent)
{
	struct reader further = membership_paths_attribute(sent).further, path;
	unsigned long count = 1;

	while (read_paths_field(&further, &path))
		count++;
	return count;
}

static void check(const struct direction *direction)
{
	bool admits = constraint_permits(direction->in->peer, scope_of(AFI_IP, SAFI_MPLS_VPN),
					 &(struct route_targets){ .ext_communities = TARGET });
	bool lost = !admits && (direction->must_reach & net.askers);

	if (lost && !net.released)
		fail_on(direction, "loses a route");
	if (admits && !(direction->may_reach & net.askers))
		fail_on(direction, "admits a route that nobody there asks for");
	if (direction->sent && !net.askers)
		fail_on(direction, "is still sent a path");
	totals.lost += lost;
	totals.pruned += !admits && net.askers;
	if (direction->sent)
		totals.most_paths = MAX(totals.most_paths, count_paths(direction->sent));
}

static void settle_and_check(void)
{
	for (unsigned int events = 0; run_event(); events++)
		if (events == EVENTS_MAX)
			fail_on(&net.directions[0], "does not settle");
	for (unsigned int i = 0; i < net.direction_count; i++)
		check(&net.directions[i]);
	totals.states++;
}

static void tear_down(void)
{
	assert_int_equal(net.askers, 0);
	for (unsigned int router = 0; router < net.topology->count; router++) {
		const struct ext_table *table = ext_table_find(net.routers[router],
							       FAMILY_RT_CONSTRAINT);

		assert_int_equal(dests_count(&table->dests), 0);
		router_delete(net.routers[router]);
	}
	totals.topologies++;
}

/* A Gray code passes through every set of askers, by one join or leave at a time. */
static void try_every_set_of_askers(const struct topology *t)
{
	build(t);
	for (unsigned int step = 1; step <= 1U << t->count; step++) {
		toggle(MIN((unsigned int)__builtin_ctz(step), t->count - 1));
		settle_and_check();
	}
	tear_down();
}

/* All routers join in a random order, and leave in another. Some changes overlap. */
static void try_random_joins(const struct topology *t)
{
	build(t);
	for (unsigned int step = 0; step < 2 * t->count; step++) {
		unsigned int router = random_below(t->count);

		while (!!(net.askers & 1U << router) == (step < t->count))
			router = random_below(t->count);
		toggle(router);
		if (random_below(4) || step + 1 == 2 * t->count)
			settle_and_check();
		else
			for (unsigned int events = random_below(20); events && run_event();
			     events--)
				;
	}
	tear_down();
}

static int setup(void **state)
{
	memset(&totals, 0, sizeof(totals));
	mix = NONE_RELEASED;
	drains = false;
	return test_setup(state);
}

static void report(void)
{
	print_message("%lu topologies, %lu states at rest, at most %lu paths on a session\n",
		      totals.topologies, totals.states, totals.most_paths);
	assert_true(totals.pruned);
}

static void every_small_topology_with_every_set_of_askers(void **state)
{
	for (unsigned int count = 2; count <= 4; count++)
		topologies_visit_all(count, try_every_set_of_askers);
	report();
}

static void every_graph_of_up_to_six_routers(void **state)
{
	for (unsigned int count = 5; count <= 6; count++)
		topologies_visit_graphs(count, 10 * rounds, true, try_random_joins);
	report();
}

static void larger_networks(void **state)
{
	for (unsigned int i = 0; i < 200 * rounds; i++)
		topologies_visit_random(7 + i % 4, try_random_joins);
	report();
}

static void with_drained_routers_and_unequal_preferences(void **state)
{
	drains = true;
	topologies_visit_graphs(6, 10 * rounds, false, try_random_joins);
	for (unsigned int i = 0; i < 100 * rounds; i++)
		topologies_visit_random(7 + i % 4, try_random_joins);
	report();
}

static void beside_released_routers_it_settles_and_prunes(void **state)
{
	mix = SOME_RELEASED;
	topologies_visit_graphs(6, 3 * rounds, false, try_random_joins);
	report();
}

/* The model can tell: without further paths, it finds the losses that they are there to prevent. */
static void one_path_for_each_neighbor_loses_routes(void **state)
{
	mix = ALL_RELEASED;
	topologies_visit_graphs(6, 1, false, try_random_joins);
	assert_true(totals.lost);
	assert_int_equal(totals.most_paths, 1);
}

int main(void)
{
#define NETWORK_TEST(function) cmocka_unit_test_setup_teardown(function, setup, test_teardown)
	const struct CMUnitTest tests[] = {
		NETWORK_TEST(every_small_topology_with_every_set_of_askers),
		NETWORK_TEST(every_graph_of_up_to_six_routers),
		NETWORK_TEST(larger_networks),
		NETWORK_TEST(with_drained_routers_and_unequal_preferences),
		NETWORK_TEST(beside_released_routers_it_settles_and_prunes),
		NETWORK_TEST(one_path_for_each_neighbor_loses_routes),
	};

	cmocka_set_test_filter(getenv("TEST_ONLY"));
	rounds = strtoul(getenv("TEST_ROUNDS") ?: "1", NULL, 10);
	return cmocka_run_group_tests(tests, routers_setup, daemon_teardown);
}
