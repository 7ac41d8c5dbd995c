// SPDX-License-Identifier: GPL-2.0-or-later
/* BMP route monitoring of the module's families. */
#ifndef EXT_BMP_START_H
#define EXT_BMP_START_H

void bmp_start(void);

#endif
