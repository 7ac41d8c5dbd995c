// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies that a BGP instance has read from its policy file. */
#ifndef EXT_RPD_SOURCE_FILE_POLICIES_H
#define EXT_RPD_SOURCE_FILE_POLICIES_H

#include "bgpd_ext/rpd/source/file_reader.h"

struct bgp;

/* The caller clears the set, which on failure is empty. */
bool filed_read(const char *path, struct policy_set *set, char error[POLICY_FILE_ERROR_SIZE]);

/* Replaces the instance's policies with the file's, and returns them. On failure nothing changes.
 */
const struct policy_set *filed_load(struct bgp *bgp, const char *path,
				    char error[POLICY_FILE_ERROR_SIZE]);
void filed_withdraw(struct bgp *bgp);
bool filed_is_loaded(const struct bgp *bgp);

/* By a configured policy with the same key. */
bool filed_is_outranked(struct bgp *bgp, const struct policy_key *key);

enum filed_change {
	FILED_ADD,
	FILED_CHANGE,
	FILED_WITHDRAW,
	FILED_CHANGE_COUNT,
};

typedef void filed_visitor(const struct policy_key *key, enum filed_change change, void *arg);

/* Visits what would differ if the set replaced the instance's policies. */
void filed_compare(const struct bgp *bgp, const struct policy_set *set, filed_visitor *visit,
		   void *arg);

/* For an instance that is being deleted, so nothing is withdrawn. */
void filed_forget(struct bgp *bgp);

#endif
