// SPDX-License-Identifier: GPL-2.0-or-later
/* A policy as an operator specifies it, in commands or in the policy file. Knows no daemon. */
#ifndef EXT_RPD_SOURCE_SPEC_H
#define EXT_RPD_SOURCE_SPEC_H

#include "bgpd_ext/match/rule.h"

#define SPEC_ERROR_SIZE 256
#define SPEC_PREPEND_MAX 255

/* The policy has one rule, which has one route match, and may exclude one. field_read() fills them.
 */
struct policy_spec {
	struct policy_key key;
	struct policy policy;
	uint8_t *ext_communities; /* the Node Targets, as on the wire */
	size_t node_target_count;
	uint64_t expires;  /* 0 for never */
	char *description; /* NULL if there is none */
	bool trial, advertise;

	bool matches_no_path; /* no AS path can match its expression */
	bool outlasts_edit;   /* an old version, kept since the file's new one matches no path */
	char *warning;	      /* NULL, or the first thing that is valid and probably not meant */
};

struct policy_spec *spec_new(uint32_t distinguisher);
void spec_free(struct policy_spec **spec);

/* NULL, or a static phrase if the policy lacks a prefix, an action, or the action's direction. */
const char *spec_lacks(const struct policy_spec *spec);
/* NULL, or a static phrase for why the policy cannot be sent. */
const char *spec_incomplete(const struct policy_spec *spec);

/* By key, and a policy before its trial. */
int spec_order(const struct policy_spec *a, const struct policy_spec *b);

struct reader spec_ext_communities(const struct policy_spec *spec);

#endif
