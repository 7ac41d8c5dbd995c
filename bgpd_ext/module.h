// SPDX-License-Identifier: GPL-2.0-or-later
/* The parts of the module, as module.c starts and stops them. */
#ifndef EXT_MODULE_H
#define EXT_MODULE_H

/*
 * A part's start function runs when the module is loaded, before frr_init() has made the event
 * loop, the command tree or northbound: it subscribes to hooks, frr_late_init and frr_fini among
 * them if it needs those.
 */
void configuration_start(void);
void families_start(void);
void containers_start(void);
void export_start(void);

#endif
