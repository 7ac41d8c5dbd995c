// SPDX-License-Identifier: GPL-2.0-or-later
/* The family engine with no daemon: path selection, AS paths, and the review of an Adj-RIB-In. */
#include <zebra.h>

#include "bgpd_ext/family/as_rules.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/rtc/as_marks.h"
#include "bgpd_ext/wire/as_path.h"
#include "tests/daemon.h"
#include "tests/routers.h"
#include "tests/support.h"

#define OWN_AS 100
#define FAMILY FAMILY_IPV4_MVPN

/* Attributes, in hexadecimal. An AS_PATH of one sequence has 4 octets for each AS. */
#define IGP "400101 00 "
#define INCOMPLETE "400101 02 "
#define NO_AS "400200 "
#define AS1(a) "400206 0201 " a " "
#define AS2(a, b) "40020a 0202 " a b " "
#define MED(n) "800404 000000" n " "
#define PREFERENCE(n) "400504 000000" n " "
#define LLGR_STALE "c00804 ffff0006 "
#define NO_LLGR "c00804 ffff0007 "
#define ORIGINATOR(n) "800904 000000" n " "
#define CLUSTERS1 "800a04 07070707 "
#define CLUSTERS2 "800a08 07070707 08080808 "

static struct bgp *bgp;

static int setup(void **state)
{
	test_setup(state);
	bgp = router_new(0x0a000001, OWN_AS, 0);
	return 0;
}

static int teardown(void **state)
{
	router_delete(bgp);
	return test_teardown(state);
}

static struct ext_peer_af *neighbor(uint32_t identifier, enum bgp_peer_sort sort)
{
	return router_negotiate(router_add_peer(bgp, identifier, sort == BGP_PEER_IBGP ? OWN_AS : 1,
						sort),
				FAMILY, false);
}

static void announce(struct ext_peer_af *from, uint8_t route, const char *attributes)
{
	struct ext_attr *received = ext_attr_intern_bytes(hex("c0000201"), hex(attributes));

	router_receive(from, reader_of(&route, 1), received);
	ext_attr_unintern(&received);
}

static const struct ext_path *best_of(uint8_t route)
{
	const struct ext_dest *dest = ext_dest_find(ext_table_find(bgp, FAMILY),
						    reader_of(&route, 1));

	return dest ? dest->best : NULL;
}

/* In each case the worse path wins every later step, down to the BGP Identifier. */
static void each_step_of_selection_outranks_the_later_ones(void **state)
{
	static const struct {
		const char *better, *worse;
		bool better_is_external, worse_is_external;
	} cases[] = {
		{ IGP NO_AS PREFERENCE("01"), IGP NO_AS PREFERENCE("ff") LLGR_STALE, false, false },
		{ IGP AS1("00000001") PREFERENCE("65"), IGP NO_AS, false, false },
		{ INCOMPLETE AS1("00000001"), IGP AS2("00000001", "00000002"), false, true },
		{ IGP AS1("00000001") MED("09"), INCOMPLETE AS1("00000001"), false, true },
		{ IGP AS1("00000001") MED("01"), IGP AS1("00000001") MED("02"), false, true },
		{ IGP AS1("00000001") MED("09"), IGP AS1("00000002") MED("01"), true, false },
		{ IGP NO_AS ORIGINATOR("01") CLUSTERS2, IGP NO_AS ORIGINATOR("02") CLUSTERS1, false,
		  false },
		{ IGP NO_AS ORIGINATOR("01") CLUSTERS1, IGP NO_AS ORIGINATOR("01") CLUSTERS2, false,
		  false },
	};

	for (uint8_t i = 0; i < (uint8_t)(2 * array_size(cases)); i++) {
		struct ext_peer_af *worse = neighbor(10, cases[i / 2].worse_is_external
								 ? BGP_PEER_EBGP
								 : BGP_PEER_IBGP);
		struct ext_peer_af *better = neighbor(20, cases[i / 2].better_is_external
								  ? BGP_PEER_EBGP
								  : BGP_PEER_IBGP);

		if (i % 2)
			announce(worse, i, cases[i / 2].worse);
		announce(better, i, cases[i / 2].better);
		announce(worse, i, cases[i / 2].worse);
		assert_ptr_equal(best_of(i)->from, better->in);
		router_receive(better, reader_of(&i, 1), NULL);
		assert_ptr_equal(best_of(i)->from, worse->in);
	}
}

/* RFC 4271 §9.1.2.2: the first path loses by MED to the third, so the second wins by its ID. */
static void med_gives_one_result_in_every_order_of_arrival(void **state)
{
	static const char *const paths[] = { IGP AS1("00000001") MED("05"),
					     IGP AS1("00000002") MED("09"),
					     IGP AS1("00000001") MED("01") };
	static const uint8_t orders[][3] = { { 0, 1, 2 }, { 0, 2, 1 }, { 1, 0, 2 },
					     { 1, 2, 0 }, { 2, 0, 1 }, { 2, 1, 0 } };
	struct ext_peer_af *from[3];

	for (uint32_t i = 0; i < 3; i++)
		from[i] = neighbor(10 + i, BGP_PEER_IBGP);
	for (uint8_t route = 0; route < (uint8_t)(2 * array_size(orders)); route++) {
		bool always = route >= array_size(orders);
		const uint8_t *order = orders[route % array_size(orders)];

		COND_FLAG(bgp->flags, BGP_FLAG_ALWAYS_COMPARE_MED, always);
		for (size_t i = 0; i < 3; i++)
			announce(from[order[i]], route, paths[order[i]]);
		assert_ptr_equal(best_of(route)->from, from[always ? 2 : 1]->in);
	}
}

