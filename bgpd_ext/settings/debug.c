// SPDX-License-Identifier: GPL-2.0-or-later
/* The switches of "debug bgp ext". */
#include <zebra.h>

#include "bgpd_ext/settings/debug.h"

static bool enabled[DEBUG_TOPIC_COUNT], saved[DEBUG_TOPIC_COUNT];

bool debugging(enum debug_topic topic)
{
	return enabled[topic];
}

void debug_switch(enum debug_topic topic, bool on, bool save)
{
	enabled[topic] = on;
	if (save)
		saved[topic] = on;
}

bool debug_saved(enum debug_topic topic)
{
	return saved[topic];
}
