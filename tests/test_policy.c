// SPDX-License-Identifier: GPL-2.0-or-later
/* RPD policies and their NLRI against literal bytes. */
#include <zebra.h>

#include "lib/printfrr.h"

#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "tests/support.h"

#define SET "80000018 0000fde9 0000fde9 "
#define DENY "80000019 0000fde9 0000fde9 "
#define RANGE "0c 0008 00 0a010100 18 00 00 "
#define ROUTE "09 000b " RANGE
#define TARGETS "01 000e " ROUTE
#define MED_160 "03 0008 0a 0005 00 000000a0 "

#define EXAMPLE "0001 00 00 0028 " SET "01 000e 09 000b 0c 0008 30 0a010100 18 1a 1e " MED_160

/* Two rules, with every kind of atom and sub-TLV between them. */
#define EVERYTHING                                                                                 \
	"0001 00 00 0098 " SET "01 0057 09 0039"                                                   \
	"  0c 0008 10 0a000000 08 18 00"                                                           \
	"  0d 0014 20 20010db8000000000000000000000000 20 00 30"                                   \
	"  0e 0008 5e36353030305f2e"                                                               \
	"  0f 0009 00 fde80007 ffffff01"                                                           \
	"  01 0008 0000fdea ffffffff  02 0004 18 c00002  03 0006 28 20010db801"                    \
	"02 0012 " ROUTE "02 0001 00"                                                              \
	"03 001a 0a 0005 01 0000000a  0b 000f 0000fde9 02 fa56ea00 01 0000fde9 00"                 \
	"0001 00 00 001d " DENY TARGETS

static struct reader wide(const char *body)
{
	struct writer out = scratch();

	write_rest(&out, hex("0001 00 00"));
	write_u16(&out, (uint16_t)hex(body).left);
	write_rest(&out, hex(body));
	return written(&out);
}

/* A deny whose one RouteAttr atom has these sub-TLVs. */
static struct reader route_atom(const char *sub_tlvs)
{
	size_t length = hex(sub_tlvs).left;
	char body[4096];

	snprintf(body, sizeof(body), DENY "01 %04zx 09 %04zx %s", length + 3, length, sub_tlvs);
	return wide(body);
}

static enum wire_fault fault_of(struct reader containers)
{
	struct policy policy;
	enum wire_fault fault = read_policy(containers, &policy);

	if (fault)
		assert_null(policy.rules);
	policy_clear(&policy);
	return fault;
}

static void assert_range(const struct prefix_range *range, const char *expected)
{
	char text[80];

	snprintfrr(text, sizeof(text), "%pFX %u-%u", &range->prefix, range->shortest,
		   range->longest);
	assert_string_equal(text, expected);
}

static void a_policy_is_written_as_the_reference_bytes(void **state)
{
	struct prefix_range range = { prefix_of("10.1.1.0/24"), RANGE_GE_LE, 26, 30 };
	struct route_match match = { .ranges = &range, .range_count = 1 };
	struct med_change med = { MED_SET, 160 };
	struct policy_rule rule = { .targets = { .routes = &match, .route_count = 1 },
				    .med_changes = &med,
				    .med_change_count = 1 };
	struct policy policy = { .rules = &rule, .rule_count = 1 };
	struct writer out = scratch(), measure = writer_of(NULL, 0),
		      tight = writer_of(out.bytes, 45);

	write_policy(&out, &policy, 65001);
	assert_bytes(written(&out), EXAMPLE);
	write_policy(&measure, &policy, 65001);
	assert_int_equal(measure.length, 46);
	out.bytes[45] = 0x55;
	write_policy(&tight, &policy, 65001);
	assert_false(writer_fits(&tight));
	assert_int_equal(out.bytes[45], 0x55);
}

