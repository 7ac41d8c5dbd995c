// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts into words what bgpd's part of the pipeline decided. Only "explain" uses this. */
#ifndef EXT_EXPORT_REASONS_H
#define EXT_EXPORT_REASONS_H

#include "bgpd_ext/export/pipeline.h"

void reasons_for_changes(struct export_probe *probe, const struct attr *before,
			 const struct attr *after);
/* Records why path selection passes the path over. Returns false for a valid path. */
bool reasons_for_invalid(struct export_probe *probe, const char *stage,
			 const struct bgp_path_info *path);
void reasons_for_refusal(struct export_probe *probe, struct update_subgroup *subgroup,
			 struct bgp_path_info *path);

#endif
