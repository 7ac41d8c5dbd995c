// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each instance's configured memberships and EVPN fabric ASes. */
#include <zebra.h>

#include "lib/typesafe.h"

#include "bgpd_ext/rtc/originate.h"
#include "bgpd_ext/rtc/static.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/writer.h"

DEFINE_MTYPE_STATIC(EXT, STATIC_MEMBERSHIPS, "Static memberships");

PREDECL_RBTREE_UNIQ(records);

struct record {
	struct records_item item;
	const struct bgp *bgp;
	struct static_lists lists;
};

static int record_compare(const struct record *a, const struct record *b)
{
	return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp);
}

DECLARE_RBTREE_UNIQ(records, struct record, item, record_compare);

static struct records_head records = INIT_RBTREE_UNIQ(records);

static struct record *record_find(const struct bgp *bgp)
{
	struct record key = { .bgp = bgp };

	return records_find(&records, &key);
}

const struct static_lists *static_lists(const struct bgp *bgp)
{
	static const struct static_lists none;
	const struct record *record = record_find(bgp);

	return record ? &record->lists : &none;
}

void static_lists_forget(const struct bgp *bgp)
{
	struct record *record = record_find(bgp);

	if (!record)
		return;
	records_del(&records, record);
	XFREE(MTYPE_STATIC_MEMBERSHIPS, record->lists.memberships);
	XFREE(MTYPE_STATIC_MEMBERSHIPS, record->lists.evpn_ases);
	XFREE(MTYPE_STATIC_MEMBERSHIPS, record->lists.bitmasks);
	XFREE(MTYPE_STATIC_MEMBERSHIPS, record);
}

static struct static_lists *edit_begin(const struct bgp *bgp)
{
	struct record *record = record_find(bgp);

	if (!record) {
		record = XCALLOC(MTYPE_STATIC_MEMBERSHIPS, sizeof(*record));
		record->bgp = bgp;
		records_add(&records, record);
	}
	return &record->lists;
}

static void edit_end(const struct bgp *bgp, const struct static_lists *lists)
{
	if (!lists->membership_count && !lists->evpn_as_count && !lists->bitmasks_size)
		static_lists_forget(bgp);
	memberships_review();
}

static void *copy_of(const void *list, size_t size)
{
	return size ? memcpy(XMALLOC(MTYPE_STATIC_MEMBERSHIPS, size), list, size) : NULL;
}

void static_memberships_set(struct bgp *bgp, const struct static_membership *list, size_t count)
{
	struct static_lists *lists = edit_begin(bgp);

	XFREE(MTYPE_STATIC_MEMBERSHIPS, lists->memberships);
	lists->memberships = copy_of(list, count * sizeof(*list));
	lists->membership_count = count;
	edit_end(bgp, lists);
}

void static_evpn_ases_set(struct bgp *bgp, const uint32_t *ases, size_t count)
{
	struct static_lists *lists = edit_begin(bgp);

	XFREE(MTYPE_STATIC_MEMBERSHIPS, lists->evpn_ases);
	lists->evpn_ases = copy_of(ases, count * sizeof(*ases));
	lists->evpn_as_count = count;
	edit_end(bgp, lists);
}

void static_bitmasks_set(struct bgp *bgp, const struct reader *bodies, size_t count)
{
	struct static_lists *lists = edit_begin(bgp);
	struct writer out;

	XFREE(MTYPE_STATIC_MEMBERSHIPS, lists->bitmasks);
	lists->bitmasks_size = count;
	for (size_t i = 0; i < count; i++)
		lists->bitmasks_size += bodies[i].left;
	if (count)
		lists->bitmasks = XMALLOC(MTYPE_STATIC_MEMBERSHIPS, lists->bitmasks_size);
	out = writer_of(lists->bitmasks, lists->bitmasks_size);
	for (size_t i = 0; i < count; i++) {
		write_u8(&out, bodies[i].left);
		write_rest(&out, bodies[i]);
	}
	edit_end(bgp, lists);
}
