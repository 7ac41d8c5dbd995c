// SPDX-License-Identifier: GPL-2.0-or-later
/* Sends and reads the multiprotocol and restart capabilities of the module's families. */
#include <zebra.h>

#include "lib/module_hooks.h"
#include "lib/stream.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_open.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/memory.h"

/* draft-ietf-idr-rpd had a capability of its own before it used the multiprotocol one. */
#define CAPABILITY_CODE_RPD 72

DEFINE_MTYPE_STATIC(EXT, FAMILY_TERMS, "Family capabilities");

/* The terms hang on the connection, which bgpd moves to the configured peer once it is up. */
static struct family_terms *terms_get(const struct peer *peer, enum family_id family)
{
	void **all = &peer->connection->module_data;

	if (!*all)
		*all = XCALLOC(MTYPE_FAMILY_TERMS, FAMILY_COUNT * sizeof(struct family_terms));
	return (struct family_terms *)*all + family;
}

const struct family_terms *capability_terms(const struct peer *peer, enum family_id family)
{
	static const struct family_terms none;

	return peer->connection->module_data ? terms_get(peer, family) : &none;
}

void capabilities_forget(const struct peer *peer)
{
	XFREE(MTYPE_FAMILY_TERMS, peer->connection->module_data);
}

static bool activated(const struct peer *peer, enum family_id family)
{
	return neighbor_setting(peer, SETTING_ACTIVATE, family);
}

/* With DelayOpen the peer's OPEN is read before ours is sent, so this goes by the configuration. */
bool capability_agreed(const struct peer *peer, enum family_id family)
{
	if (!activated(peer, family))
		return false;
	return CHECK_FLAG(peer->flags, PEER_FLAG_OVERRIDE_CAPABILITY) ||
	       (capability_terms(peer, family)->received &&
		!CHECK_FLAG(peer->flags, PEER_FLAG_DONT_CAPABILITY));
}

/* The multiprotocol capability and a family's private one have the same value (RFC 4760 §8). */
static void put_family(struct stream *s, uint8_t capability, struct afi_safi code,
		       bool long_parameters)
{
	stream_putc(s, BGP_OPEN_OPT_CAP);
	if (long_parameters)
		stream_putc(s, 0);
	stream_putc(s, CAPABILITY_CODE_MP_LEN + 2);
	stream_putc(s, capability);
	stream_putc(s, CAPABILITY_CODE_MP_LEN);
	stream_putw(s, code.afi);
	stream_putc(s, 0);
	stream_putc(s, code.safi);
}

/* Returns zero if the family has no private attribute. */
static uint8_t private_capability(enum family_id family)
{
	return families[family]->has_private_attribute
		       ? code_point(families[family]->private_capability)
		       : 0;
}

/* These families have no forwarding state to lose, so it always counts as preserved. */
void capability_put(struct peer *peer, struct stream *s, uint8_t capability, bool long_parameters)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct afi_safi code = family_code(family);

		if (!activated(peer, family))
			continue;
		if (capability == CAPABILITY_CODE_MP) {
			terms_get(peer, family)->advertised = true;
			put_family(s, capability, code, long_parameters);
			if (private_capability(family))
				put_family(s, private_capability(family), code, long_parameters);
		} else if (CHECK_FLAG(peer->flags, PEER_FLAG_GRACEFUL_RESTART) &&
			   !families[family]->ends_with_session) {
			stream_putw(s, code.afi);
			stream_putc(s, code.safi);
			stream_putc(s, GRACEFUL_RESTART_F_BIT);
			if (capability == CAPABILITY_CODE_LLGR)
				stream_put3(s, peer->bgp->llgr_stale_time);
		}
	}
}

/* Returns FAMILY_COUNT unless the value names one of our families. */
static enum family_id read_family(struct reader value)
{
	struct afi_safi code;
	uint8_t reserved;

	if (!read_u16(&value, &code.afi) || !read_u8(&value, &reserved) ||
	    !read_u8(&value, &code.safi) || !at_end(&value))
		return FAMILY_COUNT;
	return family_by_code(code);
}

static bool read_private(struct peer *peer, bool set, uint8_t capability, struct reader value)
{
	enum family_id family = read_family(value);

	if (family == FAMILY_COUNT || !capability || capability != private_capability(family))
		return false;
	terms_get(peer, family)->private_attribute = set;
	if (family_negotiated(peer, family))
		ext_peer_af_apply_settings(ext_peer_af_find(peer, family));
	return true;
}

static bool read_multiprotocol(struct peer *peer, bool set, struct reader value)
{
	enum family_id family = read_family(value);

	if (family == FAMILY_COUNT)
		return false;
	terms_get(peer, family)->received = set;
	if (peer_established(peer->connection))
		family_session_follow_terms(peer, family, true);
	/* Otherwise bgpd counts it as unsupported, for strict-capability-match. */
	return activated(peer, family);
}

