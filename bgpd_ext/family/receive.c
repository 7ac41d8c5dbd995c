// SPDX-License-Identifier: GPL-2.0-or-later
/* Validates a neighbor's UPDATE as a whole, then applies it within the neighbor's limits. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/receive.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/code_points.h"

/* Without maximum-prefix: the attributes of all the routes held from one neighbor in one family. */
#define DEFAULT_BYTE_LIMIT ((size_t)128 << 20)
#define ASK_AGAIN_SECONDS 2

uint32_t receive_limit(const struct peer *peer, enum family_id family)
{
	uint32_t configured = neighbor_setting(peer, SETTING_MAXIMUM_PREFIX, family);

	return configured ? configured : families[family]->default_limit;
}

static uint32_t configured_limit(const struct link *link)
{
	return neighbor_setting(link->peer, SETTING_MAXIMUM_PREFIX, link->family);
}

/* maximum-prefix counts usable paths, as bgpd's does, so the default still bounds the others. */
static bool has_room(const struct link *link, const struct path *replaced, size_t bytes)
{
	size_t limit = configured_limit(link);

	if (!replaced &&
	    source_paths_count(&link->paths) >= limit + families[link->family]->default_limit)
		return false;
	return limit ||
	       link->held_bytes + bytes <=
		       DEFAULT_BYTE_LIMIT + (replaced ? replaced->received->attributes.left : 0);
}

static void ask_again(struct event *event)
{
	struct link *link = EVENT_ARG(event);

	link->overflowed = false;
	send_refresh_request(link);
}

static void ask_again_if_room(struct link *link)
{
	if (link->overflowed && has_room(link, NULL, UINT16_MAX))
		event_add_timer(bm->master, ask_again, link, ASK_AGAIN_SECONDS, &link->ask_again);
}

static void exceed(struct link *link)
{
	link->refused++;
	link->last_reason = "maximum-prefix is exceeded";
	zlog_warn("%%MAXPFXEXCEED: %s sent more than %u routes in %s; closing the session",
		  link->peer->host, configured_limit(link), families[link->family]->name);
	session_exceeded(link->peer, link->family, configured_limit(link));
}

void receive_limit_changed(struct link *link)
{
	uint32_t limit = configured_limit(link);

	if (link->up && limit && link->accepted > limit)
		exceed(link);
	else
		ask_again_if_room(link);
}

struct key {
	uint8_t bytes[NLRI_MAX];
	struct reader nlri;
};

static const char *phrase(enum wire_fault fault)
{
	return fault ? wire_fault_text(fault) : NULL;
}

static const char *read_key(const struct link *link, struct reader *nlri, struct key *key)
{
	struct writer out = writer_of(key->bytes, sizeof(key->bytes));
	const char *fault = phrase(families[link->family]->read_nlri(nlri, &out));

	key->nlri = written(&out);
	return fault;
}

static const char *nlri_fault(const struct link *link, struct reader nlri)
{
	const char *fault = NULL;
	struct key key;

	while (!at_end(&nlri) && !fault)
		fault = read_key(link, &nlri, &key);
	return fault;
}

static void withdraw(struct link *link, struct reader nlri)
{
	struct key key;

	while (!at_end(&nlri) && !read_key(link, &nlri, &key)) {
		struct path *path = path_find(link->table, link, key.nlri);

		link_debug(link, "received a withdrawal of", key.nlri);
		if (path)
			path_remove(link->table, path);
	}
}

/* It decides which path of a membership the neighbor would drop as a loop. */
static void learn_cluster_id(struct link *link, struct reader cluster_list)
{
	uint32_t first;

	if (families[link->family]->memberships && link->cluster_id == link->identifier &&
	    read_u32(&cluster_list, &first) && first != link->cluster_id) {
		link->cluster_id = first;
		send_differences(link);
	}
}

