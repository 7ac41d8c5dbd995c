// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the family engine. */
#ifndef EXT_FAMILY_START_H
#define EXT_FAMILY_START_H

void family_engine_start(void);

/* Its hook subscribers that offer nothing else. */
void family_messages_start(void);
void family_changes_start(void);

#endif
