// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's settings for each neighbor and peer group. */
#include <zebra.h>

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, NEIGHBOR_SETTINGS, "Neighbor settings");
DEFINE_HOOK(neighbor_setting_changed,
	    (struct peer * peer, enum neighbor_setting setting, scope_t scope),
	    (peer, setting, scope));

PREDECL_RBTREE_UNIQ(proxy_targets);

/* A target is kept as it was typed, or frr-reload.py would replace it on every run. */
struct proxy_target {
	struct proxy_targets_item item;
	const char *text;
};

static int target_compare(const struct proxy_target *a, const struct proxy_target *b)
{
	return strverscmp(a->text, b->text);
}

DECLARE_RBTREE_UNIQ(proxy_targets, struct proxy_target, item, target_compare);

/* What is configured on one neighbor or peer group itself: a bit for each setting. */
struct neighbor_settings {
	uint32_t own[SCOPE_COUNT];
	uint8_t values[SCOPE_COUNT][SETTING_COUNT];
	uint32_t maximum_prefix[FAMILY_COUNT];
	char *texts[SETTING_COUNT];
	struct proxy_targets_head proxy_targets;
};

static_assert(SETTING_COUNT <= 32, "a setting is a bit of a uint32_t");

static bool pinned;

/* How many records have each setting, so that an unused setting costs no lookup. */
static uint32_t users[SCOPE_COUNT][SETTING_COUNT];

static struct neighbor_settings *record_find(const struct peer *peer)
{
	return EXT_PEER_PART(peer, settings);
}

static bool is_group(const struct peer *peer)
{
	return CHECK_FLAG(peer->sflags, PEER_STATUS_GROUP);
}

static uint32_t default_value(enum neighbor_setting setting, scope_t scope)
{
	if (setting == SETTING_RT_CONSTRAINT)
		return scope_carries_vpn_routes(scope);
	/* MCAST-VPN and MDT have route types without a route target. */
	return setting == SETTING_NO_RT_SEND && scope < FAMILY_COUNT &&
	       scope_carries_vpn_routes(scope);
}

static bool own_value(const struct peer *peer, enum neighbor_setting setting, scope_t scope,
		      uint32_t *value)
{
	const struct neighbor_settings *record = record_find(peer);

	if (!record || !(record->own[scope] & 1U << setting))
		return false;
	if (setting == SETTING_MAXIMUM_PREFIX)
		*value = record->maximum_prefix[scope];
	else
		*value = record->values[scope][setting];
	return true;
}

static uint32_t inherited_value(const struct peer *peer, enum neighbor_setting setting,
				scope_t scope)
{
	uint32_t value;

	if (peer->group && !is_group(peer) && own_value(peer->group->conf, setting, scope, &value))
		return value;
	return default_value(setting, scope);
}

static uint32_t configured_value(const struct peer *peer, enum neighbor_setting setting,
				 scope_t scope)
{
	uint32_t value;

	if (!users[scope][setting])
		return default_value(setting, scope);
	if (!CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) && peer->doppelganger)
		peer = peer->doppelganger;
	/* A new remote AS can leave the setting on a neighbor that cannot be a client. */
	if (setting == SETTING_REFLECTOR_CLIENT && peer->sort != BGP_PEER_IBGP && !is_group(peer))
		return 0;
	return own_value(peer, setting, scope, &value) ? value
						       : inherited_value(peer, setting, scope);
}

uint32_t neighbor_setting(const struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	/* A strict neighbor of an earlier release would end the session over this family. */
	if (scope == FAMILY_REPORT_REQUESTS && setting == SETTING_ACTIVATE &&
	    CHECK_FLAG(peer->flags, PEER_FLAG_STRICT_CAP_MATCH))
		return 0;
	if ((scope == FAMILY_REPORTS || scope == FAMILY_REPORT_REQUESTS) &&
	    (setting == SETTING_ACTIVATE || setting == SETTING_REFLECTOR_CLIENT))
		return configured_value(peer, SETTING_REPORTS, FAMILY_RPD) &&
		       configured_value(peer, setting, FAMILY_RPD);
	return configured_value(peer, setting, scope);
}

static scope_t scope_of_text(enum neighbor_setting setting)
{
	return setting == SETTING_REDUNDANCY_GROUP ? FAMILY_RPD : FAMILY_RT_CONSTRAINT;
}

