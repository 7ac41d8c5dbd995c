// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads, writes, matches and spells memberships of both constraint families. */
#include <zebra.h>

#include "lib/prefix.h"
#include "lib/printfrr.h"

#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/text.h"

#define ORIGIN_AS_SIZE 4
#define IPV6_EXT_COMMUNITY_SIZE 20
#define TARGET_TYPE_IPV6 0x00
#define DEFAULT_TEXT "default"
#define ES_IMPORT_TEXT "es-import:"
/* A shorter membership would cut into the type, and no longer be one for ES-Import targets. */
#define ES_IMPORT_SHORTEST 40

static size_t target_bits(uint8_t length)
{
	return length > RT_MEMBERSHIP_SHORTEST ? length - RT_MEMBERSHIP_SHORTEST : 0;
}

static size_t target_octets(uint8_t length)
{
	return (target_bits(length) + 7) / 8;
}

void route_target_cut(uint8_t target[EXT_COMMUNITY_SIZE], uint8_t length)
{
	size_t bits = target_bits(length);

	for (size_t i = bits / 8; i < EXT_COMMUNITY_SIZE; i++)
		target[i] &= i == bits / 8 ? (uint8_t)(0xff00 >> bits % 8) : 0;
}

bool has_ipv6_route_target(struct reader communities)
{
	struct reader one;

	while (read_nested(&communities, IPV6_EXT_COMMUNITY_SIZE, &one))
		if (one.at[0] == TARGET_TYPE_IPV6 && one.at[1] == TARGET_SUBTYPE)
			return true;
	return false;
}

enum wire_fault read_rt_membership(struct reader *nlri, struct rt_membership *membership)
{
	memset(membership, 0, sizeof(*membership));
	if (!read_u8(nlri, &membership->length))
		return FAULT_NLRI_TRUNCATED;
	if (!membership->length)
		return FAULT_NONE;
	if (membership->length < RT_MEMBERSHIP_SHORTEST ||
	    membership->length > RT_MEMBERSHIP_LONGEST)
		return FAULT_MEMBERSHIP_LENGTH;
	if (!read_u32(nlri, &membership->origin_as) ||
	    !read_bytes(nlri, membership->target, target_octets(membership->length)))
		return FAULT_NLRI_TRUNCATED;
	route_target_cut(membership->target, membership->length);
	return FAULT_NONE;
}

void write_rt_membership(struct writer *out, const struct rt_membership *membership)
{
	write_u8(out, membership->length);
	if (!membership->length)
		return;
	write_u32(out, membership->origin_as);
	write_bytes(out, membership->target, target_octets(membership->length));
}

bool rt_membership_match(const struct rt_membership *membership, const uint8_t *route_target)
{
	uint8_t cut[EXT_COMMUNITY_SIZE];

	memcpy(cut, route_target, sizeof(cut));
	route_target_cut(cut, membership->length);
	return !memcmp(cut, membership->target, sizeof(cut));
}

/* The types are those of FRR's "rt vpn import", and "0.N" is a small AS in the four-octet type. */
static bool scan_route_target(const char **text, struct writer *out)
{
	bool dotted = (*text)[strcspn(*text, ".:")] == '.';
	struct in_addr address;
	uint32_t global, local;
	uint8_t type;

	if (scan_address(text, AF_INET, &address)) {
		type = TARGET_TYPE_IPV4;
		global = ntohl(address.s_addr);
	} else if (scan_as(text, &global)) {
		type = global > UINT16_MAX || dotted ? TARGET_TYPE_AS4 : TARGET_TYPE_AS2;
	} else {
		return false;
	}
	if (!scan_char(text, ':') ||
	    !scan_number(text, type == TARGET_TYPE_AS2 ? UINT32_MAX : UINT16_MAX, &local))
		return false;

	write_u8(out, type);
	write_u8(out, TARGET_SUBTYPE);
	if (type == TARGET_TYPE_AS2) {
		write_u16(out, (uint16_t)global);
		write_u32(out, local);
	} else {
		write_u32(out, global);
		write_u16(out, (uint16_t)local);
	}
	return true;
}

/* RFC 7432 §7.6 */
static bool scan_es_import(const char **text, struct writer *out)
{
	size_t length = strspn(*text, "0123456789abcdefABCDEF:");
	char digits[ETHER_ADDR_STRLEN];
	struct ethaddr mac;

	if (length != sizeof(digits) - 1)
		return false;
	strlcpy(digits, *text, sizeof(digits));
	if (!prefix_str2mac(digits, &mac))
		return false;
	*text += length;
	write_u8(out, TARGET_TYPE_ES_IMPORT);
	write_u8(out, TARGET_SUBTYPE);
	write_bytes(out, &mac, sizeof(mac));
	return true;
}

const char *rt_membership_parse(const char *text, struct rt_membership *membership)
{
	struct writer target = writer_of(membership->target, sizeof(membership->target));
	bool is_es_import = !strncmp(text, ES_IMPORT_TEXT, strlen(ES_IMPORT_TEXT));
	uint32_t length = RT_MEMBERSHIP_LONGEST;

	memset(membership, 0, sizeof(*membership));
	if (is_es_import) {
		text += strlen(ES_IMPORT_TEXT);
		if (!scan_es_import(&text, &target) || (*text && *text != '/'))
			return "an ES-Import target is es-import:XX:XX:XX:XX:XX:XX";
	} else if (!scan_route_target(&text, &target) || (*text && *text != '/')) {
		return "a route target is AS:N or A.B.C.D:N, where N is at most 65535 unless the AS is";
	}
	if (scan_char(&text, '/') &&
	    (!scan_number(&text, RT_MEMBERSHIP_LONGEST, &length) || *text ||
	     length < (is_es_import ? ES_IMPORT_SHORTEST : RT_MEMBERSHIP_SHORTEST)))
		return is_es_import ? "the length must be 40 to 96" : "the length must be 32 to 96";
	membership->length = (uint8_t)length;
	route_target_cut(membership->target, membership->length);
	return NULL;
}

