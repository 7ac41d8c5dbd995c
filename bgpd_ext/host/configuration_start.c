// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the configuration part. */
#include <zebra.h>

#include "bgpd_ext/module.h"

void configuration_start(void)
{
}
