// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Changes the YANG data of a repeatable command without a commit.
 *
 * The classic command line commits after each line, and a commit validates, compares and copies
 * the whole configuration, so N lines would take N² steps. A line that depends on no other can go
 * into the candidate and the running data alike. No callback runs: the command checks the line
 * beforehand, and applies it afterwards.
 */
#ifndef EXT_SETTINGS_RUNNING_DATA_H
#define EXT_SETTINGS_RUNNING_DATA_H

#include <stdbool.h>

struct vty;

/* False if the vty's lines go into a candidate configuration, and act only with a commit. */
bool running_data_is_open(const struct vty *vty);

/* Creates or updates the node, or removes it if it is there. Returns NULL, or libyang's error. */
const char *running_data_change(struct vty *vty, const char *xpath, bool remove, const char *value);

#endif
