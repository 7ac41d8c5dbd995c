// SPDX-License-Identifier: GPL-2.0-or-later
/* The lazy copy of an Adj-RIB-Out, on bgpd's own entries, against a model that copies at once. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_memory.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/subgroup.h"
#include "tests/daemon.h"
#include "tests/support.h"

#define PREFIXES 400
#define PATH_IDS 2
#define SUBGROUPS 6

/* An entry's "outdated" flag, which a copy keeps, stands for its route. */
enum route {
	ABSENT,
	ONE,
	ANOTHER,
};

static struct model {
	struct update_subgroup *subgroup;
	enum route routes[PREFIXES][PATH_IDS];
} models[SUBGROUPS];

static const struct bgp_announce_ops operations = { .adj_out_access = adj_out_cow_prepare };
static struct bgp bgp;
static struct update_group group = { .bgp = &bgp };
static struct bgp_table *table;
static struct bgp_dest *dests[PREFIXES];

static struct update_subgroup *new_subgroup(void)
{
	static struct event merge_check;
	struct update_subgroup *subgroup = XCALLOC(MTYPE_BGP_UPD_SUBGRP, sizeof(*subgroup));

	subgroup->update_group = &group;
	/* While one seems to be scheduled, bgpd starts no merge check. */
	subgroup->t_merge_check = &merge_check;
	TAILQ_INIT(&subgroup->adjq);
	ext_subgroup_of(subgroup);
	return subgroup;
}

static void set_route(struct model *model, uint32_t prefix, uint32_t id, enum route route)
{
	struct bgp_adj_out *adj = announce_find_adj_out(model->subgroup, dests[prefix], id);

	if (adj)
		bgp_adj_out_remove_subgroup(dests[prefix], adj, model->subgroup);
	if (route)
		bgp_adj_out_alloc(model->subgroup, dests[prefix], id)->outdated = route == ANOTHER;
	model->routes[prefix][id] = route;
}

static void check_prefix(const struct model *model, uint32_t prefix)
{
	for (uint32_t id = 0; id < PATH_IDS; id++) {
		const struct bgp_adj_out *adj = announce_find_adj_out(model->subgroup,
								      dests[prefix], id);

		assert_int_equal(!adj ? ABSENT : ONE + adj->outdated, model->routes[prefix][id]);
	}
}

/* Returns whether the copy is lazy. Otherwise this copies, as bgpd would. */
static bool split(const struct model *from, struct model *to)
{
	struct bgp_adj_out *adj;

	*to = *from;
	to->subgroup = new_subgroup();
	if (ext_subgroup_forked(from->subgroup, to->subgroup))
		return true;
	SUBGRP_FOREACH_ADJ (from->subgroup, adj)
		bgp_adj_out_copy(to->subgroup, adj);
	return false;
}

static void delete_subgroup(struct model *model)
{
	model->subgroup->update_group = NULL;
	assert_true(ext_subgroup_deleted(model->subgroup));
	model->subgroup = NULL;
}

static bool job_is_running(void)
{
	return EXT_INSTANCE_PART(&bgp, adj_out_copies);
}

static void begin(uint32_t routes)
{
	bgp_announce_ops = &operations;
	table = bgp_table_init(&bgp, AFI_IP, SAFI_UNICAST);
	for (uint32_t i = 0; i < PREFIXES; i++) {
		struct prefix prefix = { .family = AF_INET, .prefixlen = IPV4_MAX_BITLEN };

		prefix.u.prefix4.s_addr = htonl(i);
		dests[i] = bgp_node_get(table, &prefix);
	}
	memset(models, 0, sizeof(models));
	models[0].subgroup = new_subgroup();
	for (uint32_t i = 0; i < routes; i++)
		set_route(&models[0], i, 0, ONE);
}

