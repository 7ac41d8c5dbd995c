// SPDX-License-Identifier: GPL-2.0-or-later
/* Validates a neighbor's UPDATE as a whole, then applies it within the neighbor's limits. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/receive.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/code_points.h"

/* Without maximum-prefix: the attributes of all the routes from one neighbor in one family. */
#define DEFAULT_BYTE_LIMIT ((size_t)128 << 20)
#define ASK_AGAIN_SECONDS 2

uint32_t receive_limit(const struct peer *peer, enum family_id family)
{
	uint32_t configured = neighbor_setting(peer, SETTING_MAXIMUM_PREFIX, family);

	return configured ? configured : families[family]->default_limit;
}

static uint32_t configured_limit(const struct ext_peer_af *paf)
{
	return neighbor_setting(paf->peer, SETTING_MAXIMUM_PREFIX, paf->family);
}

/* maximum-prefix counts usable paths, as bgpd's does, so the default still bounds the others. */
static bool has_room(const struct ext_peer_af *paf, const struct ext_path *replaced, size_t bytes)
{
	size_t limit = configured_limit(paf);

	if (!replaced &&
	    adj_in_paths_count(&paf->in->paths) >= limit + families[paf->family]->default_limit)
		return false;
	return limit ||
	       paf->in->bytes + bytes <=
		       DEFAULT_BYTE_LIMIT + (replaced ? replaced->received->attributes.left : 0);
}

static void ask_again(struct event *event)
{
	struct ext_peer_af *paf = EVENT_ARG(event);

	paf->rx.overflowed = false;
	send_refresh_request(paf);
}

static void ask_again_if_room(struct ext_peer_af *paf)
{
	if (paf->rx.overflowed && has_room(paf, NULL, UINT16_MAX))
		event_add_timer(bm->master, ask_again, paf, ASK_AGAIN_SECONDS, &paf->rx.ask_again);
}

static void exceed(struct ext_peer_af *paf)
{
	paf->faults.refused++;
	paf->faults.last_reason = "maximum-prefix is exceeded";
	zlog_warn("%%MAXPFXEXCEED: %s sent more than %u routes in %s; closing the session",
		  paf->peer->host, configured_limit(paf), families[paf->family]->name);
	family_session_exceeded(paf->peer, paf->family, configured_limit(paf));
}

void receive_limit_changed(struct ext_peer_af *paf)
{
	uint32_t limit = configured_limit(paf);

	if (paf->up && limit && paf->in->accepted > limit)
		exceed(paf);
	else
		ask_again_if_room(paf);
}

struct nlri_key {
	uint8_t bytes[NLRI_MAX];
	struct reader nlri;
};

static const char *phrase(enum wire_fault fault)
{
	return fault ? wire_fault_text(fault) : NULL;
}

static const char *read_key(const struct ext_peer_af *paf, struct reader *nlri,
			    struct nlri_key *key)
{
	struct writer out = writer_of(key->bytes, sizeof(key->bytes));
	const char *fault = phrase(families[paf->family]->read_nlri(nlri, &out));

	key->nlri = written(&out);
	return fault;
}

static const char *nlri_fault(const struct ext_peer_af *paf, struct reader nlri)
{
	const char *fault = NULL;
	struct nlri_key key;

	while (!at_end(&nlri) && !fault)
		fault = read_key(paf, &nlri, &key);
	return fault;
}

static void withdraw(struct ext_peer_af *paf, struct reader nlri)
{
	struct nlri_key key;

	while (!at_end(&nlri) && !read_key(paf, &nlri, &key)) {
		struct ext_path *path = ext_path_find(paf->table, paf, key.nlri);

		ext_peer_af_debug(paf, "received a withdrawal of", key.nlri);
		if (path)
			ext_path_remove(paf->table, path);
	}
}

/* Returns false if the session has been ended. */
static bool announce(struct ext_peer_af *paf, struct reader nlri, struct ext_attr *received)
{
	struct ext_attr *attributes = input_rules(paf->table, paf, received, false);
	uint32_t limit = configured_limit(paf);
	bool exceeded = false;
	struct nlri_key key;

	while (!exceeded && !at_end(&nlri) && !read_key(paf, &nlri, &key)) {
		const struct ext_path *path = ext_path_find(paf->table, paf, key.nlri);
		struct ext_attr *usable = input_admits(paf, key.nlri) ? attributes : NULL;

		if (limit && usable && paf->in->accepted >= limit && !(path && path->attributes)) {
			exceeded = true;
		} else if (has_room(paf, path, received->attributes.left)) {
			ext_peer_af_debug(paf, usable ? "received" : "received, and will not use,",
					  key.nlri);
			ext_path_set(paf->table, paf, key.nlri, received, usable);
		} else {
			paf->faults.refused++;
			paf->rx.overflowed = true;
			ext_peer_af_complain(
				paf, "route refused",
				"the default limit is reached; maximum-prefix raises it");
		}
	}
	ext_attr_unintern(&attributes);
	if (exceeded)
		exceed(paf);
	return !exceeded;
}

/* RFC 5065 §5, RFC 4271 §6.3 */
static const char *as_path_fault(const struct peer *peer, struct reader path)
{
	if (peer->sort == BGP_PEER_CONFED && !as_path_starts_with(path, SEGMENT_CONFED_SEQUENCE))
		return "AS_PATH does not start with a confederation sequence";
	if (peer->sort != BGP_PEER_EBGP)
		return NULL;
	if (as_path_has_confederation(path))
		return "AS_PATH has a confederation segment";
	if (CHECK_FLAG(peer->flags, PEER_FLAG_ENFORCE_FIRST_AS) &&
	    as_path_neighbor(path) != peer->as)
		return "AS_PATH does not start with the neighbor's AS";
	return NULL;
}