/* False if the session has been ended. */
static bool announce(struct link *link, struct reader nlri, struct bundle *received)
{
	struct bundle *attributes = input_rules(link->table, link, received, false);
	uint32_t limit = configured_limit(link);
	bool exceeded = false;
	struct key key;

	while (!exceeded && !at_end(&nlri) && !read_key(link, &nlri, &key)) {
		const struct path *path = path_find(link->table, link, key.nlri);
		struct bundle *usable = input_admits(link, key.nlri) ? attributes : NULL;

		if (limit && usable && link->accepted >= limit && !(path && path->attributes)) {
			exceeded = true;
		} else if (has_room(link, path, received->attributes.left)) {
			link_debug(link, usable ? "received" : "received, and will not use,",
				   key.nlri);
			path_set(link->table, link, key.nlri, received, usable);
		} else {
			link->refused++;
			link->overflowed = true;
			link_complain(link, "route refused",
				      "the default limit is reached; maximum-prefix raises it");
		}
	}
	bundle_release(&attributes);
	if (exceeded)
		exceed(link);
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

/* Makes the bundle, or says why the announcement is treated as a withdrawal. */
static const char *read_announcement(const struct link *link, const struct update *update,
				     struct bundle **received)
{
	const struct family *family = families[link->family];
	struct attribute_set *set = bundle_edit(update->attributes);
	const struct peer *peer = link->peer;
	const struct attribute *containers;
	const char *fault;

	if (!set)
		return "an attribute overruns the message";
	containers = &set->of[code_point(CODE_CONTAINER_ATTRIBUTE)];
	if (family->has_next_hop && !next_hop_valid(update->reach.next_hop))
		return "the next hop has a wrong length";
	fault = apply_attribute_settings(peer, set);
	if (!fault && containers->present && containers->repeated)
		fault = wire_fault_text(FAULT_CONTAINERS_REPEATED);
	if (!fault)
		fault = attributes_accept(set, CHECK_FLAG(peer->cap, PEER_CAP_AS4_RCV),
					  peer->sort == BGP_PEER_EBGP);
	if (!fault)
		fault = as_path_fault(peer, set->of[ATTRIBUTE_AS_PATH].value);
	if (fault)
		return fault;
	*received = bundle_make(family->has_next_hop ? update->reach.next_hop : reader_of(NULL, 0),
				set);
	return *received ? NULL : "the attributes are too long";
}

static struct reader nlri_in(const struct link *link, const struct multiprotocol *part)
{
	bool ours = part->present && family_by_code(part->code) == link->family;

	return ours ? part->nlri : reader_of(NULL, 0);
}

/* RFC 4724 §2 */
static bool is_end_of_rib(const struct update *update)
{
	return !update->reach.present && !update->broken && at_end(&update->unreach.nlri) &&
	       at_end(&update->ipv4_withdrawn) && at_end(&update->ipv4_nlri);
}

enum reception receive_update(struct link *link, const struct update *update)
{
	struct reader announced = nlri_in(link, &update->reach);
	struct reader withdrawn = nlri_in(link, &update->unreach);
	const struct family *family = families[link->family];
	const char *fault = link->up ? NULL : "the family is not negotiated";
	const char *attribute_fault = NULL;
	struct bundle *received = NULL;
	enum reception result = UPDATE_READ;

	if (!fault)
		fault = nlri_fault(link, withdrawn);
	if (!fault)
		fault = nlri_fault(link, announced);
	if (!fault && !at_end(&announced))
		attribute_fault = read_announcement(link, update, &received);
	if (received) {
		attribute_fault = phrase(family->check_containers(bundle_containers(received)));
		if (family->ignores_faulty_updates)
			fault = attribute_fault;
	}

	if (fault) {
		link->ignored_updates++;
		link_complain(link, "UPDATE ignored", fault);
		if (link->up && family->ignores_faulty_updates)
			result = UPDATE_VOID;
	} else if (is_end_of_rib(update)) {
		link_end_of_rib(link);
	} else {
		constraint_batch_begin();
		withdraw(link, withdrawn);
		if (attribute_fault) {
			link->withdrawn_updates++;
			link_complain(link, "UPDATE treated as a withdrawal", attribute_fault);
			withdraw(link, announced);
		} else if (received) {
			learn_cluster_id(link, received->cluster_list);
			if (!announce(link, announced, received))
				result = UPDATE_ENDED_SESSION;
		}
		constraint_batch_end();
	}
	bundle_release(&received);
	ask_again_if_room(link);
	return result;
}

void receive_recheck(struct link *link)
{
	const struct family *family = families[link->family];
	struct path *path;

	frr_each_safe (source_paths, &link->paths, path) {
		const char *fault =
			phrase(family->check_containers(bundle_containers(path->received)))
				?: nlri_fault(link, path->entry->nlri);

		if (fault) {
			link->withdrawn_updates++;
			link_complain(link, "route removed under the new code points", fault);
			path_remove(link->table, path);
		}
	}
	if (link->ignored_updates || link->withdrawn_updates)
		send_refresh_request(link);
}