static void end(void)
{
	for (struct model *model = models; model < models + SUBGROUPS; model++)
		if (model->subgroup)
			delete_subgroup(model);
	adj_out_cow_finish(&bgp);
	for (uint32_t i = 0; i < PREFIXES; i++) {
		assert_true(RB_EMPTY(bgp_adj_out_rb, &dests[i]->adj_out));
		bgp_dest_unlock_node(dests[i]);
	}
	bgp_table_finish(&table);
	ext_instance_free(&bgp);
}

static void a_small_adj_rib_out_is_left_to_bgpd(void **state)
{
	begin(SMALL_ADJ_RIB_OUT - 1);
	assert_false(split(&models[0], &models[1]));
	end();
}

static void a_change_of_the_parent_does_not_reach_the_child(void **state)
{
	begin(PREFIXES);
	assert_true(split(&models[0], &models[1]));
	assert_int_equal(models[1].subgroup->adj_count, 0);

	set_route(&models[0], 7, 0, ANOTHER);
	assert_int_equal(models[1].subgroup->adj_count, 1);
	assert_false(announce_find_adj_out(models[1].subgroup, dests[7], 0)->outdated);
	end();
}

static void the_job_completes_the_copy_of_a_deleted_parent(void **state)
{
	begin(PREFIXES);
	split(&models[0], &models[1]);
	delete_subgroup(&models[0]);
	assert_true(ext_subgroup_has_pending_work(models[1].subgroup));

	while (job_is_running())
		assert_string_equal(daemon_run_event(), "ext_adj_out_cow_job");
	assert_int_equal(models[1].subgroup->adj_count, PREFIXES);
	assert_false(ext_subgroup_has_pending_work(models[1].subgroup));
	end();
}

/* Otherwise peers that keep asking for a refresh would pile up deleted copies. */
static void a_deleted_subgroup_is_freed_while_another_is_copied(void **state)
{
	size_t before;

	begin(PREFIXES);
	split(&models[0], &models[1]);
	adj_out_cow_finish(&bgp);
	delete_subgroup(&models[1]);
	split(&models[0], &models[2]);
	before = mtype_stats_alloc(MTYPE_BGP_ADJ_OUT);

	daemon_run_event();
	assert_in_range(models[2].subgroup->adj_count, 1, PREFIXES - 1);
	assert_int_equal(mtype_stats_alloc(MTYPE_BGP_ADJ_OUT), before);
	end();
}

static void take_random_step(void)
{
	struct model *model = &models[random_below(SUBGROUPS)];
	struct model *other = &models[random_below(SUBGROUPS)];
	uint32_t choice = random_below(100);

	if (!model->subgroup)
		return;
	if (choice < 45)
		set_route(model, random_below(PREFIXES), random_below(PATH_IDS), random_below(3));
	else if (choice < 80)
		check_prefix(model, random_below(PREFIXES));
	else if (choice < 90 && !other->subgroup)
		split(model, other);
	else if (choice >= 90 && choice < 95 && other->subgroup && other != model)
		delete_subgroup(model);
	else if (choice >= 95 && job_is_running())
		daemon_run_event();
}

static void any_order_of_splits_and_changes_equals_copying_at_once(void **state)
{
	for (int round = 0; round < 40; round++) {
		begin(PREFIXES);
		for (int i = 0; i < 1000; i++)
			take_random_step();
		/* Every other round reads while copies are still incomplete. */
		if (round % 2)
			adj_out_cow_finish(&bgp);
		for (struct model *model = models; model < models + SUBGROUPS; model++)
			for (uint32_t i = 0; model->subgroup && i < PREFIXES; i++)
				check_prefix(model, i);
		end();
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_small_adj_rib_out_is_left_to_bgpd),
		TEST(a_change_of_the_parent_does_not_reach_the_child),
		TEST(the_job_completes_the_copy_of_a_deleted_parent),
		TEST(a_deleted_subgroup_is_freed_while_another_is_copied),
		TEST(any_order_of_splits_and_changes_equals_copying_at_once),
	};

	return cmocka_run_group_tests(tests, daemon_setup, daemon_teardown);
}
