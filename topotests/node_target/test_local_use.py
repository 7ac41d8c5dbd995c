# SPDX-License-Identifier: GPL-2.0-or-later
"""A router installs, imports and aggregates only the paths that are for it."""
from types import SimpleNamespace

import pytest

from lab.bgp.communities import node_target, route_target
from lab.bgp.families import EVPN, IPV4, IPV6, VPNV4, evpn_multicast
from lab.wait import wait_equal
from node_target.hub import HUB, NOBODY, Hub, tags

P, AGGREGATE, VPN = "192.0.2.0/25", "192.0.2.0/24", ("65000:9", "172.16.0.0/24")
FIRST, SECOND, WATCHER = "10.0.2.1", "10.0.2.2", "10.0.1.1"


@pytest.fixture(scope="module")
def shared(lab):
    hub = Hub(lab, [IPV4, IPV6, VPNV4, EVPN], """
         address-family l2vpn evpn
          advertise-all-vni
        router bgp 65000 vrf red
         address-family ipv4 unicast
          rt vpn import 65000:1
          import vpn
        """, vrfs=["red"])
    hub.router.ip("link add br0 up type bridge",
                  f"link add vx0 up master br0 type vxlan id 100 local {HUB}"
                  " dstport 4789 nolearning")
    return SimpleNamespace(hub=hub, first=hub.client(FIRST), second=hub.client(SECOND),
                           watcher=hub.client(WATCHER))


@pytest.fixture
def net(shared):
    yield shared
    for family, key in (IPV4, P), (VPNV4, VPN):
        shared.hub.withdraw(key, shared.first, shared.second, family=family)
    assert shared.hub.router.kernel_routes() == {}


@pytest.mark.parametrize("transitive", [True, False])
def test_the_kernel_gets_the_best_path_that_is_for_this_router(net, transitive):
    hub, installed = net.hub, net.hub.router.kernel_routes
    hub.send(net.first, P, 300, NOBODY, transitive=transitive)
    assert installed() == {}
    hub.send(net.second, P, 100)
    assert installed() == {P: [SECOND]}
    hub.send(net.first, P, 300, NOBODY, HUB, transitive=transitive)
    assert installed() == {P: [FIRST]}
    hub.send(net.first, P, 300, NOBODY, transitive=transitive)
    assert installed() == {P: [SECOND]}
    hub.withdraw(P, net.second)
    assert installed() == {}


def test_a_path_for_others_is_no_part_of_a_multipath(net):
    net.hub.send(net.first, P, 100)
    net.hub.send(net.second, P, 100)
    assert net.hub.router.kernel_routes() == {P: [FIRST, SECOND]}
    net.hub.send(net.second, P, 100, NOBODY)
    assert net.hub.router.kernel_routes() == {P: [FIRST]}
    net.hub.send(net.second, P, 100, HUB)
    assert net.hub.router.kernel_routes() == {P: [FIRST, SECOND]}


def test_the_reserved_octets_are_ignored(net):
    net.hub.send(net.first, P, 100, extended=[node_target(HUB)[:6] + b"\xab\xcd"])
    assert net.hub.router.kernel_routes() == {P: [FIRST]}


@pytest.mark.parametrize("option", ["", "summary-only", "as-set"])
def test_a_path_for_others_makes_no_aggregate_and_is_not_suppressed(net, option):
    def held():
        return sorted(net.watcher.routes(IPV4))

    net.hub.configure("address-family ipv4 unicast", f"aggregate-address {AGGREGATE} {option}")
    for _ in range(2):
        net.hub.send(net.first, P, 100, WATCHER)
        assert held() == [P]
        net.hub.send(net.first, P, 100, WATCHER, HUB)
        assert held() == ([AGGREGATE] if option == "summary-only" else [AGGREGATE, P])
    net.hub.withdraw(P, net.first)
    assert held() == []
    net.hub.send(net.first, P, 100, WATCHER)
    net.hub.configure("address-family ipv4 unicast", f"no aggregate-address {AGGREGATE}",
                      f"aggregate-address {AGGREGATE} {option}")
    assert held() == [P]
    net.hub.configure("address-family ipv4 unicast", f"no aggregate-address {AGGREGATE}")


def test_a_vrf_imports_only_what_is_for_this_router_and_has_its_target(net):
    def imported(source, tag, *targets, target="65000:1"):
        net.hub.send(source, VPN, tag, *targets, family=VPNV4, extended=[route_target(target)])
        routes = net.hub.router.json("show bgp vrf red ipv4 unicast")["routes"]
        return sorted(path["locPrf"] for path in routes.get(VPN[1], []))

    assert imported(net.first, 300, WATCHER) == []
    assert tags(VPN, net.watcher, family=VPNV4) == [300]
    assert imported(net.second, 100) == [100]
    assert 300 in imported(net.first, 300, HUB)
    assert imported(net.first, 300, WATCHER) == [100]
    assert imported(net.first, 300, HUB, target="65000:2") == [100]


def test_a_vtep_floods_only_to_the_peers_that_are_for_it(net):
    key = evpn_multicast(f"{FIRST}:1", FIRST)
    tunnel = bytes.fromhex("c01609 00 06 000064 0a000201")

    def floods(*targets):
        net.hub.send(net.first, key, 100, *targets, family=EVPN, raw=tunnel,
                     extended=[route_target("65000:100"), bytes.fromhex("030c000000000008")])
        return f"dst {FIRST}" in net.hub.router.run("bridge", "fdb", "show", "dev", "vx0")

    wait_equal(lambda: "100" in net.hub.router.json("show bgp l2vpn evpn vni"), True)
    assert [floods(WATCHER), floods(HUB), floods(WATCHER), floods()] == [False, True, False, True]


def test_a_new_router_id_takes_effect_without_a_clear(net):
    def sessions_return():
        for speaker in net.first, net.second, net.watcher:
            speaker.connect()
        net.hub.send(net.first, P, 100, "10.7.7.7")

    sessions_return()
    assert net.hub.router.kernel_routes() == {}
    net.hub.configure("bgp router-id 10.7.7.7")
    sessions_return()
    assert net.hub.router.kernel_routes() == {P: [FIRST]}
