// SPDX-License-Identifier: GPL-2.0-or-later
/* The framing of the Community Container attribute (draft-ietf-idr-wide-bgp-communities). */
#ifndef EXT_WIRE_CONTAINER_H
#define EXT_WIRE_CONTAINER_H

#include "lib/prefix.h"

#include "bgpd_ext/wire/fault.h"
#include "bgpd_ext/wire/reader.h"
#include "bgpd_ext/wire/writer.h"

#define CONTAINER_WIDE 1
#define TLV_HEADER_SIZE 3

#define CONTAINER_TRANSITIVE 0x01    /* T: may leave the administrative domain */
#define CONTAINER_CONFEDERATION 0x02 /* C: may cross confederation borders */

enum wide_tlv {
	TLV_TARGETS = 1,
	TLV_EXCLUDE_TARGETS,
	TLV_PARAMETERS,
};

enum base_atom {
	ATOM_AS_LIST = 1,
	ATOM_IPV4_PREFIXES,
	ATOM_IPV6_PREFIXES,
	ATOM_INTEGERS,
	ATOM_FLOATS,
	ATOM_NEIGHBOR_CLASSES,
	ATOM_USER_CLASSES,
	ATOM_TEXT,
};

/* What lies between two speakers. */
enum border {
	BORDER_NONE,
	BORDER_CONFEDERATION,
	BORDER_DOMAIN,
};

/* The revisions of draft-ietf-idr-wide-bgp-communities differ. All of an attribute has one form. */
enum container_form {
	FORM_PLAIN, /* the length counts the body */
	FORM_WITH_HEADER,
	FORM_12, /* revision -12: the length counts the header too, and T and C change places */
};

struct container_walk {
	struct reader rest;
	enum container_form form;
	struct reader targets; /* what next_bitmask_target() has left of a container */
};

enum container_form own_container_form(void);

/* The framing of an attribute's value tells its form. If two fit, or none, ours is taken. */
struct container_walk containers_of(struct reader value);

/* The next three structs borrow the bytes that they were read from. */
struct container {
	uint16_t type;
	uint8_t flags; /* as above, in any form */
	struct reader body;
	struct reader whole; /* with the header */
};

struct wide_community {
	uint32_t value, source_as, context_as;
	struct reader tlvs;
};

/* A TLV, an atom or a sub-TLV: all are framed alike. */
struct tlv {
	uint8_t type;
	struct reader value;
};

/* Each returns false, and consumes nothing, at the end or where the framing is broken. */
bool read_container(struct container_walk *walk, struct container *container);
bool read_tlv(struct reader *tlvs, struct tlv *tlv);

bool read_wide_community(struct reader body, struct wide_community *wide);

/* Consumes one entry of a prefix list atom, and clears its trailing bits. */
bool read_prefix(struct reader *list, uint8_t family, struct prefix *prefix);

/* Checks an attribute's value, which may be empty, down to atoms and bitmask targets. */
enum wire_fault containers_check(struct reader containers);

/* Both take a checked value: whether the border stops a container; the containers that cross. */
bool containers_stopped_at(struct reader containers, enum border border);
void write_containers_crossing(struct writer *out, struct reader containers, enum border border);

/* Each writes a header, and returns the mark for close_container() or close_length(). */
size_t open_container(struct writer *out, enum container_form form, uint16_t type, uint8_t flags);
size_t open_tlv(struct writer *out, uint8_t type);
void close_container(struct writer *out, enum container_form form, size_t mark);

#endif
