// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts the configured memberships of a neighbor without RT Constraint into its Adj-RIB-In. */
#include <zebra.h>

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/rtc/proxy.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, PROXY_REVIEW, "Proxy to review");

/*
 * A neighbor's lines act together, once none has come for this long. The first line alone would
 * withdraw the routes that the next ones ask for.
 */
#define GATHER_MILLISECONDS 100

struct proxy_review {
	struct job job;
	struct peer *peer;
	struct timeval last_line;
};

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
	struct ext_attr *plain = ext_attr_intern_local(&(struct own_attributes){});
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

static void set_memberships(struct ext_peer_af *paf)
{
	struct ext_attr *received = as_if_received(paf->peer);
	struct ext_attr *attributes = input_rules(paf->table, paf, received, false);

	adj_in_refresh_begin(paf->in);
	for (const char *target = NULL;
	     (target = neighbor_proxy_target_after(paf->peer, target));) {
		uint8_t bytes[RT_MEMBERSHIP_SIZE_MAX];
		struct writer out = writer_of(bytes, sizeof(bytes));
		struct rt_membership membership;

		rt_membership_parse(target, &membership);
		membership.origin_as = origin_as_of(paf->peer);
		write_rt_membership(&out, &membership);
		ext_path_set(paf->table, paf, written(&out), received,
			     input_admits(paf, written(&out)) ? attributes : NULL);
	}
	adj_in_refresh_end(paf->in);
	ext_table_changes_done(paf->table);
	ext_attr_unintern(&attributes);
	ext_attr_unintern(&received);
}

static void act_as_proxy(struct ext_peer_af *paf)
{
	bool begins = !paf->is_proxy;

	ext_peer_af_begin_proxy(paf);
	set_memberships(paf);
	if (begins)
		ext_peer_af_tell_negotiation(paf);
}

/* Like memberships that the neighbor had sent, a proxy's stay while it restarts gracefully. */
void proxy_review(struct peer *peer)
{
	bool targets = neighbor_setting(peer, SETTING_PROXY, FAMILY_RT_CONSTRAINT);
	struct ext_peer_af *paf = ext_peer_af_find(peer, FAMILY_RT_CONSTRAINT);

	if (targets && peer_established(peer->connection) && !(paf && paf->up))
		act_as_proxy(ext_peer_af_get(peer, FAMILY_RT_CONSTRAINT));
	else if (paf && paf->is_proxy &&
		 !(targets && CHECK_FLAG(peer->sflags, PEER_STATUS_NSF_WAIT)))
		ext_peer_af_down(paf, false);
}

static bool review_step(struct job *job, const struct slice *slice)
{
	struct proxy_review *review = container_of(job, struct proxy_review, job);

	if (monotime_since(&review->last_line, NULL) < GATHER_MILLISECONDS * 1000)
		return false;
	proxy_review(review->peer);
	return true;
}

static void review_end(struct job *job, bool finished)
{
	struct ext_peer *record = ext_peer_find(container_of(job, struct proxy_review, job)->peer);

	XFREE(MTYPE_PROXY_REVIEW, record->proxy_review);
}

DEFINE_JOB_TYPE(ext_review_proxy, .step = review_step, .end = review_end,
		.delay = GATHER_MILLISECONDS, .polls = true);

void proxy_targets_changed(struct peer *peer)
{
	struct ext_peer *record = ext_peer_of(peer);

	if (!record->proxy_review)
		record->proxy_review = XCALLOC(MTYPE_PROXY_REVIEW, sizeof(*record->proxy_review));
	record->proxy_review->peer = peer;
	monotime(&record->proxy_review->last_line);
	job_schedule(&record->proxy_review->job, &ext_review_proxy, &record->jobs);
}
