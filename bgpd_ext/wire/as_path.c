// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads and rewrites the value of an AS_PATH attribute. */
#include <zebra.h>

#include "lib/printfrr.h"

#include "bgpd_ext/wire/as_path.h"

struct segment {
	uint8_t type, count;
	struct reader ases;
};

static bool read_segment(struct reader *path, size_t width, struct segment *segment)
{
	return read_u8(path, &segment->type) && read_u8(path, &segment->count) &&
	       read_nested(path, segment->count * width, &segment->ases);
}

static bool read_as(struct reader *ases, size_t width, uint32_t *as)
{
	uint16_t narrow;

	if (width == 4)
		return read_u32(ases, as);
	if (!read_u16(ases, &narrow))
		return false;
	*as = narrow;
	return true;
}

static bool has_known_type(const struct segment *segment)
{
	return segment->type >= SEGMENT_SET && segment->type <= SEGMENT_CONFED_SET;
}

static bool in_confederation(const struct segment *segment)
{
	return segment->type == SEGMENT_CONFED_SEQUENCE || segment->type == SEGMENT_CONFED_SET;
}

static unsigned int segment_length(const struct segment *segment)
{
	if (in_confederation(segment))
		return 0;
	return segment->type == SEGMENT_SET ? 1 : segment->count;
}

static unsigned int path_length(struct reader path, size_t width)
{
	struct segment segment;
	unsigned int length = 0;

	while (read_segment(&path, width, &segment))
		length += segment_length(&segment);
	return length;
}

bool as_path_valid(struct reader path, size_t width)
{
	struct segment segment;
	uint32_t as;

	while (!at_end(&path)) {
		if (!read_segment(&path, width, &segment) || !segment.count ||
		    !has_known_type(&segment))
			return false;
		while (read_as(&segment.ases, width, &as))
			if (!as)
				return false;
	}
	return true;
}

unsigned int as_path_length(struct reader path)
{
	return path_length(path, 4);
}

unsigned int as_path_confederation_length(struct reader path)
{
	struct segment segment;
	unsigned int length = 0;

	while (read_segment(&path, 4, &segment))
		if (in_confederation(&segment))
			length += segment.type == SEGMENT_CONFED_SET ? 1 : segment.count;
	return length;
}

uint32_t as_path_neighbor(struct reader path)
{
	struct segment segment;
	uint32_t as;

	while (read_segment(&path, 4, &segment))
		if (!in_confederation(&segment))
			return segment.type == SEGMENT_SEQUENCE && read_u32(&segment.ases, &as) ? as
												: 0;
	return 0;
}

uint32_t as_path_origin(struct reader path)
{
	struct segment segment;
	uint32_t as, last = 0;

	while (read_segment(&path, 4, &segment))
		while (read_u32(&segment.ases, &as))
			last = as;
	return last;
}

static unsigned int occurrences(struct reader path, uint32_t as, bool inner_too)
{
	struct segment segment;
	unsigned int count = 0;
	uint32_t other;

	while (read_segment(&path, 4, &segment))
		while ((inner_too || !in_confederation(&segment)) &&
		       read_u32(&segment.ases, &other))
			count += other == as;
	return count;
}

unsigned int as_path_occurrences(struct reader path, uint32_t as)
{
	return occurrences(path, as, true);
}

unsigned int as_path_outer_occurrences(struct reader path, uint32_t as)
{
	return occurrences(path, as, false);
}

void as_path_map(struct writer *out, struct reader path, uint32_t (*map)(uint32_t as, void *arg),
		 void *arg)
{
	struct segment segment;

	while (read_segment(&path, 4, &segment)) {
		uint32_t ases[UINT8_MAX], as;
		uint8_t count = 0;

		while (read_u32(&segment.ases, &as))
			if ((ases[count] = map(as, arg)))
				count++;
		if (!count)
			continue;
		write_u8(out, segment.type);
		write_u8(out, count);
		for (uint8_t i = 0; i < count; i++)
			write_u32(out, ases[i]);
	}
}

