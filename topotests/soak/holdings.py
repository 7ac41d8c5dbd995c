# SPDX-License-Identifier: GPL-2.0-or-later
"""What the peers hold at rest, and how that differs from what is due.

What is due always comes from a router whose limits are out of reach, because the order of arrival
decides which routes lie within a maximum-prefix-out. A neighbor that cannot have reached its limit
must hold all that is due. Any other must hold a part of it, within the limit. That part may be
smaller than the limit, since bgpd fills a place that a withdrawal frees only when it next walks the
table. After such a walk, the neighbor must hold all that is due or as much as the limit allows.
"""
from collections import Counter
from dataclasses import dataclass
from typing import Any, Iterator, Optional, Union

from lab.bgp.attributes import Attributes
from lab.bgp.families import IPV4, IPV4_LABELED, VPNV4, Family
from lab.bgp.reports import REPORTS
from soak.configuration import Configuration
from soak.plan import AS, Neighbor
from soak.world import World, rest

NEXT_HOP, AGGREGATOR, COMMUNITIES, MP_REACH, MP_UNREACH = 3, 7, 8, 14, 15
GRACEFUL_SHUTDOWN = "ffff0000"
LOCAL_ROUTES = 5  # three networks, the aggregate and the LAN

Fields = tuple[tuple[Union[int, str], object], ...]  # each attribute by its code, and the next hop
Routes = Counter[tuple[Any, Fields]]


@dataclass(frozen=True)
class Holding:
    """One family of one peer."""
    routes: Routes  # but its own, which bgpd sends unless the peer is alone in its subgroup
    limit: Optional[int]  # a maximum-prefix-out that the peer may have reached
    is_full: bool
    after_walk: bool


NOTHING = Holding(Counter(), None, False, False)
Holdings = dict[tuple[Neighbor, Family], Holding]


@dataclass(frozen=True)
class Difference:
    neighbor: Neighbor
    family: Family
    extra: Routes
    missing: Routes

    @property
    def where(self) -> str:
        return f"{self.neighbor.address} in {self.family.name}"

    def __str__(self) -> str:
        return self.where + "".join(
            f"\n  {routes.total()} {name}: {[(key, dict(fields)) for key, fields in routes][:2]}"
            for name, routes in (("extra", self.extra), ("missing", self.missing)))


def describe(world: World, neighbor: Neighbor, family: Family, route: Attributes) -> Fields:
    """All but what bgpd picks by history: path IDs, its own labels, a third party's next hop."""
    if family is REPORTS:
        assert route.containers
        return (("status and version", route.containers[6:15].hex()),)
    values = {code: value.hex() for code, value in sorted(route.values.items())
              if code not in (NEXT_HOP, MP_REACH, MP_UNREACH)}
    if AGGREGATOR in values:  # it has this community if it was made under "bgp graceful-shutdown"
        values[COMMUNITIES] = values.pop(COMMUNITIES, "").replace(GRACEFUL_SHUTDOWN, "")
    fields: Fields = tuple(sorted(values.items()))
    if neighbor.asn != AS:
        return fields
    if route.next_hop in (world.router.address, world.router.address6):
        return *fields, ("via", "the router")
    return *fields, ("via", route.next_hop), ("label", route.label if family is VPNV4 else None)


def spoken(world: World) -> Iterator[tuple[Neighbor, Family]]:
    for neighbor in world.speakers:
        for family in neighbor.families:
            if world.is_spoken(neighbor, family):
                yield neighbor, family


def most_routes(world: World, neighbor: Neighbor, family: Family) -> int:
    """No fewer than the neighbor was ever due at one time."""
    table = (IPV4, IPV4_LABELED) if family in (IPV4, IPV4_LABELED) else (family,)
    return LOCAL_ROUTES + len({(key, neighbor.add_path and source)
                               for source, each, key in world.ever_offered if each in table})


def holdings(world: World, config: Configuration, after_walk: bool = False) -> Holdings:
    found = {}
    for neighbor, family in spoken(world):
        speaker = world.speakers[neighbor]
        routes = [(key[0] if speaker.gets_path_ids(family) else key, route)
                  for key, route in speaker.routes(family).items()]
        limit = int(config.value(neighbor, family, "maximum-prefix-out") or 0) or None
        # The route of default-originate does not count.
        assert not limit or len(routes) <= limit + config.has(
            neighbor, family, "default-originate"), (
            f"{speaker} holds {len(routes)} routes of {family.name}, over its limit of {limit}")
        if limit and limit >= most_routes(world, neighbor, family):
            limit = None
        found[neighbor, family] = Holding(
            Counter((key, describe(world, neighbor, family, route)) for key, route in routes
                    if neighbor.mark not in route.as_path),
            limit, bool(limit and len(routes) >= limit), after_walk)
    return found


def before_and_after_walk(world: World, config: Configuration) -> list[Holdings]:
    """The holdings now, and if a limit leaves room, also once bgpd has had the chance to use it."""
    before = holdings(world, config)
    with_room = [where for where, held in before.items() if held.limit and not held.is_full]
    if not with_room:
        return [before]
    for neighbor, family in with_room:
        world.clear_out(neighbor, family)
    rest(world)
    return [before, holdings(world, config, after_walk=True)]


def extra_and_missing(held: Holding, due: Holding) -> tuple[Routes, Routes]:
    may_lack = held.limit and (held.is_full or not held.after_walk)
    return held.routes - due.routes, Counter() if may_lack else due.routes - held.routes


def differences(actual: Holdings, due: Holdings) -> list[Difference]:
    found = (Difference(*where, *extra_and_missing(actual.get(where, NOTHING),
                                                   due.get(where, NOTHING)))
             for where in {**due, **actual})
    return [each for each in found if each.extra or each.missing]
