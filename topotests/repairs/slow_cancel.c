// SPDX-License-Identifier: GPL-2.0-or-later
/* Preloaded, it delays a pthread's next event_cancel() once the file $SLOW_CANCEL is there. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>

struct event;

void event_cancel(struct event **event);

void event_cancel(struct event **event)
{
	void (*cancel)(struct event **) = dlsym(RTLD_NEXT, "event_cancel");
	const char *trigger = getenv("SLOW_CANCEL");

	if (trigger && gettid() != getpid() && unlink(trigger) == 0)
		sleep(2);
	cancel(event);
}