static void every_field_is_read_and_written_back(void **state)
{
	struct prefix ipv4 = prefix_of("192.0.2.0/24"), ipv6 = prefix_of("2001:db8:100::/40");
	struct writer out = scratch();
	const struct policy_rule *rule;
	const struct route_match *match;
	struct policy policy;

	assert_int_equal(read_policy(hex(EVERYTHING), &policy), FAULT_NONE);
	assert_null(policy.unsupported);
	assert_int_equal(policy.rule_count, 2);
	rule = &policy.rules[0];
	match = &rule->targets.routes[0];
	assert_false(rule->deny);
	assert_range(&match->ranges[0], "10.0.0.0/8 24-32");
	assert_range(&match->ranges[1], "2001:db8::/32 32-48");
	assert_string_equal(match->expression, "^65000_.");
	assert_int_equal(match->communities[1], 0xffffff01);
	assert_int_equal(rule->targets.peer_ases[0], 65002);
	assert_true(prefix_same(&rule->targets.peer_prefixes[0], &ipv4));
	assert_true(prefix_same(&rule->targets.peer_prefixes[1], &ipv6));
	assert_range(&rule->excluded.routes[0].ranges[0], "10.1.1.0/24 24-24");
	assert_int_equal(rule->med_changes[0].op, MED_ADD);
	assert_int_equal(rule->prepends[1].as, 4200000000);
	assert_int_equal(rule->prepends[0].count, 2);
	assert_true(policy.rules[1].deny);

	write_policy(&out, &policy, 65001);
	assert_bytes(written(&out), EVERYTHING);
	policy_clear(&policy);
}

static void bounds_resolve_by_the_m_type(void **state)
{
	static const char *const cases[][2] = {
		{ "0c 0008 00 0a010100 18 05 63", "10.1.1.0/24 24-24" },
		{ "0c 0008 10 0a010100 18 1c 01", "10.1.1.0/24 28-32" },
		{ "0c 0008 10 0a010100 18 00 00", "10.1.1.0/24 24-32" },
		{ "0c 0008 20 0a010100 18 ff 1a", "10.1.1.0/24 24-26" },
		{ "0c 0008 20 0a010100 18 00 00", "10.1.1.0/24 24-32" },
		{ "0c 0008 3f 0a0101ff 18 00 1e", "10.1.1.0/24 24-30" },
		{ "0d 0014 30 20010db8000000000000000000000001 20 30 00", "2001:db8::/32 48-128" },
	};
	struct policy policy;

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_int_equal(read_policy(route_atom(cases[i][0]), &policy), FAULT_NONE);
		assert_range(&policy.rules[0].targets.routes[0].ranges[0], cases[i][1]);
		policy_clear(&policy);
	}
}

static void an_upper_bound_of_zero_is_written_as_an_exact_match(void **state)
{
	struct prefix_range range = { prefix_of("0.0.0.0/0"), RANGE_LE, 0, 0 };
	struct route_match match = { .ranges = &range, .range_count = 1 };
	struct policy_rule rule = { .deny = true,
				    .targets = { .routes = &match, .route_count = 1 } };
	struct writer out = scratch();

	write_policy(&out, &(struct policy){ .rules = &rule, .rule_count = 1 }, 65001);
	assert_bytes(written(&out),
		     "0001 00 00 001d " DENY "01 000e 09 000b 0c 0008 00 00000000 00 00 00");
}

static void repeated_lists_add_up(void **state)
{
	struct policy policy;

	assert_int_equal(read_policy(route_atom(RANGE "0f 0005 00 00000001 " RANGE
						      "0f 0005 00 00000002"),
				     &policy),
			 FAULT_NONE);
	assert_int_equal(policy.rules[0].targets.routes[0].range_count, 2);
	assert_int_equal(policy.rules[0].targets.routes[0].community_count, 2);
	policy_clear(&policy);
}