static void a_path_from_another_member_as_beats_an_internal_one(void **state)
{
	struct ext_peer_af *internal = neighbor(10, BGP_PEER_IBGP);
	struct ext_peer_af *member = neighbor(20, BGP_PEER_CONFED);

	announce(internal, 0, IGP "400206 0301 00000001");
	announce(member, 0, IGP "400206 0301 00000001");
	assert_ptr_equal(best_of(0)->from, member->in);
}

/* The path "64512 200" after a session with these settings, as bgpd would print it. */
static const char *path_sent(struct peer *to, uint64_t flags)
{
	static char text[AS_PATH_TEXT_SIZE];
	struct attribute_set set;

	assert_true(read_attribute_set(hex(AS2("0000fc00", "000000c8")), &set));
	as_rules_leave(&set, to, flags);
	return as_path_text(set.of[ATTRIBUTE_AS_PATH].value, text);
}

static void a_session_edits_the_as_path_as_bgpd_does(void **state)
{
	struct peer *external = router_add_peer(bgp, 2, 200, BGP_PEER_EBGP);

	assert_string_equal(path_sent(router_add_peer(bgp, 3, OWN_AS, BGP_PEER_IBGP), 0),
			    "64512 200");
	assert_string_equal(path_sent(router_add_peer(bgp, 4, 101, BGP_PEER_CONFED), 0),
			    "(100) 64512 200");
	assert_string_equal(path_sent(external, 0), "100 64512 200");
	assert_string_equal(path_sent(external, PEER_FLAG_AS_OVERRIDE), "100 64512 100");
	assert_string_equal(path_sent(external, PEER_FLAG_REMOVE_PRIVATE_AS), "100 64512 200");
	assert_string_equal(path_sent(external, PEER_FLAG_REMOVE_PRIVATE_AS_ALL), "100 200");
	assert_string_equal(path_sent(external, PEER_FLAG_REMOVE_PRIVATE_AS_ALL_REPLACE),
			    "100 100 200");
	assert_string_equal(path_sent(external, PEER_FLAG_RSERVER_CLIENT), "64512 200");

	external->change_local_as = 300;
	assert_string_equal(path_sent(external, 0), "300 100 64512 200");
	SET_FLAG(external->flags, PEER_FLAG_LOCAL_AS_REPLACE_AS);
	assert_string_equal(path_sent(external, 0), "300 64512 200");

	external->change_local_as = 0;
	SET_FLAG(bgp->config, BGP_CONFIG_CONFEDERATION);
	bgp->confed_id = 500;
	assert_string_equal(path_sent(external, 0), "500 64512 200");
}

static void a_path_has_looped_if_it_has_one_of_our_ases(void **state)
{
	struct peer *from = router_add_peer(bgp, 2, 200, BGP_PEER_EBGP);
	const struct as_allowance none = {};

	assert_false(as_rules_looped(from, hex("0202 000000c8 000001f4"), none));
	assert_true(as_rules_looped(from, hex("0202 000000c8 00000064"), none));
	assert_true(as_rules_looped(from, hex("0201 000000c8 0101 00000064"), none));
	assert_false(as_rules_looped(from, hex("0201 00000064"),
				     (struct as_allowance){ .instance = 1 }));

	SET_FLAG(bgp->config, BGP_CONFIG_CONFEDERATION);
	bgp->confed_id = 500;
	assert_true(as_rules_looped(from, hex("0202 000000c8 000001f4"), none));
	assert_false(as_rules_looped(from, hex("0301 000001f4"), none));

	from->change_local_as = 300;
	assert_false(as_rules_looped(from, hex("0201 0000012c"), none));
	SET_FLAG(from->flags, PEER_FLAG_LOCAL_AS_NO_PREPEND);
	assert_true(as_rules_looped(from, hex("0201 0000012c"), none));
}

static bool membership_has_looped(const struct peer *from, const char *attributes)
{
	struct ext_attr *received = ext_attr_intern_bytes(hex(""), hex(attributes));
	bool looped = as_marks_looped(from, received);

	ext_attr_unintern(&received);
	return looped;
}

