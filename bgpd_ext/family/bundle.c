// SPDX-License-Identifier: GPL-2.0-or-later
/* Stores each distinct combination of next hop and attributes once. */
#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/family/bundle.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/update.h"

DEFINE_MTYPE_STATIC(EXT, BUNDLE, "Family attributes");

static int bundle_compare(const struct bundle *a, const struct bundle *b)
{
	return !reader_same(a->attributes, b->attributes) || !reader_same(a->next_hop, b->next_hop);
}

static uint32_t bundle_hash(const struct bundle *bundle)
{
	return jhash(bundle->attributes.at, bundle->attributes.left,
		     jhash(bundle->next_hop.at, bundle->next_hop.left, 0));
}

DECLARE_HASH(bundles, struct bundle, item, bundle_compare, bundle_hash);

static struct bundles_head bundles = INIT_HASH(bundles);

struct attribute_set *bundle_edit(struct reader attributes)
{
	static struct attribute_set set;

	return read_attribute_set(attributes, &set) ? &set : NULL;
}

struct reader bundle_attribute(const struct bundle *bundle, uint8_t type)
{
	struct reader rest = bundle->attributes;
	struct attribute attribute;
	uint8_t found;

	while (read_attribute(&rest, &found, &attribute))
		if (found == type)
			return attribute.value;
	return reader_of(NULL, 0);
}

struct reader bundle_containers(const struct bundle *bundle)
{
	return bundle_attribute(bundle, code_point(CODE_CONTAINER_ATTRIBUTE));
}

static uint32_t number_in(const struct bundle *bundle, uint8_t type)
{
	struct reader value = bundle_attribute(bundle, type);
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

static void decode(struct bundle *bundle)
{
	struct reader origin = bundle_attribute(bundle, ATTRIBUTE_ORIGIN);

	read_u8(&origin, &bundle->origin);
	bundle->as_path = bundle_attribute(bundle, ATTRIBUTE_AS_PATH);
	bundle->communities = bundle_attribute(bundle, ATTRIBUTE_COMMUNITIES);
	bundle->ext_communities = bundle_attribute(bundle, ATTRIBUTE_EXT_COMMUNITIES);
	bundle->large_communities = bundle_attribute(bundle, ATTRIBUTE_LARGE_COMMUNITIES);
	bundle->cluster_list = bundle_attribute(bundle, ATTRIBUTE_CLUSTER_LIST);
	bundle->local_pref = number_in(bundle, ATTRIBUTE_LOCAL_PREF);
	bundle->med = number_in(bundle, ATTRIBUTE_MED);
	bundle->originator = number_in(bundle, ATTRIBUTE_ORIGINATOR_ID);
	bundle->neighbor_as = as_path_neighbor(bundle->as_path);
	bundle->origin_as = as_path_origin(bundle->as_path);
	bundle->path_length = as_path_length(bundle->as_path);
	bundle->long_lived_stale = list_has_u32(bundle->communities, COMMUNITY_LLGR_STALE);
}

static struct reader copy_to(uint8_t *place, struct reader bytes)
{
	if (bytes.left)
		memcpy(place, bytes.at, bytes.left);
	return reader_of(place, bytes.left);
}

struct bundle *bundle_make(struct reader next_hop, const struct attribute_set *set)
{
	static uint8_t buffer[UINT16_MAX];
	struct writer out = writer_of(buffer, sizeof(buffer));
	struct bundle key = { .next_hop = next_hop }, *bundle;

	if (!write_attribute_set(&out, set))
		return NULL;
	key.attributes = written(&out);
	bundle = bundles_find(&bundles, &key);
	if (!bundle) {
		bundle = XCALLOC(MTYPE_BUNDLE,
				 sizeof(*bundle) + next_hop.left + key.attributes.left);
		bundle->next_hop = copy_to(bundle->bytes, next_hop);
		bundle->attributes = copy_to(bundle->bytes + next_hop.left, key.attributes);
		decode(bundle);
		bundles_add(&bundles, bundle);
	}
	return bundle_hold(bundle);
}

struct bundle *bundle_make_own(struct reader ext_communities, struct reader containers)
{
	static const uint8_t igp = BGP_ORIGIN_IGP;
	struct reader nothing = reader_of(NULL, 0);
	struct attribute_set *set = bundle_edit(nothing);

	attribute_put(set, ATTRIBUTE_ORIGIN, reader_of(&igp, sizeof(igp)));
	attribute_put(set, ATTRIBUTE_AS_PATH, nothing);
	attribute_put_list(set, ATTRIBUTE_EXT_COMMUNITIES, ext_communities);
	attribute_put_list(set, code_point(CODE_CONTAINER_ATTRIBUTE), containers);
	return bundle_make(nothing, set);
}

struct bundle *bundle_hold(struct bundle *bundle)
{
	if (bundle)
		bundle->references++;
	return bundle;
}

void bundle_release(struct bundle **bundle)
{
	if (*bundle && !--(*bundle)->references) {
		bundles_del(&bundles, *bundle);
		XFREE(MTYPE_BUNDLE, *bundle);
	}
	*bundle = NULL;
}

size_t bundle_message_size(const struct bundle *attributes, size_t nlri)
{
	if (!attributes)
		return BGP_HEADER_SIZE + WITHDRAWAL_OVERHEAD + nlri;
	return BGP_HEADER_SIZE +
	       announcement_size(attributes->next_hop.left, attributes->attributes.left, nlri);
}