static void a_bad_route_atom_names_its_fault(void **state)
{
	static const struct {
		const char *sub_tlvs;
		enum wire_fault fault;
	} cases[] = {
		{ "", FAULT_NO_RANGE },
		{ "0c 0000", FAULT_NO_RANGE },
		{ "0f 0005 00 00000001", FAULT_NO_RANGE },
		{ RANGE "0e", FAULT_SUB_TLV_LENGTH },
		{ RANGE "63 0002 00", FAULT_SUB_TLV_LENGTH },
		{ "0c 0007 00 0a010100 18 00", FAULT_RANGE_LIST_LENGTH },
		{ "0d 0008 00 0a010100 18 00 00", FAULT_RANGE_LIST_LENGTH },
		{ "0c 0008 40 0a010100 18 00 00", FAULT_RANGE_TYPE },
		{ "0c 0008 00 0a010100 21 00 00", FAULT_RANGE_TOO_LONG },
		{ "0c 0008 10 0a010100 18 21 00", FAULT_RANGE_TOO_LONG },
		{ "0c 0008 20 0a010100 18 00 21", FAULT_RANGE_TOO_LONG },
		{ "0d 0014 00 20010db8000000000000000000000000 81 00 00", FAULT_RANGE_TOO_LONG },
		{ "0c 0008 10 0a010100 18 17 00", FAULT_RANGE_BOUND },
		{ "0c 0008 20 0a010100 18 00 17", FAULT_RANGE_BOUND },
		{ "0c 0008 30 0a010100 18 1e 1a", FAULT_RANGE_ORDER },
		{ RANGE "0e 0001 28", FAULT_EXPRESSION_SYNTAX },
		{ RANGE "0e 0002 3100", FAULT_EXPRESSION_SYNTAX },
		{ RANGE "0e 0001 31 0e 0001 28", FAULT_EXPRESSION_SYNTAX },
		{ RANGE "0f 0000", FAULT_COMMUNITY_LIST_LENGTH },
		{ RANGE "0f 0004 fde80007", FAULT_COMMUNITY_LIST_LENGTH },
	};

	for (size_t i = 0; i < array_size(cases); i++)
		assert_int_equal(fault_of(route_atom(cases[i].sub_tlvs)), cases[i].fault);
}

static void an_expression_may_have_1024_octets(void **state)
{
	for (size_t length = 1024; length <= 1025; length++) {
		char text[2200];
		int start = snprintf(text, sizeof(text), RANGE "0e %04zx ", length);

		memset(&text[start], '3', 2 * length);
		text[start + 2 * length] = '\0';
		assert_int_equal(fault_of(route_atom(text)),
				 length == 1024 ? FAULT_NONE : FAULT_EXPRESSION_LENGTH);
	}
}

static void a_bad_wide_community_names_its_fault(void **state)
{
	static const struct {
		const char *body;
		enum wire_fault fault;
	} cases[] = {
		{ "80000018 0000fde9 0000fd", FAULT_WIDE_LENGTH },
		{ SET TARGETS "03 0009 0a 0005 00 000000a0", FAULT_TLV_LENGTH },
		{ SET TARGETS "03 0008 0a 0006 00 000000a0", FAULT_ATOM_LENGTH },
		{ "00000007 0000fde9 0000fde9 01 0002 0100", FAULT_ATOM_LENGTH },
		{ SET TARGETS TARGETS MED_160, FAULT_TLV_REPEATED },
		{ SET MED_160, FAULT_NO_ROUTE_ATOM },
		{ DENY "01 0007 01 0004 0000fdea", FAULT_NO_ROUTE_ATOM },
		{ DENY "02 000e " ROUTE, FAULT_NO_ROUTE_ATOM },
		{ DENY TARGETS "02 0003 09 0000", FAULT_NO_RANGE },
		{ SET TARGETS, FAULT_NO_ACTION },
		{ SET TARGETS "03 0003 0b 0000", FAULT_NO_ACTION },
		{ SET TARGETS "03 0007 0a 0004 000000a0", FAULT_MED_LENGTH },
		{ SET TARGETS "03 0009 0a 0006 00 000000a0 00", FAULT_MED_LENGTH },
		{ SET TARGETS "03 0008 0a 0005 03 000000a0", FAULT_MED_OPERATION },
		{ SET TARGETS "03 0007 0b 0004 0000fde9", FAULT_PREPEND_LENGTH },
		{ DENY "01 0014 " ROUTE "01 0003 00fdea", FAULT_AS_LIST_LENGTH },
		{ DENY "01 0014 " ROUTE "02 0003 18 c000", FAULT_PREFIX_LIST },
		{ DENY "01 0017 " ROUTE "02 0006 21 c000020100", FAULT_PREFIX_LIST },
		{ SET TARGETS "03 000b 63 0000 0a 0005 03 000000a0", FAULT_MED_OPERATION },
	};

	for (size_t i = 0; i < array_size(cases); i++)
		assert_int_equal(fault_of(wide(cases[i].body)), cases[i].fault);
}

