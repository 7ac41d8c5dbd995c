// SPDX-License-Identifier: GPL-2.0-or-later
/* Picks a few paths of a membership that together get as far as all of its paths would. */
#include <zebra.h>

#include "bgpd_ext/rtc/path_cover.h"

static_assert(PATH_COVER_PATHS <= 32, "a path is a bit of a uint32_t");

static int place_of(const struct path_stops *stops, uint64_t stop)
{
	for (unsigned int i = 0; i < stops->count; i++)
		if (stops->each[i] == stop)
			return (int)i;
	return -1;
}

bool path_stops_have(const struct path_stops *stops, uint64_t stop)
{
	return place_of(stops, stop) >= 0;
}

void path_stops_add(struct path_stops *stops, uint64_t stop)
{
	if (stops->count < PATH_STOPS_MAX && !path_stops_have(stops, stop))
		stops->each[stops->count++] = stop;
}

/*
 * Whether so many stops, none of them among the spared, can stop each of these paths. One of them
 * must be a stop of the first path, so the search tries those in turn.
 */
/* NOLINTNEXTLINE(misc-no-recursion): at most PATH_COVER_DEPTH deep */
static bool can_stop(const struct path_cover *cover, uint32_t paths, unsigned int stops,
		     const struct path_stops *spared)
{
	uint32_t tried[PATH_STOPS_MAX];
	unsigned int first, tries = 0;

	if (!paths || !stops)
		return !paths;
	first = __builtin_ctz(paths);
	for (unsigned int i = 0; i < cover->paths[first].count; i++) {
		uint32_t left = paths & ~cover->stopped[first][i];
		unsigned int k = 0;

		/* A stop that leaves all that an earlier try left can do no better. */
		while (k < tries && (tried[k] & ~left))
			k++;
		if (k < tries || (left && stops == 1) ||
		    path_stops_have(spared, cover->paths[first].each[i]))
			continue;
		if (can_stop(cover, left, stops - 1, spared))
			return true;
		tried[tries++] = left;
	}
	return false;
}

static bool is_needed(const struct path_cover *cover, const struct path_stops *path)
{
	return cover->count < PATH_COVER_PATHS &&
	       can_stop(cover, (1U << cover->count) - 1, PATH_COVER_DEPTH, path);
}

bool path_cover_offer(struct path_cover *cover, const struct path_stops *path)
{
	unsigned int new = cover->count;

	if (!is_needed(cover, path))
		return false;
	cover->paths[cover->count++] = *path;
	for (unsigned int i = 0; i < path->count; i++) {
		cover->stopped[new][i] = 1U << new;
		for (unsigned int other = 0; other < new; other++) {
			int place = place_of(&cover->paths[other], path->each[i]);

			if (place < 0)
				continue;
			cover->stopped[other][place] |= 1U << new;
			cover->stopped[new][i] |= 1U << other;
		}
	}
	return true;
}

bool path_cover_is_complete(const struct path_cover *cover)
{
	static const struct path_stops none;

	return !is_needed(cover, &none);
}
