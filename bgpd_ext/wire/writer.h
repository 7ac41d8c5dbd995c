// SPDX-License-Identifier: GPL-2.0-or-later
/* The bounded writer that all encoding goes through. A writer borrows its buffer. */
#ifndef EXT_WIRE_WRITER_H
#define EXT_WIRE_WRITER_H

#include "bgpd_ext/wire/reader.h"

/* The length keeps counting past the capacity, so a writer without a buffer measures. */
struct writer {
	uint8_t *bytes;
	size_t capacity;
	size_t length;
	bool field_overflow; /* something was too long for its length field */
};

static inline struct writer writer_of(void *bytes, size_t capacity)
{
	return (struct writer){ .bytes = bytes, .capacity = capacity };
}

/* Whether the buffer holds all that was written, correctly framed. */
static inline bool writer_fits(const struct writer *out)
{
	return out->length <= out->capacity && !out->field_overflow;
}

/* What was written, or nothing if it did not fit. */
static inline struct reader written(const struct writer *out)
{
	return reader_of(out->bytes, writer_fits(out) ? out->length : 0);
}

static inline void write_bytes(struct writer *out, const void *bytes, size_t length)
{
	if (length && out->length < out->capacity && length <= out->capacity - out->length)
		memcpy(out->bytes + out->length, bytes, length);
	out->length += length;
}

static inline void write_rest(struct writer *out, struct reader rest)
{
	write_bytes(out, rest.at, rest.left);
}

static inline void write_u8(struct writer *out, uint8_t value)
{
	write_bytes(out, &value, 1);
}

static inline void write_u16(struct writer *out, uint16_t value)
{
	const uint8_t b[2] = { (uint8_t)(value >> 8), (uint8_t)value };

	write_bytes(out, b, sizeof(b));
}

static inline void write_u32(struct writer *out, uint32_t value)
{
	write_u16(out, (uint16_t)(value >> 16));
	write_u16(out, (uint16_t)value);
}

static inline void write_u64(struct writer *out, uint64_t value)
{
	write_u32(out, (uint32_t)(value >> 32));
	write_u32(out, (uint32_t)value);
}

/* Leaves room for a two-octet length, and returns the mark that close_length() takes. */
static inline size_t open_length(struct writer *out)
{
	write_u16(out, 0);
	return out->length;
}

static inline void put_length(struct writer *out, size_t mark, size_t length)
{
	if (length > UINT16_MAX) {
		out->field_overflow = true;
	} else if (out->bytes && mark <= out->capacity) {
		out->bytes[mark - 2] = (uint8_t)(length >> 8);
		out->bytes[mark - 1] = (uint8_t)length;
	}
}

/* Fills in the number of octets written since the mark. */
static inline void close_length(struct writer *out, size_t mark)
{
	put_length(out, mark, out->length - mark);
}

#endif
