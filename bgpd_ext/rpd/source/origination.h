// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies that this router originates. */
#ifndef EXT_RPD_SOURCE_ORIGINATION_H
#define EXT_RPD_SOURCE_ORIGINATION_H

#include "bgpd_ext/rpd/source/policy_text.h"

struct bgp;

/* Where both have a policy with one key, or both a trial, the first that has not expired is sent.
 */
enum own_source {
	OWN_CONFIGURED,
	OWN_FILED,
	OWN_SOURCE_COUNT,
};

/* Borrows the policy, until another is set for its key or it is unset. */
void own_policy_set(struct bgp *bgp, enum own_source source, const struct written_policy *policy);
void own_policy_unset(struct bgp *bgp, enum own_source source, const struct policy_key *key);

struct own_policy {
	const struct written_policy *written;
	enum own_source source;
};

/* If nothing is sent for the key, it has no written policy and OWN_SOURCE_COUNT. */
struct own_policy own_policy_sent(struct bgp *bgp, const struct policy_key *key, bool trial);

/* Appends to a darr, in order, the expired policies whose distinguisher is in [first, end). */
void own_policies_expired(struct bgp *bgp, uint32_t first, uint64_t end,
			  struct own_policy **expired);

/* Whether it fits in one UPDATE. If not, the error gives its size and the limit. */
bool own_policy_fits(const struct written_policy *policy, char error[WRITTEN_ERROR_SIZE]);

/* Whether they say the same. Each must fit. */
bool own_policies_same(const struct written_policy *a, const struct written_policy *b);

/* Encodes all of them again, with the code points now in force. */
void own_policies_resend(void);

/* For an instance that is being deleted, or with NULL for all, so nothing is withdrawn. */
void own_policies_forget(struct bgp *bgp);

#endif
