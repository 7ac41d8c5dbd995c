// SPDX-License-Identifier: GPL-2.0-or-later
/* Path attributes as bytes: split by type, checked as RFC 7606 says, and put together again. */
#ifndef EXT_WIRE_ATTRIBUTES_H
#define EXT_WIRE_ATTRIBUTES_H

#include "bgpd_ext/wire/reader.h"
#include "bgpd_ext/wire/writer.h"

enum attribute_type {
	ATTRIBUTE_ORIGIN = 1,
	ATTRIBUTE_AS_PATH = 2,
	ATTRIBUTE_NEXT_HOP = 3,
	ATTRIBUTE_MED = 4,
	ATTRIBUTE_LOCAL_PREF = 5,
	ATTRIBUTE_ATOMIC_AGGREGATE = 6,
	ATTRIBUTE_AGGREGATOR = 7,
	ATTRIBUTE_COMMUNITIES = 8,
	ATTRIBUTE_ORIGINATOR_ID = 9,
	ATTRIBUTE_CLUSTER_LIST = 10,
	ATTRIBUTE_MP_REACH = 14,
	ATTRIBUTE_MP_UNREACH = 15,
	ATTRIBUTE_EXT_COMMUNITIES = 16,
	ATTRIBUTE_AS4_PATH = 17,
	ATTRIBUTE_AS4_AGGREGATOR = 18,
	ATTRIBUTE_CONNECTOR = 20,
	ATTRIBUTE_PMSI_TUNNEL = 22,
	ATTRIBUTE_TUNNEL_ENCAPSULATION = 23,
	ATTRIBUTE_IPV6_EXT_COMMUNITIES = 25,
	ATTRIBUTE_PE_DISTINGUISHER_LABELS = 27,
	ATTRIBUTE_LARGE_COMMUNITIES = 32,
	ATTRIBUTE_BFD_DISCRIMINATOR = 38,
	ATTRIBUTE_PREFIX_SID = 40,
	ATTRIBUTE_TYPE_COUNT = 256,
};

#define FLAG_OPTIONAL 0x80
#define FLAG_TRANSITIVE 0x40
#define FLAG_PARTIAL 0x20
#define FLAG_EXTENDED_LENGTH 0x10

struct attribute {
	bool present;
	uint8_t flags;
	struct reader value;
	bool repeated; /* the value is the first of several */
};

/* Room for new values: each of the few that one step rewrites can fill a message. */
#define ATTRIBUTE_SCRATCH_SIZE ((size_t)8 * UINT16_MAX)

/*
 * Borrows the values that it was read from, and keeps those that replace them in its scratch.
 * Too large for the stack.
 */
struct attribute_set {
	struct attribute of[ATTRIBUTE_TYPE_COUNT];
	struct writer scratch;
	size_t scratch_used;
	uint8_t scratch_bytes[ATTRIBUTE_SCRATCH_SIZE];
};

bool read_attribute(struct reader *attributes, uint8_t *type, struct attribute *attribute);
void write_attribute_header(struct writer *out, uint8_t flags, uint8_t type, size_t length);

/* The first attribute of each type counts (RFC 7606 §3g). False if the framing is broken. */
bool read_attribute_set(struct reader attributes, struct attribute_set *set);
/* Writes in type order. False if a value has outgrown its length field, or the writer. */
bool write_attribute_set(struct writer *out, const struct attribute_set *set);

/* Takes what was written to the scratch since the last call. */
struct reader attribute_scratch_take(struct attribute_set *set);

/* An attribute that is there keeps its flags; a new one gets those of its type. */
void attribute_put(struct attribute_set *set, uint8_t type, struct reader value);
void attribute_put_u32(struct attribute_set *set, uint8_t type, uint32_t value);
/* As attribute_put(), but an empty list removes the attribute. */
void attribute_put_list(struct attribute_set *set, uint8_t type, struct reader value);
void attribute_remove(struct attribute_set *set, uint8_t type);

/*
 * Checks the attributes of a received announcement, removes those to be discarded or that are not
 * passed on, and widens the ASes. NULL, or a static phrase for why it is treated as a withdrawal.
 */
const char *attributes_accept(struct attribute_set *set, bool four_octet_as, bool external);

/* Sets Partial on the attributes that we do not know (RFC 4271 §5). */
void attributes_mark_partial(struct attribute_set *set);
/* Rewrites the attributes for a peer without four-octet AS numbers. */
void attributes_narrow(struct attribute_set *set);

#endif
