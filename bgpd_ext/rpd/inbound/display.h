// SPDX-License-Identifier: GPL-2.0-or-later
/* Shows what the inbound policies do to a path. */
#ifndef EXT_RPD_INBOUND_DISPLAY_H
#define EXT_RPD_INBOUND_DISPLAY_H

struct bgp_path_info;
struct export_probe;

/* Records each policy's step, for "explain". */
void inbound_explain(struct bgp_path_info *path, struct export_probe *probe);

void inbound_display_start(void);

#endif
