// SPDX-License-Identifier: GPL-2.0-or-later
/* Splits, checks and joins path attributes, leaving alone the bytes that need no change. */
#include <zebra.h>

#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/attributes.h"
#include "bgpd_ext/wire/code_points.h"

#define WELL_KNOWN FLAG_TRANSITIVE
#define PASSED_ON (FLAG_OPTIONAL | FLAG_TRANSITIVE)
#define ORIGIN_HIGHEST 2

struct attribute_rule {
	uint8_t flags;
	/* The length is the shortest plus any number of steps. */
	uint8_t shortest, step;
	/* Why a malformed attribute withdraws the route; NULL if it is discarded instead. */
	const char *fault;
};

/* RFC 7606 §7, RFC 6793 §6, RFC 8092 §6. Attributes that we only pass on have any length. */
static const struct attribute_rule rules[ATTRIBUTE_TYPE_COUNT] = {
	[ATTRIBUTE_ORIGIN] = { WELL_KNOWN, 1, 0, "malformed ORIGIN" },
	[ATTRIBUTE_AS_PATH] = { WELL_KNOWN, 0, 1, "malformed AS_PATH" },
	[ATTRIBUTE_MED] = { FLAG_OPTIONAL, 4, 0, "malformed MULTI_EXIT_DISC" },
	[ATTRIBUTE_LOCAL_PREF] = { WELL_KNOWN, 4, 0, "malformed LOCAL_PREF" },
	[ATTRIBUTE_ATOMIC_AGGREGATE] = { WELL_KNOWN, 0, 0, NULL },
	[ATTRIBUTE_AGGREGATOR] = { PASSED_ON, 6, 2, NULL },
	[ATTRIBUTE_COMMUNITIES] = { PASSED_ON, 4, 4, "malformed communities" },
	[ATTRIBUTE_ORIGINATOR_ID] = { FLAG_OPTIONAL, 4, 0, "malformed ORIGINATOR_ID" },
	[ATTRIBUTE_CLUSTER_LIST] = { FLAG_OPTIONAL, 4, 4, "malformed CLUSTER_LIST" },
	[ATTRIBUTE_EXT_COMMUNITIES] = { PASSED_ON, 8, 8, "malformed extended communities" },
	[ATTRIBUTE_AS4_PATH] = { PASSED_ON, 6, 2, NULL },
	[ATTRIBUTE_AS4_AGGREGATOR] = { PASSED_ON, 8, 0, NULL },
	[ATTRIBUTE_CONNECTOR] = { PASSED_ON, 0, 1, NULL },
	[ATTRIBUTE_PMSI_TUNNEL] = { PASSED_ON, 5, 1, "malformed PMSI Tunnel" },
	[ATTRIBUTE_TUNNEL_ENCAPSULATION] = { PASSED_ON, 0, 1, "malformed Tunnel Encapsulation" },
	[ATTRIBUTE_IPV6_EXT_COMMUNITIES] = { PASSED_ON, 20, 20,
					     "malformed IPv6 extended communities" },
	[ATTRIBUTE_PE_DISTINGUISHER_LABELS] = { PASSED_ON, 0, 1,
						"malformed PE Distinguisher Labels" },
	[ATTRIBUTE_LARGE_COMMUNITIES] = { PASSED_ON, 12, 12, "malformed large communities" },
	[ATTRIBUTE_BFD_DISCRIMINATOR] = { PASSED_ON, 0, 1, NULL },
	[ATTRIBUTE_PREFIX_SID] = { PASSED_ON, 0, 1, NULL },
};

/* NULL for a type that we do not know. */
static const struct attribute_rule *rule_of(unsigned int type)
{
	static const struct attribute_rule containers = {
		PASSED_ON, 0, 1, "wrong flags on the container attribute"
	};

	if (type == code_point(CODE_CONTAINER_ATTRIBUTE))
		return &containers;
	return rules[type].flags ? &rules[type] : NULL;
}

