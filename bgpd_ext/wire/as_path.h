// SPDX-License-Identifier: GPL-2.0-or-later
/* The value of an AS_PATH attribute. Unless a width is given, an AS takes four octets. */
#ifndef EXT_WIRE_AS_PATH_H
#define EXT_WIRE_AS_PATH_H

#include "bgpd_ext/wire/reader.h"
#include "bgpd_ext/wire/writer.h"

enum segment_type {
	SEGMENT_SET = 1,
	SEGMENT_SEQUENCE,
	SEGMENT_CONFED_SEQUENCE,
	SEGMENT_CONFED_SET,
};

/* RFC 7606 §7.2 and RFC 7607. All the other functions take a path that is valid. */
bool as_path_valid(struct reader path, size_t width);

/* For route selection: a set counts as one, and a confederation segment as none. */
unsigned int as_path_length(struct reader path);
/* The length of the confederation segments alone. */
unsigned int as_path_confederation_length(struct reader path);
/* The neighboring AS for MED comparison (RFC 4271 §9.1.2.2), or 0 if the path names none. */
uint32_t as_path_neighbor(struct reader path);
/* The last AS, or 0 in an empty path. */
uint32_t as_path_origin(struct reader path);
unsigned int as_path_occurrences(struct reader path, uint32_t as);
/* Counts only outside confederation segments. */
unsigned int as_path_outer_occurrences(struct reader path, uint32_t as);
bool as_path_has_confederation(struct reader path);
/* Whether there is an AS_SET or an AS_CONFED_SET. */
bool as_path_has_set(struct reader path);
bool as_path_starts_with(struct reader path, enum segment_type type);

void as_path_prepend(struct writer *out, struct reader path, enum segment_type type, uint32_t as);
void as_path_leave_confederation(struct writer *out, struct reader path);
/* Writes what the function returns for each AS. Zero leaves it out. */
void as_path_map(struct writer *out, struct reader path, uint32_t (*map)(uint32_t as, void *arg),
		 void *arg);

/* RFC 6793 §4.2.3: a two-octet path and its AS4_PATH, which may be empty, as one path. */
void as_path_widen(struct writer *out, struct reader path, struct reader as4_path);
/* RFC 6793 §4.2.2. Returns whether an AS had to be replaced, so that AS4_PATH is needed. */
bool as_path_narrow(struct writer *out, struct reader path);

/* As bgpd prints a path, cut short if need be. Returns the buffer. */
#define AS_PATH_TEXT_SIZE 4096
const char *as_path_text(struct reader path, char text[AS_PATH_TEXT_SIZE]);

#define AS_TRANSITION 23456

#endif