const char *route_target_text(const uint8_t *target, char text[RT_MEMBERSHIP_TEXT_SIZE])
{
	char hex[2 * EXT_COMMUNITY_SIZE + 1];
	uint64_t value = 0;

	for (size_t i = 2; i < EXT_COMMUNITY_SIZE; i++)
		value = value << 8 | target[i];

	if (!is_route_target(target))
		snprintfrr(text, RT_MEMBERSHIP_TEXT_SIZE, "0x%s",
			   text_hex(reader_of(target, EXT_COMMUNITY_SIZE), hex, sizeof(hex)));
	else if (target[0] == TARGET_TYPE_AS2)
		snprintfrr(text, RT_MEMBERSHIP_TEXT_SIZE, "%u:%u", (uint32_t)(value >> 32),
			   (uint32_t)value);
	else if (target[0] == TARGET_TYPE_AS4)
		snprintfrr(text, RT_MEMBERSHIP_TEXT_SIZE, "%s%u:%u", value >> 32 ? "" : "0.",
			   (uint32_t)(value >> 16), (uint16_t)value);
	else if (target[0] == TARGET_TYPE_IPV4)
		snprintfrr(text, RT_MEMBERSHIP_TEXT_SIZE, "%pI4:%u", &target[2], (uint16_t)value);
	else
		snprintfrr(text, RT_MEMBERSHIP_TEXT_SIZE, ES_IMPORT_TEXT "%pEA", &target[2]);
	return text;
}

const char *rt_membership_text(const struct rt_membership *membership,
			       char text[RT_MEMBERSHIP_TEXT_SIZE])
{
	uint8_t target[EXT_COMMUNITY_SIZE];
	size_t used;

	if (!membership->length) {
		strlcpy(text, DEFAULT_TEXT, RT_MEMBERSHIP_TEXT_SIZE);
		return text;
	}
	/* A length that cuts into the sub-type still prints as a target, which can be parsed. */
	memcpy(target, membership->target, sizeof(target));
	target[1] = TARGET_SUBTYPE;
	used = strlen(route_target_text(
		rt_membership_match(membership, target) ? target : membership->target, text));
	if (membership->length != RT_MEMBERSHIP_LONGEST)
		snprintfrr(&text[used], RT_MEMBERSHIP_TEXT_SIZE - used, "/%u", membership->length);
	return text;
}

enum wire_fault read_bitmask_membership(struct reader *nlri, struct bitmask_membership *membership)
{
	struct reader value;
	uint8_t length;

	memset(membership, 0, sizeof(*membership));
	if (!read_u8(nlri, &length) || !read_nested(nlri, length, &value))
		return FAULT_NLRI_TRUNCATED;
	membership->is_default = !length;
	if (membership->is_default)
		return FAULT_NONE;
	if (!read_u32(&value, &membership->origin_as))
		return FAULT_NLRI_LENGTH;
	return read_bitmask_body(value, &membership->target);
}

static size_t bitmask_nlri_length(const struct bitmask_target *target)
{
	struct writer measure = writer_of(NULL, 0);

	write_bitmask_body(&measure, target);
	return ORIGIN_AS_SIZE + measure.length;
}

bool bitmask_membership_fits(const struct bitmask_target *target)
{
	return bitmask_nlri_length(target) <= UINT8_MAX;
}

void write_bitmask_membership(struct writer *out, const struct bitmask_membership *membership)
{
	if (membership->is_default || !bitmask_membership_fits(&membership->target)) {
		write_u8(out, 0);
		return;
	}
	write_u8(out, (uint8_t)bitmask_nlri_length(&membership->target));
	write_u32(out, membership->origin_as);
	write_bitmask_body(out, &membership->target);
}

const char *bitmask_membership_text(const struct bitmask_membership *membership,
				    char text[BITMASK_TEXT_SIZE])
{
	if (!membership->is_default)
		return bitmask_text(&membership->target, text);
	strlcpy(text, DEFAULT_TEXT, BITMASK_TEXT_SIZE);
	return text;
}

uint32_t membership_origin_as(struct reader nlri)
{
	uint8_t length;
	uint32_t as;

	return read_u8(&nlri, &length) && read_u32(&nlri, &as) ? as : 0;
}

bool read_paths_field(struct reader *fields, struct reader *field)
{
	uint16_t length;

	return read_u16(fields, &length) && read_nested(fields, length, field);
}

void write_paths_field(struct writer *out, struct reader field)
{
	write_u16(out, (uint16_t)field.left);
	write_rest(out, field);
}

struct paths_attribute read_paths_attribute(struct reader value)
{
	struct reader reflectors;

	if (!read_paths_field(&value, &reflectors) || reflectors.left % sizeof(uint32_t))
		return (struct paths_attribute){};
	return (struct paths_attribute){ reflectors, value };
}
