// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The policies that a BGP instance has read from its policy file.
 *
 * A change has two steps, so that it can be part of an edit: reading or dropping the file stages a
 * set of policies, and file_policies_commit() puts that set in force.
 */
#ifndef EXT_RPD_SOURCE_FILE_POLICIES_H
#define EXT_RPD_SOURCE_FILE_POLICIES_H

#include "bgpd_ext/rpd/source/file_reader.h"

struct bgp;

/* Reads and checks a file. The caller clears the set, which on failure is empty. */
bool file_policies_read(const char *path, struct policy_set *set, char error[FILE_ERROR_SIZE]);

/* Returns the staged set, which lasts until the commit. On failure nothing is staged. */
const struct policy_set *file_policies_stage(struct bgp *bgp, const char *path,
					     char error[FILE_ERROR_SIZE]);
void file_policies_stage_removal(struct bgp *bgp);
void file_policies_commit(struct bgp *bgp);

bool file_policies_are_loaded(const struct bgp *bgp);
/* Whether a file is configured, and none has loaded yet. */
bool file_policies_are_missing(const struct bgp *bgp);

/* Whether a configured policy has the same key, and is sent in its place. */
bool file_policy_is_outranked(struct bgp *bgp, const struct policy_spec *spec);

enum file_change {
	FILE_ADD,
	FILE_CHANGE,
	FILE_WITHDRAW,
	FILE_CHANGE_COUNT,
};

typedef void file_change_visitor(const struct policy_spec *spec, enum file_change change,
				 void *arg);

/* Visits what would differ if the set replaced the file's. Whatever stops acting is withdrawn. */
void file_policies_compare(const struct bgp *bgp, const struct policy_set *set,
			   file_change_visitor *visit, void *arg);

/* For an instance that is being deleted, so nothing is withdrawn. */
void file_policies_free(struct bgp *bgp);

#endif
