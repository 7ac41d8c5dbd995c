// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the multiprotocol attributes of an UPDATE, takes them out of one, and writes new ones. */
#include <zebra.h>

#include "bgpd_ext/wire/attributes.h"
#include "bgpd_ext/wire/ext_community.h"
#include "bgpd_ext/wire/update.h"

#define LENGTH_FIELDS 4
#define REACH_FIELDS 5
#define UNREACH_FIELDS 3

static size_t header_size(size_t value)
{
	return value > UINT8_MAX ? 4 : 3;
}

static void read_multiprotocol(struct reader value, bool reach, struct multiprotocol *part)
{
	uint8_t length, reserved;

	if (part->present) {
		part->malformed = true;
		return;
	}
	if (!read_u16(&value, &part->code.afi) || !read_u8(&value, &part->code.safi))
		return;
	part->present = true;
	if (reach && !(read_u8(&value, &length) && read_nested(&value, length, &part->next_hop) &&
		       read_u8(&value, &reserved)))
		part->malformed = true;
	part->nlri = value;
}

bool read_update(struct reader body, struct update *update)
{
	struct attribute attribute;
	struct reader rest;
	uint16_t length;
	uint8_t type;

	*update = (struct update){};
	if (!read_u16(&body, &length) || !read_nested(&body, length, &update->ipv4_withdrawn) ||
	    !read_u16(&body, &length) || !read_nested(&body, length, &update->attributes))
		return false;
	update->ipv4_nlri = body;

	for (rest = update->attributes; !at_end(&rest) && !update->broken;) {
		if (!read_attribute(&rest, &type, &attribute))
			update->broken = true;
		else if (type == ATTRIBUTE_MP_REACH)
			read_multiprotocol(attribute.value, true, &update->reach);
		else if (type == ATTRIBUTE_MP_UNREACH)
			read_multiprotocol(attribute.value, false, &update->unreach);
	}
	return true;
}

/* Copies the wanted attributes, and returns their size. Without a writer it only counts. */
static size_t copy_attributes(struct writer *out, struct reader rest, bool reach, bool unreach,
			      bool others)
{
	struct attribute attribute;
	size_t size = 0;
	uint8_t type;

	while (!at_end(&rest)) {
		struct reader whole = rest;
		bool wanted = others;

		if (!read_attribute(&rest, &type, &attribute))
			rest = reader_of(NULL, 0);
		else if (type == ATTRIBUTE_MP_REACH)
			wanted = reach;
		else if (type == ATTRIBUTE_MP_UNREACH)
			wanted = unreach;
		if (!wanted)
			continue;
		size += whole.left - rest.left;
		if (out)
			write_bytes(out, whole.at, whole.left - rest.left);
	}
	return size;
}

bool write_update_without(struct writer *out, const struct update *update, bool reach, bool unreach)
{
	bool keep_reach = update->reach.present && !reach;
	bool keep_unreach = update->unreach.present && !unreach && !at_end(&update->unreach.nlri);
	bool announces = keep_reach || !at_end(&update->ipv4_nlri);

	if (!announces && !keep_unreach && at_end(&update->ipv4_withdrawn))
		return false;
	write_u16(out, update->ipv4_withdrawn.left);
	write_rest(out, update->ipv4_withdrawn);
	write_u16(out,
		  copy_attributes(NULL, update->attributes, keep_reach, keep_unreach, announces));
	copy_attributes(out, update->attributes, keep_reach, keep_unreach, announces);
	write_rest(out, update->ipv4_nlri);
	return true;
}

size_t announcement_size(size_t next_hop, size_t attributes, size_t nlri)
{
	size_t reach = REACH_FIELDS + next_hop + nlri;

	return LENGTH_FIELDS + header_size(reach) + reach + attributes;
}

static void write_start(struct writer *out, uint8_t type, struct afi_safi code, size_t value,
			size_t other_attributes)
{
	write_u16(out, 0);
	write_u16(out, header_size(value) + value + other_attributes);
	write_attribute_header(out, FLAG_OPTIONAL, type, value);
	write_u16(out, code.afi);
	write_u8(out, code.safi);
}

/* RFC 7606 §5.1 puts MP_REACH_NLRI first. */
void write_announcement(struct writer *out, struct afi_safi code, struct reader next_hop,
			struct reader attributes, struct reader nlri)
{
	write_start(out, ATTRIBUTE_MP_REACH, code, REACH_FIELDS + next_hop.left + nlri.left,
		    attributes.left);
	write_u8(out, next_hop.left);
	write_rest(out, next_hop);
	write_u8(out, 0);
	write_rest(out, nlri);
	write_rest(out, attributes);
}

void write_withdrawal(struct writer *out, struct afi_safi code, struct reader nlri)
{
	write_start(out, ATTRIBUTE_MP_UNREACH, code, UNREACH_FIELDS + nlri.left, 0);
	write_rest(out, nlri);
}
