// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the export part. */
#include <zebra.h>

#include "bgpd_ext/module.h"

void export_start(void)
{
}
