// SPDX-License-Identifier: GPL-2.0-or-later
/* Fuzzes the policy file. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/rpd/source/file_reader.h"
#include "bgpd_ext/wire/text.h"
#include "tests/fuzz/harness.h"

#define LOCAL_AS 65000

void fuzz_seeds(void)
{
	static const char *const files[] = {
		"{\"policies\": []}",
		"{\"policies\": [{\"distinguisher\": 5, \"vrf\": \"red\", \"direction\": \"both\","
		"\"match\": {\"prefixes\": [{\"prefix\": \"::/0\", \"le\": 48}], \"as-path\": \"(1)\\\\1\","
		"\"peer-groups\": [\"g\"], \"peer-interfaces\": [\"e\"], \"peer-type\": \"external\"},"
		"\"exclude\": {\"prefixes\": [{\"prefix\": \"::/0\"}], \"communities\": [\"1:1\"],"
		"\"peer-as\": [1], \"peer-groups\": [\"h\"]}, \"set\": {\"local-preference\": \"-5\"}}]}",
		"{\"policies\": [{\"distinguisher\": 20, \"deny\": true, \"peer\": \"fd00::1\","
		"\"match\": {\"prefixes\": [{\"prefix\": \"2001:db8::/32\"}]}},\r\n"
		"{\"distinguisher\": 1, \"set\": {\"med\": 5},"
		"\"match\": {\"prefixes\": [{\"prefix\": \"0.0.0.0/0\", \"le\": 8}]}}]}",
		"\xEF\xBB\xBF{\"policies\": [{\"distinguisher\": 10, \"peer\": \"192.0.2.1\","
		"\"node-targets\": [\"10.0.0.1\"], \"match\": {\"prefixes\": ["
		"{\"prefix\": \"203.0.113.0/24\", \"ge\": 25, \"le\": 28}], \"as-path\": \"^65000\","
		"\"communities\": [\"65000:7\"], \"peer-as\": [65002],"
		"\"peer-prefixes\": [\"192.0.2.0/24\"]},"
		"\"set\": {\"med\": \"+10\", \"prepend\": [65000, 65000]}}]}",
	};
	struct writer utf16 = scratch();

	for (size_t i = 0; i < array_size(files); i++)
		seed(reader_of_string(files[i]));
	write_u16(&utf16, 0xFEFF);
	for (const char *at = files[1]; *at; at++)
		write_u16(&utf16, (uint8_t)*at);
	seed(written(&utf16));
}

/* A policy that the file accepts is one that the next router understands, as it was meant. */
static void try_sending(const struct policy_spec *policy, struct writer first, struct writer second)
{
	struct policy_key key;
	struct policy received;
	struct reader sent;

	require(!spec_lacks(policy));
	write_policy_key(&first, &policy->key);
	write_policy(&first, &policy->policy, LOCAL_AS);
	sent = written(&first);
	require(!read_policy_key(&sent, &key) && policy_key_order(&key, &policy->key) == 0);
	require(!read_policy(sent, &received) && !received.unsupported);
	write_policy(&second, &received, LOCAL_AS);
	require(reader_same(written(&second), sent));
	policy_clear(&received);
}

void fuzz_one(struct reader input)
{
	const struct writer first = scratch(), second = scratch();
	char error[FILE_ERROR_SIZE] = "";
	struct policy_set set;

	if (!file_reader_parse(input, &set, error)) {
		require(!darr_len(set.policies) && error[0] && is_plain(error));
		return;
	}
	for (size_t i = 0; i < darr_len(set.policies); i++) {
		require(!i ||
			policy_key_order(&set.policies[i - 1]->key, &set.policies[i]->key) < 0);
		try_sending(set.policies[i], first, second);
	}
	file_reader_clear(&set);
}
