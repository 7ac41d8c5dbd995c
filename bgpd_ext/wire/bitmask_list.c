// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps lists of bitmask targets, and adds them to or removes them from containers. */
#include <zebra.h>

#include "bgpd_ext/wire/bitmask_list.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, BITMASK_LIST, "Bitmask target list");

#define QUOTED_SIZE 64

/* Leaves a quarter of an UPDATE of 4096 octets for everything else. */
#define ATTACHED_MAX 3072

bool bitmask_list_parse(const char *text, struct bitmask_list *list,
			char error[BITMASK_LIST_ERROR_SIZE])
{
	char *copy = XSTRDUP(MTYPE_BITMASK_LIST, text), *rest, quoted[QUOTED_SIZE];
	const char *word = strtok_r(copy, " ", &rest), *why = word ? NULL : "it is empty";
	struct bitmask_target target;

	memset(list, 0, sizeof(*list));
	while (word && !(why = bitmask_parse(word, &target))) {
		bitmask_list_add(list, &target);
		word = strtok_r(NULL, " ", &rest);
	}
	if (why) {
		snprintf(error, BITMASK_LIST_ERROR_SIZE, "\"%s\" is not a bitmask target: %s",
			 text_escape(reader_of_string(word ? word : ""), quoted, sizeof(quoted)),
			 why);
		bitmask_list_clear(list);
	}
	XFREE(MTYPE_BITMASK_LIST, copy);
	return !why;
}

bool bitmask_list_fits(const struct bitmask_list *list, char error[BITMASK_LIST_ERROR_SIZE])
{
	struct writer measure = writer_of(NULL, 0);

	write_with_bitmasks(&measure, reader_of(NULL, 0), list);
	if (measure.length <= ATTACHED_MAX)
		return true;
	snprintf(
		error, BITMASK_LIST_ERROR_SIZE,
		"These targets take %zu octets, and the limit for one route is %d: use fewer or shorter masks",
		measure.length, ATTACHED_MAX);
	return false;
}

void bitmask_list_add(struct bitmask_list *list, const struct bitmask_target *target)
{
	if (bitmask_list_has(list, target))
		return;
	list->targets = XREALLOC(MTYPE_BITMASK_LIST, list->targets,
				 (list->count + 1) * sizeof(*target));
	list->targets[list->count++] = *target;
}

void bitmask_list_clear(struct bitmask_list *list)
{
	XFREE(MTYPE_BITMASK_LIST, list->targets);
	list->count = 0;
}

bool bitmask_list_has(const struct bitmask_list *list, const struct bitmask_target *target)
{
	for (size_t i = 0; i < list->count; i++)
		if (bitmask_same(&list->targets[i], target))
			return true;
	return false;
}

bool bitmask_list_same(const struct bitmask_list *a, const struct bitmask_list *b)
{
	if (a->count != b->count)
		return false;
	for (size_t i = 0; i < a->count; i++)
		if (!bitmask_same(&a->targets[i], &b->targets[i]))
			return false;
	return true;
}

bool bitmask_list_match(const struct bitmask_list *list, struct reader containers)
{
	struct container_walk walk = containers_of(containers);
	struct bitmask_target target;

	while (list->count && next_bitmask_target(&walk, &target))
		for (size_t i = 0; i < list->count; i++)
			if (bitmask_match(&list->targets[i], &target))
				return true;
	return false;
}

bool has_bitmask_target(struct reader containers)
{
	struct container_walk walk = containers_of(containers);
	struct bitmask_target target;

	return next_bitmask_target(&walk, &target);
}

static bool carries(struct reader containers, const struct bitmask_target *wanted)
{
	struct container_walk walk = containers_of(containers);
	struct bitmask_target target;

	while (next_bitmask_target(&walk, &target))
		if (bitmask_same(&target, wanted))
			return true;
	return false;
}

void write_with_bitmasks(struct writer *out, struct reader containers,
			 const struct bitmask_list *list)
{
	enum container_form form = containers_of(containers).form;

	write_rest(out, containers);
	for (size_t i = 0; i < list->count; i++)
		if (!carries(containers, &list->targets[i]))
			write_bitmask_container(out, form, &list->targets[i]);
}

void write_without_bitmasks(struct writer *out, struct reader containers)
{
	struct container_walk walk = containers_of(containers);
	struct container container;

	while (read_container(&walk, &container))
		if (container.type != code_point(CODE_BITMASK_CONTAINER))
			write_rest(out, container.whole);
}
