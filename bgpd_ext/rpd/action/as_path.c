// SPDX-License-Identifier: GPL-2.0-or-later
/* A route's AS path as policies see it and change it. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/rpd/action/as_path.h"

/* Ten digits, and a separator or a bracket. */
#define AS_TEXT_MAX 11

/* What bgp_packet_attribute() does to the path. */
struct own_part {
	as_t ases[2];
	size_t count;
	bool in_confederation;
	bool leaves_confederation;
};

static struct own_part own_part(const struct aspath *path, const struct peer *to, afi_t afi)
{
	uint64_t flags = to->af_flags[afi][SAFI_UNICAST];
	struct own_part own = { .ases = { to->local_as }, .count = 1 };

	own.in_confederation = to->sort == BGP_PEER_CONFED;
	if (own.in_confederation)
		return own;
	if (to->sort != BGP_PEER_EBGP || CHECK_FLAG(flags, PEER_FLAG_RSERVER_CLIENT) ||
	    (CHECK_FLAG(flags, PEER_FLAG_AS_PATH_UNCHANGED) && path->segments))
		return (struct own_part){};

	own.leaves_confederation = true;
	if (CHECK_FLAG(to->bgp->config, BGP_CONFIG_CONFEDERATION)) {
		own.in_confederation = bgp_confederation_peers_check(to->bgp, to->as);
		if (!own.in_confederation)
			own.ases[0] = to->bgp->confed_id;
	} else if (to->change_local_as) {
		own.ases[0] = to->change_local_as;
		if (!CHECK_FLAG(to->flags, PEER_FLAG_LOCAL_AS_REPLACE_AS))
			own.ases[own.count++] = to->local_as;
	}
	return own;
}

static bool is_confederation(const struct assegment *segment)
{
	return segment->type == AS_CONFED_SEQUENCE || segment->type == AS_CONFED_SET;
}

/* This runs for each route, where snprintf() would cost more than the match. */
static char *put_ases(char *at, const as_t *ases, size_t count, char separator)
{
	for (size_t i = 0; i < count; i++) {
		char digits[AS_TEXT_MAX];
		size_t length = 0;

		for (as_t as = ases[i]; as || !length; as /= 10)
			digits[length++] = (char)('0' + as % 10);
		while (length)
			*at++ = digits[--length];
		*at++ = separator;
	}
	return at;
}

/* Writes the segment and a space. */
static char *put_segment(char *at, const struct own_part *own, const struct assegment *segment)
{
	static const char *const marks[] = {
		[AS_SET] = "{,}", [AS_CONFED_SEQUENCE] = "( )", [AS_CONFED_SET] = "[,]"
	};
	const char *mark = segment->type < array_size(marks) ? marks[segment->type] : NULL;

	if (!mark)
		return put_ases(put_ases(at, own->ases, own->count, ' '), segment->as,
				segment->length, ' ');
	*at++ = mark[0];
	at = put_ases(put_ases(at, own->ases, own->count, mark[1]), segment->as, segment->length,
		      mark[1]);
	at[-1] = mark[2];
	*at++ = ' ';
	return at;
}

static void write_path(const struct aspath *path, struct own_part own, char **text)
{
	static const struct own_part nothing;
	struct assegment first = { .type = own.in_confederation ? AS_CONFED_SEQUENCE
								: AS_SEQUENCE };
	const struct assegment *segment;
	size_t size = (own.count + 1) * AS_TEXT_MAX;
	char *at;

	for (segment = path->segments; segment; segment = segment->next)
		size += (segment->length + (size_t)1) * AS_TEXT_MAX;
	darr_ensure_cap(*text, size);
	at = *text;

	segment = path->segments;
	if (segment && segment->type == first.type && !own.leaves_confederation) {
		first = *segment;
		segment = segment->next;
	}
	if (own.count || first.length)
		at = put_segment(at, &own, &first);
	for (; segment; segment = segment->next)
		if (segment->length && !(own.leaves_confederation && is_confederation(segment)))
			at = put_segment(at, &nothing, segment);

	at -= at > *text;
	*at = '\0';
	darr_setlen(*text, (uint)(at - *text));
}

void path_as_sent(const struct aspath *path, const struct peer *to, afi_t afi, char **text)
{
	write_path(path, own_part(path, to, afi), text);
}

void path_as_held(const struct aspath *path, char **text)
{
	write_path(path, (struct own_part){}, text);
}

/* With "local-as", bgpd puts that AS in front of each path as it arrives. */
void path_as_received(const struct aspath *path, const struct peer *from, char **text)
{
	struct assegment first = path->segments ? *path->segments : (struct assegment){};

	if (!from->change_local_as || CHECK_FLAG(from->flags, PEER_FLAG_LOCAL_AS_NO_PREPEND) ||
	    !first.length || first.type != AS_SEQUENCE || first.as[0] != from->change_local_as) {
		path_as_held(path, text);
		return;
	}
	first.as++;
	first.length--;
	path_as_held(&(struct aspath){ .segments = &first }, text);
}

/* aspath_prepend() would delete the confederation segments, so they are unlinked meanwhile. */
void prepend_to_path(struct attr *attr, as_t *ases, size_t count)
{
	struct assegment segment = { .as = ases, .length = count, .type = AS_SEQUENCE };
	struct aspath front = { .segments = &segment };
	struct aspath *path = attr->aspath->refcnt ? aspath_dup(attr->aspath) : attr->aspath;
	struct assegment *first = path->segments, *last_inner = NULL;

	while (path->segments && is_confederation(path->segments)) {
		last_inner = path->segments;
		path->segments = last_inner->next;
	}
	aspath_prepend(&front, path);
	if (last_inner) {
		last_inner->next = path->segments;
		path->segments = first;
		aspath_str_update(path, false);
	}
	attr->aspath = path;
}