bool as_path_has_confederation(struct reader path)
{
	struct segment segment;

	while (read_segment(&path, 4, &segment))
		if (in_confederation(&segment))
			return true;
	return false;
}

bool as_path_has_set(struct reader path)
{
	struct segment segment;

	while (read_segment(&path, 4, &segment))
		if (segment.type == SEGMENT_SET || segment.type == SEGMENT_CONFED_SET)
			return true;
	return false;
}

bool as_path_starts_with(struct reader path, enum segment_type type)
{
	struct segment segment;

	return read_segment(&path, 4, &segment) && segment.type == type;
}

/* RFC 4271 §5.1.2 */
void as_path_prepend(struct writer *out, struct reader path, enum segment_type type, uint32_t as)
{
	struct reader rest = path;
	uint8_t first_type, count;

	if (!read_u8(&rest, &first_type) || !read_u8(&rest, &count) || first_type != type ||
	    count == UINT8_MAX) {
		rest = path;
		count = 0;
	}
	write_u8(out, type);
	write_u8(out, count + 1);
	write_u32(out, as);
	write_rest(out, rest);
}

void as_path_leave_confederation(struct writer *out, struct reader path)
{
	struct segment segment;

	while (read_segment(&path, 4, &segment)) {
		if (in_confederation(&segment))
			continue;
		write_u8(out, segment.type);
		write_u8(out, segment.count);
		write_rest(out, segment.ases);
	}
}

void as_path_widen(struct writer *out, struct reader path, struct reader as4_path)
{
	unsigned int wanted = path_length(path, 2);
	struct segment segment;
	uint32_t as;

	if (as_path_length(as4_path) > wanted)
		as4_path = reader_of(NULL, 0);
	wanted -= as_path_length(as4_path);

	while (read_segment(&path, 2, &segment) && (wanted || in_confederation(&segment))) {
		if (segment.type == SEGMENT_SEQUENCE && segment.count > wanted)
			segment.count = wanted;
		wanted -= segment_length(&segment);
		write_u8(out, segment.type);
		write_u8(out, segment.count);
		while (segment.count-- && read_as(&segment.ases, 2, &as))
			write_u32(out, as);
	}
	as_path_leave_confederation(out, as4_path);
}

bool as_path_narrow(struct writer *out, struct reader path)
{
	struct segment segment;
	bool replaced = false;
	uint32_t as;

	while (read_segment(&path, 4, &segment)) {
		write_u8(out, segment.type);
		write_u8(out, segment.count);
		while (read_u32(&segment.ases, &as)) {
			write_u16(out, as > UINT16_MAX ? AS_TRANSITION : as);
			replaced |= as > UINT16_MAX && !in_confederation(&segment);
		}
	}
	return replaced;
}

const char *as_path_text(struct reader path, char text[AS_PATH_TEXT_SIZE])
{
	static const struct {
		char open[2], between[2], close[2];
	} marks[] = {
		[SEGMENT_SET] = { "{", ",", "}" },
		[SEGMENT_SEQUENCE] = { "", " ", "" },
		[SEGMENT_CONFED_SEQUENCE] = { "(", " ", ")" },
		[SEGMENT_CONFED_SET] = { "[", ",", "]" },
	};
	struct fbuf out = { .buf = text, .pos = text, .len = AS_PATH_TEXT_SIZE - 1 };
	struct segment segment;
	uint32_t as;

	while (read_segment(&path, 4, &segment) && has_known_type(&segment)) {
		bputs(&out, marks[segment.type].open);
		while (read_u32(&segment.ases, &as))
			bprintfrr(&out, "%u%s", as,
				  at_end(&segment.ases) ? marks[segment.type].close
							: marks[segment.type].between);
		if (!at_end(&path))
			bputch(&out, ' ');
	}
	*out.pos = '\0';
	return text;
}
