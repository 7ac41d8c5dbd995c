// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts the configured memberships of a neighbor without RT Constraint into its Adj-RIB-In. */
#include <zebra.h>

#include "lib/frrstr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/rtc/proxy.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/membership.h"

/* The origin AS that the neighbor itself would put into a membership. */
static as_t origin_as_of(const struct peer *peer)
{
	if (peer->sort != BGP_PEER_EBGP && CHECK_FLAG(peer->bgp->config, BGP_CONFIG_CONFEDERATION))
		return peer->bgp->confed_id;
	return peer->as;
}

/* The attributes with which the neighbor would send a membership of its own. */
static struct ext_attr *as_if_received(const struct peer *peer)
{
	struct ext_attr *plain = ext_attr_intern_local(reader_of(NULL, 0), reader_of(NULL, 0));
	const union sockunion *address = &peer->connection->su;
	struct attribute_set set;
	struct ext_attr *result;

	read_attribute_set(plain->attributes, &set);
	if (peer->sort != BGP_PEER_IBGP) {
		as_path_prepend(&set.scratch, reader_of(NULL, 0),
				peer->sort == BGP_PEER_CONFED ? SEGMENT_CONFED_SEQUENCE
							      : SEGMENT_SEQUENCE,
				peer->as);
		attribute_put(&set, ATTRIBUTE_AS_PATH, attribute_scratch_take(&set));
	}
	result = ext_attr_intern(
		reader_of(sockunion_get_addr(address), sockunion_get_addrlen(address)), &set);
	ext_attr_unintern(&plain);
	return result;
}

static void set_memberships(struct ext_peer_af *paf, const char *targets)
{
	struct ext_attr *received = as_if_received(paf->peer);
	struct ext_attr *attributes = input_rules(paf->table, paf, received, false);
	char **words;
	int count;

	adj_in_refresh_begin(paf->in);
	frrstr_split(targets, " ", &words, &count);
	for (int i = 0; i < count; i++) {
		uint8_t bytes[RT_MEMBERSHIP_SIZE_MAX];
		struct writer out = writer_of(bytes, sizeof(bytes));
		struct rt_membership membership;

		rt_membership_parse(words[i], &membership);
		membership.origin_as = origin_as_of(paf->peer);
		write_rt_membership(&out, &membership);
		ext_path_set(paf->table, paf, written(&out), received,
			     input_admits(paf, written(&out)) ? attributes : NULL);
		XFREE(MTYPE_TMP, words[i]);
	}
	XFREE(MTYPE_TMP, words);
	adj_in_refresh_end(paf->in);
	ext_table_changes_done(paf->table);
	ext_attr_unintern(&attributes);
	ext_attr_unintern(&received);
}

static void act_as_proxy(struct ext_peer_af *paf, const char *targets)
{
	bool begins = !paf->is_proxy;

	ext_peer_af_begin_proxy(paf);
	set_memberships(paf, targets);
	if (begins)
		ext_peer_af_tell_negotiation(paf);
}

/* Like memberships that the neighbor had sent, a proxy's stay while it restarts gracefully. */
void proxy_review(struct peer *peer)
{
	const char *targets = neighbor_setting_text(peer, SETTING_PROXY);
	struct ext_peer_af *paf = ext_peer_af_find(peer, FAMILY_RT_CONSTRAINT);

	if (targets && peer_established(peer->connection) && !(paf && paf->up))
		act_as_proxy(ext_peer_af_get(peer, FAMILY_RT_CONSTRAINT), targets);
	else if (paf && paf->is_proxy &&
		 !(targets && CHECK_FLAG(peer->sflags, PEER_STATUS_NSF_WAIT)))
		ext_peer_af_down(paf, false);
}
