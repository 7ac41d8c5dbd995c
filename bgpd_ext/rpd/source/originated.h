// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The policies that a BGP instance originates: those of its commands, and those of its file.
 *
 * Each key has one route in the RPD family, and one trial in the family of reports. Where both
 * sources offer a policy for the same route, the first that is complete and has not expired is
 * sent. A source may offer both a policy and a trial for one key.
 *
 * Invariants:
 * - The policies are borrowed. A source replaces or unsets a policy before it frees that.
 * - A call changes the family's table, and with it the policy store, before it returns.
 */
#ifndef EXT_RPD_SOURCE_ORIGINATED_H
#define EXT_RPD_SOURCE_ORIGINATED_H

#include "bgpd_ext/rpd/source/spec.h"

struct bgp;
struct policy_view;

enum originated_source {
	FROM_COMMANDS,
	FROM_FILE,
	ORIGINATED_SOURCE_COUNT,
};

void originated_set(struct bgp *bgp, enum originated_source source, const struct policy_spec *spec);
/* Does nothing if another policy has taken this one's place. */
void originated_unset(struct bgp *bgp, enum originated_source source,
		      const struct policy_spec *spec);

/* How all of an instance's policies are sent. */
struct originated_settings {
	bool sends_metadata, has_local_pref;
	uint32_t local_pref;
};

/* The caller changes these within an edit, and they take effect with that edit. */
struct originated_settings *originated_settings_wanted(struct bgp *bgp);
/*
 * An edit's policies are set between these two calls. The first puts the wanted settings in force,
 * and the second sends the other policies again, so that none goes out half old and half new.
 */
void originated_settings_begin(struct bgp *bgp);
void originated_settings_finish(struct bgp *bgp);
bool originated_sends_metadata(const struct bgp *bgp);

struct originated {
	const struct policy_spec *spec;
	enum originated_source source;
};

/* If nothing is sent for the key, the result has no spec and ORIGINATED_SOURCE_COUNT. */
struct originated originated_find(struct bgp *bgp, const struct policy_key *key, bool trial);

/* Whether a source offers a policy for the route, even one that is not sent. */
bool originated_has(struct bgp *bgp, const struct policy_key *key, bool trial);
/* The operation annotate_own of struct policy_store_users. */
void originated_annotate(struct bgp *bgp, struct policy_view *view);

/*
 * Appends to a darr, in order, the policies that have expired or are incomplete, and whose
 * distinguisher is in [first, end).
 */
void originated_unsent(struct bgp *bgp, uint32_t first, uint64_t end, struct originated **unsent);

/* The octets of the policy's UPDATE. */
size_t originated_size(const struct policy_spec *spec);
/* Whether the policy fits in one UPDATE. If not, the error gives its size and the limit. */
bool originated_fits(const struct policy_spec *spec, char error[SPEC_ERROR_SIZE]);
/* Whether two policies say the same. Both must fit. */
bool originated_same(const struct policy_spec *a, const struct policy_spec *b);

/* Starts to encode the policies again, with the code points and the router ID now in force. */
void originated_resend(struct bgp *bgp);

/* For an instance that is being deleted, so nothing is withdrawn. */
void originated_free(struct bgp *bgp);

#endif
