// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Picks a few paths of a membership that together get as far as all of its paths would.
 *
 * A path has "stops": the ASes, clusters and routers at which it would be dropped as a loop. The
 * sender does not know which of them lie ahead. So a set of paths is a cover if, whichever
 * PATH_COVER_DEPTH stops lie ahead, one of its paths avoids them all, provided that any path does.
 *
 * Paths are offered best first. A path is needed if that many stops, none of them its own, can stop
 * every path picked before it. A path that has all the stops of an earlier one is never needed, and
 * of a thousand paths with nothing in common only PATH_COVER_DEPTH + 1 are.
 */
#ifndef EXT_RTC_PATH_COVER_H
#define EXT_RTC_PATH_COVER_H

#include <stdbool.h>
#include <stdint.h>

#define PATH_COVER_DEPTH 3
/* These two bound the work that a neighbor's paths can cause. */
#define PATH_COVER_PATHS 32
#define PATH_STOPS_MAX 24

struct path_stops {
	unsigned int count;
	uint64_t each[PATH_STOPS_MAX];
};

/* Ignores a stop for which there is no room. */
void path_stops_add(struct path_stops *stops, uint64_t stop);
bool path_stops_have(const struct path_stops *stops, uint64_t stop);

/* Starts with count at zero. */
struct path_cover {
	unsigned int count;
	struct path_stops paths[PATH_COVER_PATHS];
	uint32_t stopped[PATH_COVER_PATHS][PATH_STOPS_MAX]; /* a bit for each path with that stop */
};

/* Returns whether the path is needed, and is therefore now part of the cover. */
bool path_cover_offer(struct path_cover *cover, const struct path_stops *path);
/* Whether no further path can be needed. */
bool path_cover_is_complete(const struct path_cover *cover);

#endif
