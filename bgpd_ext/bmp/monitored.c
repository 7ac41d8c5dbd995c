// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps which views of which families each "bmp targets" monitors. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/bmp/monitored.h"
#include "bgpd_ext/bmp/stations.h"

struct monitored {
	uint64_t targets;
	uint8_t views[FAMILY_COUNT];
};

static struct monitored *all; /* a darr */

static struct monitored *find(uint64_t targets)
{
	struct monitored *each;

	darr_foreach_p (all, each)
		if (each->targets == targets)
			return each;
	return NULL;
}

unsigned int monitored_views(uint64_t targets, enum family_id family)
{
	const struct monitored *found = find(targets);

	return found ? found->views[family] : 0;
}

void monitored_set(uint64_t targets, enum family_id family, enum bmp_view view, bool on)
{
	struct monitored *found = find(targets);

	if (!found) {
		found = darr_appendz(all);
		found->targets = targets;
	}
	if (!on) {
		UNSET_FLAG(found->views[family], 1 << view);
	} else if (!CHECK_FLAG(found->views[family], 1 << view)) {
		SET_FLAG(found->views[family], 1 << view);
		stations_view_added(targets, family, view);
	}
}

void monitored_forget(uint64_t targets)
{
	struct monitored *found = find(targets);

	if (found)
		*found = darr_pop(all);
	if (!darr_len(all))
		darr_free(all);
}