/* The record from which the peer has a text or its proxy's targets, or NULL if that is not set. */
static const struct neighbor_settings *record_in_effect(const struct peer *peer,
							enum neighbor_setting setting)
{
	if (!neighbor_setting(peer, setting, scope_of_text(setting)))
		return NULL;
	if (!CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) && peer->doppelganger)
		peer = peer->doppelganger;
	if (!neighbor_setting_is_own(peer, setting, scope_of_text(setting)))
		peer = peer->group->conf;
	return record_find(peer);
}

const char *neighbor_setting_text(const struct peer *peer, enum neighbor_setting setting)
{
	const struct neighbor_settings *record = record_in_effect(peer, setting);

	return record ? record->texts[setting] : NULL;
}

const char *neighbor_proxy_target_after(const struct peer *peer, const char *target)
{
	const struct neighbor_settings *record = record_in_effect(peer, SETTING_PROXY);
	const struct proxy_target *found;

	if (!record)
		return NULL;
	found = proxy_targets_const_find_gteq(&record->proxy_targets,
					      &(struct proxy_target){ .text = target ?: "" });
	if (found && target && strmatch(found->text, target))
		found = proxy_targets_const_next(&record->proxy_targets, found);
	return found ? found->text : NULL;
}

bool neighbor_setting_is_own(const struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	uint32_t value;

	return own_value(peer, setting, scope, &value);
}

static void forget(const struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	struct neighbor_settings *record = record_find(peer);

	if (!record || !(record->own[scope] & 1U << setting))
		return;
	record->own[scope] &= ~(1U << setting);
	users[scope][setting]--;
}

static void store(struct peer *peer, enum neighbor_setting setting, scope_t scope, uint32_t value)
{
	struct neighbor_settings *record = record_find(peer);

	if (!record) {
		record = XCALLOC(MTYPE_NEIGHBOR_SETTINGS, sizeof(*record));
		ext_peer_of(peer)->settings = record;
	}
	assert(setting == SETTING_MAXIMUM_PREFIX ? scope < FAMILY_COUNT : value <= UINT8_MAX);
	forget(peer, setting, scope);
	record->own[scope] |= 1U << setting;
	users[scope][setting]++;
	if (setting == SETTING_MAXIMUM_PREFIX)
		record->maximum_prefix[scope] = value;
	else
		record->values[scope][setting] = value;
}

/* The "no" form of these two means off, so agreeing with the group is the only way to inherit. */
static void forget_if_inherited(const struct peer *peer, enum neighbor_setting setting,
				scope_t scope)
{
	uint32_t value;

	if (!pinned && (setting == SETTING_ACTIVATE || setting == SETTING_RT_CONSTRAINT) &&
	    own_value(peer, setting, scope, &value) &&
	    value == inherited_value(peer, setting, scope))
		forget(peer, setting, scope);
}

static void forget_all_inherited(const struct peer *peer)
{
	for (scope_t scope = 0; record_find(peer) && scope < SCOPE_COUNT; scope++) {
		forget_if_inherited(peer, SETTING_ACTIVATE, scope);
		forget_if_inherited(peer, SETTING_RT_CONSTRAINT, scope);
	}
}

void neighbor_settings_pin(bool pin)
{
	struct listnode *instance, *node;
	const struct peer_group *group;
	const struct peer *peer;
	const struct bgp *bgp;

	pinned = pin;
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, instance, bgp)) {
		for (ALL_LIST_ELEMENTS_RO(bgp->group, node, group))
			forget_all_inherited(group->conf);
		for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
			forget_all_inherited(peer);
	}
}

static void announce_change(struct peer *peer, enum neighbor_setting setting, scope_t scope,
			    uint32_t before)
{
	struct listnode *node, *next;
	struct peer *member;

	if (neighbor_setting(peer, setting, scope) == before)
		return;
	if (!is_group(peer)) {
		hook_call(neighbor_setting_changed, peer, setting, scope);
		return;
	}
	/* A subscriber that resets a dynamic neighbor deletes it. */
	for (ALL_LIST_ELEMENTS(peer->group->peer, node, next, member)) {
		if (neighbor_setting_is_own(member, setting, scope))
			forget_if_inherited(member, setting, scope);
		else
			hook_call(neighbor_setting_changed, member, setting, scope);
	}
}