bool read_attribute(struct reader *attributes, uint8_t *type, struct attribute *attribute)
{
	uint8_t short_length;
	uint16_t length;

	if (!read_u8(attributes, &attribute->flags) || !read_u8(attributes, type))
		return false;
	attribute->flags &= PASSED_ON | FLAG_PARTIAL | FLAG_EXTENDED_LENGTH;
	attribute->present = true;
	if (attribute->flags & FLAG_EXTENDED_LENGTH)
		return read_u16(attributes, &length) &&
		       read_nested(attributes, length, &attribute->value);
	return read_u8(attributes, &short_length) &&
	       read_nested(attributes, short_length, &attribute->value);
}

void write_attribute_header(struct writer *out, uint8_t flags, uint8_t type, size_t length)
{
	if (length > UINT8_MAX)
		flags |= FLAG_EXTENDED_LENGTH;
	write_u8(out, flags);
	write_u8(out, type);
	if (flags & FLAG_EXTENDED_LENGTH)
		write_u16(out, length);
	else
		write_u8(out, length);
}

bool read_attribute_set(struct reader attributes, struct attribute_set *set)
{
	struct attribute attribute;
	uint8_t type;

	memset(set->of, 0, sizeof(set->of));
	set->scratch = writer_of(set->scratch_bytes, sizeof(set->scratch_bytes));
	set->scratch_used = 0;
	while (!at_end(&attributes)) {
		if (!read_attribute(&attributes, &type, &attribute))
			return false;
		attribute.repeated = false;
		if (set->of[type].present)
			set->of[type].repeated = true;
		else
			set->of[type] = attribute;
	}
	return true;
}

bool write_attribute_set(struct writer *out, const struct attribute_set *set)
{
	for (unsigned int type = 0; type < ATTRIBUTE_TYPE_COUNT; type++) {
		const struct attribute *attribute = &set->of[type];

		if (!attribute->present)
			continue;
		if (attribute->value.left > UINT16_MAX)
			return false;
		write_attribute_header(out, attribute->flags, type, attribute->value.left);
		write_rest(out, attribute->value);
	}
	return writer_fits(out) && writer_fits(&set->scratch);
}

struct reader attribute_scratch_take(struct attribute_set *set)
{
	struct reader fresh = written(&set->scratch), earlier;

	read_nested(&fresh, set->scratch_used, &earlier);
	set->scratch_used += fresh.left;
	return fresh;
}

void attribute_put(struct attribute_set *set, uint8_t type, struct reader value)
{
	struct attribute *attribute = &set->of[type];

	if (!attribute->present)
		*attribute = (struct attribute){ .present = true, .flags = rule_of(type)->flags };
	attribute->value = value;
}

void attribute_put_u32(struct attribute_set *set, uint8_t type, uint32_t value)
{
	write_u32(&set->scratch, value);
	attribute_put(set, type, attribute_scratch_take(set));
}

void attribute_put_list(struct attribute_set *set, uint8_t type, struct reader value)
{
	if (at_end(&value))
		attribute_remove(set, type);
	else
		attribute_put(set, type, value);
}

void attribute_remove(struct attribute_set *set, uint8_t type)
{
	set->of[type] = (struct attribute){};
}

static bool well_formed(const struct attribute *attribute, uint8_t type, size_t as_width)
{
	const struct attribute_rule *rule = rule_of(type);
	struct reader value = attribute->value;
	uint8_t origin;

	if ((attribute->flags & PASSED_ON) != rule->flags || value.left < rule->shortest)
		return false;
	if (rule->step ? (value.left - rule->shortest) % rule->step : value.left != rule->shortest)
		return false;

	switch (type) {
	case ATTRIBUTE_ORIGIN:
		return read_u8(&value, &origin) && origin <= ORIGIN_HIGHEST;
	case ATTRIBUTE_AS_PATH:
		return as_path_valid(value, as_width);
	case ATTRIBUTE_AS4_PATH:
		return as_path_valid(value, 4);
	case ATTRIBUTE_AGGREGATOR:
		return value.left == as_width + 4;
	default:
		return true;
	}
}

