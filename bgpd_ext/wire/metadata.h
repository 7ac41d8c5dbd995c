// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A policy's metadata, in a container of this project's own. docs/wire-formats.md has the bytes.
 *
 * A router that does not know the container passes it on, and applies the policy beside it. To
 * agree with such a router, no metadata is ever a fault: a malformed body counts as none.
 */
#ifndef EXT_WIRE_METADATA_H
#define EXT_WIRE_METADATA_H

#include <netinet/in.h>

#include "bgpd_ext/wire/writer.h"

#define METADATA_DESCRIPTION_MAX UINT8_MAX

/* Times are in seconds since 1970. */
struct policy_metadata {
	struct in_addr originator;
	uint64_t edited;
	uint64_t expires;	   /* 0 for never */
	struct reader description; /* borrowed, and may hold any octets */
};

/* Reads a container attribute's value. Without metadata, returns false and leaves all zero. */
bool read_metadata(struct reader containers, struct policy_metadata *metadata);

/* Writes nothing while another container has taken the code point. */
void write_metadata(struct writer *out, const struct policy_metadata *metadata);

/* Writes the rest of a container attribute's value, which is what makes a policy's version. */
void write_without_metadata(struct writer *out, struct reader containers);

#endif