/* "neighbor X path-attribute <discard|treat-as-withdraw>" */
static const char *apply_attribute_settings(const struct peer *peer, struct attribute_set *set)
{
	for (unsigned int type = 0; type < ATTRIBUTE_TYPE_COUNT; type++) {
		if (!set->of[type].present)
			continue;
		if (peer->withdraw_attrs[type])
			return "an attribute is configured as treat-as-withdraw";
		if (peer->discard_attrs[type])
			attribute_remove(set, type);
	}
	return NULL;
}

static bool next_hop_valid(struct reader next_hop)
{
	return next_hop.left == IPV4_MAX_BYTELEN || next_hop.left == IPV6_MAX_BYTELEN ||
	       next_hop.left == (size_t)2 * IPV6_MAX_BYTELEN;
}

/* attributes_accept() would discard the family's private attribute, as it does any unknown one. */
static const char *accept_attributes(const struct ext_peer_af *paf, struct attribute_set *set)
{
	const struct family *family = families[paf->family];
	uint8_t type = family->has_private_attribute ? code_point(family->private_attribute) : 0;
	struct attribute own = set->of[type];
	const char *fault = attributes_accept(set, CHECK_FLAG(paf->peer->cap, PEER_CAP_AS4_RCV),
					      paf->peer->sort == BGP_PEER_EBGP);

	if (type)
		attribute_remove(set, type);
	if (capability_terms(paf->peer, paf->family)->private_attribute &&
	    (own.flags & ~FLAG_EXTENDED_LENGTH) == FLAG_OPTIONAL)
		set->of[type] = own;
	return fault;
}

const char *receive_attributes(const struct ext_peer_af *paf, struct reader next_hop,
			       struct reader attributes, struct ext_attr **received)
{
	const struct family *family = families[paf->family];
	const struct attribute *containers;
	struct attribute_set set;
	const char *fault;

	if (!read_attribute_set(attributes, &set))
		return "an attribute overruns the message";
	containers = &set.of[code_point(CODE_CONTAINER_ATTRIBUTE)];
	if (family->has_next_hop && !next_hop_valid(next_hop))
		return "the next hop has a wrong length";
	fault = apply_attribute_settings(paf->peer, &set);
	if (!fault && containers->present && containers->repeated)
		fault = wire_fault_text(FAULT_CONTAINERS_REPEATED);
	if (!fault)
		fault = accept_attributes(paf, &set);
	if (!fault)
		fault = as_path_fault(paf->peer, set.of[ATTRIBUTE_AS_PATH].value);
	if (fault)
		return fault;
	*received = ext_attr_intern(family->has_next_hop ? next_hop : reader_of(NULL, 0), &set);
	return *received ? NULL : "the attributes are too long";
}

static struct reader nlri_in(const struct ext_peer_af *paf, const struct multiprotocol *part)
{
	bool ours = part->present && family_by_code(part->code) == paf->family;

	return ours ? part->nlri : reader_of(NULL, 0);
}

/* RFC 4724 §2 */
static bool is_end_of_rib(const struct update *update)
{
	return !update->reach.present && !update->broken && at_end(&update->unreach.nlri) &&
	       at_end(&update->ipv4_withdrawn) && at_end(&update->ipv4_nlri);
}

enum reception receive_update(struct ext_peer_af *paf, const struct update *update)
{
	struct reader announced = nlri_in(paf, &update->reach);
	struct reader withdrawn = nlri_in(paf, &update->unreach);
	const struct family *family = families[paf->family];
	const char *fault = paf->up ? NULL : "the family is not negotiated";
	const char *attribute_fault = NULL;
	struct ext_attr *received = NULL;
	enum reception result = UPDATE_READ;

	if (!fault)
		fault = nlri_fault(paf, withdrawn);
	if (!fault)
		fault = nlri_fault(paf, announced);
	if (!fault && !at_end(&announced))
		attribute_fault = receive_attributes(paf, update->reach.next_hop,
						     update->attributes, &received);
	if (received) {
		attribute_fault = phrase(family->check_containers(ext_attr_containers(received)));
		if (family->ignores_faulty_updates)
			fault = attribute_fault;
	}

	if (fault) {
		paf->faults.ignored_updates++;
		ext_peer_af_complain(paf, "UPDATE ignored", fault);
		if (paf->up && family->ignores_faulty_updates)
			result = UPDATE_VOID;
	} else if (is_end_of_rib(update)) {
		ext_peer_af_end_of_rib(paf);
	} else {
		withdraw(paf, withdrawn);
		if (attribute_fault) {
			paf->faults.withdrawn_updates++;
			ext_peer_af_complain(paf, "UPDATE treated as a withdrawal",
					     attribute_fault);
			withdraw(paf, announced);
		} else if (received && !announce(paf, announced, received)) {
			result = UPDATE_ENDED_SESSION;
		}
		ext_table_changes_done(paf->table);
	}
	ext_attr_unintern(&received);
	ask_again_if_room(paf);
	return result;
}

bool receive_recheck(struct ext_peer_af *paf, const struct ext_path *path)
{
	struct reader containers = ext_attr_containers(path->received);
	const char *fault = phrase(families[paf->family]->check_containers(containers))
				    ?: nlri_fault(paf, path->dest->nlri);

	if (fault) {
		paf->faults.withdrawn_updates++;
		ext_peer_af_complain(paf, "route removed under the new code points", fault);
		event_add_event(bm->master, ask_again, paf, 0, &paf->rx.ask_again);
	}
	return !fault;
}
