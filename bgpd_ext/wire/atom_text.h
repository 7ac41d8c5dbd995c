// SPDX-License-Identifier: GPL-2.0-or-later
/* An atom of a wide community as one line of text. */
#ifndef EXT_WIRE_ATOM_TEXT_H
#define EXT_WIRE_ATOM_TEXT_H

#include "bgpd_ext/wire/container.h"

#define ATOM_TEXT_SIZE 1024

/* The text is safe to show. Text that does not fit ends in "...". */
const char *atom_text(const struct tlv *atom, char text[ATOM_TEXT_SIZE]);

#endif
