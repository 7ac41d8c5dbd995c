// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The module's settings for each neighbor and peer group, with bgpd's inheritance.
 *
 * A setting has a value in each scope: a family, or the neighbor as a whole. A record holds only
 * what is configured on that neighbor or group itself. Inheritance is worked out on each read, so
 * joining or leaving a group copies nothing.
 *
 * Invariants:
 * - The hook is called for each neighbor whose value in effect has changed, and for no other.
 * - "activate" and "rt-constraint" have a "no" form that means off. A neighbor has a value of its
 *   own for these only while that differs from what it would inherit, unless settings are pinned.
 */
#ifndef EXT_SETTINGS_NEIGHBOR_H
#define EXT_SETTINGS_NEIGHBOR_H

#include "lib/hook.h"

#include "bgpd_ext/core/scope.h"

struct peer;

enum neighbor_setting {
	/* In SCOPE_NEIGHBOR; each is 0 or 1. */
	SETTING_NODE_TARGET_TRANSIT,
	SETTING_NODE_TARGET_STRIP,
	SETTING_RPD_EXEMPT,
	SETTING_INSIDE_DOMAIN,
	/* In one of the module's families. */
	SETTING_ACTIVATE,
	SETTING_REFLECTOR_CLIENT,
	SETTING_MAXIMUM_PREFIX, /* the limit, or 0 if none is configured */
	SETTING_ALLOWAS_IN,	/* 0, the number, or ALLOWAS_IN_BARE; see neighbor_allowas_in() */
	SETTING_SEND_ONLY,
	SETTING_REPORTS,
	SETTING_DEFAULT_ORIGINATE, /* 0, 1 or DEFAULT_ONLY */
	SETTING_LOCAL_ONLY,

	/* In FAMILY_RT_CONSTRAINT; each is 1 if it has a text, or targets. */
	SETTING_LIST_IN,
	SETTING_LIST_OUT,
	SETTING_PROXY,
	/* Likewise, in FAMILY_RPD. */
	SETTING_REDUNDANCY_GROUP,

	/* In any family that carries routes; each is 0 or 1, the family's default if not set. */
	SETTING_RT_CONSTRAINT,
	SETTING_NO_RT_SEND,
	SETTING_COUNT,
};

#define DEFAULT_ONLY 2
#define ALLOWAS_IN_BARE UINT8_MAX
#define SETTING_HAS_TEXT(setting)                                                                  \
	((setting) == SETTING_LIST_IN || (setting) == SETTING_LIST_OUT ||                          \
	 (setting) == SETTING_REDUNDANCY_GROUP)

/*
 * The value in effect: the neighbor's own, else its peer group's, else the default. The peer that
 * bgpd makes for an incoming connection answers as the configured neighbor does.
 */
uint32_t neighbor_setting(const struct peer *peer, enum neighbor_setting setting, scope_t scope);
/* The text in effect, or NULL. Valid until the configuration changes. */
const char *neighbor_setting_text(const struct peer *peer, enum neighbor_setting setting);

/* How often a path from the neighbor may contain our AS. RPD's setting covers its reports. */
static inline unsigned int neighbor_allowas_in(const struct peer *peer, enum family_id family)
{
	uint32_t times = neighbor_setting(peer, SETTING_ALLOWAS_IN,
					  family < NAMED_FAMILY_COUNT ? family : FAMILY_RPD);

	/* bgpd's default. */
	return times == ALLOWAS_IN_BARE ? 3 : times;
}

/* The proxy's route targets in effect, in order: the first after NULL, and NULL after the last. */
const char *neighbor_proxy_target_after(const struct peer *peer, const char *target);

/* Called for each neighbor, never a peer group, after its value in effect has changed. */
DECLARE_HOOK(neighbor_setting_changed,
	     (struct peer * peer, enum neighbor_setting setting, scope_t scope),
	     (peer, setting, scope));

/* The rest is for the configuration. The peer may be a peer group's. */

/* Gives the peer a value of its own, or takes that away. */
void neighbor_setting_set(struct peer *peer, enum neighbor_setting setting, scope_t scope,
			  uint32_t value);
void neighbor_setting_inherit(struct peer *peer, enum neighbor_setting setting, scope_t scope);
/* Copies the text. With NULL, the peer inherits. */
void neighbor_setting_set_text(struct peer *peer, enum neighbor_setting setting, const char *text);
/* Adds a target of the peer's own, or removes one. NULL removes all, and the peer then inherits. */
void neighbor_proxy_target_set(struct peer *peer, const char *text, bool present);

/*
 * While pinned, which frr-reload.py asks for, a member keeps its own "activate" or "rt-constraint"
 * even if that equals its group's. The group's can then change without touching the member.
 */
void neighbor_settings_pin(bool pin);

bool neighbor_setting_is_own(const struct peer *peer, enum neighbor_setting setting, scope_t scope);

void neighbor_settings_start(void);
void neighbor_settings_free(struct peer *peer);

#endif
