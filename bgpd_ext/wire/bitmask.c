// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads, writes, compares and spells Bitmask Route Targets. */
#include <zebra.h>

#include "lib/printfrr.h"

#include "bgpd_ext/wire/bitmask.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/text.h"

/* Revision -01 has this octet where -00 has the length of the Global Administrator. */
#define SUB_TYPE_ROUTE_TARGET 2

static const struct {
	enum code_point type;
	uint8_t length;
} kinds[BITMASK_UNKNOWN] = {
	[BITMASK_AS] = { CODE_BITMASK_AS, 4 },
	[BITMASK_IPV4] = { CODE_BITMASK_IPV4, 4 },
	[BITMASK_IPV6] = { CODE_BITMASK_IPV6, 16 },
};

static enum bitmask_kind kind_of(uint8_t type)
{
	enum bitmask_kind kind = BITMASK_AS;

	while (kind != BITMASK_UNKNOWN && code_point(kinds[kind].type) != type)
		kind++;
	return kind;
}

static enum wire_fault read_target(struct reader *body, bool has_sub_type,
				   struct bitmask_target *target)
{
	uint8_t type, sub_type = SUB_TYPE_ROUTE_TARGET, length;
	struct bitmask_admin *admin = &target->admin;
	struct reader global;

	memset(admin, 0, sizeof(*admin));
	if (!read_u8(body, &type) || (has_sub_type && !read_u8(body, &sub_type)) ||
	    !read_u8(body, &length) || !read_nested(body, length, &global) ||
	    !read_u32(body, &admin->local) || !read_u8(body, &target->length) ||
	    !read_bytes(body, target->mask, target->length) || !(has_sub_type || at_end(body)))
		return FAULT_BITMASK_LENGTH;

	admin->kind = sub_type == SUB_TYPE_ROUTE_TARGET ? kind_of(type) : BITMASK_UNKNOWN;
	if (admin->kind == BITMASK_UNKNOWN)
		admin->global[0] = type;
	else if (!read_bytes(&global, admin->global, kinds[admin->kind].length) || !at_end(&global))
		return FAULT_BITMASK_ADMIN_LENGTH;
	return FAULT_NONE;
}

enum wire_fault read_bitmask_body(struct reader body, struct bitmask_target *target)
{
	return read_target(&body, false, target);
}

static bool has_sub_types(struct reader body)
{
	uint8_t leading[2];

	return read_bytes(&body, leading, sizeof(leading)) && leading[1] == SUB_TYPE_ROUTE_TARGET;
}

enum wire_fault check_bitmask_container(struct reader body)
{
	struct bitmask_target target;
	enum wire_fault fault = read_bitmask_body(body, &target);

	if (!fault || !has_sub_types(body))
		return fault;
	do
		fault = read_target(&body, true, &target);
	while (!fault && !at_end(&body));
	return fault;
}

void write_bitmask_body(struct writer *out, const struct bitmask_target *target)
{
	const struct bitmask_admin *admin = &target->admin;

	assert(admin->kind < BITMASK_UNKNOWN);
	write_u8(out, (uint8_t)code_point(kinds[admin->kind].type));
	write_u8(out, kinds[admin->kind].length);
	write_bytes(out, admin->global, kinds[admin->kind].length);
	write_u32(out, admin->local);
	write_u8(out, target->length);
	write_bytes(out, target->mask, target->length);
}

void write_bitmask_container(struct writer *out, enum container_form form,
			     const struct bitmask_target *target)
{
	size_t mark = open_container(out, form, (uint16_t)code_point(CODE_BITMASK_CONTAINER),
				     CONTAINER_TRANSITIVE | CONTAINER_CONFEDERATION);

	write_bitmask_body(out, target);
	close_container(out, form, mark);
}

bool next_bitmask_target(struct container_walk *walk, struct bitmask_target *target)
{
	struct container container;

	while (at_end(&walk->targets) || read_target(&walk->targets, true, target)) {
		walk->targets = reader_of(NULL, 0);
		if (!read_container(walk, &container))
			return false;
		if (container.type != code_point(CODE_BITMASK_CONTAINER))
			continue;
		if (!read_bitmask_body(container.body, target))
			break;
		if (has_sub_types(container.body))
			walk->targets = container.body;
	}
	return true;
}

