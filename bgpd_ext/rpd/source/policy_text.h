// SPDX-License-Identifier: GPL-2.0-or-later
/* A policy as an operator writes it, in commands or in the policy file. Knows no daemon. */
#ifndef EXT_RPD_SOURCE_POLICY_TEXT_H
#define EXT_RPD_SOURCE_POLICY_TEXT_H

#include "bgpd_ext/match/rule.h"

#define WRITTEN_ERROR_SIZE 256
#define WRITTEN_PREPEND_MAX 255
#define WRITTEN_DESCRIPTION_MAX 255
#define NO_BOUND (-1)
#define HOST_BITS_WARNING "%s has host bits, and is taken as %pFX"

/* The policy has one rule, which has one route match. */
struct written_policy {
	struct policy_key key;
	struct policy policy;
	uint8_t *ext_communities; /* its Node Targets, as on the wire */
	size_t node_target_count;
	bool trial;	   /* it is sent as one, if at all */
	uint64_t expires;  /* 0 for never */
	char *description; /* NULL if there is none */
	char *warning; /* NULL, or the first thing that is accepted, but may not be what was meant
			*/
};

enum written_field {
	FIELD_PEER,
	FIELD_NODE_TARGET,
	FIELD_AS_PATH,
	FIELD_COMMUNITY,
	FIELD_LARGE_COMMUNITY,
	FIELD_PEER_AS,
	FIELD_PEER_PREFIX,
	FIELD_MED,     /* N, +N or -N */
	FIELD_PREPEND, /* ASes, with a space between them */
	FIELD_ADDED_COMMUNITY,
	FIELD_ADDED_LARGE_COMMUNITY,
	FIELD_ADDED_COMMUNITIES, /* all of them, with a space between them */
	FIELD_ADDED_LARGE_COMMUNITIES,
	FIELD_DESCRIPTION,
	FIELD_EXPIRES,
	FIELD_TRIAL, /* takes no text */
	FIELD_DENY,  /* takes no text, and outranks the other actions */
};

struct written_policy *written_new(uint32_t distinguisher);
void written_free(struct written_policy **written);

/*
 * Adds to a repeatable field, and replaces any other. On failure the error says what is wrong with
 * the text, and the policy is good only for written_free().
 */
bool written_add(struct written_policy *written, enum written_field field, const char *text,
		 char error[WRITTEN_ERROR_SIZE]);
bool written_add_range(struct written_policy *written, const char *prefix, int64_t ge, int64_t le,
		       char error[WRITTEN_ERROR_SIZE]);

/* NULL, or a static phrase for what it lacks. */
const char *written_incomplete(const struct written_policy *written);

struct reader written_ext_communities(const struct written_policy *written);

#endif
