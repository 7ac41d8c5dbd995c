// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the side tables of settings. */
#ifndef EXT_SETTINGS_START_H
#define EXT_SETTINGS_START_H

void settings_start(void);

#endif
