// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the side tables of settings. */
#include <zebra.h>

#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/settings/route_target_lists.h"
#include "bgpd_ext/settings/start.h"

void settings_start(void)
{
	neighbor_settings_start();
	instance_settings_start();
	route_target_lists_start();
}
