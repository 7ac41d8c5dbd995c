// SPDX-License-Identifier: GPL-2.0-or-later
/* Originates memberships for all that VRFs, VNIs and Ethernet Segments import, and static ones. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/bgp_evpn.h"
#include "bgpd/bgp_evpn_private.h"
#include "bgpd/bgp_evpn_mh.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/bitmask_rt/vrf.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/rtc/default.h"
#include "bgpd_ext/rtc/originate.h"
#include "bgpd_ext/rtc/static.h"
#include "bgpd_ext/wire/membership.h"

/*
 * Imports change one command or one VNI at a time, and each review covers them all. So a review
 * waits this long, and at least so many times as long as the last one took.
 */
#define GATHER_MILLISECONDS 10
#define GATHER_FACTOR 10
/* How long zebra is given, from the start, to tell of the VNIs and Ethernet Segments. */
#define ZEBRA_SECONDS 5

static struct event *review;
static long review_milliseconds;

static bool in_use(const struct bgp *bgp)
{
	return !CHECK_FLAG(bgp->flags, BGP_FLAG_DELETE_IN_PROGRESS) && !IS_BGP_INSTANCE_HIDDEN(bgp);
}

static as_t origin_as(const struct bgp *bgp)
{
	return CHECK_FLAG(bgp->config, BGP_CONFIG_CONFEDERATION) ? bgp->confed_id : bgp->as;
}

static void originate(struct bgp *bgp, enum family_id family, const struct writer *nlri)
{
	family_originate(bgp, family, written(nlri), reader_of(NULL, 0), reader_of(NULL, 0));
}

/* Length 0 is the default membership. */
static void want(struct bgp *bgp, const void *target, uint8_t length)
{
	struct rt_membership membership = { .length = length, .origin_as = origin_as(bgp) };
	uint8_t nlri[RT_MEMBERSHIP_SIZE_MAX];
	struct writer out = writer_of(nlri, sizeof(nlri));

	if (length) {
		memcpy(membership.target, target, sizeof(membership.target));
		route_target_cut(membership.target, length);
	}
	write_rt_membership(&out, &membership);
	originate(bgp, FAMILY_RT_CONSTRAINT, &out);
}

static void want_everything(struct bgp *bgp, int cause)
{
	static const char *const phrases[OWN_DEFAULT_CAUSES] = {
		[CAUSE_WILDCARD] = "imports a target under any AS, as *:N or 0:N",
		[CAUSE_AUTOMATIC] =
			"imports automatic targets, which match any AS, and has no \"evpn-auto as\"",
	};

	ext_instance_of(bgp)->own_default_causes[cause] = phrases[cause];
	want(bgp, NULL, 0);
}

void originate_forget_causes(struct bgp *bgp)
{
	for (int i = 0; i < OWN_DEFAULT_CAUSES; i++)
		if (EXT_INSTANCE_PART(bgp, own_default_causes[i]))
			ext_instance_of(bgp)->own_default_causes[i] = NULL;
}

static void want_bitmask(const struct bitmask_target *target, void *bgp)
{
	struct bitmask_membership membership = { .origin_as = origin_as(bgp), .target = *target };
	uint8_t nlri[BITMASK_MEMBERSHIP_SIZE_MAX];
	struct writer out = writer_of(nlri, sizeof(nlri));

	write_bitmask_membership(&out, &membership);
	originate(bgp, FAMILY_BITMASK_CONSTRAINT, &out);
}

static struct reader targets_in(const struct ecommunity *list)
{
	if (!list || list->unit_size != ECOMMUNITY_SIZE)
		return reader_of(NULL, 0);
	return reader_of(list->val, (size_t)list->size * ECOMMUNITY_SIZE);
}

static void want_exactly(struct bgp *bgp, const struct ecommunity *list)
{
	struct reader targets = targets_in(list);
	const uint8_t *target;

	while ((target = next_route_target(&targets)))
		want(bgp, target, RT_MEMBERSHIP_LONGEST);
}

/* EVPN looks each target up once more with its type and administrator cleared, so 0:N is *:N. */
static void want_for_evpn(struct bgp *bgp, const struct ecommunity *list)
{
	static const uint8_t wildcard[] = { ECOMMUNITY_ENCODE_AS, ECOMMUNITY_ROUTE_TARGET, 0, 0 };
	struct reader targets = targets_in(list);
	const uint8_t *target;

	while ((target = next_route_target(&targets))) {
		if (memcmp(target, wildcard, sizeof(wildcard)) != 0)
			want(bgp, target, RT_MEMBERSHIP_LONGEST);
		else
			want_everything(bgp, CAUSE_WILDCARD);
	}
}

/* The targets that the VTEPs of one AS derive for the VNI of this target. */
static void want_derived_in(struct bgp *bgp, const uint8_t *derived, as_t as)
{
	uint8_t target[EXT_COMMUNITY_SIZE];
	struct writer out = writer_of(target, sizeof(target));

	/* bgpd takes the low half of its AS. */
	write_bytes(&out, derived, 2);
	write_u16(&out, as);
	write_bytes(&out, derived + 4, 4);
	want(bgp, target, RT_MEMBERSHIP_LONGEST);

	/* Others use the four-octet type, if the number fits into its two octets. */
	if (as <= UINT16_MAX || derived[4] || derived[5])
		return;
	out = writer_of(target, sizeof(target));
	write_u8(&out, TARGET_TYPE_AS4);
	write_u8(&out, TARGET_SUBTYPE);
	write_u32(&out, as);
	write_bytes(&out, derived + 6, 2);
	want(bgp, target, RT_MEMBERSHIP_LONGEST);
}

