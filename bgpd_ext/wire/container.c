// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads, checks, filters and writes the framing of community containers. */
#include <zebra.h>

#include "bgpd_ext/wire/bitmask.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"

#define CONTAINER_HEADER_SIZE 6

/* The part of the header that the length field counts. */
static size_t counted_header(void)
{
	return code_points.length_includes_header ? CONTAINER_HEADER_SIZE : 0;
}

bool read_container(struct reader *containers, struct container *container)
{
	struct reader rest = *containers;
	uint8_t reserved;
	uint16_t length;

	if (!read_u16(&rest, &container->type) || !read_u8(&rest, &container->flags) ||
	    !read_u8(&rest, &reserved) || !read_u16(&rest, &length) || length < counted_header() ||
	    !read_nested(&rest, length - counted_header(), &container->body))
		return false;
	return read_nested(containers, containers->left - rest.left, &container->whole);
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

static bool atoms_are_framed(struct reader atoms)
{
	struct tlv atom;

	while (!at_end(&atoms))
		if (!read_tlv(&atoms, &atom))
			return false;
	return true;
}

static enum wire_fault check_wide_community(struct reader body)
{
	bool seen[TLV_PARAMETERS + 1] = {};
	struct wide_community wide;
	struct tlv tlv;

	if (!read_wide_community(body, &wide))
		return FAULT_WIDE_LENGTH;
	while (read_tlv(&wide.tlvs, &tlv)) {
		/* An unknown TLV need not be made of atoms. */
		if (tlv.type < TLV_TARGETS || tlv.type > TLV_PARAMETERS)
			continue;
		if (seen[tlv.type])
			return FAULT_TLV_REPEATED;
		seen[tlv.type] = true;
		if (!atoms_are_framed(tlv.value))
			return FAULT_ATOM_LENGTH;
	}
	return at_end(&wide.tlvs) ? FAULT_NONE : FAULT_TLV_LENGTH;
}

enum wire_fault containers_check(struct reader containers)
{
	enum wire_fault fault = FAULT_NONE;
	struct bitmask_target target;
	struct container container;

	while (!fault && !at_end(&containers)) {
		if (!read_container(&containers, &container))
			fault = FAULT_CONTAINER_LENGTH;
		else if (container.type == CONTAINER_WIDE)
			fault = check_wide_community(container.body);
		else if (container.type == code_point(CODE_BITMASK_CONTAINER))
			fault = read_bitmask_body(container.body, &target);
	}
	return fault;
}

static bool crosses(const struct container *container, enum border border)
{
	if (border == BORDER_NONE || (container->flags & CONTAINER_TRANSITIVE))
		return true;
	return border == BORDER_CONFEDERATION && (container->flags & CONTAINER_CONFEDERATION);
}

bool containers_stopped_at(struct reader containers, enum border border)
{
	struct container container;

	while (border != BORDER_NONE && read_container(&containers, &container))
		if (!crosses(&container, border))
			return true;
	return false;
}

void write_containers_crossing(struct writer *out, struct reader containers, enum border border)
{
	struct container container;

	while (read_container(&containers, &container))
		if (crosses(&container, border))
			write_rest(out, container.whole);
}

size_t open_container(struct writer *out, uint16_t type, uint8_t flags)
{
	write_u16(out, type);
	write_u8(out, flags);
	write_u8(out, 0);
	return open_length(out);
}

void close_container(struct writer *out, size_t mark)
{
	put_length(out, mark, out->length - mark + counted_header());
}

size_t open_tlv(struct writer *out, uint8_t type)
{
	write_u8(out, type);
	return open_length(out);
}
