// SPDX-License-Identifier: GPL-2.0-or-later
/* Fuzzes a policy's metadata. The first octet chooses how a container's length is counted. */
#include <zebra.h>

#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/metadata.h"
#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"
#include "tests/fuzz/harness.h"

static void choose_form(uint8_t variant)
{
	code_points.length_includes_header = variant & 1;
	code_points.wide_12 = variant & 2;
}

void fuzz_seeds(void)
{
	struct policy_metadata metadata = {
		{ htonl(0x0a000001) }, 1801375200, 1801382400, reader_of_string("drain")
	};
	struct prefix_range range = { .prefix.family = AF_INET };
	struct route_match route = { .ranges = &range, .range_count = 1 };
	struct policy_rule rule = { .deny = true,
				    .targets = { .routes = &route, .route_count = 1 } };

	for (uint8_t variant = 0; variant < 8; variant++) {
		struct writer out = scratch();

		choose_form(variant);
		write_u8(&out, variant);
		if (variant & 4)
			write_metadata(&out, &metadata);
		write_policy(&out, &(struct policy){ .rules = &rule, .rule_count = 1 }, 65001);
		write_metadata(&out, &metadata);
		seed(written(&out));
	}
}

static void try_metadata(const struct policy_metadata *metadata)
{
	char text[ESCAPED_SIZE(METADATA_DESCRIPTION_MAX)];
	struct policy_metadata again;
	struct writer out = scratch();

	require(is_plain(text_escape(metadata->description, text, sizeof(text))));
	require(is_plain(text_time(metadata->edited, text)));
	require(is_plain(text_time(metadata->expires, text)));
	write_metadata(&out, metadata);
	require(read_metadata(written(&out), &again));
	require(again.originator.s_addr == metadata->originator.s_addr &&
		again.edited == metadata->edited && again.expires == metadata->expires &&
		reader_same(again.description, metadata->description));
}

static struct reader encoded(struct reader containers, enum wire_fault *fault)
{
	struct writer out = scratch();
	struct policy policy;

	*fault = read_policy(containers, &policy);
	if (!*fault && !policy.unsupported)
		write_policy(&out, &policy, 0);
	policy_clear(&policy);
	return written(&out);
}

/* A policy means the same without its metadata, unless the rest has the framing of both forms. */
static void try_removal(struct reader input)
{
	enum wire_fault fault, fault_without;
	struct writer rest = scratch();
	struct policy_metadata left;

	write_without_metadata(&rest, input);
	require(rest.length <= input.left);
	if (containers_check(input) ||
	    containers_of(input).form != containers_of(written(&rest)).form)
		return;
	require(!read_metadata(written(&rest), &left));
	require(reader_same(encoded(input, &fault), encoded(written(&rest), &fault_without)));
	require(fault == fault_without);
}

void fuzz_one(struct reader input)
{
	struct policy_metadata metadata;
	uint8_t variant;

	if (!read_u8(&input, &variant))
		return;
	choose_form(variant);
	if (read_metadata(input, &metadata))
		try_metadata(&metadata);
	else
		require(!metadata.expires && !metadata.description.left);
	try_removal(input);
}
