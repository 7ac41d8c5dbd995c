// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the announcements in bgpd's families. */
#ifndef EXT_EXPORT_START_H
#define EXT_EXPORT_START_H

void export_start(void);

#endif
