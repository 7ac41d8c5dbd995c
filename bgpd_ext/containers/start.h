// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the container attribute on bgpd's own routes. */
#ifndef EXT_CONTAINERS_START_H
#define EXT_CONTAINERS_START_H

void containers_start(void);

/* Each subscribes one file of this folder to bgpd's hooks. */
void container_attribute_start(void);
void container_borders_start(void);
void container_display_start(void);

#endif
