// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gives a new session of a constrained neighbor the Adj-RIB-Out that its update group has already.
 *
 * bgpd walks the whole table for each new subgroup, and merges it later. A constrained member that
 * holds nothing can join any subgroup at once, with all its bits off, and is then served like any
 * other join. So a new session costs only the routes that it asks for.
 *
 * The subgroup must be fresh, which means that it has what a new walk would give the newcomer:
 * - Its first walk began after the latest change of the configuration, or it has since been found
 *   equal to a fresh one. bgpd does not announce again after every change, and an operator who
 *   clears a session expects the new configuration to apply.
 * - No Node Target has had a say in it, since what a path does then depends on who the members are.
 */
#ifndef EXT_EXPORT_NEWCOMERS_H
#define EXT_EXPORT_NEWCOMERS_H

struct ext_subgroup;
struct peer_af;

/* Call for a member of a constrained subgroup when it can be sent UPDATEs. It may move. */
void newcomer_join(struct peer_af *paf);

/* Call as a walk over the table begins, and for two subgroups that are about to merge. */
void newcomers_note_walk(struct ext_subgroup *state);
void newcomers_note_equal(struct ext_subgroup *one, struct ext_subgroup *other);

/* No subgroup is fresh after this. vtysh_cmds/editor.c calls it for every configuration line. */
void newcomers_config_changed(void);

#endif
