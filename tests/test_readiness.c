// SPDX-License-Identifier: GPL-2.0-or-later
/* The rule for End-of-RIB: single cases, and small networks whose routers all start at once. */
#include <zebra.h>

#include "bgpd_ext/family/readiness.h"
#include "tests/support.h"

/* The sessions came up at START, and update-delay lasts until END. */
#define START 1000
#define GRACE (START + 5)
#define END (START + 100)

static const char edge_name[] = "edge";
static const struct readiness_recipient edge = { .name = edge_name, .role = NEIGHBOR_CLIENT };

#define SOURCE(name, state, ...)                                                                   \
	{                                                                                          \
		name, SOURCE_##state, .since = START, __VA_ARGS__                                  \
	}
#define DELAYING(...)                                                                              \
	{                                                                                          \
		.now = START, .delay_until = END, .reflects_between_clients = true,                \
		.sources_are_redundant = true,                                                     \
		.sources = (struct readiness_source[]){ __VA_ARGS__ },                             \
		.source_count = array_size(((struct readiness_source[]){ __VA_ARGS__ }))           \
	}

/* The first second in which End-of-RIB goes out. Each wait must have named a time no later. */
static time_t sent_at(struct readiness_facts facts, struct readiness_recipient to)
{
	struct readiness readiness;

	while ((readiness = readiness_of(&facts, &to)).verdict != READY) {
		assert_true(readiness.until > facts.now);
		facts.now = readiness.until - 1;
		assert_int_not_equal(readiness_of(&facts, &to).verdict, READY);
		facts.now++;
	}
	return facts.now;
}

static void own_routes_are_awaited_with_no_deadline(void **state)
{
	struct readiness_facts facts = { .now = END + 100000, .own_wait = "the policy file" };

	assert_int_equal(readiness_of(&facts, &edge).verdict, AWAITS_OWN);
	assert_int_equal(readiness_of(&facts, &edge).until, 0);
	assert_int_equal(readiness_of_update_delay(&facts).verdict, AWAITS_OWN);
	facts.own_wait = NULL;
	assert_int_equal(readiness_of(&facts, &edge).verdict, READY);
	assert_int_equal(readiness_of_update_delay(&facts).verdict, READY);
}

static void sources_are_awaited_only_within_the_timers(void **state)
{
	struct readiness_facts facts = DELAYING(SOURCE("controller", DOWN));
	struct readiness_recipient helper = edge;

	helper.graceful_restart = true;
	facts.restart_until = END + 20;
	assert_string_equal(readiness_of(&facts, &edge).source->name, "controller");
	assert_int_equal(sent_at(facts, edge), END);
	assert_int_equal(sent_at(facts, helper), END + 20);
	facts.delay_until = 0;
	assert_int_equal(sent_at(facts, edge), START);
	helper.own_routes_only = true;
	assert_int_equal(sent_at(facts, helper), START);
}

static void the_recipient_is_never_awaited(void **state)
{
	struct readiness_facts facts = DELAYING(
		SOURCE(edge_name, SENDING, .role = NEIGHBOR_CLIENT, .start = SOURCE_RUNNING));

	assert_int_equal(sent_at(facts, edge), START);
	assert_int_equal(readiness_of_update_delay(&facts).verdict, AWAITS_SOURCE);
}

static void only_a_source_whose_routes_pass_is_awaited(void **state)
{
	/* By the roles of source and recipient, with and without client-to-client reflection. */
	static const char *const awaited[] = { "YYY YNY YYN", "YYY YNY YYY" };

	for (int reflects = 0; reflects < 2; reflects++) {
		for (int from = 0; from < 3; from++) {
			for (int to = 0; to < 3; to++) {
				struct readiness_facts facts =
					DELAYING(SOURCE("source", SENDING, .role = from));
				struct readiness_recipient recipient = { .name = edge_name,
									 .role = to };

				facts.reflects_between_clients = reflects;
				assert_int_equal(sent_at(facts, recipient),
						 awaited[reflects][4 * from + to] == 'Y' ? END
											 : START);
			}
		}
	}
}

