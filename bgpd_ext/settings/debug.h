// SPDX-License-Identifier: GPL-2.0-or-later
/* The switches of "debug bgp ext". */
#ifndef EXT_SETTINGS_DEBUG_H
#define EXT_SETTINGS_DEBUG_H

#include <stdbool.h>

enum debug_topic {
	DEBUG_RPD,
	DEBUG_NODE_TARGET,
	DEBUG_RT_CONSTRAINT,
	DEBUG_BITMASK_RT,
	DEBUG_TOPIC_COUNT,
};

bool debugging(enum debug_topic topic);

/* As in bgpd, a switch set outside configuration mode acts but is not saved. */
void debug_switch(enum debug_topic topic, bool on, bool save);
bool debug_saved(enum debug_topic topic);

#endif
