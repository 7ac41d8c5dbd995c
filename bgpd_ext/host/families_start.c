// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the families part. */
#include <zebra.h>

#include "bgpd_ext/module.h"

void families_start(void)
{
}
