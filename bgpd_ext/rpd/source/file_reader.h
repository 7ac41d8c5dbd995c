// SPDX-License-Identifier: GPL-2.0-or-later
/* The policy file's parser. Knows no daemon. */
#ifndef EXT_RPD_SOURCE_FILE_READER_H
#define EXT_RPD_SOURCE_FILE_READER_H

#include "bgpd_ext/rpd/source/policy_text.h"

#define POLICY_FILE_MAX (64U << 20)
#define POLICY_FILE_ERROR_SIZE 512

/* Owns its policies, which are complete, and in the order of policy_key_order(). */
struct policy_set {
	struct written_policy **policies;
	size_t count;
	size_t drafts; /* that the file has too, and that are left out */
};

/* On failure the set is empty, and the error names the policy and the field, or the line. */
bool policy_file_parse(struct reader content, struct policy_set *set,
		       char error[POLICY_FILE_ERROR_SIZE]);
void policy_set_clear(struct policy_set *set);

struct json_object;

/* One element of "policies", which starts on this line. NULL on failure, and for a draft,
 * which leaves the error empty. */
struct written_policy *policy_from_json(struct json_object *json, size_t line,
					char error[POLICY_FILE_ERROR_SIZE]);

#endif
