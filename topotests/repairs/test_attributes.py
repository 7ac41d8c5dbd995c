# SPDX-License-Identifier: GPL-2.0-or-later
"""Attributes that bgpd makes up, or shares between routes, as it sends them."""
import struct

import pytest

from lab.bgp.attributes import attribute
from lab.bgp.communities import route_target
from lab.bgp.families import EVPN, IPV4, evpn_multicast
from lab.bgp.messages import graceful_restart
from lab.bgp.octets import packed
from lab.paths import RELEASE
from repairs.announcer import A, B, P, SOURCES, Announcer

PMSI_TUNNEL, NHC = 22, 39


def test_a_retained_route_is_reflected_with_its_originator(own_lab):
    r1 = Announcer(own_lab)
    restarting = r1.connect(SOURCES[1], capabilities=[graceful_restart([IPV4])])
    restarting.announce(IPV4, P)
    own_lab.settle()
    restarting.close()
    r1.router.wait_listening_for(restarting.address)
    assert r1.join(A).routes()[P].originator == SOURCES[1]


def test_routes_that_differ_only_in_the_type_of_their_tunnel_keep_it(own_lab):
    r1 = Announcer(own_lab, family=EVPN)
    peer = r1.join(A)
    types = {evpn_multicast("65000:1", SOURCES[0], tag): kind for tag, kind in ((10, 6), (20, 3))}
    for key, kind in types.items():
        tunnel = bytes([0, kind, 0, 0, 10]) + packed(SOURCES[0])
        r1.source.announce(EVPN, key, raw=attribute(PMSI_TUNNEL, tunnel),
                           extended=[route_target("65000:1")])
    own_lab.settle()
    assert {key: route.values[PMSI_TUNNEL][1] for key, route in peer.routes(EVPN).items()} == types


@pytest.mark.skipif(RELEASE == "10.3", reason="FRR 10.3 sends no Next Hop Characteristics")
def test_only_the_best_path_names_the_multipaths_as_next_next_hops(own_lab):
    r1 = Announcer(own_lab, f"maximum-paths ibgp 4\nneighbor {A} addpath-tx-all-paths",
                   instance=f"neighbor {A} send-nexthop-characteristics")
    r1.source.announce(IPV4, P, med=1)
    r1.connect(SOURCES[1]).announce(IPV4, P, med=1)
    r1.connect(SOURCES[2]).announce(IPV4, P, med=2)
    own_lab.settle()
    routes = r1.join(A, add_path=[IPV4]).routes().values()
    assert len(routes) == 3
    # The family and the next hop, then characteristic 2 with three BGP identifiers.
    assert [route.values[NHC].hex() for route in routes if NHC in route.values] == [
        "000101" "040a000101" "0002000c" "0a000001" "0a000101" "0a000102"]


def test_only_the_best_path_has_the_bandwidth_of_the_multipaths(own_lab):
    def bandwidth(value):
        return struct.pack("!HHf", 0x0004, 65000, value)

    r1 = Announcer(own_lab, f"maximum-paths ibgp 4\nneighbor {A} addpath-tx-all-paths\n"
                   f"neighbor {A} next-hop-self force")
    r1.source.announce(IPV4, P, med=1, extended=[bandwidth(1e6)])
    r1.connect(SOURCES[1]).announce(IPV4, P, med=1, extended=[bandwidth(1e6)])
    r1.connect(SOURCES[2]).announce(IPV4, P, med=2, extended=[bandwidth(5e4)])
    own_lab.settle()
    routes = r1.join(A, add_path=[IPV4]).routes().values()
    assert sorted(route.extended for route in routes) == [
        [bandwidth(value)] for value in (5e4, 1e6, 2e6)]


def test_transitive_extended_communities_cross_two_borders(own_lab):
    transitive = [route_target("192.0.2.1:5"), bytes.fromhex("030b 0000 00000007")]
    r1 = Announcer(own_lab, external=True)
    source, peer = r1.join(A), r1.join(B)
    source.announce(IPV4, P, extended=[*transitive, bytes.fromhex("4099 000000000001")])
    own_lab.settle()
    assert peer.routes()[P].extended == transitive
