// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts trials and reports. */
#ifndef EXT_RPD_REPORTS_START_H
#define EXT_RPD_REPORTS_START_H

void reports_family_start(void);
void reporter_start(void);

#endif
