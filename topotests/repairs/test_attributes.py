# SPDX-License-Identifier: GPL-2.0-or-later
"""Attributes that bgpd makes up, or shares between routes, as it sends them."""
import pytest

from lab.bgp.attributes import attribute
from lab.bgp.communities import route_target
from lab.bgp.families import EVPN, IPV4, evpn_multicast
from lab.bgp.messages import graceful_restart
from lab.bgp.octets import packed
from lab.paths import RELEASE
from repairs.announcer import A, P, SOURCES, Announcer

PMSI_TUNNEL, NHC = 22, 39


def test_a_retained_route_is_reflected_with_its_originator(own_lab):
    r1 = Announcer(own_lab)
    restarting = r1.connect(SOURCES[1], capabilities=[graceful_restart([IPV4])])
    restarting.announce(IPV4, P)
    own_lab.settle()
    restarting.close()
    own_lab.settle()
    assert r1.join(A).routes()[P].originator == SOURCES[1]


def test_routes_that_differ_only_in_the_label_of_their_tunnel_keep_it(own_lab):
    r1 = Announcer(own_lab, family=EVPN)
    peer = r1.join(A)
    tunnels = {evpn_multicast("65000:1", SOURCES[0], tag): bytes([0, 6, 0, 0, tag])
               + packed(SOURCES[0]) for tag in (10, 20)}
    for key, tunnel in tunnels.items():
        r1.source.announce(EVPN, key, raw=attribute(PMSI_TUNNEL, tunnel),
                           extended=[route_target("65000:1")])
    own_lab.settle()
    assert {key: route.values[PMSI_TUNNEL] for key, route in peer.routes(EVPN).items()} == tunnels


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
