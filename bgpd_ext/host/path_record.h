// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The module's records of one of bgpd's paths. Most paths have none.
 *
 * A path has room for one pointer, and two parts keep a record: the target index, and inbound
 * policies, for a path that they modify or deny. A modification comes first, and leads on to the
 * index's record. So neither part pays memory for the other.
 *
 * bgpd reads only the first record. Invariant: that record is marked not_local exactly if the path
 * is denied, or the index's record says that the path is for other routers.
 */
#ifndef EXT_HOST_PATH_RECORD_H
#define EXT_HOST_PATH_RECORD_H

#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

struct path_record {
	struct bgp_path_module bgpd;
	bool is_modification;
};

struct path_modification {
	struct path_record head;
	struct attr *unmodified; /* a reference; NULL if the path still has these attributes */
	struct path_record *indexed;
};

static inline struct path_modification *path_modification_of(const struct bgp_path_info *path)
{
	struct path_record *first = container_of_null(path->module, struct path_record, bgpd);

	return first && first->is_modification ? container_of(first, struct path_modification, head)
					       : NULL;
}

static inline struct path_record *path_index_record(const struct bgp_path_info *path)
{
	const struct path_modification *modification = path_modification_of(path);

	return modification ? modification->indexed
			    : container_of_null(path->module, struct path_record, bgpd);
}

static inline bool path_is_for_others(const struct bgp_path_info *path)
{
	return path_index_record(path) && path_index_record(path)->bgpd.not_local;
}

/* The attributes as bgpd's own inbound policy left them. */
static inline struct attr *path_unmodified_attr(const struct bgp_path_info *path)
{
	const struct path_modification *modification = path_modification_of(path);

	return modification && modification->unmodified ? modification->unmodified : path->attr;
}

/* The record stays the index's, and may be NULL. Only a path that has one can be marked. */
void path_set_index_record(struct bgp_path_info *path, struct path_record *record);
void path_mark_for_others(struct bgp_path_info *path, bool is_for_others);

/*
 * Takes over the reference to the unmodified attributes, and releases the earlier one. With NULL
 * and false, the path has no modification any more.
 */
void path_set_modification(struct bgp_path_info *path, struct attr *unmodified, bool denied);

/* Whether any path of any table has one. */
bool path_modifications_exist(void);

#endif
