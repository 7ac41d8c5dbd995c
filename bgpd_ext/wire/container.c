// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads, checks, filters and writes the framing of community containers. */
#include <zebra.h>

#include "bgpd_ext/wire/bitmask.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"

#define CONTAINER_HEADER_SIZE 6

/* The part of the header that the length field counts. */
static size_t counted_header(enum container_form form)
{
	return form == FORM_PLAIN ? 0 : CONTAINER_HEADER_SIZE;
}

/* Converts flags between the wire's form and ours. The conversion is its own inverse. */
static uint8_t flags_in(enum container_form form, uint8_t flags)
{
	return form == FORM_12 ? (flags & 1) << 1 | (flags >> 1 & 1) : flags;
}

bool read_container(struct container_walk *walk, struct container *container)
{
	size_t counted = counted_header(walk->form);
	struct reader rest = walk->rest;
	uint8_t flags, reserved;
	uint16_t length;

	if (!read_u16(&rest, &container->type) || !read_u8(&rest, &flags) ||
	    !read_u8(&rest, &reserved) || !read_u16(&rest, &length) || length < counted ||
	    !read_nested(&rest, length - counted, &container->body))
		return false;
	container->flags = flags_in(walk->form, flags);
	return read_nested(&walk->rest, walk->rest.left - rest.left, &container->whole);
}

enum container_form own_container_form(void)
{
	if (code_points.wide_12)
		return FORM_12;
	return code_points.length_includes_header ? FORM_WITH_HEADER : FORM_PLAIN;
}

static bool is_framed(struct container_walk walk)
{
	struct container container;

	while (!at_end(&walk.rest))
		if (!read_container(&walk, &container))
			return false;
	return true;
}

bool read_tlv(struct reader *tlvs, struct tlv *tlv)
{
	struct reader rest = *tlvs;
	uint16_t length;

	if (!read_u8(&rest, &tlv->type) || !read_u16(&rest, &length) ||
	    !read_nested(&rest, length, &tlv->value))
		return false;
	*tlvs = rest;
	return true;
}

bool read_wide_community(struct reader body, struct wide_community *wide)
{
	if (!read_u32(&body, &wide->value) || !read_u32(&body, &wide->source_as) ||
	    !read_u32(&body, &wide->context_as))
		return false;
	wide->tlvs = body;
	return true;
}

/* RFC 4271 §4.3 */
bool read_prefix(struct reader *list, uint8_t family, struct prefix *prefix)
{
	uint8_t length;

	memset(prefix, 0, sizeof(*prefix));
	prefix->family = family;
	if (!read_u8(list, &length) || length > 8 * prefix_blen(prefix) ||
	    !read_bytes(list, prefix->u.val, PSIZE(length)))
		return false;
	prefix->prefixlen = length;
	apply_mask(prefix);
	return true;
}

static bool is_list_of_words(uint8_t atom)
{
	return atom == ATOM_AS_LIST || (atom >= ATOM_INTEGERS && atom <= ATOM_USER_CLASSES);
}

static enum wire_fault check_atoms(struct reader atoms, enum container_form form)
{
	struct tlv atom;

	while (read_tlv(&atoms, &atom))
		if (form == FORM_12 && is_list_of_words(atom.type) &&
		    (at_end(&atom.value) || atom.value.left % 4))
			return FAULT_WORD_LIST_LENGTH;
	return at_end(&atoms) ? FAULT_NONE : FAULT_ATOM_LENGTH;
}

static enum wire_fault check_wide_community(struct reader body, enum container_form form)
{
	bool seen[UINT8_MAX + 1] = {};
	struct wide_community wide;
	struct tlv tlv;

	if (!read_wide_community(body, &wide))
		return FAULT_WIDE_LENGTH;
	while (read_tlv(&wide.tlvs, &tlv)) {
		/* An unknown TLV need not be made of atoms. */
		bool known = tlv.type >= TLV_TARGETS && tlv.type <= TLV_PARAMETERS;
		enum wire_fault fault = known ? check_atoms(tlv.value, form) : FAULT_NONE;

		if (seen[tlv.type] && (known || form == FORM_12))
			return FAULT_TLV_REPEATED;
		seen[tlv.type] = true;
		if (fault)
			return fault;
	}
	return at_end(&wide.tlvs) ? FAULT_NONE : FAULT_TLV_LENGTH;
}

static enum wire_fault check_in_form(struct container_walk walk)
{
	enum wire_fault fault = FAULT_NONE;
	struct container container;

	while (!fault && !at_end(&walk.rest)) {
		if (!read_container(&walk, &container))
			fault = FAULT_CONTAINER_LENGTH;
		else if (container.type == CONTAINER_WIDE)
			fault = check_wide_community(container.body, walk.form);
		else if (container.type == code_point(CODE_BITMASK_CONTAINER))
			fault = check_bitmask_container(container.body);
	}
	return fault;
}

/* The lengths can add up in both forms by chance. What the containers hold then decides. */
struct container_walk containers_of(struct reader value)
{
	struct container_walk own = { .rest = value, .form = own_container_form() }, other = own;

	other.form = own.form == FORM_PLAIN ? FORM_12 : FORM_PLAIN;
	if (at_end(&value) || !is_framed(other))
		return own;
	return is_framed(own) && (!check_in_form(own) || check_in_form(other)) ? own : other;
}

enum wire_fault containers_check(struct reader containers)
{
	return check_in_form(containers_of(containers));
}

static bool crosses(const struct container *container, enum border border)
{
	if (border == BORDER_NONE || (container->flags & CONTAINER_TRANSITIVE))
		return true;
	return border == BORDER_CONFEDERATION && (container->flags & CONTAINER_CONFEDERATION);
}

bool containers_stopped_at(struct reader containers, enum border border)
{
	struct container_walk walk = containers_of(containers);
	struct container container;

	while (border != BORDER_NONE && read_container(&walk, &container))
		if (!crosses(&container, border))
			return true;
	return false;
}

void write_containers_crossing(struct writer *out, struct reader containers, enum border border)
{
	struct container_walk walk = containers_of(containers);
	struct container container;

	while (read_container(&walk, &container))
		if (crosses(&container, border))
			write_rest(out, container.whole);
}

size_t open_container(struct writer *out, enum container_form form, uint16_t type, uint8_t flags)
{
	write_u16(out, type);
	write_u8(out, flags_in(form, flags));
	write_u8(out, 0);
	return open_length(out);
}

void close_container(struct writer *out, enum container_form form, size_t mark)
{
	put_length(out, mark, out->length - mark + counted_header(form));
}

size_t open_tlv(struct writer *out, uint8_t type)
{
	write_u8(out, type);
	return open_length(out);
}
