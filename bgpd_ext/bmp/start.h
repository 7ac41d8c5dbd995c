// SPDX-License-Identifier: GPL-2.0-or-later
/* BMP route monitoring of the module's families. */
#ifndef EXT_BMP_START_H
#define EXT_BMP_START_H

struct peer;

void bmp_start(void);

/* For lifecycle.c. */
void bmp_peer_changed(struct peer *peer);

#endif
