// SPDX-License-Identifier: GPL-2.0-or-later
/* Fuzzes the container attribute. The first octet chooses how a container's length is counted. */
#include <zebra.h>

#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/wire/atom_text.h"
#include "bgpd_ext/wire/bitmask_list.h"
#include "bgpd_ext/wire/code_points.h"
#include "tests/fuzz/harness.h"

#define LOCAL_AS 65001

static void write_sample_policy(struct writer *out, bool deny, bool extended)
{
	struct prefix_range ranges[] = { { .type = RANGE_GE_LE, .shortest = 26, .longest = 30 },
					 { .type = RANGE_GE, .shortest = 40, .longest = 128 } };
	struct route_match route = { ranges, 2, (char *)"^65001_(1|2)$", &(uint32_t){ 7 }, 1 };
	char *names[] = { (char *)"red" };
	struct prefix peers[2];
	struct policy_targets targets = { &route, 1, true, &(uint32_t){ 65002 }, 1, peers, 2 };
	struct policy_rule rule = { deny,    targets,
				    targets, &(struct med_change){ MED_ADD, 10 },
				    1,	     &(struct prepend){ LOCAL_AS, 2 },
				    1 };

	require(str2prefix("10.1.1.0/24", &ranges[0].prefix) &&
		str2prefix("2001:db8::/32", &ranges[1].prefix) &&
		str2prefix("192.0.2.0/24", &peers[0]) && str2prefix("fd00::/64", &peers[1]));
	if (extended) {
		route.expression = (char *)"_([0-9]+)_\\2_";
		route.has_references = true;
		rule.targets.peer_groups = rule.excluded.peer_interfaces =
			(struct name_list){ names, 1 };
		rule.targets.peer_type = PEERS_EXTERNAL;
		rule.direction = DIRECTION_BOTH;
		rule.vrf = *names;
		rule.preference_changes = rule.med_changes;
		rule.preference_change_count = 1;
	}
	write_policy(out, &(struct policy){ .rules = &rule, .rule_count = 1 }, LOCAL_AS);
}

static void choose_form(uint8_t variant)
{
	code_points.length_includes_header = variant & 1;
	code_points.wide_12 = variant & 8;
}

void fuzz_seeds(void)
{
	char error[BITMASK_LIST_ERROR_SIZE];
	struct bitmask_list list;

	require(bitmask_list_parse("65000:1:0x0f 192.0.2.1:2:0x0100 [fd00::1]:3:0xff", &list,
				   error));
	for (uint8_t variant = 0; variant < 16; variant++) {
		struct writer out = scratch();

		choose_form(variant);
		write_u8(&out, variant);
		if (variant % 8 < 4)
			write_sample_policy(&out, variant & 2, variant & 1);
		if (variant >= 2)
			write_with_bitmasks(&out, reader_of(NULL, 0), &list);
		seed(written(&out));
	}
	/* Revision -01, with two targets. */
	seed(reader_of((uint8_t[]){ 0, 0xff, 1,	 3, 0, 0, 26,  1, 2, 4, 0, 0, 0, 1, 0, 0, 0,
				    1, 1,    15, 2, 2, 4, 192, 0, 2, 1, 0, 0, 0, 1, 1, 15 },
		       33));
	bitmask_list_clear(&list);
}

static void try_atoms(struct reader body)
{
	struct wide_community wide;
	char text[ATOM_TEXT_SIZE];
	struct tlv tlv, atom;

	if (!read_wide_community(body, &wide))
		return;
	while (read_tlv(&wide.tlvs, &tlv))
		while (read_tlv(&tlv.value, &atom))
			require(is_plain(atom_text(&atom, text)));
}

static void try_bitmask(struct reader body)
{
	struct bitmask_target target, again;
	char text[BITMASK_TEXT_SIZE];
	uint8_t bytes[2 * BITMASK_MASK_MAX];
	struct writer out = writer_of(bytes, sizeof(bytes));

	if (read_bitmask_body(body, &target))
		return;
	require(is_plain(bitmask_text(&target, text)));
	if (target.admin.kind == BITMASK_UNKNOWN)
		return;
	write_bitmask_body(&out, &target);
	require(reader_same(written(&out), body));
	require(!target.length || (!bitmask_parse(text, &again) && bitmask_same(&target, &again)));
}

static bool keeps_form(struct reader value, const struct writer *edited)
{
	return containers_of(value).form == containers_of(written(edited)).form;
}

/* A sound value stays so through each edit, unless the result has the framing of both forms. */
static void try_edits(struct reader value)
{
	struct bitmask_target target = { .length = 1, .mask = { 1 } };
	const struct bitmask_list list = { &target, 1 };
	struct writer with = scratch(), without = scratch();

	for (enum border border = BORDER_NONE; border <= BORDER_DOMAIN; border++) {
		struct writer out = scratch();

		write_containers_crossing(&out, value, border);
		if (out.length && !keeps_form(value, &out))
			continue;
		require(!containers_check(written(&out)));
		require(!containers_stopped_at(written(&out), border));
		require(reader_same(written(&out), value) != containers_stopped_at(value, border));
	}
	write_with_bitmasks(&with, value, &list);
	if (!keeps_form(value, &with))
		return;
	require(!containers_check(written(&with)) && bitmask_list_match(&list, written(&with)));
	write_without_bitmasks(&without, written(&with));
	require(!keeps_form(value, &without) ||
		(!containers_check(written(&without)) && !has_bitmask_target(written(&without))));
}

static void note_found(void *owner, void *found)
{
	*(bool *)found = true;
}

/* The index must find a range by the longest prefix that it holds. */
static void try_ranges(const struct route_match *route)
{
	struct prefix_index *index = prefix_index_new();

	for (size_t i = 0; i < route->range_count && i < 4; i++) {
		struct prefix_range *range = &route->ranges[i];
		struct prefix inside = range->prefix;
		bool found = false;

		inside.prefixlen = range->longest;
		prefix_index_add(index, range, range);
		prefix_index_visit(index, &inside, note_found, &found);
		require(found);
	}
	prefix_index_free(&index);
}

static void try_policy(struct reader value)
{
	struct writer first = scratch(), second = scratch();
	struct policy policy, again;

	if (read_policy(value, &policy))
		return;
	if (!policy.unsupported) {
		write_policy(&first, &policy, LOCAL_AS);
		require(!read_policy(written(&first), &again) && !again.unsupported);
		require(again.rule_count == policy.rule_count);
		write_policy(&second, &again, LOCAL_AS);
		require(reader_same(written(&first), written(&second)));
		try_ranges(&policy.rules[0].targets.routes[0]);
		policy_clear(&again);
	}
	policy_clear(&policy);
}

void fuzz_one(struct reader input)
{
	struct container container;
	uint8_t variant;

	if (!read_u8(&input, &variant))
		return;
	choose_form(variant);

	/* After a change of code points, a route's value is shown before it has been checked. */
	for (struct container_walk rest = containers_of(input);
	     read_container(&rest, &container);) {
		try_atoms(container.body);
		try_bitmask(container.body);
	}
	if (!containers_check(input))
		try_edits(input);
	try_policy(input);
}
