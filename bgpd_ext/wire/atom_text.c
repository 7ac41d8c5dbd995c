// SPDX-License-Identifier: GPL-2.0-or-later
/* Spells the atoms of draft-ietf-idr-wide-bgp-communities, and any other in hexadecimal. */
#include <zebra.h>

#include "lib/prefix.h"
#include "lib/printfrr.h"

#include "bgpd_ext/wire/atom_text.h"
#include "bgpd_ext/wire/text.h"

/* A speller consumes one item and appends its text, or returns false. */
typedef bool item_speller(struct reader *items, struct fbuf *out);

static bool spell_unsigned(struct reader *items, struct fbuf *out)
{
	uint32_t number;

	return read_u32(items, &number) && bprintfrr(out, " %u", number);
}

static bool spell_signed(struct reader *items, struct fbuf *out)
{
	uint32_t number;

	return read_u32(items, &number) && bprintfrr(out, " %d", (int32_t)number);
}

static bool spell_float(struct reader *items, struct fbuf *out)
{
	uint32_t bits;
	float number;

	if (!read_u32(items, &bits))
		return false;
	memcpy(&number, &bits, sizeof(number));
	return bprintfrr(out, " %g", number);
}

static bool spell_prefix(struct reader *items, uint8_t family, struct fbuf *out)
{
	struct prefix prefix;

	return read_prefix(items, family, &prefix) && bprintfrr(out, " %pFX", &prefix);
}

static bool spell_ipv4(struct reader *items, struct fbuf *out)
{
	return spell_prefix(items, AF_INET, out);
}

static bool spell_ipv6(struct reader *items, struct fbuf *out)
{
	return spell_prefix(items, AF_INET6, out);
}

/* The caller escapes the whole line. */
static bool spell_text(struct reader *items, struct fbuf *out)
{
	struct reader text;

	bputs(out, " \"");
	if (read_nested(items, items->left, &text))
		for (uint8_t octet; read_u8(&text, &octet);)
			bputch(out, (char)octet);
	return bputch(out, '"');
}

static const struct {
	const char *name;
	item_speller *spell;
} atoms[] = {
	[ATOM_AS_LIST] = { "AS", spell_unsigned },
	[ATOM_IPV4_PREFIXES] = { "prefix", spell_ipv4 },
	[ATOM_IPV6_PREFIXES] = { "prefix", spell_ipv6 },
	[ATOM_INTEGERS] = { "integer", spell_signed },
	[ATOM_FLOATS] = { "float", spell_float },
	[ATOM_NEIGHBOR_CLASSES] = { "neighbor-class", spell_unsigned },
	[ATOM_USER_CLASSES] = { "user-class", spell_unsigned },
	[ATOM_TEXT] = { "text", spell_text },
};

static bool spell_known(const struct tlv *atom, struct fbuf *out)
{
	struct reader items = atom->value;

	if (atom->type >= array_size(atoms) || !atoms[atom->type].name)
		return false;
	bputs(out, atoms[atom->type].name);
	while (!at_end(&items))
		if (!atoms[atom->type].spell(&items, out))
			return false;
	return true;
}

const char *atom_text(const struct tlv *atom, char text[ATOM_TEXT_SIZE])
{
	char raw[ATOM_TEXT_SIZE], hex[ATOM_TEXT_SIZE];
	struct fbuf out = { .buf = raw, .pos = raw, .len = sizeof(raw) };

	if (!spell_known(atom, &out)) {
		out.pos = raw;
		bprintfrr(&out, "atom-%u 0x%s", atom->type,
			  text_hex(atom->value, hex, sizeof(hex)));
	}
	return text_escape(reader_of(raw, (size_t)(out.pos - raw)), text, ATOM_TEXT_SIZE);
}
