// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the containers part. */
#include <zebra.h>

#include "bgpd_ext/module.h"

void containers_start(void)
{
}
