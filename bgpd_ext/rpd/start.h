// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts RPD. */
#ifndef EXT_RPD_START_H
#define EXT_RPD_START_H

void rpd_start(void);

#endif
