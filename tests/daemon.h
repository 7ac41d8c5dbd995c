// SPDX-License-Identifier: GPL-2.0-or-later
/* For tests that link bgpd's code: an event loop that the test turns by hand. */
#ifndef EXT_TESTS_DAEMON_H
#define EXT_TESTS_DAEMON_H

/* A group set-up and teardown for cmocka. Jobs crawl, so that each slice does little. */
int daemon_setup(void **state);
int daemon_teardown(void **state);

/* Runs the next event, which must exist, and returns the name of its function. */
const char *daemon_run_event(void);

#endif
