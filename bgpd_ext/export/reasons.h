// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts into words what the pipeline decided. It decides nothing itself. */
#ifndef EXT_EXPORT_REASONS_H
#define EXT_EXPORT_REASONS_H

#include "bgpd_ext/export/node_target.h"
#include "bgpd_ext/export/pipeline.h"

void explain_no_session(struct export_probe *probe);

/* These two take the values of a path's attributes, and serve the module's families too. */
void explain_node_targets(struct export_probe *probe, struct reader communities,
			  enum target_fit fit, bool passed);
void explain_constraint(struct export_probe *probe, struct reader communities,
			struct reader containers, bool passed);

void explain_bgpd_changes(struct export_probe *probe, const struct attr *before,
			  const struct attr *after);
void explain_bgpd_refusal(struct export_probe *probe, struct update_subgroup *subgroup,
			  struct bgp_path_info *path);

#endif
