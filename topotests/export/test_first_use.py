# SPDX-License-Identifier: GPL-2.0-or-later
"""Each feature acts from its first use, on a router that has none of the module's settings."""
from types import SimpleNamespace

import pytest

from lab.bgp.communities import node_target
from lab.bgp.containers import FLAG_T, container
from lab.bgp.families import IPV4

P = "192.0.2.0/24"
ROUTER, CLIENT, SOURCE, OUTSIDE = "10.0.0.1", "10.0.0.11", "10.0.0.12", "10.0.0.13"


@pytest.fixture
def net(own_lab):
    router = own_lab.router("router", ROUTER, f"""
        router bgp 65000
         neighbor {CLIENT} remote-as 65000
         neighbor {SOURCE} remote-as 65000
         neighbor {OUTSIDE} remote-as 65001
         address-family ipv4 unicast
          neighbor {CLIENT} route-reflector-client
        """)
    speakers = {name: own_lab.speaker(address, asn, router, [IPV4]) for name, address, asn in (
        ("client", CLIENT, 65000), ("source", SOURCE, 65000), ("outside", OUTSIDE, 65001))}
    own_lab.forget()
    return SimpleNamespace(lab=own_lab, router=router, **speakers)


@pytest.mark.parametrize("transitive", [True, False])
def test_the_first_node_target_that_is_received(net, transitive):
    net.source.announce(IPV4, P, extended=[node_target(CLIENT, transitive)])
    net.lab.settle()
    assert net.client.changes() == [("+", P)]
    assert net.outside.changes() == []
    assert net.router.kernel_routes() == {}


def test_the_first_node_target_that_a_route_map_sets(net):
    net.source.announce(IPV4, P)
    net.lab.forget()
    net.router.configure(f"""
        route-map address permit 10
         set extcommunity nt {CLIENT}:0
        router bgp 65000
         address-family ipv4 unicast
          neighbor {SOURCE} route-map address in""")
    net.source.announce(IPV4, P)
    net.lab.settle()
    assert net.client.routes()[P].extended == [node_target(CLIENT)]
    assert net.outside.changes() == [("-", P)]
    assert net.router.kernel_routes() == {}


def test_the_first_container(net):
    local, everywhere = container(7, b"here"), container(7, b"there", FLAG_T)
    net.outside.announce(IPV4, P, as_path="65001", containers=local + everywhere)
    net.lab.settle()
    assert net.client.routes()[P].containers == everywhere


def test_the_first_policy(net):
    net.source.announce(IPV4, P, P.replace("/24", "/25"))
    net.lab.forget()
    net.router.configure("router bgp 65000", "address-family rpd", f"policy 1 match prefix {P}",
                         "policy 1 set med 0", "policy 1 advertise")
    net.lab.settle()
    assert net.outside.changes() == [("+", P)]
    assert net.outside.routes()[P].med == 0


def test_the_first_explanation(net):
    net.source.announce(IPV4, P)
    net.lab.settle()
    steps = net.router.json(f"show bgp ext explain ipv4 unicast {P} neighbor {OUTSIDE}")["steps"]
    assert [(step["stage"], step["result"]) for step in steps] == [
        ("bgpd", "passed"), ("rpd", "passed")]
