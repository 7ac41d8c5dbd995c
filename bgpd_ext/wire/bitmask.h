// SPDX-License-Identifier: GPL-2.0-or-later
/* Bitmask Route Targets as bytes and as text (draft-zzhang-idr-bitmask-route-target §2). */
#ifndef EXT_WIRE_BITMASK_H
#define EXT_WIRE_BITMASK_H

#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/fault.h"
#include "bgpd_ext/wire/reader.h"
#include "bgpd_ext/wire/writer.h"

#define BITMASK_MASK_MAX 255
#define BITMASK_TEXT_SIZE 576

/* The wire has a configurable code point for each known kind. */
enum bitmask_kind {
	BITMASK_AS,
	BITMASK_IPV4,
	BITMASK_IPV6,
	BITMASK_UNKNOWN, /* matches nothing and cannot be written; global[0] is its type */
};

/* Has no padding, and unused octets are zero: it can be hashed and compared as bytes. */
struct bitmask_admin {
	uint32_t kind;
	uint8_t global[16];
	uint32_t local;
};

/* Octets past the mask's length are undefined. */
struct bitmask_target {
	struct bitmask_admin admin;
	uint8_t length;
	uint8_t mask[BITMASK_MASK_MAX];
};

enum wire_fault read_bitmask_body(struct reader body, struct bitmask_target *target);
void write_bitmask_body(struct writer *out, const struct bitmask_target *target);
void write_bitmask_container(struct writer *out, enum container_form form,
			     const struct bitmask_target *target);

/* A container's body: one target as in revision -00, or several as in -01. */
enum wire_fault check_bitmask_container(struct reader body);
bool next_bitmask_target(struct container_walk *walk, struct bitmask_target *target);

bool bitmask_same(const struct bitmask_target *a, const struct bitmask_target *b);
bool bitmask_match(const struct bitmask_target *a, const struct bitmask_target *b);

/* Whether any target in a container attribute's value matches this one. */
bool bitmask_match_any(struct reader containers, const struct bitmask_target *wanted);

/* Reads GA:LA:0xMASK. Returns NULL, or a static phrase that says what is wrong. */
const char *bitmask_parse(const char *text, struct bitmask_target *target);
const char *bitmask_text(const struct bitmask_target *target, char text[BITMASK_TEXT_SIZE]);

#endif
