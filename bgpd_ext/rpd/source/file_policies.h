// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies that a BGP instance has read from its policy file. */
#ifndef EXT_RPD_SOURCE_FILE_POLICIES_H
#define EXT_RPD_SOURCE_FILE_POLICIES_H

#include "bgpd_ext/rpd/source/file_reader.h"

struct bgp;

struct filed_counts {
	size_t policies;
	size_t outranked; /* by a configured policy with the same key */
};

/* Replaces the instance's policies with the file's. On failure nothing changes. */
bool filed_load(struct bgp *bgp, const char *path, struct filed_counts *counts,
		char error[POLICY_FILE_ERROR_SIZE]);
void filed_withdraw(struct bgp *bgp);

/* For an instance that is being deleted, so nothing is withdrawn. */
void filed_forget(struct bgp *bgp);

#endif
