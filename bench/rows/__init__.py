# SPDX-License-Identifier: GPL-2.0-or-later
"""The rows, by name. Each one's docstring is its title."""
from typing import Callable, Iterator

from bench.figures import Figure
from bench.meter import Meter
from bench.rows import (growth, inbound, lines, losses, memberships, metadata, overlap, policies,
                        reflector, reports, splits, stalls, unused)

ROWS: dict[str, Callable[[Meter], Iterator[Figure]]] = {
    "change": policies.change,
    "held": policies.held,
    "burst": policies.burst,
    "group": policies.group,
    "inbound": inbound.inbound,
    "reports": reports.reports,
    "recount": reports.recount,
    "metadata": metadata.metadata,
    "unused": unused.unused,
    "reflect": reflector.reflect,
    "overlap": overlap.overlap,
    "join": reflector.join,
    "default": memberships.default,
    "memberships": memberships.memberships,
    "in-turn": memberships.in_turn,
    "leaves": memberships.leaves,
    "cold-start": memberships.cold_start,
    "targeted": reflector.targeted,
    "first-policy": splits.first_policy,
    "named": splits.named_clients,
    "limit": splits.prefix_limit,
    "stall": stalls.expressions,
    "deaf": stalls.deaf_peers,
    "growth": growth.growth,
    "lines": lines.lines,
    "loss": losses.loss,
}
