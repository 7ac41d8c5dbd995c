// SPDX-License-Identifier: GPL-2.0-or-later
/* A configured list of bitmask targets, and the edits that it makes to a route's containers. */
#ifndef EXT_WIRE_BITMASK_LIST_H
#define EXT_WIRE_BITMASK_LIST_H

#include "bgpd_ext/wire/bitmask.h"

#define BITMASK_LIST_ERROR_SIZE 256

/* Owns its array. All zero is the empty list. No target is in it twice. */
struct bitmask_list {
	struct bitmask_target *targets;
	size_t count;
};

/* Reads targets between spaces. On failure the list is empty, and error has a sentence. */
bool bitmask_list_parse(const char *text, struct bitmask_list *list,
			char error[BITMASK_LIST_ERROR_SIZE]);
/* Whether a route has room for all the targets. If not, error has a sentence. */
bool bitmask_list_fits(const struct bitmask_list *list, char error[BITMASK_LIST_ERROR_SIZE]);

void bitmask_list_add(struct bitmask_list *list, const struct bitmask_target *target);
void bitmask_list_clear(struct bitmask_list *list);

bool bitmask_list_has(const struct bitmask_list *list, const struct bitmask_target *target);
bool bitmask_list_same(const struct bitmask_list *a, const struct bitmask_list *b);

/* Both take the value of a container attribute. */
bool bitmask_list_match(const struct bitmask_list *list, struct reader containers);
bool has_bitmask_target(struct reader containers);

/* The containers, then each of the list's targets that is not among them. */
void write_with_bitmasks(struct writer *out, struct reader containers,
			 const struct bitmask_list *list);
void write_without_bitmasks(struct writer *out, struct reader containers);

#endif
