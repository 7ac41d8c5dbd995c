// SPDX-License-Identifier: GPL-2.0-or-later
/* The policy file's parser. Knows no daemon. */
#ifndef EXT_RPD_SOURCE_FILE_READER_H
#define EXT_RPD_SOURCE_FILE_READER_H

#include "bgpd_ext/rpd/source/spec.h"

#define POLICY_FILE_MAX (64U << 20)
#define FILE_ERROR_SIZE 512

struct policy_set {
	/* A darr of owned policies, each with a prefix and an action, in spec_order(). */
	struct policy_spec **policies;
	size_t drafts; /* the number of policies that the file marks as drafts, which are left out
			*/
};

/* On failure the set is empty, and the error names the policy and the field, or the line. */
bool file_reader_parse(struct reader content, struct policy_set *set, char error[FILE_ERROR_SIZE]);
void file_reader_clear(struct policy_set *set);

struct json_object;

/*
 * Reads one element of "policies", which starts on this line. Returns NULL on failure, and for a
 * draft, which leaves the error empty.
 */
struct policy_spec *file_fields_read(struct json_object *json, size_t line,
				     char error[FILE_ERROR_SIZE]);

#endif