static void a_policy_cut_anywhere_is_a_fault(void **state)
{
	struct reader whole = hex(EXAMPLE);

	for (size_t length = 1; length < whole.left; length++)
		assert_int_not_equal(fault_of(reader_of(whole.at, length)), FAULT_NONE);
}

static void what_is_not_understood_is_unsupported(void **state)
{
	const struct {
		struct reader containers;
		const char *why;
	} cases[] = {
		{ hex(""), "no wide community" },
		{ hex("0063 00 00 0001 ff"), "no wide community" },
		{ hex(EXAMPLE "0001 00 00 000c 00000007 0000fde9 0000fde9"),
		  "an unknown community value" },
		{ wide(DENY TARGETS "04 0001 ff"), "an unknown TLV" },
		{ wide(DENY "01 0011 " ROUTE "63 0000"), "an unknown atom among the targets" },
		{ wide(DENY TARGETS "02 0003 63 0000"), "an unknown atom among the targets" },
		{ wide(SET TARGETS "03 0003 63 0000"), "an unknown atom among the parameters" },
		{ wide(SET TARGETS "03 0008 0b 0005 00000000 01"), "a prepend of AS 0" },
		{ route_atom(RANGE "63 0001 00"), "an unknown sub-TLV in a RouteAttr atom" },
		{ route_atom(RANGE "0e 0001 31 0e 0001 32"),
		  "two expressions in one RouteAttr atom" },
	};
	struct policy policy;

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_int_equal(read_policy(cases[i].containers, &policy), FAULT_NONE);
		assert_non_null(policy.unsupported);
		assert_string_equal(policy.unsupported, cases[i].why);
		policy_clear(&policy);
	}
}

static void other_containers_beside_a_policy_do_not_matter(void **state)
{
	struct policy policy;

	assert_int_equal(read_policy(hex("0063 01 00 0001 ff " EXAMPLE), &policy), FAULT_NONE);
	assert_null(policy.unsupported);
	assert_int_equal(policy.rule_count, 1);
	policy_clear(&policy);
}

static void the_codec_follows_the_code_points(void **state)
{
	struct writer out = scratch();
	struct policy policy;

	assert_int_equal(read_policy(hex(EXAMPLE), &policy), FAULT_NONE);
	code_points.value[CODE_RPD_SET] = 7;
	code_points.value[CODE_ATOM_ROUTE] = 0x21;
	code_points.value[CODE_MATCH_IPV4] = 0x22;
	code_points.value[CODE_ATOM_MED] = 0x23;
	code_points.length_includes_header = true;
	write_policy(&out, &policy, 65001);
	policy_clear(&policy);
	assert_bytes(written(&out),
		     "0001 00 00 002e 00000007 0000fde9 0000fde9"
		     "01 000e 21 000b 22 0008 30 0a010100 18 1a 1e 03 0008 23 0005 00 000000a0");
	assert_int_equal(read_policy(written(&out), &policy), FAULT_NONE);
	assert_null(policy.unsupported);
	policy_clear(&policy);
}

static void a_policy_beyond_a_length_field_does_not_fit(void **state)
{
	static uint32_t communities[16400];
	struct route_match match = { .communities = communities,
				     .community_count = array_size(communities) };
	struct policy_rule rule = { .deny = true,
				    .targets = { .routes = &match, .route_count = 1 } };
	struct writer out = scratch();

	write_policy(&out, &(struct policy){ .rules = &rule, .rule_count = 1 }, 65001);
	assert_in_range(out.length, UINT16_MAX, out.capacity);
	assert_false(writer_fits(&out));
}

