// SPDX-License-Identifier: GPL-2.0-or-later
/* Fuzzes the engine's UPDATEs and attributes. The first octet says what kind of peer sent them. */
#include <zebra.h>

#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/attributes.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/update.h"
#include "tests/fuzz/harness.h"

#define FOUR_OCTET_AS 0x01
#define EXTERNAL 0x02
#define WIDE_AS 4200000000U
#define FURTHER_PATHS_TRIED 3

static struct attribute_set set, again;

static struct reader encoded(const struct attribute_set *attributes)
{
	struct writer out = scratch();

	require(write_attribute_set(&out, attributes));
	return written(&out);
}

static void write_sample_attributes(uint8_t peer)
{
	struct writer path = scratch(), longer = scratch();
	static const uint8_t octets[8] = { 0, 2, 0xfd, 0xe8, 0, 0, 0, 1 };

	as_path_prepend(&path, reader_of(NULL, 0), SEGMENT_SEQUENCE, WIDE_AS);
	as_path_prepend(&longer, written(&path), SEGMENT_CONFED_SEQUENCE, 65010);
	require(read_attribute_set(reader_of(NULL, 0), &set));
	attribute_put(&set, ATTRIBUTE_ORIGIN, reader_of(octets, 1));
	attribute_put(&set, ATTRIBUTE_AS_PATH, written(&longer));
	attribute_put_u32(&set, ATTRIBUTE_LOCAL_PREF, 100);
	attribute_put_u32(&set, ATTRIBUTE_CLUSTER_LIST, 1);
	attribute_put(&set, ATTRIBUTE_AGGREGATOR, reader_of(octets, sizeof(octets)));
	attribute_put(&set, ATTRIBUTE_EXT_COMMUNITIES, reader_of(octets, sizeof(octets)));
	if (!(peer & FOUR_OCTET_AS))
		attributes_narrow(&set);
}

/* Gives the sample one reflector, and itself twice as further paths. */
static void add_further_paths(void)
{
	struct reader path = encoded(&set);
	struct writer value = scratch();

	write_paths_field(&value, reader_of("\x0a\x00\x00\x02", 4));
	write_paths_field(&value, path);
	write_paths_field(&value, path);
	set.of[code_point(CODE_PATHS_ATTRIBUTE)] = (struct attribute){ .present = true,
								       .flags = FLAG_OPTIONAL,
								       .value = written(&value) };
}

void fuzz_seeds(void)
{
	const struct afi_safi code = { 1, 132 };
	const struct reader nlri = reader_of("", 1), next_hop = reader_of("\x0a\x00\x00\x01", 4);
	struct writer out;

	for (uint8_t peer = 0; peer <= (FOUR_OCTET_AS | EXTERNAL); peer++) {
		write_sample_attributes(peer);
		add_further_paths();
		out = scratch();
		write_u8(&out, peer);
		write_announcement(&out, code, next_hop, encoded(&set), nlri);
		seed(written(&out));
	}
	out = scratch();
	write_u8(&out, 0);
	write_withdrawal(&out, code, nlri);
	seed(written(&out));
}

/* What is left for bgpd is an UPDATE, is no longer, and has its IPv4 routes untouched. */
static void try_removal(const struct update *update, size_t size, bool reach, bool unreach)
{
	struct writer out = scratch();
	struct update rest;

	if (!write_update_without(&out, update, reach, unreach))
		return;
	require(out.length <= size && read_update(written(&out), &rest));
	require(!(reach && rest.reach.present) && !(unreach && rest.unreach.present));
	require(reader_same(rest.ipv4_nlri, update->ipv4_nlri));
	require(reader_same(rest.ipv4_withdrawn, update->ipv4_withdrawn));
}

static void try_path(struct reader path)
{
	struct writer longer = scratch(), outside = scratch();
	char text[AS_PATH_TEXT_SIZE];

	require(as_path_valid(path, 4) && is_plain(as_path_text(path, text)));
	as_path_leave_confederation(&outside, path);
	as_path_prepend(&longer, written(&outside), SEGMENT_SEQUENCE, WIDE_AS);
	require(as_path_valid(written(&longer), 4) && !as_path_has_confederation(written(&longer)));
	require(as_path_length(written(&longer)) == as_path_length(path) + 1);
	require(as_path_neighbor(written(&longer)) == WIDE_AS);
}

/* What we accept and pass on, the next router accepts, with or without four-octet ASes. */
static void try_passing_on(const struct multiprotocol *reach)
{
	struct reader path = set.of[ATTRIBUTE_AS_PATH].value, attributes;
	struct writer out = scratch();
	struct update sent;

	try_path(path);
	attributes_mark_partial(&set);
	attributes = encoded(&set);
	write_announcement(&out, reach->code, reach->next_hop, attributes, reach->nlri);
	require(out.length ==
		announcement_size(reach->next_hop.left, attributes.left, reach->nlri.left));
	require(read_update(written(&out), &sent) && !sent.broken && !sent.reach.malformed);
	require(reader_same(sent.reach.nlri, reach->nlri));
	require(read_attribute_set(sent.attributes, &again));
	require(!attributes_accept(&again, true, false));
	require(reader_same(encoded(&again), attributes));

	attributes_narrow(&set);
	require(read_attribute_set(encoded(&set), &again));
	require(!attributes_accept(&again, false, false));
	require(as_path_length(again.of[ATTRIBUTE_AS_PATH].value) == as_path_length(path));
	require(as_path_has_confederation(path) ||
		reader_same(again.of[ATTRIBUTE_AS_PATH].value, path));
}

/* The fields that are read are the value's leading octets, and each path is tried as a route's. */
static void try_further_paths(struct reader value, uint8_t peer, const struct multiprotocol *reach)
{
	struct paths_attribute paths = read_paths_attribute(value);
	struct writer out = scratch();
	struct reader path;

	require(paths.reflectors.left % sizeof(uint32_t) == 0);
	if (at_end(&paths.further))
		return;
	write_paths_field(&out, paths.reflectors);
	for (int i = 0; i < FURTHER_PATHS_TRIED && read_paths_field(&paths.further, &path); i++) {
		write_paths_field(&out, path);
		if (read_attribute_set(path, &set) &&
		    !attributes_accept(&set, peer & FOUR_OCTET_AS, peer & EXTERNAL))
			try_passing_on(reach);
	}
	require(out.length <= value.left && !memcmp(written(&out).at, value.at, out.length));
}

void fuzz_one(struct reader input)
{
	struct update update;
	struct reader paths;
	uint8_t peer;

	if (!read_u8(&input, &peer) || !read_update(input, &update))
		return;
	try_removal(&update, input.left, true, false);
	try_removal(&update, input.left, false, true);
	try_removal(&update, input.left, true, true);

	require(read_attribute_set(update.attributes, &set) != update.broken);
	paths = set.of[code_point(CODE_PATHS_ATTRIBUTE)].value;
	if (!update.broken && !attributes_accept(&set, peer & FOUR_OCTET_AS, peer & EXTERNAL))
		try_passing_on(&update.reach);
	try_further_paths(paths, peer, &update.reach);
}
