// SPDX-License-Identifier: GPL-2.0-or-later
/* Copies and combines sets of guards. */
#include <zebra.h>

#include "bgpd_ext/rpd/action/guard_set.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, GUARD_TEXT, "Text of a guard");

const char *const guard_list_keywords[GUARD_LIST_COUNT] = {
	[GUARD_PREFIXES] = "prefix-list",
	[GUARD_COMMUNITIES] = "community-list",
	[GUARD_LARGE_COMMUNITIES] = "large-community-list",
	[GUARD_INBOUND] = "inbound-prefix-list",
};

bool guard_set_same(const struct guard_set *a, const struct guard_set *b)
{
	for (enum guard_list_kind kind = 0; kind < GUARD_LIST_COUNT; kind++)
		if (!strmatch(a->names[kind] ?: "", b->names[kind] ?: ""))
			return false;
	return a->suspend == b->suspend && a->restrict_prepend == b->restrict_prepend &&
	       a->allow_inbound == b->allow_inbound && a->import_default == b->import_default &&
	       strmatch(a->refused ?: "", b->refused ?: "");
}

static void assign_text(const char **text, const char *from)
{
	char *old = (char *)*text;

	*text = from ? XSTRDUP(MTYPE_GUARD_TEXT, from) : NULL;
	XFREE(MTYPE_GUARD_TEXT, old);
}

void guard_set_assign(struct guard_set *set, const struct guard_set *from)
{
	set->suspend = from->suspend;
	set->restrict_prepend = from->restrict_prepend;
	set->allow_inbound = from->allow_inbound;
	set->import_default = from->import_default;
	for (enum guard_list_kind kind = 0; kind < GUARD_LIST_COUNT; kind++)
		assign_text(&set->names[kind], from->names[kind]);
	assign_text(&set->refused, from->refused);
}

/* Another list may permit more, so a guard that has a list keeps it. */
struct guard_set guard_set_tightened(const struct guard_set *before, const struct guard_set *wanted)
{
	struct guard_set result = {
		.suspend = before->suspend || wanted->suspend,
		.restrict_prepend = before->restrict_prepend || wanted->restrict_prepend,
		.allow_inbound = before->allow_inbound && wanted->allow_inbound,
		.import_default = before->import_default && wanted->import_default,
		.names[GUARD_PREFIXES] = before->names[GUARD_PREFIXES]
						 ?: wanted->names[GUARD_PREFIXES],
		.refused = before->refused ?: wanted->refused,
	};

	for (enum guard_list_kind kind = GUARD_COMMUNITIES; kind <= GUARD_LARGE_COMMUNITIES; kind++)
		result.names[kind] = wanted->names[kind] ? before->names[kind] : NULL;
	if (result.allow_inbound)
		result.names[GUARD_INBOUND] = before->names[GUARD_INBOUND]
						      ?: wanted->names[GUARD_INBOUND];
	return result;
}
