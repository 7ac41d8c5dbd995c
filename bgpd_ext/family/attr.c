// SPDX-License-Identifier: GPL-2.0-or-later
/* Stores each distinct combination of next hop and attributes once. */
#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/family/attr.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/update.h"

DEFINE_MTYPE_STATIC(EXT, FAMILY_ATTR, "Family attributes");

static int ext_attr_compare(const struct ext_attr *a, const struct ext_attr *b)
{
	return !reader_same(a->attributes, b->attributes) || !reader_same(a->next_hop, b->next_hop);
}

static uint32_t ext_attr_hash(const struct ext_attr *attr)
{
	return jhash(attr->attributes.at, attr->attributes.left,
		     jhash(attr->next_hop.at, attr->next_hop.left, 0));
}

DECLARE_HASH(attrs, struct ext_attr, item, ext_attr_compare, ext_attr_hash);

static struct attrs_head attrs = INIT_HASH(attrs);

struct reader ext_attr_value(const struct ext_attr *attr, uint8_t type)
{
	struct reader rest = attr->attributes;
	struct attribute attribute;
	uint8_t found;

	while (read_attribute(&rest, &found, &attribute))
		if (found == type)
			return attribute.value;
	return reader_of(NULL, 0);
}

struct reader ext_attr_containers(const struct ext_attr *attr)
{
	return ext_attr_value(attr, code_point(CODE_CONTAINER_ATTRIBUTE));
}

static uint32_t number_in(const struct ext_attr *attr, uint8_t type)
{
	struct reader value = ext_attr_value(attr, type);
	uint32_t number;

	return read_u32(&value, &number) ? number : 0;
}

bool list_has_u32(struct reader list, uint32_t value)
{
	uint32_t member;

	while (read_u32(&list, &member))
		if (member == value)
			return true;
	return false;
}

static void decode(struct ext_attr *attr)
{
	struct reader origin = ext_attr_value(attr, ATTRIBUTE_ORIGIN);

	read_u8(&origin, &attr->origin);
	attr->as_path = ext_attr_value(attr, ATTRIBUTE_AS_PATH);
	attr->communities = ext_attr_value(attr, ATTRIBUTE_COMMUNITIES);
	attr->ext_communities = ext_attr_value(attr, ATTRIBUTE_EXT_COMMUNITIES);
	attr->large_communities = ext_attr_value(attr, ATTRIBUTE_LARGE_COMMUNITIES);
	attr->cluster_list = ext_attr_value(attr, ATTRIBUTE_CLUSTER_LIST);
	attr->local_pref = number_in(attr, ATTRIBUTE_LOCAL_PREF);
	attr->med = number_in(attr, ATTRIBUTE_MED);
	attr->originator = number_in(attr, ATTRIBUTE_ORIGINATOR_ID);
	attr->neighbor_as = as_path_neighbor(attr->as_path);
	attr->origin_as = as_path_origin(attr->as_path);
	attr->path_length = as_path_length(attr->as_path);
	attr->long_lived_stale = list_has_u32(attr->communities, COMMUNITY_LLGR_STALE);
}

static struct reader copy_to(uint8_t *place, struct reader bytes)
{
	if (bytes.left)
		memcpy(place, bytes.at, bytes.left);
	return reader_of(place, bytes.left);
}

struct ext_attr *ext_attr_intern_bytes(struct reader next_hop, struct reader attributes)
{
	struct ext_attr key = { .next_hop = next_hop, .attributes = attributes };
	struct ext_attr *attr = attrs_find(&attrs, &key);

	if (!attr) {
		attr = XCALLOC(MTYPE_FAMILY_ATTR,
			       sizeof(*attr) + next_hop.left + key.attributes.left);
		attr->next_hop = copy_to(attr->bytes, next_hop);
		attr->attributes = copy_to(attr->bytes + next_hop.left, key.attributes);
		decode(attr);
		attrs_add(&attrs, attr);
	}
	return ext_attr_ref(attr);
}

struct ext_attr *ext_attr_intern(struct reader next_hop, const struct attribute_set *set)
{
	uint8_t buffer[UINT16_MAX];
	struct writer out = writer_of(buffer, sizeof(buffer));

	return write_attribute_set(&out, set) ? ext_attr_intern_bytes(next_hop, written(&out))
					      : NULL;
}

struct ext_attr *ext_attr_intern_local(const struct own_attributes *own)
{
	static const uint8_t igp = BGP_ORIGIN_IGP;
	struct reader nothing = reader_of(NULL, 0);
	struct attribute_set set;

	read_attribute_set(nothing, &set);
	attribute_put(&set, ATTRIBUTE_ORIGIN, reader_of(&igp, sizeof(igp)));
	attribute_put(&set, ATTRIBUTE_AS_PATH, nothing);
	attribute_put_list(&set, ATTRIBUTE_LOCAL_PREF, own->local_pref);
	attribute_put_list(&set, ATTRIBUTE_EXT_COMMUNITIES, own->ext_communities);
	attribute_put_list(&set, code_point(CODE_CONTAINER_ATTRIBUTE), own->containers);
	return ext_attr_intern(nothing, &set);
}

struct ext_attr *ext_attr_ref(struct ext_attr *attr)
{
	if (attr)
		attr->references++;
	return attr;
}

void ext_attr_unintern(struct ext_attr **attr)
{
	if (*attr && !--(*attr)->references) {
		attrs_del(&attrs, *attr);
		XFREE(MTYPE_FAMILY_ATTR, *attr);
	}
	*attr = NULL;
}

size_t ext_attr_message_size(const struct ext_attr *attributes, size_t nlri)
{
	if (!attributes)
		return BGP_HEADER_SIZE + WITHDRAWAL_OVERHEAD + nlri;
	return BGP_HEADER_SIZE +
	       announcement_size(attributes->next_hop.left, attributes->attributes.left, nlri);
}
