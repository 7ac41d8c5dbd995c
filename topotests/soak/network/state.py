# SPDX-License-Identifier: GPL-2.0-or-later
"""What a network is configured to do, and which of its parts have failed."""
from dataclasses import dataclass, field
from typing import Optional

from soak.network.topology import Link, Node

VRFS = "red", "blue"
BITMASK_TARGET = "65000:9:0x01"
# The soak asks for the first ones most often, so that several PEs import the same target.
TARGETS = "65000:1", "65000:2", "4200000000:3", "10.9.9.9:4", BITMASK_TARGET
DISSENTING_MED, TRIED_MED = 30, 99
WATCHER_AS = 64999
# Both controllers originate this policy throughout: a deny, for every router.
STANDING = 1
POLICY_NUMBERS = STANDING, 2, 3, 4


@dataclass(frozen=True)
class Design:
    """What holds for all the routers of a seed, from the first step to the last."""
    graceful_restart: bool
    preserves_state: bool
    update_delay: bool
    peer_groups: bool
    bitmask_constraint: bool
    crawl: bool
    metadata: bool
    redundancy_groups: bool
    preferences: dict[Node, int]  # of each controller
    # From Topology.feeders(): every other neighbor is `send-only`. None if no neighbor is.
    feeders: Optional[dict[Node, list[Node]]]

    def takes_policies(self, node: Node, neighbor: Node) -> bool:
        return self.feeders is None or neighbor in self.feeders[node]


@dataclass(frozen=True)
class Vrf:
    imports: tuple[str, ...]
    export: str
    routes: tuple[int, ...]


@dataclass(frozen=True)
class Policy:
    """Acts on the prefix of its number, toward the watchers."""
    controllers: tuple[Node, ...]
    med: Optional[int] = None  # without one, the policy denies
    node_targets: tuple[Node, ...] = ()
    both: bool = False  # also denies what the watchers send, or gives it the MED as preference
    dissenter: Optional[Node] = None  # a controller whose copy sets DISSENTING_MED
    has_trial: bool = False  # the policy file has a trial beside it
    lifetime: int = 0  # in seconds, too few to outlast a rest; 0 is for ever
    expires: str = ""  # World works it out from the lifetime

    def med_of(self, controller: Node) -> Optional[int]:
        return DISSENTING_MED if controller == self.dissenter else self.med

    def is_for(self, node: Node) -> bool:
        return not self.node_targets or node in self.node_targets


@dataclass
class State:
    vrfs: dict[tuple[Node, str], Vrf] = field(default_factory=dict)
    policies: dict[int, Policy] = field(default_factory=dict)
    clusters: dict[int, int] = field(default_factory=dict)  # those that were renumbered
    wanting_all: set[Node] = field(default_factory=set)  # PEs that send the default membership
    drained: set[Node] = field(default_factory=set)  # by `bgp graceful-shutdown`
    shut: set[Link] = field(default_factory=set)  # by `neighbor X shutdown` at both ends
    cut: set[Link] = field(default_factory=set)
    dead: set[Node] = field(default_factory=set)

    def works(self, link: Link) -> bool:
        return link not in self.shut and link not in self.cut and self.dead.isdisjoint(link.ends)


def beacon(*origins: Node) -> str:
    """The unicast prefix that one router announces, or that both controllers do."""
    if len(origins) > 1:
        return "100.65.1.0/32"
    return f"100.{65 if origins[0].role == 'controller' else 64}.0.{origins[0].number}/32"


def vrf_prefix(node: Node, vrf: str, route: int) -> str:
    return f"172.{16 + VRFS.index(vrf)}.{node.number}.{route}/32"


def policy_prefix(number: int) -> str:
    return f"20.0.{number}.0/24"


def watcher_prefix(number: int) -> str:
    return f"30.0.{number}.0/24"


def watcher_address(node: Node) -> str:
    return f"10.0.1.{node.number}"