static void a_source_that_is_down_is_awaited_until_another_has_finished(void **state)
{
	struct readiness_facts pending = DELAYING(SOURCE("range", LISTEN_RANGE));
	struct readiness_facts full = DELAYING(SOURCE("one", DOWN), SOURCE("range", LISTEN_RANGE),
					       SOURCE("two", FINISHED, .has_routes = true));
	struct readiness_facts empty = DELAYING(SOURCE("one", DOWN), SOURCE("two", FINISHED));

	assert_int_equal(sent_at(pending, edge), END);
	assert_int_equal(readiness_of_update_delay(&pending).verdict, AWAITS_SOURCE);
	assert_int_equal(sent_at(full, edge), START);
	assert_int_equal(readiness_of_update_delay(&full).verdict, READY);
	assert_int_equal(sent_at(empty, edge), GRACE);
	full.sources_are_redundant = false;
	assert_int_equal(sent_at(full, edge), GRACE);
}

static void preserved_state_lengthens_the_grace_to_the_restart_time(void **state)
{
	struct readiness_facts facts = DELAYING(SOURCE("one", DOWN),
						SOURCE("two", FINISHED, .has_routes = true));
	struct readiness_recipient helper = edge;

	helper.graceful_restart = facts.preserves_state = true;
	facts.restart_until = START + 30;
	assert_int_equal(sent_at(facts, helper), START);
	facts.sources_are_redundant = false;
	assert_int_equal(sent_at(facts, helper), START + 30);
	assert_int_equal(readiness_of_update_delay(&facts).until, GRACE);
}

static void an_end_of_rib_that_shows_nothing_ends_no_wait(void **state)
{
	struct readiness_facts own = DELAYING(SOURCE("controller", DOWN),
					      SOURCE(edge_name, FINISHED, .role = NEIGHBOR_CLIENT));
	struct readiness_facts not_passing =
		DELAYING(SOURCE("controller", DOWN),
			 SOURCE("twin", FINISHED, .role = NEIGHBOR_NON_CLIENT, .has_routes = true));

	assert_int_equal(sent_at(own, edge), END);
	own.sources_are_redundant = false;
	assert_int_equal(sent_at(own, edge), GRACE);
	assert_int_equal(sent_at(not_passing, edge), START);
	assert_int_equal(sent_at(not_passing,
				 (struct readiness_recipient){ .name = "peer",
							       .role = NEIGHBOR_NON_CLIENT }),
			 END);
}

static void a_restarting_source_that_takes_from_us_has_a_few_seconds(void **state)
{
#define TWIN(how) SOURCE("twin", SENDING, .role = NEIGHBOR_NON_CLIENT, .start = SOURCE_##how)
#define CONTROLLER(how) SOURCE("controller", FINISHED, .role = NEIGHBOR_##how, .has_routes = true)
	struct readiness_facts takes = DELAYING(TWIN(RESTARTING), CONTROLLER(CLIENT));
	struct readiness_facts takes_none = DELAYING(TWIN(RESTARTING), CONTROLLER(NON_CLIENT));
	struct readiness_facts running = DELAYING(TWIN(RUNNING), CONTROLLER(CLIENT));
	struct readiness_facts above = DELAYING(TWIN(RESTARTING));

	assert_int_equal(sent_at(takes, edge), GRACE);
	assert_int_equal(readiness_of_update_delay(&takes).until, END);
	assert_int_equal(sent_at(takes_none, edge), END);
	assert_int_equal(sent_at(running, edge), END);
	assert_int_equal(sent_at(above, edge), END);
	above.has_own_routes = true;
	assert_int_equal(sent_at(above, edge), GRACE);
}

static void unsettled_routes_are_awaited_only_during_a_start(void **state)
{
	struct readiness_facts facts = { .now = START, .own_unsettled = true };

	assert_int_equal(sent_at(facts, edge), START);
	facts.delay_until = END;
	assert_int_equal(sent_at(facts, edge), END);
}

static void memberships_are_awaited_for_less_than_a_minute(void **state)
{
	struct readiness_facts facts = { .now = START + 10 };
	struct readiness_recipient pe = edge;

	pe.memberships_since = START;
	assert_int_equal(readiness_of(&facts, &pe).verdict, AWAITS_MEMBERSHIPS);
	assert_int_equal(sent_at(facts, pe), START + 59);
}

/* Routers in ASes of their own. takes[a][b]: a accepts the routes of b, which is not send-only. */
#define ROUTERS 5
struct network {
	bool takes[ROUTERS][ROUTERS];
	time_t sent[ROUTERS][ROUTERS]; /* when a sent b its End-of-RIB */
	int start;		       /* what every source's capability says */
	time_t controller_up;	       /* of router 0's controller; 0 if it has none */
};

