// SPDX-License-Identifier: GPL-2.0-or-later
/* Compares bgpd's attributes before they are interned. */
#ifndef EXT_HOST_ATTR_H
#define EXT_HOST_ATTR_H

#include <stdbool.h>

struct attr;

/* Whether two attrs, interned or not, would be interned as the same one. No hash is trusted. */
bool attr_same(const struct attr *a, const struct attr *b);

#endif
