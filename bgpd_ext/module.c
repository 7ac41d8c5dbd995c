// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's entry point. */
#include <zebra.h>

#include "lib/module.h"

#include "bgpd_ext/module.h"

static int module_start(void)
{
	configuration_start();
	families_start();
	containers_start();
	export_start();
	return 0;
}

FRR_MODULE_SETUP(.name = "bgpd_ext", .version = EXT_VERSION,
		 .description = "RPD, Node Target, RT Constraint and Bitmask Route Targets",
		 .init = module_start);
