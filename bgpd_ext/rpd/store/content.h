// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The content of a policy, which is its container attribute without the metadata, interned.
 *
 * The decoded form is several times the size of the bytes, and a reflector needs none. So it exists
 * only while the content is open.
 */
#ifndef EXT_RPD_STORE_CONTENT_H
#define EXT_RPD_STORE_CONTENT_H

#include "lib/typesafe.h"

#include "bgpd_ext/wire/policy.h"

PREDECL_HASH(contents);

/* Equal bytes that were read with equal code points give the same object. */
struct content {
	struct contents_item item;
	uint64_t code_points; /* a fingerprint */
	struct reader containers;
	size_t references, readers;

	const char *unsupported; /* NULL, or a static phrase for why the policy cannot act */
	size_t range_count;
	char *vrf; /* NULL if it names none */
	bool too_costly, matches_no_path;
	struct policy decoded;
};

/* Copies the bytes. New content is left decoded, until content_drop_decoded(). */
struct content *content_intern(struct reader containers);
void content_unintern(struct content **reference);

/* The policy lasts until the matching content_close(), and keeps a reference until then. */
const struct policy *content_open(struct content *content);
void content_close(struct content *content);

/* Frees the decoded form, unless the content is open. */
void content_drop_decoded(struct content *content);

#endif