/* RFC 6793 §4.2.3 */
static void widen(struct attribute_set *set)
{
	struct reader aggregator = set->of[ATTRIBUTE_AGGREGATOR].value;
	const struct attribute *wide_aggregator = &set->of[ATTRIBUTE_AS4_AGGREGATOR];
	uint16_t as;

	if (read_u16(&aggregator, &as)) {
		if (wide_aggregator->present && as == AS_TRANSITION) {
			attribute_put(set, ATTRIBUTE_AGGREGATOR, wide_aggregator->value);
		} else {
			if (wide_aggregator->present)
				attribute_remove(set, ATTRIBUTE_AS4_PATH);
			write_u32(&set->scratch, as);
			write_rest(&set->scratch, aggregator);
			attribute_put(set, ATTRIBUTE_AGGREGATOR, attribute_scratch_take(set));
		}
	}
	as_path_widen(&set->scratch, set->of[ATTRIBUTE_AS_PATH].value,
		      set->of[ATTRIBUTE_AS4_PATH].value);
	attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
}

const char *attributes_accept(struct attribute_set *set, bool four_octet_as, bool external)
{
	attribute_remove(set, ATTRIBUTE_NEXT_HOP);
	attribute_remove(set, ATTRIBUTE_MP_REACH);
	attribute_remove(set, ATTRIBUTE_MP_UNREACH);
	if (external) {
		attribute_remove(set, ATTRIBUTE_LOCAL_PREF);
		attribute_remove(set, ATTRIBUTE_ORIGINATOR_ID);
		attribute_remove(set, ATTRIBUTE_CLUSTER_LIST);
	}

	for (unsigned int type = 0; type < ATTRIBUTE_TYPE_COUNT; type++) {
		struct attribute *attribute = &set->of[type];
		const struct attribute_rule *rule;

		if (!attribute->present)
			continue;
		rule = rule_of(type);
		if (!rule) {
			if (!(attribute->flags & FLAG_OPTIONAL))
				return "unknown well-known attribute";
			if (!(attribute->flags & FLAG_TRANSITIVE))
				attribute_remove(set, type);
		} else if (!well_formed(attribute, type, four_octet_as ? 4 : 2)) {
			if (rule->fault)
				return rule->fault;
			attribute_remove(set, type);
		} else if (rule->flags != PASSED_ON) {
			attribute->flags &= ~FLAG_PARTIAL;
		}
	}
	if (!set->of[ATTRIBUTE_ORIGIN].present || !set->of[ATTRIBUTE_AS_PATH].present)
		return "ORIGIN or AS_PATH is missing";

	if (!four_octet_as)
		widen(set);
	attribute_remove(set, ATTRIBUTE_AS4_PATH);
	attribute_remove(set, ATTRIBUTE_AS4_AGGREGATOR);
	return NULL;
}

void attributes_mark_partial(struct attribute_set *set)
{
	for (unsigned int type = 0; type < ATTRIBUTE_TYPE_COUNT; type++)
		if (set->of[type].present && !rule_of(type))
			set->of[type].flags |= FLAG_PARTIAL;
}

/* RFC 6793 §4.2.2 */
void attributes_narrow(struct attribute_set *set)
{
	struct reader path = set->of[ATTRIBUTE_AS_PATH].value;
	struct reader aggregator = set->of[ATTRIBUTE_AGGREGATOR].value;
	bool replaced = as_path_narrow(&set->scratch, path);
	uint32_t as;

	attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
	if (replaced) {
		as_path_leave_confederation(&set->scratch, path);
		attribute_put(set, ATTRIBUTE_AS4_PATH, attribute_scratch_take(set));
	}

	if (!read_u32(&aggregator, &as))
		return;
	if (as > UINT16_MAX)
		attribute_put(set, ATTRIBUTE_AS4_AGGREGATOR, set->of[ATTRIBUTE_AGGREGATOR].value);
	write_u16(&set->scratch, as > UINT16_MAX ? AS_TRANSITION : as);
	write_rest(&set->scratch, aggregator);
	attribute_put(set, ATTRIBUTE_AGGREGATOR, attribute_scratch_take(set));
}
