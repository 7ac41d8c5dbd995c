// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies that this router originates. */
#ifndef EXT_RPD_SOURCE_ORIGINATION_H
#define EXT_RPD_SOURCE_ORIGINATION_H

#include "bgpd_ext/rpd/source/policy_text.h"

struct bgp;

/* Where both have a policy with one key, the first is sent. */
enum own_source {
	OWN_CONFIGURED,
	OWN_FILED,
	OWN_SOURCE_COUNT,
};

/* Borrows the policy, until another is set for its key or it is unset. */
void own_policy_set(struct bgp *bgp, enum own_source source, const struct written_policy *policy);
void own_policy_unset(struct bgp *bgp, enum own_source source, const struct policy_key *key);

/* The source of what is sent for this key; OWN_SOURCE_COUNT if nothing is. */
enum own_source own_policy_source(struct bgp *bgp, const struct policy_key *key);

/* Whether it fits in one UPDATE. If not, the error gives its size and the limit. */
bool own_policy_fits(const struct written_policy *policy, char error[WRITTEN_ERROR_SIZE]);

/* Whether peers would be sent the same. Each must fit. */
bool own_policies_same(const struct written_policy *a, const struct written_policy *b);

/* Encodes all of them again, with the code points now in force. */
void own_policies_resend(void);

/* For an instance that is being deleted, so nothing is withdrawn. */
void own_policies_forget(struct bgp *bgp);

#endif
