// SPDX-License-Identifier: GPL-2.0-or-later
/* The memory group that all of the module's memory types belong to. */
#ifndef EXT_WIRE_MEMORY_H
#define EXT_WIRE_MEMORY_H

#include "lib/memory.h"

DECLARE_MGROUP(EXT);

#endif
