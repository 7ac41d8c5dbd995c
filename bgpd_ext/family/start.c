// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the family engine. */
#include <zebra.h>

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/family/start.h"

void family_engine_start(void)
{
	capabilities_start();
	sessions_start();
	family_messages_start();
	family_changes_start();
}