static void a_membership_follows_the_vpn_rules_and_its_marks(void **state)
{
	struct peer *peer = router_add_peer(bgp, 2, 200, BGP_PEER_EBGP);
	struct attribute_set set;

	assert_true(membership_has_looped(peer, AS1("00000064")));
	assert_false(
		membership_has_looped(peer, AS1("00000064") "c0200c 00000064 0000124c 00000001"));
	assert_true(membership_has_looped(
		peer, AS2("00000064", "00000064") "c0200c 00000064 0000124c 00000001"));
	assert_true(
		membership_has_looped(peer, AS1("00000064") "c0200c 00000065 0000124c 00000001"));

	peer->afc[AFI_IP][SAFI_UNICAST] = peer->afc[AFI_IP][SAFI_MPLS_VPN] = true;
	peer->af_flags[AFI_IP][SAFI_UNICAST] = PEER_FLAG_ALLOWAS_IN;
	assert_true(membership_has_looped(peer, AS1("00000064")));
	peer->af_flags[AFI_IP][SAFI_MPLS_VPN] = PEER_FLAG_ALLOWAS_IN | PEER_FLAG_AS_OVERRIDE;
	peer->allowas_in[AFI_IP][SAFI_MPLS_VPN] = 2;
	assert_false(membership_has_looped(peer, AS2("00000064", "00000064")));

	assert_true(read_attribute_set(hex(""), &set));
	as_marks_leave(&set, peer);
	as_marks_enter(&set, peer);
	assert_bytes(set.of[ATTRIBUTE_LARGE_COMMUNITIES].value,
		     "00000064 0000124c 00000002  000000c8 0000124c 00000003");
}

#define ROUTES 100

static void announce_some(struct ext_peer_af *from, uint8_t count, const char *attributes)
{
	for (uint8_t route = 0; route < count; route++)
		announce(from, route, attributes);
}

static void expect_routes(const struct ext_peer_af *from, uint8_t count)
{
	assert_int_equal(from->in->accepted, count);
	for (uint8_t route = 0; route < ROUTES; route++) {
		const struct ext_path *best = best_of(route);

		assert_ptr_equal(best ? best->from : NULL, route < count ? from->in : NULL);
		assert_false(best && ext_path_is_stale(best));
	}
}

static void a_session_can_return_while_its_old_routes_are_being_removed(void **state)
{
	struct ext_peer_af *from = neighbor(10, BGP_PEER_IBGP);
	struct job_type *review;
	struct adj_in *old = from->in;

	announce_some(from, ROUTES, IGP NO_AS);
	ext_peer_af_down(from, false);
	review = old->review.type;
	job_type_run(review);
	assert_in_range(old->accepted, 1, ROUTES - 1);

	ext_peer_af_up(from, false);
	assert_int_equal(from->in->accepted, 0);
	announce_some(from, ROUTES / 2, IGP NO_AS);
	while (from->table->reviews)
		job_type_run(review);
	expect_routes(from, ROUTES / 2);
}

static void a_sweep_spares_what_is_announced_during_it(void **state)
{
	struct ext_peer_af *from = neighbor(10, BGP_PEER_IBGP);

	announce_some(from, ROUTES, IGP NO_AS);
	adj_in_mark_stale(from->in);
	assert_true(ext_path_is_stale(best_of(ROUTES - 1)));
	announce_some(from, 10, IGP NO_AS);
	adj_in_remove_stale(from->in);
	for (int i = 0; i < 5; i++)
		job_type_run(from->in->review.type);
	assert_in_range(from->in->accepted, ROUTES / 2, ROUTES - 1);
	announce_some(from, ROUTES / 2, IGP NO_AS);
	job_finish(&from->in->review);
	expect_routes(from, ROUTES / 2);
}

static void long_lived_routes_are_marked_unless_they_refuse_it(void **state)
{
	struct ext_peer_af *from = neighbor(10, BGP_PEER_IBGP);

	announce(from, 0, IGP NO_AS);
	announce(from, 1, IGP NO_AS NO_LLGR);
	announce(from, 2, IGP NO_AS NO_LLGR);
	adj_in_mark_stale(from->in);
	adj_in_mark_long_lived(from->in);
	announce(from, 2, IGP NO_AS NO_LLGR);
	job_finish(&from->in->review);
	assert_bytes(best_of(0)->attributes->communities, "ffff0006");
	assert_null(best_of(1));
	assert_bytes(best_of(2)->attributes->communities, "ffff0007");
}

int main(void)
{
#define FAMILY_TEST(function) cmocka_unit_test_setup_teardown(function, setup, teardown)
	const struct CMUnitTest tests[] = {
		FAMILY_TEST(each_step_of_selection_outranks_the_later_ones),
		FAMILY_TEST(med_gives_one_result_in_every_order_of_arrival),
		FAMILY_TEST(a_path_from_another_member_as_beats_an_internal_one),
		FAMILY_TEST(a_session_edits_the_as_path_as_bgpd_does),
		FAMILY_TEST(a_path_has_looped_if_it_has_one_of_our_ases),
		FAMILY_TEST(a_membership_follows_the_vpn_rules_and_its_marks),
		FAMILY_TEST(a_session_can_return_while_its_old_routes_are_being_removed),
		FAMILY_TEST(a_sweep_spares_what_is_announced_during_it),
		FAMILY_TEST(long_lived_routes_are_marked_unless_they_refuse_it),
	};

	return cmocka_run_group_tests(tests, routers_setup, daemon_teardown);
}
