// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the container attribute among the attributes that bgpd passes on as bytes. */
#include <zebra.h>

#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_errors.h"
#include "bgpd/bgp_memory.h"

#include "bgpd_ext/containers/attribute.h"
#include "bgpd_ext/containers/start.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/wire/attributes.h"
#include "bgpd_ext/wire/code_points.h"

#define CONTAINER_FLAGS (FLAG_OPTIONAL | FLAG_TRANSITIVE)

/* Writes a new value, given the old one. */
typedef void value_editor(struct writer *out, struct reader value, const void *arg);

/* RFC 4271 §5: the Partial flag is passed on as it was received. */
static void write_header(struct writer *out, uint8_t old_flags, size_t length)
{
	write_attribute_header(out, CONTAINER_FLAGS | (old_flags & FLAG_PARTIAL),
			       code_point(CODE_CONTAINER_ATTRIBUTE), length);
}

/* bgpd frees the struct transit, so it is allocated with bgpd's memory types. */
static void replace_transit(struct attr *attr, const struct writer *bytes)
{
	struct transit *old = bgp_attr_get_transit(attr), *transit = NULL;

	if (bytes->length) {
		transit = XCALLOC(MTYPE_TRANSIT, sizeof(*transit));
		transit->val = bytes->bytes;
		transit->length = (int)bytes->length;
	}
	bgp_attr_set_transit(attr, transit);
	if (old && !old->refcnt) {
		XFREE(MTYPE_TRANSIT_VAL, old->val);
		XFREE(MTYPE_TRANSIT, old);
	}
}

static void rebuild(struct attr *attr, const struct transit_parts *parts, value_editor *edit,
		    const void *arg)
{
	struct writer value = writer_of(NULL, 0), header = writer_of(NULL, 0), out;
	size_t size;

	edit(&value, parts->ours.value, arg);
	if (value.length > UINT16_MAX)
		return;
	if (value.length)
		write_header(&header, parts->ours.flags, value.length);
	size = parts->before.left + header.length + value.length + parts->after.left;

	out = writer_of(size ? XMALLOC(MTYPE_TRANSIT_VAL, size) : NULL, size);
	write_rest(&out, parts->before);
	if (value.length) {
		write_header(&out, parts->ours.flags, value.length);
		edit(&out, parts->ours.value, arg);
	}
	write_rest(&out, parts->after);
	replace_transit(attr, &out);
}

static void edit_containers(struct attr *attr, value_editor *edit, const void *arg)
{
	struct transit_parts parts = transit_split(bgp_attr_get_transit(attr));

	rebuild(attr, &parts, edit, arg);
}

static void add_bitmasks(struct writer *out, struct reader value, const void *list)
{
	write_with_bitmasks(out, value, list);
}

void attr_add_bitmasks(struct attr *attr, const struct bitmask_list *list)
{
	if (list->count)
		edit_containers(attr, add_bitmasks, list);
}

static void remove_bitmasks(struct writer *out, struct reader value, const void *arg)
{
	write_without_bitmasks(out, value);
}

void attr_remove_bitmasks(struct attr *attr)
{
	if (has_bitmask_target(attr_containers(attr)))
		edit_containers(attr, remove_bitmasks, NULL);
}

static void cross_border(struct writer *out, struct reader value, const void *border)
{
	write_containers_crossing(out, value, *(const enum border *)border);
}

void attr_stop_containers(struct attr *attr, enum border border)
{
	if (containers_stopped_at(attr_containers(attr), border))
		edit_containers(attr, cross_border, &border);
}

/* RFC 7606 §3 (c) and §4 */
static const char *find_fault(uint8_t flags, struct reader value)
{
	enum wire_fault fault = at_end(&value) ? FAULT_CONTAINERS_EMPTY : containers_check(value);

	if ((flags & CONTAINER_FLAGS) != CONTAINER_FLAGS)
		return "the container attribute is not flagged optional and transitive";
	return fault ? wire_fault_text(fault) : NULL;
}

static void keep_value(struct writer *out, struct reader value, const void *arg)
{
	write_rest(out, value);
}

static void refuse(struct peer *peer, const char *fault, bool *withdraw)
{
	flog_warn(EC_BGP_ATTRIBUTE_PARSE_WITHDRAW, "%pBP: treating an UPDATE as a withdrawal: %s",
		  peer, fault);
	*withdraw = true;
}

/* A repeated container attribute withdraws the routes. bgpd itself would end an iBGP session. */
static int skip_repetition(struct peer *peer, uint8_t type, bool *withdraw)
{
	if (type != code_point(CODE_CONTAINER_ATTRIBUTE))
		return 0;
	if (!peer->discard_attrs[type])
		refuse(peer, wire_fault_text(FAULT_CONTAINERS_REPEATED), withdraw);
	return 1;
}

static int parse_attribute(struct bgp_attr_parser_args *args, bool *withdraw)
{
	struct reader attribute = reader_of(args->startp, args->total);
	struct transit_parts parts;
	const char *fault;
	uint8_t type;

	if (args->type != code_point(CODE_CONTAINER_ATTRIBUTE))
		return 0;
	parts = transit_split(bgp_attr_get_transit(args->attr));
	if (!read_attribute(&attribute, &type, &parts.ours))
		return 0;

	fault = find_fault(parts.ours.flags, parts.ours.value);
	if (fault)
		refuse(parser_peer(args), fault, withdraw);
	else
		rebuild(args->attr, &parts, keep_value, NULL);
	return 1;
}

void container_attribute_start(void)
{
	hook_register(bgp_attr_offer, parse_attribute);
	hook_register(bgp_attr_repeated, skip_repetition);
}
