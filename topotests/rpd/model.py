# SPDX-License-Identifier: GPL-2.0-or-later
"""What a peer should hold, worked out naively from the draft, one route and policy at a time."""
import re
from dataclasses import dataclass
from functools import cache
from ipaddress import ip_address, ip_network
from typing import Iterable, NamedTuple, Optional, Union

from lab.bgp.containers import as_list, prefix_list
from lab.bgp.rpd import policy, route_attr
from lab.dump import Route

LOCAL_AS = 65000
Held = tuple[str, Optional[int]]  # the AS path and the MED


class Peer(NamedTuple):
    address: str
    asn: int


@cache
def bits(prefix: str) -> str:
    """A prefix as text that begins with that of each prefix around it."""
    network = ip_network(prefix)
    digits = f"{int(network.network_address):0{network.max_prefixlen}b}"
    return f"{network.version}:{digits[:network.prefixlen]}"


@dataclass(frozen=True)
class Match:
    ranges: tuple[tuple[str, int, int], ...]  # a prefix, and the least and greatest length
    as_path: Optional[str] = None
    communities: tuple[str, ...] = ()

    def encode(self) -> bytes:
        return route_attr(*(f"{prefix} ge {low} le {high}" for prefix, low, high in self.ranges),
                          as_path=self.as_path, communities=self.communities)

    def covers(self, prefix: str) -> bool:
        own = bits(prefix)
        return any(own.startswith(bits(around)) and low <= len(own) - 2 <= high
                   for around, low, high in self.ranges)

    def accepts(self, route: Route, path: str) -> bool:
        expression = (self.as_path or "").replace("_", "(^|[,{}() ]|$)")
        return (self.covers(route.prefix) and set(self.communities) <= set(route.communities)
                and bool(re.search(expression, path)))


@dataclass(frozen=True)
class Policy:
    matches: tuple[Match, ...]
    excluded: tuple[Match, ...] = ()
    peer_as: tuple[int, ...] = ()
    peer_prefixes: tuple[str, ...] = ()
    excluded_as: tuple[int, ...] = ()
    med: Union[int, str, None] = None
    prepend: tuple[int, ...] = ()
    deny: bool = False

    def encode(self) -> bytes:
        return policy(
            targets=b"".join([*map(Match.encode, self.matches), *map(as_list, self.peer_as),
                              *map(prefix_list, self.peer_prefixes)]),
            exclude=b"".join([*map(Match.encode, self.excluded), *map(as_list, self.excluded_as)]),
            med=self.med, prepend=self.prepend, deny=self.deny)

    def selects(self, peer: Peer) -> bool:
        listed = peer.asn in self.peer_as or any(
            ip_address(peer.address) in ip_network(prefix) for prefix in self.peer_prefixes)
        return peer.asn not in self.excluded_as and (
            listed or not (self.peer_as or self.peer_prefixes))


def outcome(route: Route, policies: Iterable[Policy]) -> Optional[Held]:
    behind, med = route.as_path, route.med
    for each in policies:
        path = f"{LOCAL_AS} {behind}"
        if (not any(match.accepts(route, path) for match in each.matches)
                or any(match.accepts(route, path) for match in each.excluded)):
            continue
        if each.deny:
            return None
        if isinstance(each.med, int):
            med = each.med
        elif each.med and med is not None:
            med = min(max(med + int(each.med), 0), 0xFFFFFFFF)
        behind = " ".join([*map(str, each.prepend), behind])
    return f"{LOCAL_AS} {behind}", med


def expected_table(peer: Peer, routes: Iterable[Route],
                   policies: dict[tuple[int, str], Policy]) -> dict[str, Held]:
    """For an eBGP peer that is passed MEDs. Policies are by distinguisher and Peer IP."""
    acting = [policies[key] for key in sorted(policies, key=lambda k: (k[0], int(ip_address(k[1]))))
              if key[1] in ("0.0.0.0", peer.address) and policies[key].selects(peer)]
    return {route.prefix: held for route in routes if (held := outcome(route, acting))}
