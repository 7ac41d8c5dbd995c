// SPDX-License-Identifier: GPL-2.0-or-later
/* Stands in for a neighbor without RT Constraint, with the memberships configured for it. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/frrstr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/rtc/start.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/membership.h"

/* The neighbor's own, as it would have put it in them. */
static as_t origin_as_of(const struct peer *peer)
{
	if (peer->sort != BGP_PEER_EBGP && CHECK_FLAG(peer->bgp->config, BGP_CONFIG_CONFEDERATION))
		return peer->bgp->confed_id;
	return peer->as;
}

static void stand_in(struct peer *peer, const char *targets)
{
	uint8_t *nlri = NULL;
	char **words;
	int count;

	frrstr_split(targets, " ", &words, &count);
	for (int i = 0; i < count; i++) {
		uint8_t bytes[RT_MEMBERSHIP_SIZE_MAX];
		struct writer out = writer_of(bytes, sizeof(bytes));
		struct rt_membership membership;

		rt_membership_parse(words[i], &membership);
		membership.origin_as = origin_as_of(peer);
		write_rt_membership(&out, &membership);
		memcpy(darr_append_n(nlri, out.length), bytes, out.length);
		XFREE(MTYPE_TMP, words[i]);
	}
	XFREE(MTYPE_TMP, words);
	ext_peer_af_proxy(ext_peer_af_get(peer, FAMILY_RT_CONSTRAINT),
			  reader_of(nlri, darr_len(nlri)));
	darr_free(nlri);
}

/* Like memberships that it had sent, they stay while the neighbor restarts gracefully. */
static int review(struct peer *peer)
{
	const char *targets = neighbor_setting_text(peer, SETTING_PROXY);
	struct ext_peer_af *paf = ext_peer_af_find(peer, FAMILY_RT_CONSTRAINT);

	if (targets && peer_established(peer->connection) && !(paf && paf->up))
		stand_in(peer, targets);
	else if (paf && paf->is_proxy &&
		 !(targets && CHECK_FLAG(peer->sflags, PEER_STATUS_NSF_WAIT)))
		ext_peer_af_down(paf, false);
	return 0;
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	return setting == SETTING_PROXY ? review(peer) : 0;
}

static int negotiation_changed(struct peer *peer, enum family_id family)
{
	const struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	return family == FAMILY_RT_CONSTRAINT && paf && !paf->is_proxy ? review(peer) : 0;
}

void proxy_peer_changed(struct peer *peer)
{
	review(peer);
}

void proxy_start(void)
{
	hook_register(neighbor_setting_changed, setting_changed);
	hook_register(family_negotiation_changed, negotiation_changed);
}
