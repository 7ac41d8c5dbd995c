// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the container attribute on bgpd's own routes. */
#include <zebra.h>

#include "bgpd_ext/containers/start.h"

void containers_start(void)
{
	container_attribute_start();
	container_borders_start();
	container_display_start();
}
