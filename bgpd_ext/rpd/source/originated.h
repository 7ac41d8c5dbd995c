// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The policies that a BGP instance originates: those of its commands, and those of its file.
 *
 * Each key has one route in the RPD family, and one trial in the family of reports. Where both
 * sources offer a policy for the same route, the first that is complete and has not expired is
 * sent.
 *
 * Invariants:
 * - The policies are borrowed. A source sets or unsets a key before it frees the key's policy.
 * - A call changes the family's table, and with it the policy store, before it returns.
 */
#ifndef EXT_RPD_SOURCE_ORIGINATED_H
#define EXT_RPD_SOURCE_ORIGINATED_H

#include "bgpd_ext/rpd/source/spec.h"

struct bgp;

enum originated_source {
	FROM_COMMANDS,
	FROM_FILE,
	ORIGINATED_SOURCE_COUNT,
};

void originated_set(struct bgp *bgp, enum originated_source source, const struct policy_spec *spec);
void originated_unset(struct bgp *bgp, enum originated_source source, const struct policy_key *key);

struct originated {
	const struct policy_spec *spec;
	enum originated_source source;
};

/* If nothing is sent for the key, the result has no spec and ORIGINATED_SOURCE_COUNT. */
struct originated originated_find(struct bgp *bgp, const struct policy_key *key, bool trial);

/*
 * Appends to a darr, in order, the policies that have expired or are incomplete, and whose
 * distinguisher is in [first, end).
 */
void originated_unsent(struct bgp *bgp, uint32_t first, uint64_t end, struct originated **unsent);

/* The octets of the policy's UPDATE. */
size_t originated_size(const struct policy_spec *spec);
/* Whether the policy fits in one UPDATE. If not, the error gives its size and the limit. */
bool originated_fits(const struct policy_spec *spec, char error[SPEC_ERROR_SIZE]);
/* Whether two policies say the same. Both must fit. */
bool originated_same(const struct policy_spec *a, const struct policy_spec *b);

/* Starts to encode every instance's policies again, with the code points now in force. */
void originated_resend(void);

/* For an instance that is being deleted, so nothing is withdrawn. */
void originated_free(struct bgp *bgp);

#endif
