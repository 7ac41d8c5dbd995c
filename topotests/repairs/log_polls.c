// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Preloaded, it adds a letter to the file $POLL_LOG, if that exists, for each poll of the main
 * pthread: "0" for a call that neither waited nor found anything, and "w" for any other.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

static void log_poll(bool in_vain)
{
	const char *path = getenv("POLL_LOG");
	int error = errno;
	int file = path && gettid() == getpid() ? open(path, O_WRONLY | O_APPEND) : -1;

	if (file >= 0) {
		if (write(file, in_vain ? "0" : "w", 1) != 1)
			abort();
		close(file);
	}
	errno = error;
}

int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout, const sigset_t *mask)
{
	typeof(ppoll) *next = dlsym(RTLD_NEXT, "ppoll");
	int ready = next(fds, count, timeout, mask);

	log_poll(!ready && timeout && !timeout->tv_sec && !timeout->tv_nsec);
	return ready;
}

int epoll_pwait(int fd, struct epoll_event *events, int count, int timeout, const sigset_t *mask)
{
	typeof(epoll_pwait) *next = dlsym(RTLD_NEXT, "epoll_pwait");
	int ready = next(fd, events, count, timeout, mask);

	log_poll(!ready && !timeout);
	return ready;
}
