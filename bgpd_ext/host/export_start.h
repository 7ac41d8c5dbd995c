// SPDX-License-Identifier: GPL-2.0-or-later
/* The hook subscribers of the export side that offer nothing else. */
#ifndef EXT_HOST_EXPORT_START_H
#define EXT_HOST_EXPORT_START_H

void constrained_peers_start(void);
void targeted_paths_start(void);
void labels_start(void);
void received_targets_start(void);
void policies_start(void);
void slow_tables_start(void);

#endif
