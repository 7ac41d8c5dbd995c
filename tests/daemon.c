// SPDX-License-Identifier: GPL-2.0-or-later
/* For tests that link bgpd's code: an event loop that the test turns by hand. */
#include <zebra.h>

#include "lib/privs.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/jobs.h"
#include "tests/daemon.h"

/* bgpd's library expects this from bgp_main.c. */
struct zebra_privs_t bgpd_privs;

int daemon_setup(void **state)
{
	static struct bgp_master master;

	bm = &master;
	bm->master = event_master_create("test");
	jobs_start(bm->master, true);
	return 0;
}

int daemon_teardown(void **state)
{
	event_master_free(bm->master);
	return 0;
}

const char *daemon_run_event(void)
{
	struct event event;

	event_fetch(bm->master, &event);
	event_call(&event);
	return event.xref->funcname;
}