static void keys_of_both_families_are_read_and_written(void **state)
{
	const char *both =
		"09 01 0000000a c0000201  15 01 ffffffff 20010db8000000000000000000000001";
	struct ipaddr ipv4 = address_of("192.0.2.1"), ipv6 = address_of("2001:db8::1");
	struct reader nlri = hex(both);
	struct writer out = scratch();
	struct policy_key key;

	assert_int_equal(read_policy_key(&nlri, &key), FAULT_NONE);
	assert_int_equal(key.distinguisher, 10);
	assert_int_equal(ipaddr_cmp(&key.peer, &ipv4), 0);
	write_policy_key(&out, &key);
	assert_int_equal(read_policy_key(&nlri, &key), FAULT_NONE);
	assert_int_equal(ipaddr_cmp(&key.peer, &ipv6), 0);
	write_policy_key(&out, &key);
	assert_true(at_end(&nlri));
	assert_bytes(written(&out), both);
}

static void a_bad_key_names_its_fault(void **state)
{
	static const struct {
		const char *nlri;
		enum wire_fault fault;
	} cases[] = {
		{ "", FAULT_NLRI_TRUNCATED },
		{ "09 01 0000000a c00002", FAULT_NLRI_TRUNCATED },
		{ "08 01 0000000a c00002", FAULT_POLICY_NLRI_LENGTH },
		{ "48 01 0000000a c0000201", FAULT_POLICY_NLRI_LENGTH },
		{ "09 02 0000000a c0000201", FAULT_POLICY_TYPE },
		{ "09 01 0000000a e0000005", FAULT_PEER_ADDRESS },
		{ "09 01 0000000a ffffffff", FAULT_PEER_ADDRESS },
		{ "15 01 0000000a ff020000000000000000000000000001", FAULT_PEER_ADDRESS },
	};
	struct policy_key key;

	for (size_t i = 0; i < array_size(cases); i++) {
		struct reader nlri = hex(cases[i].nlri);

		assert_int_equal(read_policy_key(&nlri, &key), cases[i].fault);
	}
}

static void every_fault_has_words(void **state)
{
	for (enum wire_fault fault = FAULT_NONE; fault < FAULT_COUNT; fault++)
		assert_non_null(wire_fault_text(fault));
}

static enum wire_fault fault_of_extension(const char *atom)
{
	char body[256];

	snprintf(body, sizeof(body), "52504419 0000fde9 0000fde9 01 %04zx " ROUTE "%s",
		 hex(ROUTE).left + hex(atom).left, atom);
	return fault_of(wide(body));
}

static void broken_extensions_are_faults(void **state)
{
	assert_int_equal(fault_of_extension("d7 0001 01 d8 0001 72 db 0001 02"), FAULT_NONE);
	assert_int_equal(fault_of_extension("d7 0000"), FAULT_CHOICE_LENGTH);
	assert_int_equal(fault_of_extension("db 0002 0101"), FAULT_CHOICE_LENGTH);
	assert_int_equal(fault_of_extension("d8 0000"), FAULT_NAME);
	assert_int_equal(fault_of_extension("d9 0002 6100"), FAULT_NAME);
	/* A released router takes a back-reference in the draft's sub-TLV for a fault too. */
	assert_int_equal(fault_of(route_atom(RANGE "0e 0005 2831295c31")), FAULT_EXPRESSION_SYNTAX);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(broken_extensions_are_faults),
		TEST(a_policy_is_written_as_the_reference_bytes),
		TEST(every_field_is_read_and_written_back),
		TEST(bounds_resolve_by_the_m_type),
		TEST(an_upper_bound_of_zero_is_written_as_an_exact_match),
		TEST(repeated_lists_add_up),
		TEST(a_bad_route_atom_names_its_fault),
		TEST(an_expression_may_have_1024_octets),
		TEST(a_bad_wide_community_names_its_fault),
		TEST(a_policy_cut_anywhere_is_a_fault),
		TEST(what_is_not_understood_is_unsupported),
		TEST(other_containers_beside_a_policy_do_not_matter),
		TEST(the_codec_follows_the_code_points),
		TEST(a_policy_beyond_a_length_field_does_not_fit),
		TEST(keys_of_both_families_are_read_and_written),
		TEST(a_bad_key_names_its_fault),
		TEST(every_fault_has_words),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