static bool same_admin(const struct bitmask_target *a, const struct bitmask_target *b)
{
	return a->admin.kind != BITMASK_UNKNOWN && !memcmp(&a->admin, &b->admin, sizeof(a->admin));
}

bool bitmask_same(const struct bitmask_target *a, const struct bitmask_target *b)
{
	return same_admin(a, b) && a->length == b->length && !memcmp(a->mask, b->mask, a->length);
}

bool bitmask_match(const struct bitmask_target *a, const struct bitmask_target *b)
{
	if (!same_admin(a, b))
		return false;
	for (size_t i = 0; i < a->length && i < b->length; i++)
		if (a->mask[i] & b->mask[i])
			return true;
	return false;
}

bool bitmask_match_any(struct reader containers, const struct bitmask_target *wanted)
{
	struct container_walk walk = containers_of(containers);
	struct bitmask_target target;

	while (next_bitmask_target(&walk, &target))
		if (bitmask_match(&target, wanted))
			return true;
	return false;
}

static bool scan_global(const char **text, struct bitmask_admin *admin)
{
	struct writer global = writer_of(admin->global, sizeof(admin->global));
	uint32_t as;

	if (scan_char(text, '[')) {
		admin->kind = BITMASK_IPV6;
		return scan_address(text, AF_INET6, admin->global) && scan_char(text, ']');
	}
	if (scan_address(text, AF_INET, admin->global)) {
		admin->kind = BITMASK_IPV4;
		return true;
	}
	if (!scan_as(text, &as))
		return false;
	admin->kind = BITMASK_AS;
	write_u32(&global, as);
	return true;
}

const char *bitmask_parse(const char *text, struct bitmask_target *target)
{
	uint8_t octet;

	memset(target, 0, sizeof(*target));
	if (!scan_global(&text, &target->admin) || !scan_char(&text, ':'))
		return "it must start with an AS, an IPv4 address or an [IPv6] address, as in 65000:100:0x0f";
	if (!scan_number(&text, UINT32_MAX, &target->admin.local) || !scan_char(&text, ':'))
		return "a number up to 4294967295 and a mask must follow, as in 65000:100:0x0f";
	if (!scan_char(&text, '0') || !(scan_char(&text, 'x') || scan_char(&text, 'X')))
		return "the mask must start with 0x, as in 65000:100:0x0f";
	while (scan_hex_octet(&text, &octet)) {
		if (target->length == BITMASK_MASK_MAX)
			return "the mask is longer than 255 octets";
		target->mask[target->length++] = octet;
	}
	if (*text || !target->length)
		return "the mask must be whole octets, two hexadecimal digits each, as in 0x0f";
	return NULL;
}

const char *bitmask_text(const struct bitmask_target *target, char text[BITMASK_TEXT_SIZE])
{
	const struct bitmask_admin *admin = &target->admin;
	char global[INET6_ADDRSTRLEN + 2], mask[2 * BITMASK_MASK_MAX + 1];
	uint32_t as;

	switch (admin->kind) {
	case BITMASK_AS:
		memcpy(&as, admin->global, sizeof(as));
		snprintfrr(global, sizeof(global), "%u", ntohl(as));
		break;
	case BITMASK_IPV4:
		snprintfrr(global, sizeof(global), "%pI4", admin->global);
		break;
	case BITMASK_IPV6:
		snprintfrr(global, sizeof(global), "[%pI6]", admin->global);
		break;
	default:
		snprintfrr(global, sizeof(global), "unknown-type-%u", admin->global[0]);
		break;
	}
	snprintfrr(text, BITMASK_TEXT_SIZE, "%s:%u:0x%s", global, admin->local,
		   text_hex(reader_of(target->mask, target->length), mask, sizeof(mask)));
	return text;
}