/* RFC 4724 §3, RFC 9494 §3.1. Each instance of the capability replaces the one before. */
static void read_restart(struct peer *peer, bool long_lived, struct reader value)
{
	struct family_terms *all = peer->connection->module_data;
	uint16_t restart_time, time_low = 0;
	uint8_t flags, time_high = 0;
	struct afi_safi code;

	for (enum family_id family = 0; all && family < FAMILY_COUNT; family++) {
		struct family_terms *terms = &all[family];

		if (long_lived)
			terms->long_lived_time = 0;
		else
			terms->restart = terms->restart_preserved = false;
	}
	if (!long_lived && !read_u16(&value, &restart_time))
		return;
	while (read_u16(&value, &code.afi) && read_u8(&value, &code.safi) &&
	       read_u8(&value, &flags) &&
	       (!long_lived || (read_u8(&value, &time_high) && read_u16(&value, &time_low)))) {
		enum family_id family = family_by_code(code);
		struct family_terms *terms;

		if (family == FAMILY_COUNT || families[family]->ends_with_session)
			continue;
		terms = terms_get(peer, family);
		if (long_lived) {
			terms->long_lived_time = MIN((uint32_t)time_high << 16 | time_low,
						     peer->bgp->llgr_stale_time);
			terms->long_lived_preserved = flags & LLGR_F_BIT;
		} else {
			terms->restart = true;
			terms->restart_preserved = flags & GRACEFUL_RESTART_F_BIT;
		}
	}
}

bool capability_take(struct peer *peer, bool set, uint8_t capability, const uint8_t *value,
		     uint8_t length)
{
	switch (capability) {
	case CAPABILITY_CODE_MP:
		return read_multiprotocol(peer, set, reader_of(value, length));
	case CAPABILITY_CODE_RESTART:
	case CAPABILITY_CODE_LLGR:
		read_restart(peer, capability == CAPABILITY_CODE_LLGR,
			     reader_of(value, set ? length : 0));
		return false;
	default:
		return capability == CAPABILITY_CODE_RPD ||
		       read_private(peer, set, capability, reader_of(value, length));
	}
}

/* draft-ietf-idr-dynamic-cap, in the form that bgpd speaks. */
static void send_dynamic(struct peer *peer, uint8_t capability, enum family_id family, bool set)
{
	struct afi_safi code = family_code(family);
	const uint8_t body[] = { set ? CAPABILITY_ACTION_SET : CAPABILITY_ACTION_UNSET,
				 capability,
				 CAPABILITY_CODE_MP_LEN,
				 code.afi >> 8,
				 code.afi & 0xff,
				 0,
				 code.safi };

	family_session_send(peer, BGP_MSG_CAPABILITY, reader_of(body, sizeof(body)));
}

bool capability_send_change(struct peer *peer, enum family_id family)
{
	bool active = activated(peer, family);

	if (!peer_established(peer->connection) || !CHECK_FLAG(peer->cap, PEER_CAP_DYNAMIC_RCV) ||
	    !CHECK_FLAG(peer->cap, PEER_CAP_DYNAMIC_ADV) || !peer_is_usable(peer))
		return false;
	if (active && private_capability(family))
		send_dynamic(peer, private_capability(family), family, true);
	send_dynamic(peer, CAPABILITY_CODE_MP, family, active);
	terms_get(peer, family)->advertised = active;
	family_session_follow_terms(peer, family, true);
	return true;
}

void capability_changed(struct peer *peer, enum family_id family)
{
	struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (paf && !paf->up && !paf->is_proxy)
		ext_peer_af_down(paf, false);
	if (!capability_send_change(peer, family))
		family_session_reset(peer, activated(peer, family) ? PEER_DOWN_AF_ACTIVATE
								   : PEER_DOWN_NEIGHBOR_DELETE);
}

static bool in_state(struct peer *peer, enum family_id family, enum module_af_state state)
{
	const struct family_terms *terms = capability_terms(peer, family);
	const struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	switch (state) {
	case MODULE_AF_CONFIGURED:
		return activated(peer, family);
	case MODULE_AF_NEGOTIATED:
		return capability_agreed(peer, family);
	case MODULE_AF_UNANSWERED:
		return activated(peer, family) && !capability_agreed(peer, family);
	case MODULE_AF_RESTARTABLE:
		return paf && paf->up && CHECK_FLAG(peer->cap, PEER_CAP_RESTART_ADV) &&
		       CHECK_FLAG(peer->cap, PEER_CAP_RESTART_RCV) &&
		       (terms->restart || terms->long_lived_time);
	case MODULE_AF_LLGR_WAIT:
		/* bgpd would delete a dynamic neighbor; a configured one it should try to reach. */
		return paf && paf->restart.long_lived_time && peer_dynamic_neighbor(peer);
	}
	return false;
}

int capabilities_count(struct peer *peer, enum module_af_state state)
{
	int count = 0;

	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		count += in_state(peer, family, state);
	return count;
}