/* bgpd derives AS:VNI, and imports that number under any AS. */
static void want_automatic(struct bgp *bgp, const struct ecommunity *list)
{
	const uint32_t *ases = static_memberships_of(bgp)->evpn_ases;
	struct reader targets = targets_in(list);
	const uint8_t *derived;

	if (!darr_len(ases))
		want_everything(bgp, CAUSE_AUTOMATIC);
	while ((derived = next_route_target(&targets)))
		for (uint i = 0; i < darr_len(ases); i++)
			want_derived_in(bgp, derived, ases[i]);
}

/* "import vrf" goes through the VPN table, and takes any route with the other VRF's targets. */
static void want_for_vpn(struct bgp *bgp, const struct bgp *vrf)
{
	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++)
		if (CHECK_FLAG(vrf->af_flags[afi][SAFI_UNICAST],
			       BGP_CONFIG_MPLSVPN_TO_VRF_IMPORT | BGP_CONFIG_VRF_TO_VRF_IMPORT))
			want_exactly(bgp, vrf->vpn_policy[afi].rtlist[BGP_VPN_POLICY_DIR_FROMVPN]);
	bitmask_imports_visit(vrf, want_bitmask, bgp);
}

static void want_for_l3vni(struct bgp *bgp, const struct bgp *vrf)
{
	struct vrf_route_target *import;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(vrf->vrf_import_rtl, node, import)) {
		if (CHECK_FLAG(import->flags, BGP_VRF_RT_WILD))
			want_everything(bgp, CAUSE_WILDCARD);
		else if (!CHECK_FLAG(import->flags, BGP_VRF_RT_AUTO))
			want_for_evpn(bgp, import->ecom);
		else if (vrf->l3vni)
			want_automatic(bgp, import->ecom);
	}
}

static void want_for_vni(struct hash_bucket *bucket, void *bgp)
{
	struct bgpevpn *vni = bucket->data;
	struct ecommunity *import;
	struct listnode *node;

	if (!is_vni_live(vni))
		return;
	for (ALL_LIST_ELEMENTS_RO(vni->import_rtl, node, import)) {
		if (is_import_rt_configured(vni))
			want_for_evpn(bgp, import);
		else
			want_automatic(bgp, import);
	}
}

/* RFC 7432 §7.6 */
static void want_for_segments(struct bgp *bgp)
{
	struct bgp_evpn_es *segment;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(bgp_mh_info->local_es_list, node, segment)) {
		struct ecommunity_val target;
		struct ethaddr mac = {};

		es_get_system_mac(&segment->esi, &mac);
		encode_es_rt_extcomm(&target, &mac);
		want(bgp, target.val, RT_MEMBERSHIP_LONGEST);
	}
}

static void want_configured(struct bgp *bgp)
{
	const struct static_memberships *lists = static_memberships_of(bgp);

	for (uint i = 0; i < darr_len(lists->targets); i++)
		want(bgp, lists->targets[i].target, lists->targets[i].length);
	for (uint i = 0; i < darr_len(lists->bitmasks); i++)
		want_bitmask(&lists->bitmasks[i], bgp);
}

static void want_for_vrfs(struct bgp *bgp, void (*want_for)(struct bgp *bgp, const struct bgp *vrf))
{
	struct listnode *node;
	struct bgp *vrf;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, vrf))
		if (in_use(vrf))
			want_for(bgp, vrf);
}

void originate_now(struct bgp *bgp)
{
	if (!in_use(bgp))
		return;
	family_replace_begin(bgp, FAMILY_RT_CONSTRAINT);
	family_replace_begin(bgp, FAMILY_BITMASK_CONSTRAINT);
	originate_forget_causes(bgp);
	want_configured(bgp);
	if (bgp->inst_type == BGP_INSTANCE_TYPE_DEFAULT)
		want_for_vrfs(bgp, want_for_vpn);
	if (bgp == bgp_get_evpn()) {
		want_for_vrfs(bgp, want_for_l3vni);
		hash_iterate(bgp->vnihash, want_for_vni, bgp);
		want_for_segments(bgp);
	}
	family_replace_end(bgp, FAMILY_RT_CONSTRAINT);
	family_replace_end(bgp, FAMILY_BITMASK_CONSTRAINT);
}

static void originate_memberships(struct event *event)
{
	struct listnode *node;
	struct timeval start;
	struct bgp *bgp;

	monotime(&start);
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		originate_now(bgp);
	review_milliseconds = monotime_since(&start, NULL) / 1000;
}

void originate_soon(void)
{
	if (!bm->terminating)
		event_add_timer_msec(bm->master, originate_memberships, NULL,
				     MAX(GATHER_MILLISECONDS, GATHER_FACTOR * review_milliseconds),
				     &review);
}

bool originate_is_unsettled(struct bgp *bgp)
{
	return review || default_is_pending(bgp) ||
	       (bgp == bgp_get_evpn() && bgp->advertise_all_vni &&
		!bgp_option_check(BGP_OPT_NO_ZEBRA) &&
		(!zebra_is_connected() || monotime(NULL) - bm->start_time < ZEBRA_SECONDS));
}

void originate_stop(void)
{
	event_cancel(&review);
}
