// SPDX-License-Identifier: GPL-2.0-or-later
/* Frames MCAST-VPN and MDT routes, and shows their fields. */
#include <zebra.h>

#include "lib/printfrr.h"

#include "bgpd_ext/mcast/nlri.h"

#define MDT_BITS 128

enum field {
	FIELD_END,
	FIELD_RD,
	FIELD_AS,
	FIELD_COUNTED_ADDRESS, /* after its length in bits; 0 is a wildcard (RFC 6625) */
	FIELD_IPV4,
	FIELD_ROUTE_KEY, /* another NLRI */
	FIELD_LAST_ADDRESS,
};

#define FIELDS_MAX 5

/* RFC 6514 §4.1 to §4.6, by route type. */
static const enum field mvpn_layouts[][FIELDS_MAX] = {
	[1] = { FIELD_RD, FIELD_LAST_ADDRESS },
	[2] = { FIELD_RD, FIELD_AS },
	[3] = { FIELD_RD, FIELD_COUNTED_ADDRESS, FIELD_COUNTED_ADDRESS, FIELD_LAST_ADDRESS },
	[4] = { FIELD_ROUTE_KEY, FIELD_LAST_ADDRESS },
	[5] = { FIELD_RD, FIELD_COUNTED_ADDRESS, FIELD_COUNTED_ADDRESS },
	[6] = { FIELD_RD, FIELD_AS, FIELD_COUNTED_ADDRESS, FIELD_COUNTED_ADDRESS },
	[7] = { FIELD_RD, FIELD_AS, FIELD_COUNTED_ADDRESS, FIELD_COUNTED_ADDRESS },
};

static const enum field mdt_layout[FIELDS_MAX] = { FIELD_RD, FIELD_IPV4, FIELD_IPV4 };

static bool read_mvpn_route(struct reader *nlri, uint8_t *type, struct reader *value)
{
	uint8_t length;

	return read_u8(nlri, type) && read_u8(nlri, &length) && read_nested(nlri, length, value);
}

enum wire_fault copy_mvpn_nlri(struct reader *nlri, struct writer *out)
{
	struct reader value;
	uint8_t type;

	if (!read_mvpn_route(nlri, &type, &value))
		return FAULT_NLRI_TRUNCATED;
	write_u8(out, type);
	write_u8(out, value.left);
	write_rest(out, value);
	return FAULT_NONE;
}

enum wire_fault copy_mdt_nlri(struct reader *nlri, struct writer *out)
{
	struct reader value;
	uint8_t bits;

	if (!read_u8(nlri, &bits) || bits != MDT_BITS)
		return FAULT_NLRI_LENGTH;
	if (!read_nested(nlri, MDT_BITS / 8, &value))
		return FAULT_NLRI_TRUNCATED;
	write_u8(out, bits);
	write_rest(out, value);
	return FAULT_NONE;
}

static void print_hex(struct fbuf *text, struct reader bytes)
{
	uint8_t octet;

	bputs(text, "[0x");
	while (read_u8(&bytes, &octet))
		bprintfrr(text, "%02x", octet);
	bputch(text, ']');
}

static bool print_address(struct fbuf *text, struct reader *value, size_t length)
{
	struct in6_addr ipv6;
	struct in_addr ipv4;

	if (length == sizeof(ipv4) && read_bytes(value, &ipv4, length))
		bprintfrr(text, "[%pI4]", &ipv4);
	else if (length == sizeof(ipv6) && read_bytes(value, &ipv6, length))
		bprintfrr(text, "[%pI6]", &ipv6);
	else if (!length)
		bputs(text, "[*]");
	else
		return false;
	return true;
}

/* RFC 4364 §4.2 */
static bool print_rd(struct fbuf *text, struct reader *value)
{
	struct in_addr address;
	uint16_t type, narrow;
	uint32_t wide;

	if (!read_u16(value, &type))
		return false;
	if (type == 0 && read_u16(value, &narrow) && read_u32(value, &wide))
		bprintfrr(text, "[%u:%u]", narrow, wide);
	else if (type == 1 && read_bytes(value, &address, sizeof(address)) &&
		 read_u16(value, &narrow))
		bprintfrr(text, "[%pI4:%u]", &address, narrow);
	else if (type == 2 && read_u32(value, &wide) && read_u16(value, &narrow))
		bprintfrr(text, "[%u:%u]", wide, narrow);
	else
		return false;
	return true;
}

static bool print_field(struct fbuf *text, struct reader *value, enum field field)
{
	struct reader start = *value, key;
	uint32_t as;
	uint8_t octet;

	switch (field) {
	case FIELD_RD:
		return print_rd(text, value);
	case FIELD_AS:
		return read_u32(value, &as) && bprintfrr(text, "[%u]", as);
	case FIELD_COUNTED_ADDRESS:
		return read_u8(value, &octet) && octet % 8 == 0 &&
		       print_address(text, value, octet / 8);
	case FIELD_IPV4:
		return print_address(text, value, sizeof(struct in_addr));
	case FIELD_ROUTE_KEY:
		if (!read_mvpn_route(value, &octet, &key))
			return false;
		print_hex(text, reader_of(start.at, start.left - value->left));
		return true;
	case FIELD_LAST_ADDRESS:
		return print_address(text, value, value->left);
	case FIELD_END:
		break;
	}
	return false;
}

static void print_fields(struct fbuf *text, struct reader value, const enum field *layout)
{
	while (!at_end(&value)) {
		struct reader rest = value;

		if (text->pos != text->buf)
			bputch(text, ':');
		if (!print_field(text, &value, *layout++)) {
			print_hex(text, rest);
			break;
		}
	}
	*text->pos = '\0';
}

void print_mvpn_nlri(struct reader nlri, char text[MCAST_TEXT_SIZE])
{
	struct fbuf buffer = { .buf = text, .pos = text, .len = MCAST_TEXT_SIZE - 1 };
	struct reader value = {};
	uint8_t type = 0;

	read_mvpn_route(&nlri, &type, &value);
	bprintfrr(&buffer, "[%u]", type);
	print_fields(&buffer, value, mvpn_layouts[type < array_size(mvpn_layouts) ? type : 0]);
}

void print_mdt_nlri(struct reader nlri, char text[MCAST_TEXT_SIZE])
{
	struct fbuf buffer = { .buf = text, .pos = text, .len = MCAST_TEXT_SIZE - 1 };
	uint8_t bits;

	read_u8(&nlri, &bits);
	print_fields(&buffer, nlri, mdt_layout);
}
