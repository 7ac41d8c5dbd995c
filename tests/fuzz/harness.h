// SPDX-License-Identifier: GPL-2.0-or-later
/* What a fuzz target provides, and what it can use. */
#ifndef EXT_TESTS_FUZZ_HARNESS_H
#define EXT_TESTS_FUZZ_HARNESS_H

#include "bgpd_ext/wire/writer.h"

/* Each target defines these: one calls seed() for its first inputs, the other tries one input. */
void fuzz_seeds(void);
void fuzz_one(struct reader input);

void seed(struct reader input);

/* A writer with room for any message, which lasts until the input has been tried. */
struct writer scratch(void);

/* Ends the run, and so keeps the input, unless the condition holds. */
#define require(condition) ((condition) ? (void)0 : not_met(#condition, __FILE__, __LINE__))
_Noreturn void not_met(const char *condition, const char *file, int line);

/* Whether the text is printable ASCII. */
bool is_plain(const char *text);

#endif