void neighbor_setting_set(struct peer *peer, enum neighbor_setting setting, scope_t scope,
			  uint32_t value)
{
	uint32_t before = neighbor_setting(peer, setting, scope);

	store(peer, setting, scope, value);
	forget_if_inherited(peer, setting, scope);
	announce_change(peer, setting, scope, before);
}

void neighbor_setting_inherit(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	uint32_t before = neighbor_setting(peer, setting, scope);

	forget(peer, setting, scope);
	announce_change(peer, setting, scope, before);
}

void neighbor_setting_set_text(struct peer *peer, enum neighbor_setting setting, const char *text)
{
	struct neighbor_settings *record;

	if (text)
		store(peer, setting, scope_of_text(setting), 1);
	else
		forget(peer, setting, scope_of_text(setting));
	record = record_find(peer);
	if (!record || strmatch(record->texts[setting] ?: "", text ?: ""))
		return;
	XFREE(MTYPE_NEIGHBOR_SETTINGS, record->texts[setting]);
	if (text)
		record->texts[setting] = XSTRDUP(MTYPE_NEIGHBOR_SETTINGS, text);
	announce_change(peer, setting, scope_of_text(setting), UINT32_MAX);
}

static void free_proxy_targets(struct neighbor_settings *record)
{
	struct proxy_target *target;

	while ((target = proxy_targets_pop(&record->proxy_targets)))
		XFREE(MTYPE_NEIGHBOR_SETTINGS, target);
}

void neighbor_proxy_target_set(struct peer *peer, const char *text, bool present)
{
	struct neighbor_settings *record;
	struct proxy_target *target;

	if (present)
		store(peer, SETTING_PROXY, FAMILY_RT_CONSTRAINT, 1);
	record = record_find(peer);
	if (!record)
		return;
	target = text ? proxy_targets_find(&record->proxy_targets,
					   &(struct proxy_target){ .text = text })
		      : NULL;
	if (!text) {
		free_proxy_targets(record);
	} else if (present && !target) {
		target = XCALLOC(MTYPE_NEIGHBOR_SETTINGS, sizeof(*target) + strlen(text) + 1);
		target->text = memcpy(target + 1, text, strlen(text) + 1);
		proxy_targets_add(&record->proxy_targets, target);
	} else if (!present && target) {
		proxy_targets_del(&record->proxy_targets, target);
		XFREE(MTYPE_NEIGHBOR_SETTINGS, target);
	}
	if (!proxy_targets_count(&record->proxy_targets))
		forget(peer, SETTING_PROXY, FAMILY_RT_CONSTRAINT);
	announce_change(peer, SETTING_PROXY, FAMILY_RT_CONSTRAINT, UINT32_MAX);
}

/* As in bgpd, a new member is active in its group's families, and keeps its other settings. */
static void joined_group(struct peer *peer)
{
	for (scope_t scope = 0; scope < SCOPE_COUNT; scope++) {
		for (enum neighbor_setting setting = 0; setting < SETTING_COUNT; setting++) {
			uint32_t before = default_value(setting, scope);

			if (!users[scope][setting])
				continue;
			own_value(peer, setting, scope, &before);
			if (setting == SETTING_ACTIVATE)
				forget(peer, setting, scope);
			forget_if_inherited(peer, setting, scope);
			announce_change(peer, setting, scope, before);
		}
	}
}

static int config_changed(const struct bgp_config_change *change)
{
	if (change->item == BGP_CHANGED_PEER_GROUP)
		joined_group(change->peer);
	return 0;
}

void neighbor_settings_free(struct peer *peer)
{
	struct neighbor_settings *record = record_find(peer);

	if (!record)
		return;
	for (scope_t scope = 0; scope < SCOPE_COUNT; scope++)
		for (enum neighbor_setting setting = 0; setting < SETTING_COUNT; setting++)
			users[scope][setting] -= record->own[scope] >> setting & 1;
	for (enum neighbor_setting setting = 0; setting < SETTING_COUNT; setting++)
		XFREE(MTYPE_NEIGHBOR_SETTINGS, record->texts[setting]);
	free_proxy_targets(record);
	XFREE(MTYPE_NEIGHBOR_SETTINGS, ext_peer_of(peer)->settings);
}

void neighbor_settings_start(void)
{
	hook_register(bgp_config_changed, config_changed);
}
