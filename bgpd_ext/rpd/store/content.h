// SPDX-License-Identifier: GPL-2.0-or-later
/* What a policy says, shared by all those that say the same. */
#ifndef EXT_RPD_STORE_SHARED_CONTENT_H
#define EXT_RPD_STORE_SHARED_CONTENT_H

#include "lib/typesafe.h"

#include "bgpd_ext/wire/policy.h"

PREDECL_HASH(bodies);

/* Two are the same object exactly if the same bytes were read with the same code points. */
struct body {
	struct bodies_item item;
	uint64_t code_points; /* a fingerprint */
	struct reader containers;
	size_t holders, readers;

	const char *unsupported; /* NULL, or a static phrase that says why it cannot act */
	size_t range_count;
	bool too_costly;
	struct policy policy; /* several times the size of its bytes, so empty without a reader */
};

/* Copies the value of a container attribute. */
struct body *body_hold(struct reader containers);
void body_drop(struct body **held);

/* The policy lasts until the matching body_close(), and holds the body until then. */
const struct policy *body_open(struct body *body);
void body_close(struct body *body);

/* Frees the policy that body_hold() has read, if nobody has opened it since. */
void body_rest(struct body *body);

size_t policy_range_count(const struct policy *policy);

#endif
