// SPDX-License-Identifier: GPL-2.0-or-later
/* The memory group that all of the module's memory types belong to. */
#include <zebra.h>

#include "bgpd_ext/wire/memory.h"

DEFINE_MGROUP(EXT, "bgpd_ext");
