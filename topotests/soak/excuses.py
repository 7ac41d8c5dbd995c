# SPDX-License-Identifier: GPL-2.0-or-later
"""Where even a fresh start of unpatched FRR is wrong, and the repair that makes ours differ.

A fault that needs a history has no entry here, since a fresh start does not show it.
"""
from collections import Counter
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Callable, Optional, Sequence

from lab.bgp.families import IPV4, IPV4_LABELED, Family
from soak.configuration import Configuration
from soak.holdings import Holding, extra_and_missing
from soak.plan import AS, ONLY_TO_CUSTOMER, Neighbor

AS_PATH = 2
# bgpd keeps the add-path setting of labeled unicast under unicast.
ALL_PATHS = "addpath-tx-all-paths"
SOME_PATHS = "addpath-tx-bestpath-per-AS", "addpath-tx-best-selected"


@dataclass(frozen=True)
class Excuse:
    repair: str  # the stem of the patch's file
    applies: Callable[[Configuration, Neighbor, Family], bool]
    attribute: Optional[int] = None  # unpatched FRR sends a wrong value of this attribute
    more: bool = False  # unpatched FRR sends routes that ours does not
    fewer: bool = False  # and the reverse


def rewrites_as_path(config: Configuration, neighbor: Neighbor, family: Family) -> bool:
    return neighbor.asn != AS and config.has(neighbor, family, "as-override", "remove-private-AS")


def gets_some_labeled_paths(config: Configuration, neighbor: Neighbor, family: Family) -> bool:
    """Add-path in any family is negotiated for all, and unpatched FRR then sends every path.

    Unless some neighbor has all-paths, they all have path ID 0, so one that is withheld takes the
    others with it.
    """
    return (family is IPV4_LABELED and neighbor.add_path
            and not config.has(neighbor, IPV4, ALL_PATHS)
            and any(config.has(neighbor, each, ALL_PATHS, *SOME_PATHS)
                    for each in (IPV4, *neighbor.families)))


def labeled_waits_for_fib(config: Configuration, _: Neighbor, family: Family) -> bool:
    return family is IPV4_LABELED and "bgp suppress-fib-pending" in config.text


def stores_routes(config: Configuration, *_: object) -> bool:
    return "soft-reconfiguration inbound" in config.text


EXCUSES = [
    Excuse("bgpd-group-peers-by-as-where-the-as-path-is-rewritten", rewrites_as_path,
           attribute=AS_PATH),
    Excuse("bgpd-follow-the-add-path-setting-in-labeled-unicast", gets_some_labeled_paths,
           more=True, fewer=True),
    Excuse("bgpd-announce-labeled-routes-once-they-are-installed", labeled_waits_for_fib,
           more=True, fewer=True),
    Excuse("bgpd-keep-attributes-whole-under-soft-reconfiguration", stores_routes,
           attribute=ONLY_TO_CUSTOMER),
]


def agree(held: Holding, due: Holding, excuses: Sequence[Excuse]) -> bool:
    ignored = {each.attribute for each in excuses}

    def blurred(holding: Holding) -> Holding:
        return replace(holding, routes=Counter(
            (key, tuple(field for field in fields if field[0] not in ignored))
            for key, fields in holding.routes.elements()))

    extra, missing = extra_and_missing(blurred(held), blurred(due))
    return ((not extra or any(each.fewer for each in excuses))
            and (not missing or any(each.more for each in excuses)))


def excusing_repairs(config: Configuration, neighbor: Neighbor, family: Family, held: Holding,
                     due: Holding) -> list[str]:
    """The fewest repairs that explain the whole difference; none if it cannot be explained."""
    possible = [each for each in EXCUSES if each.applies(config, neighbor, family)]
    for count in range(1, len(possible) + 1):
        for chosen in combinations(possible, count):
            if agree(held, due, chosen):
                return [each.repair for each in chosen]
    return []
