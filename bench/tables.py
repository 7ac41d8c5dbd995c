# SPDX-License-Identifier: GPL-2.0-or-later
"""The routes that the benchmarks send, encoded beforehand, and what peers should make of them."""
import struct
from functools import cache
from typing import Iterable, NamedTuple

from bench.peer import Changes, Route, keys_in
from lab.bgp.attributes import AS_PATH, COMMUNITIES, TRANSITIVE, attribute, encode_attributes
from lab.bgp.communities import route_target
from lab.bgp.families import (EVPN, IPV4, MDT, VPNV4, Family, evpn_prefix, label_field,
                              route_distinguisher)
from lab.bgp.messages import announcement, withdrawal
from lab.bgp.octets import address, packed, u32

LOCAL_AS = 65000
NEXT_HOP = "10.0.1.250"
# As in a real table, a few neighboring prefixes share their attributes and their UPDATE.
PREFIXES_PER_PATH = 4
FIRST_NETWORK = 11 << 16


class Routes(NamedTuple):
    updates: bytes
    expected: Changes


def joined(parts: Iterable[Routes]) -> Routes:
    updates = []
    expected: Changes = {}
    for part in parts:
        updates.append(part.updates)
        expected.update(part.expected)
    return Routes(b"".join(updates), expected)


def network(index: int) -> bytes:
    """The three octets of the table's /24 at this index."""
    return (FIRST_NETWORK + index).to_bytes(3, "big")


def nlri(index: int) -> bytes:
    return b"\x18" + network(index)


def prefix(index: int, length: int = 24) -> str:
    return f"{address(network(index) + bytes(1))}/{length}"


def path_of(index: int) -> tuple[int, ...]:
    """Each UPDATE has an AS path of its own."""
    number = index // PREFIXES_PER_PATH
    return 64600 + number % 10, 64700 + number % 97, 64800 + number % 199, 100_000 + number


def as_sequence(*ases: int) -> bytes:
    return struct.pack(f"!BB{len(ases)}I", 2, len(ases), *ases)


def exported(index: int, med: int = 0) -> Route:
    """That route of internet(), as an eBGP peer gets it."""
    return Route(as_sequence(LOCAL_AS, *path_of(index)), u32(med) if med else b"")


@cache
def internet(count: int, first: int = 0) -> Routes:
    """IPv4 routes from an iBGP peer, on their way to an eBGP peer."""
    empty_path = attribute(AS_PATH, b"", TRANSITIVE)
    before, _, after = encode_attributes(local_pref=100).partition(empty_path)
    next_hop = packed(NEXT_HOP)

    def batch(start: int) -> Routes:
        keys = [nlri(index) for index in range(start, min(start + PREFIXES_PER_PATH, end))]
        path = path_of(start)
        attributes = (before + attribute(AS_PATH, as_sequence(*path), TRANSITIVE) + after
                      + attribute(COMMUNITIES, struct.pack("!4H", path[0], 100, path[0], path[1])))
        return Routes(announcement(IPV4, b"".join(keys), attributes, next_hop),
                      dict.fromkeys(keys, exported(start)))

    end = first + count
    return joined(map(batch, range(first, end, PREFIXES_PER_PATH)))


@cache
def transit(head: tuple[int, ...], count: int) -> bytes:
    """The prefixes of internet() from an eBGP peer, which puts `head` before each path."""
    before, _, after = encode_attributes().partition(attribute(AS_PATH, b"", TRANSITIVE))
    return b"".join(
        announcement(IPV4, b"".join(map(nlri, range(start, min(start + PREFIXES_PER_PATH, count)))),
                     before + attribute(AS_PATH, as_sequence(*head, *path_of(start)), TRANSITIVE)
                     + after, packed(NEXT_HOP))
        for start in range(0, count, PREFIXES_PER_PATH))


def reflected(family: Family, data: bytes, community: bytes) -> Routes:
    """One UPDATE with one extended community, on its way from one iBGP peer to another."""
    attributes = encode_attributes(med=10, local_pref=100, extended=[community])
    return Routes(announcement(family, data, attributes, family.next_hop(NEXT_HOP)),
                  dict.fromkeys(keys_in(family, data), Route(b"", u32(10), community)))


def withdrawn(family: Family, data: bytes) -> Routes:
    return Routes(withdrawal(family, data), dict.fromkeys(keys_in(family, data)))


def vpn_target(number: int) -> str:
    return f"{LOCAL_AS}:{number + 1}"


@cache
def vpn(number: int, size: int) -> Routes:
    """One VPN's routes. No two VPNs share a prefix, for which bgpd's VNC takes quadratic time."""
    lead = bytes([112]) + label_field(16 + number) + route_distinguisher(vpn_target(number))
    data = b"".join(lead + network(number * size + index) for index in range(size))
    return reflected(VPNV4, data, route_target(vpn_target(number)))


def ethernet_vpn(number: int, size: int) -> Routes:
    """One VPN's IP Prefix routes in EVPN."""
    routes = [evpn_prefix(vpn_target(number), f"20.{index >> 8}.{index & 255}.0/24", 16 + number)
              for index in range(size)]
    return joined(reflected(EVPN, b"".join(routes[first:first + 100]),
                            route_target(vpn_target(number))) for first in range(0, size, 100))


def multicast(count: int, first: int = 0, withdraw: bool = False) -> Routes:
    """MDT routes, which stand for all of the module's own families."""
    lead = bytes([128]) + route_distinguisher(vpn_target(0)) + packed(NEXT_HOP)
    end = first + count
    batches = (b"".join(lead + u32((232 << 24) + index)
                        for index in range(start, min(start + PREFIXES_PER_PATH, end)))
               for start in range(first, end, PREFIXES_PER_PATH))
    target = route_target(vpn_target(0))
    return joined(withdrawn(MDT, data) if withdraw else reflected(MDT, data, target)
                  for data in batches)
