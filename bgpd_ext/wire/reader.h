// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The bounded reader that all parsing goes through. A reader borrows its bytes.
 *
 * The codecs in this folder need no daemon, so the unit tests and the fuzzers link them as they
 * are. Their invariants:
 * - A peer's bytes are read only through a reader, and a length field becomes a nested reader. So
 *   no length can reach past the field that holds it.
 * - Bad bytes give an enum wire_fault, and never trip an assertion, as libfrr's streams would.
 * - A writer (writer.h) never overruns. Its user asks once, at the end, whether everything fitted.
 */
#ifndef EXT_WIRE_READER_H
#define EXT_WIRE_READER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct reader {
	const uint8_t *at;
	size_t left;
};

static inline struct reader reader_of(const void *bytes, size_t length)
{
	return (struct reader){ .at = bytes, .left = length };
}

static inline bool at_end(const struct reader *reader)
{
	return reader->left == 0;
}

/* Whether both have the same bytes left. */
static inline bool reader_same(struct reader a, struct reader b)
{
	return a.left == b.left && (!a.left || !memcmp(a.at, b.at, a.left));
}

/* Each read returns false, and consumes nothing, if too few bytes are left. */
static inline bool read_nested(struct reader *reader, size_t length, struct reader *nested)
{
	if (length > reader->left)
		return false;
	*nested = reader_of(reader->at, length);
	if (length) {
		reader->at += length;
		reader->left -= length;
	}
	return true;
}

static inline bool read_bytes(struct reader *reader, void *bytes, size_t length)
{
	struct reader field;

	if (!read_nested(reader, length, &field))
		return false;
	if (length)
		memcpy(bytes, field.at, length);
	return true;
}

static inline bool read_u8(struct reader *reader, uint8_t *value)
{
	return read_bytes(reader, value, 1);
}

static inline bool read_u16(struct reader *reader, uint16_t *value)
{
	uint8_t b[2];

	if (!read_bytes(reader, b, sizeof(b)))
		return false;
	*value = (uint16_t)(b[0] << 8 | b[1]);
	return true;
}

static inline bool read_u32(struct reader *reader, uint32_t *value)
{
	uint8_t b[4];

	if (!read_bytes(reader, b, sizeof(b)))
		return false;
	*value = (uint32_t)b[0] << 24 | (uint32_t)b[1] << 16 | (uint32_t)b[2] << 8 | b[3];
	return true;
}

static inline bool read_u64(struct reader *reader, uint64_t *value)
{
	uint8_t b[8];

	if (!read_bytes(reader, b, sizeof(b)))
		return false;
	*value = 0;
	for (size_t i = 0; i < sizeof(b); i++)
		*value = *value << 8 | b[i];
	return true;
}

#endif
