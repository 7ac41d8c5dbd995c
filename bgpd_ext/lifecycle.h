// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells the parts, in a written order, when a session changes state and when an owner goes. */
#ifndef EXT_LIFECYCLE_H
#define EXT_LIFECYCLE_H

void lifecycle_start(void);

#endif
