// SPDX-License-Identifier: GPL-2.0-or-later
/* The parts of the family engine that subscribe to bgpd's hooks. */
#ifndef EXT_HOST_FAMILIES_START_H
#define EXT_HOST_FAMILIES_START_H

void family_messages_start(void);
void family_changes_start(void);
void imports_start(void);

#endif
