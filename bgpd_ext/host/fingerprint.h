// SPDX-License-Identifier: GPL-2.0-or-later
/* 64-bit digests that stand for their input. A random seed keeps a peer from choosing collisions.
 */
#ifndef EXT_HOST_FINGERPRINT_H
#define EXT_HOST_FINGERPRINT_H

#include <stddef.h>
#include <stdint.h>

/* Continues an earlier fingerprint, or zero, with more bytes. */
uint64_t fingerprint(uint64_t earlier, const void *bytes, size_t length);

#endif
