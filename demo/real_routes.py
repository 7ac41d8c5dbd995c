# SPDX-License-Identifier: GPL-2.0-or-later
"""Real routes for AS1 to announce, and the choice of some of them to move."""
import re
from collections import Counter, defaultdict
from ipaddress import ip_network
from typing import NamedTuple

from demo.figure1 import AS1, FEED, PREFIX_A
from demo.network import Network
from lab.bgp.families import IPV4, IPV6
from lab.dump import Route, announce_routes

OWN_NETWORKS = [ip_network(each) for each in ("10.0.0.0/16", "192.0.2.0/28", PREFIX_A, "fd00::/15")]


class Selection(NamedTuple):
    prefix_range: str
    asn: int
    in_range: int
    prefixes: set[str]  # those in the range whose path has the AS


def is_usable(route: Route) -> bool:
    """False for a route into the lab's own addresses, or one with a confederation's path."""
    network = ip_network(route.prefix)
    return not re.search(r"[(\[]", route.as_path) and not any(
        network.overlaps(own) and network.prefixlen >= own.prefixlen for own in OWN_NETWORKS)


def announce(network: Network, routes: list[Route]) -> list[Route]:
    """Feeds the reflector, and returns the routes that reached X's kernel."""
    # Past this limit, bgpd leaves the end of a burst unread until the next keepalive.
    for router in network.routers.values():
        router.configure("bgp input-queue-limit 4294967295")
    reflector = network.routers["reflector"]
    reflector.configure(f"""
        router bgp {AS1}
         neighbor {FEED} remote-as {AS1}
         address-family ipv4 unicast
          neighbor {FEED} activate
         address-family ipv6 unicast
          neighbor {FEED} activate""")
    usable = list(filter(is_usable, routes))
    network.patience += len(usable) / 100
    announce_routes(network.lab.speaker(FEED, AS1, reflector, [IPV4, IPV6]), usable)
    network.settle()
    installed = {ip_network(prefix) for prefix in network.exits()}
    return [route for route in usable if ip_network(route.prefix) in installed]


def ases(route: Route) -> set[int]:
    return set(map(int, re.findall(r"\d+", route.as_path)))


def select(routes: list[Route]) -> Selection:
    """The fullest /8 (in IPv6, /16), and the AS that comes nearest to being in half its paths."""
    blocks = defaultdict(list)
    for route in routes:
        network = ip_network(route.prefix)
        length = 8 if network.version == 4 else 16
        if network.prefixlen >= length:
            blocks[network.supernet(new_prefix=length)].append(route)
    block, inside = max(blocks.items(), key=lambda item: sum(bool(r.as_path) for r in item[1]),
                        default=(ip_network("::/0"), []))
    counts = Counter(asn for route in inside for asn in ases(route))
    if not counts:
        raise ValueError("no route of the file that reached X has an AS path to select it by")
    asn = min(sorted(counts), key=lambda each: abs(counts[each] - len(inside) / 2))
    return Selection(f"{block} le {block.max_prefixlen}", asn, len(inside),
                     {route.prefix for route in inside if asn in ases(route)})
