// SPDX-License-Identifier: GPL-2.0-or-later
/* Fuzzes the NLRI of every family. Each input is tried as each. */
#include <zebra.h>

#include "bgpd_ext/mcast/nlri.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/report.h"
#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"
#include "tests/fuzz/harness.h"

#define NLRI_SIZE_MAX 257

/* Reads one NLRI and writes it again. False if it is faulty, or is one that we never write. */
typedef bool recoder(struct reader *nlri, struct writer *out);

static bool recode_policy_key(struct reader *nlri, struct writer *out)
{
	struct policy_key key;

	if (read_policy_key(nlri, &key))
		return false;
	write_policy_key(out, &key);
	return true;
}

static bool recode_report_key(struct reader *nlri, struct writer *out)
{
	struct report_key key;

	if (read_report_key(nlri, &key))
		return false;
	write_report_key(out, &key);
	return true;
}

static bool recode_request_key(struct reader *nlri, struct writer *out)
{
	struct report_key key;

	if (read_request_key(nlri, &key))
		return false;
	require(key.kind != KIND_TRIAL);
	write_report_key(out, &key);
	return true;
}

static bool recode_rt_membership(struct reader *nlri, struct writer *out)
{
	char text[RT_MEMBERSHIP_TEXT_SIZE];
	struct rt_membership membership;

	if (read_rt_membership(nlri, &membership))
		return false;
	require(is_plain(rt_membership_text(&membership, text)));
	require(rt_membership_match(&membership, membership.target));
	write_rt_membership(out, &membership);
	return true;
}

static bool recode_bitmask_membership(struct reader *nlri, struct writer *out)
{
	struct bitmask_membership membership;
	char text[BITMASK_TEXT_SIZE];

	if (read_bitmask_membership(nlri, &membership))
		return false;
	require(is_plain(bitmask_membership_text(&membership, text)));
	if (membership.target.admin.kind == BITMASK_UNKNOWN)
		return false;
	write_bitmask_membership(out, &membership);
	return true;
}

static bool recode_mvpn(struct reader *nlri, struct writer *out)
{
	char text[MCAST_TEXT_SIZE];

	if (copy_mvpn_nlri(nlri, out))
		return false;
	print_mvpn_nlri(written(out), text);
	require(is_plain(text));
	return true;
}

static bool recode_mdt(struct reader *nlri, struct writer *out)
{
	char text[MCAST_TEXT_SIZE];

	if (copy_mdt_nlri(nlri, out))
		return false;
	print_mdt_nlri(written(out), text);
	require(is_plain(text));
	return true;
}

static void try_family(struct reader input, recoder *recode)
{
	uint8_t first_bytes[NLRI_SIZE_MAX], second_bytes[NLRI_SIZE_MAX];
	struct writer first = writer_of(first_bytes, sizeof(first_bytes));
	struct writer second = writer_of(second_bytes, sizeof(second_bytes));
	struct reader rest = input, again;

	if (!recode(&rest, &first))
		return;
	again = written(&first);
	require(again.left && again.left == input.left - rest.left);
	/* Only a membership's trailing bits, in its last octet, may change. */
	require(!memcmp(again.at, input.at, again.left - (recode == recode_rt_membership)));
	require(recode(&again, &second) && at_end(&again));
	require(reader_same(written(&first), written(&second)));
}

/* The same octets as an operator's text: what is accepted is printed in a form that is too. */
static void try_notations(struct reader input)
{
	char text[BITMASK_TEXT_SIZE] = {};
	struct rt_membership membership, same_membership;
	struct bitmask_target target, same_target;

	if (!read_bytes(&input, text, MIN(input.left, sizeof(text) - 1)))
		return;
	if (!bitmask_parse(text, &target)) {
		require(!bitmask_parse(bitmask_text(&target, text), &same_target));
		require(bitmask_same(&target, &same_target));
	} else if (!rt_membership_parse(text, &membership) &&
		   membership.length == RT_MEMBERSHIP_LONGEST) {
		require(!rt_membership_parse(rt_membership_text(&membership, text),
					     &same_membership));
		require(rt_membership_match(&same_membership, membership.target));
	}
}

static void try_report(struct reader input)
{
	uint8_t bytes[REPORT_SIZE_MAX];
	struct writer out = writer_of(bytes, sizeof(bytes));
	char text[TIME_TEXT_SIZE];
	struct report report, same;
	uint64_t time;

	if (read_report(input, &report) || !report.status)
		return;
	require(is_plain(reported_status_name(report.status)));
	require(time_from_text(text_time(report.time, text), &time) &&
		time <= MAX(report.time, 1U));
	write_report(&out, &report);
	require(!read_report(written(&out), &same) && same.version == report.version);
	require(!memcmp(&same.routes, &report.routes, sizeof(same.routes)));
	require(same.reason.left == MIN(report.reason.left, (size_t)REPORT_REASON_MAX));
}

void fuzz_one(struct reader input)
{
	try_family(input, recode_policy_key);
	try_family(input, recode_report_key);
	try_family(input, recode_request_key);
	try_report(input);
	try_family(input, recode_rt_membership);
	try_family(input, recode_bitmask_membership);
	try_family(input, recode_mvpn);
	try_family(input, recode_mdt);
	try_notations(input);
}

static void seed_policy_key(enum ipaddr_type_t type)
{
	struct writer out = scratch();

	write_policy_key(&out, &(struct policy_key){ 10, { .ipa_type = type } });
	seed(written(&out));
}

static void seed_report(enum report_kind kind)
{
	struct writer key = scratch(), body = scratch();

	write_report_key(&key, &(struct report_key){ kind, { 10, { .ipa_type = IPADDR_V4 } }, {} });
	write_report(&body, &(struct report){ .status = kind, .reason = reader_of_string("why") });
	seed(written(&key));
	seed(written(&body));
}

static void seed_memberships(const char *route_target, const char *bitmask)
{
	struct bitmask_membership by_mask = { .origin_as = 65000 };
	struct writer first = scratch(), second = scratch();
	struct rt_membership by_target;

	require(!rt_membership_parse(route_target, &by_target));
	require(!bitmask_parse(bitmask, &by_mask.target));
	write_rt_membership(&first, &by_target);
	write_bitmask_membership(&second, &by_mask);
	seed(written(&first));
	seed(written(&second));
	seed(reader_of_string(route_target));
	seed(reader_of_string(bitmask));
}

/* The module originates no multicast routes, so these are octets of zero in the right frame. */
static void seed_framed(struct reader header, size_t length)
{
	struct writer out = scratch();

	write_rest(&out, header);
	while (length--)
		write_u8(&out, 0);
	seed(written(&out));
}

void fuzz_seeds(void)
{
	seed_policy_key(IPADDR_V4);
	seed_policy_key(IPADDR_V6);
	seed_report(KIND_TRIAL);
	seed_report(KIND_POLICY_REPORT);
	seed_memberships("65000:1", "65000:100:0x0f");
	seed_memberships("192.0.2.1:7/75", "192.0.2.1:1:0x0100");
	seed_memberships("4200000000:1/32", "[2001:db8::1]:1:0xff");
	for (uint8_t type = 1; type <= 7; type++)
		seed_framed(reader_of((uint8_t[]){ type, 22 }, 2), 22);
	seed_framed(reader_of((uint8_t[]){ 128 }, 1), 16);
}
