// SPDX-License-Identifier: GPL-2.0-or-later
/* RPD as a family of the engine. */
#ifndef EXT_RPD_STORE_FAMILY_H
#define EXT_RPD_STORE_FAMILY_H

void rpd_family_register(void);

#endif
