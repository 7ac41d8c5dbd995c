# SPDX-License-Identifier: GPL-2.0-or-later
"""Labeled unicast, whose routes bgpd keeps in the unicast table."""
import pytest

from lab.bgp.families import IPV4_LABELED
from lab.wait import wait_equal, wait_for

P, Q = "192.0.2.0/24", "198.51.100.0/24"
IN_FAMILY = "router bgp 65000", "address-family ipv4 labeled-unicast"


def transit(lab, *lines):
    router = lab.router("r1", "10.0.0.1", "\n".join([f"""
        ip prefix-list P permit {P}
        route-map IN permit 10
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor 10.0.0.101 remote-as 65001
         neighbor 10.0.0.102 remote-as 65002
         address-family ipv4 labeled-unicast
          neighbor 10.0.0.101 activate
          neighbor 10.0.0.102 activate""", *lines]), module=False)
    return (router, lab.speaker("10.0.0.101", 65001, router, [IPV4_LABELED]),
            lab.speaker("10.0.0.102", 65002, router, [IPV4_LABELED]))


def labels(peer):
    return {prefix: route.label for prefix, route in peer.routes(IPV4_LABELED).items()}


def test_a_labeled_route_is_announced_after_bgpd_alone_restarts(own_lab):
    """Unpatched FRR has this fault only on a kernel without MPLS."""
    router, source, peer = transit(own_lab)
    source.announce(IPV4_LABELED, P, label=3)
    wait_equal(lambda: labels(peer), {P: 16})

    router.restart(kill=True)
    peer.connect()
    own_lab.settle()
    source.connect().announce(IPV4_LABELED, P, label=3)
    wait_equal(lambda: labels(peer), {P: 16})


@pytest.mark.parametrize("commands", [
    ["configure terminal", *IN_FAMILY, "neighbor 10.0.0.101 prefix-list P in"],
    ["configure terminal", "route-map IN permit 10", "match ip address prefix-list P"],
], ids=["new filter", "edited route-map"])
def test_an_inbound_change_reaches_labeled_routes_under_soft_reconfiguration(own_lab, commands):
    router, source, peer = transit(own_lab, "neighbor 10.0.0.101 soft-reconfiguration inbound",
                                   "neighbor 10.0.0.101 route-map IN in")
    source.announce(IPV4_LABELED, P, Q, label=3)
    wait_for(lambda: len(labels(peer)) == 2, "both routes")
    own_lab.settle()
    source.refreshes.clear()

    router.vtysh(*commands)
    own_lab.settle()
    assert set(source.refreshes) == {(IPV4_LABELED, 0)}
    source.announce(IPV4_LABELED, P, Q, label=3)
    own_lab.settle()
    assert list(labels(peer)) == [P]
