// SPDX-License-Identifier: GPL-2.0-or-later
/* Links a path's records, and keeps the mark that bgpd reads in step with them. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/host/path_record.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, MODIFICATION, "Path that inbound policies modify");

static size_t modifications;

bool path_modifications_exist(void)
{
	return modifications;
}

void path_set_index_record(struct bgp_path_info *path, struct path_record *record)
{
	struct path_modification *modification = path_modification_of(path);

	if (!modification) {
		path->module = record ? &record->bgpd : NULL;
		return;
	}
	modification->indexed = record;
	path->module->not_local = path->module->denied || path_is_for_others(path);
}

void path_mark_for_others(struct bgp_path_info *path, bool is_for_others)
{
	path_index_record(path)->bgpd.not_local = is_for_others;
	path->module->not_local = path->module->denied || is_for_others;
}

void path_set_modification(struct bgp_path_info *path, struct attr *unmodified, bool denied)
{
	struct path_modification *modification = path_modification_of(path);
	struct path_record *indexed = path_index_record(path);

	if (modification && modification->unmodified)
		bgp_attr_unintern(&modification->unmodified);
	if (unmodified || denied) {
		modifications += !modification;
		modification = modification ?: XMALLOC(MTYPE_MODIFICATION, sizeof(*modification));
		*modification = (struct path_modification){
			.head = { .bgpd.denied = denied, .is_modification = true },
			.unmodified = unmodified,
		};
		path->module = &modification->head.bgpd;
	} else if (modification) {
		modifications--;
		path->module = NULL;
		XFREE(MTYPE_MODIFICATION, modification);
	}
	path_set_index_record(path, indexed);
}