static const char names[ROUTERS][2] = { "0", "1", "2", "3", "4" };

static bool step(struct network *network, int a, time_t now)
{
	struct readiness_source sources[ROUTERS + 1];
	struct readiness_facts facts = {
		.now = now, .delay_until = END, .sources_are_redundant = true, .sources = sources
	};
	bool changed = false;

	for (int b = 0; b < ROUTERS; b++)
		if (network->takes[a][b])
			sources[facts.source_count++] = (struct readiness_source){
				names[b], network->sent[b][a] ? SOURCE_FINISHED : SOURCE_SENDING,
				.start = network->start, .since = START
			};
	if (!a && network->controller_up)
		sources[facts.source_count++] = (struct readiness_source){
			"controller", now < network->controller_up ? SOURCE_DOWN : SOURCE_FINISHED,
			.has_routes = true, .since = START
		};
	for (int b = 0; b < ROUTERS; b++) {
		struct readiness_recipient to = { .name = names[b] };

		if (network->takes[b][a] && !network->sent[a][b] &&
		    readiness_of(&facts, &to).verdict == READY) {
			network->sent[a][b] = now;
			changed = true;
		}
	}
	return changed;
}

/* Checks that each End-of-RIB goes out between the two times. */
static void start_together(struct network *network, time_t earliest, time_t latest)
{
	for (time_t now = START; now <= latest; now++) {
		for (bool changed = true; changed;) {
			changed = false;
			for (int a = 0; a < ROUTERS; a++)
				changed |= step(network, a, now);
		}
	}
	for (int a = 0; a < ROUTERS; a++)
		for (int b = 0; b < ROUTERS; b++)
			if (network->takes[b][a])
				assert_in_range(network->sent[a][b], earliest, latest);
}

/* Bit by bit, "graph" says whether each later router takes from each earlier one. */
static struct network network_of(unsigned int graph, bool both_ways, int start)
{
	struct network network = { .start = start };

	for (int a = 0; a < ROUTERS; a++) {
		for (int b = 0; b < a; b++, graph >>= 1) {
			network.takes[a][b] = graph & 1;
			network.takes[b][a] = graph & 1 && both_ways;
		}
	}
	return network;
}

#define GRAPHS (1U << (ROUTERS * (ROUTERS - 1) / 2))

static void no_network_of_five_routers_deadlocks(void **state)
{
	for (unsigned int graph = 0; graph < GRAPHS; graph++) {
		for (int start = SOURCE_MAY_BE_STARTING; start <= SOURCE_RESTARTING; start++) {
			struct network network = network_of(graph, true, start);

			start_together(&network, START, GRACE);
		}
	}
}

static bool all_are_fed(const struct network *network)
{
	for (int a = 1; a < ROUTERS; a++)
		if (!memchr(network->takes[a], true, ROUTERS))
			return false;
	return true;
}

static void every_send_only_hierarchy_waits_for_a_late_controller(void **state)
{
	unsigned int tried = 0;

	for (unsigned int graph = 0; graph < GRAPHS; graph++) {
		struct network network = network_of(graph, false, SOURCE_RESTARTING);

		network.controller_up = START + 30;
		if (all_are_fed(&network)) {
			start_together(&network, START + 30, START + 30);
			tried++;
		}
	}
	assert_int_equal(tried, 1 * 3 * 7 * 15);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(own_routes_are_awaited_with_no_deadline),
		TEST(sources_are_awaited_only_within_the_timers),
		TEST(the_recipient_is_never_awaited),
		TEST(only_a_source_whose_routes_pass_is_awaited),
		TEST(a_source_that_is_down_is_awaited_until_another_has_finished),
		TEST(preserved_state_lengthens_the_grace_to_the_restart_time),
		TEST(an_end_of_rib_that_shows_nothing_ends_no_wait),
		TEST(a_restarting_source_that_takes_from_us_has_a_few_seconds),
		TEST(unsettled_routes_are_awaited_only_during_a_start),
		TEST(memberships_are_awaited_for_less_than_a_minute),
		TEST(no_network_of_five_routers_deadlocks),
		TEST(every_send_only_hierarchy_waits_for_a_late_controller),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
