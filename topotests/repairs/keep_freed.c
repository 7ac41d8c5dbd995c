// SPDX-License-Identifier: GPL-2.0-or-later
/* Preloaded, it leaves each freed block as it was, so that a dangling pointer looks valid. */
#include <stdlib.h>

void free(void *block)
{
	(void)block;
}
