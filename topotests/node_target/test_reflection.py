# SPDX-License-Identifier: GPL-2.0-or-later
"""What a reflector sends each client, in every family."""
import json
from types import SimpleNamespace

import pytest

from lab.bgp.communities import node_target
from lab.bgp.families import (EVPN, IPV4, IPV4_FLOWSPEC, IPV4_LABELED, IPV6, IPV6_FLOWSPEC,
                              IPV6_LABELED, VPNV4, VPNV6, evpn_multicast, evpn_prefix,
                              flowspec_destination)
from lab.network import Lab
from node_target.hub import HUB, NOBODY, Hub, tags

A, B, C, NEXT = "10.0.1.1", "10.0.1.2", "10.0.1.3", "10.0.1.4"
P4, P6 = "192.0.2.0/24", "2001:db8::/32"
KEYS = {IPV4: P4, IPV6: P6, VPNV4: ("65000:1", P4), VPNV6: ("65000:1", P6),
        EVPN: evpn_multicast("65000:1", "10.0.2.1"), IPV4_FLOWSPEC: flowspec_destination(P4),
        IPV6_FLOWSPEC: flowspec_destination(P6), IPV4_LABELED: P4, IPV6_LABELED: P6}
LABELED = [IPV4_LABELED, IPV6_LABELED]


def reflector(lab, families):
    hub = Hub(lab, families)
    net = SimpleNamespace(hub=hub, sources=[hub.client(f"10.0.2.{n}") for n in (1, 2, 3)],
                          clients=[hub.client(each) for each in (A, B, C, NEXT)])
    hub.configure(f"neighbor {NEXT} node-target transit")
    return net


@pytest.fixture(scope="module")
def reflectors(lab):
    """bgpd does not let one neighbor have both unicast and labeled unicast."""
    with Lab("labeled") as other:
        yield (reflector(lab, [each for each in KEYS if each not in LABELED]),
               reflector(other, LABELED))


@pytest.fixture(params=KEYS, ids=str)
def net(request, reflectors):
    family = request.param
    net = reflectors[family in LABELED]
    net.family, net.key = family, KEYS[family]
    net.send = lambda source, tag, *targets, **options: net.hub.send(
        net.sources[source], net.key, tag, *targets, family=family, **options)
    net.withdraw = lambda source: net.hub.withdraw(net.key, net.sources[source], family=family)
    net.tags = lambda: tags(net.key, *net.clients, family=family)
    yield net
    net.hub.withdraw(net.key, *net.sources, family=family)
    assert net.tags() == [None] * 4


def set_targeted(net, on):
    net.hub.configure(("" if on else "no ") + "bgp node-target reflect targeted")


@pytest.mark.parametrize("transitive", [True, False])
def test_a_route_for_others_is_reflected_to_all_or_to_the_named(net, transitive):
    set_targeted(net, False)
    net.send(0, 100, A, B, transitive=transitive)
    assert net.tags() == [100] * 4
    assert sorted(net.clients[2].routes(net.family)[net.key].extended) == [
        bytes.fromhex(f"{0x01 if transitive else 0x41:02x}09 0a0001{n:02x} 0000") for n in (1, 2)]

    net.hub.lab.forget()
    set_targeted(net, True)
    assert net.tags() == [100, 100, None, 100]
    assert [each.changes() for each in net.clients] == [[], [], [("-", net.key)], []]

    net.send(0, 100, C, transitive=transitive)
    assert net.tags() == [None, None, 100, 100]
    net.send(0, 100)
    assert net.tags() == [100] * 4


@pytest.mark.parametrize("targeted", [True, False])
def test_a_targeted_path_hides_nothing(net, targeted):
    set_targeted(net, targeted)
    net.send(0, 100)
    net.hub.lab.forget()
    net.send(1, 300, A)
    assert net.tags() == [300, 100, 100, 100]
    assert [each.changes() for each in net.clients] == [[("+", net.key)], [], [], []]

    net.send(2, 200, B, A)
    assert net.tags() == [300, 200, 100, 100]
    net.withdraw(0)
    assert net.tags() == [300, 200, None if targeted else 300, 300]
    net.withdraw(1)
    assert net.tags() == [200, 200, None if targeted else 200, 200]
    net.send(0, 400)
    assert net.tags() == [400] * 4


def test_a_path_for_the_reflector_alone_is_not_forced_on_its_clients(net):
    set_targeted(net, True)
    net.send(0, 300, HUB)
    assert net.tags() == [None, None, None, 300]
    net.send(1, 100)
    assert net.tags() == [100] * 4


def test_a_client_that_comes_up_or_asks_again_gets_its_own_path(net):
    set_targeted(net, True)
    net.send(0, 100)
    net.send(1, 300, A)
    net.send(2, 400, NOBODY)
    for client in net.clients[:2]:
        client.connect()
    net.hub.lab.forget()
    assert net.tags() == [300, 100, 100, 100]
    net.clients[0].request_refresh(net.family)
    net.hub.lab.settle()
    assert net.clients[0].changes() == [("+", net.key)]
    assert net.tags() == [300, 100, 100, 100]


def test_explain_agrees_with_what_each_client_holds(net):
    set_targeted(net, True)
    net.send(0, 100, A)
    prefix = {1: P4, 2: P6, EVPN.afi: "[3]:[0]:[32]:[10.0.2.1]"}[net.family.afi]
    for address, advertised in (A, True), (B, False), (NEXT, True):
        found = net.hub.router.json(
            f"show bgp ext explain {net.family.name} {prefix} neighbor {address}")
        assert found["advertised"] == advertised, found
        assert (found["steps"][0]["stage"], found["steps"][0]["result"]) == (
            "node-target", "passed" if advertised else "withheld")


def test_explain_finds_an_evpn_route_by_its_prefix_and_distinguisher(reflectors):
    net, key = reflectors[0], evpn_prefix("65000:1", P4, 100)
    net.hub.send(net.sources[0], key, 100, A, family=EVPN)
    assert [net.hub.router.json(f"show bgp ext explain l2vpn evpn {rd} {P4} neighbor {A}")
            ["advertised"] for rd in ("", "rd 65000:1", "rd 65000:2")] == [True, True, False]
    net.hub.withdraw(key, net.sources[0], family=EVPN)


def test_show_names_both_types_and_a_path_for_others(reflectors):
    net = reflectors[0]
    net.hub.send(net.sources[0], P4, 100, A, extended=[node_target(B, transitive=False)])
    text = net.hub.router.vtysh(f"show bgp ipv4 unicast {P4}")
    assert f"NT:{A}" in text and f"NT:{B}:non-transitive" in text and "Not for this router" in text
    [path] = net.hub.router.json(f"show bgp ipv4 unicast {P4}")["paths"]
    assert path["nodeTargets"] == [{"identifier": A, "transitive": True},
                                   {"identifier": B, "transitive": False}]
    assert path["forThisRouter"] is False
    net.hub.withdraw(P4, net.sources[0])


def test_clients_that_no_route_names_stay_in_one_subgroup(own_lab):
    hub = Hub(own_lab, config="bgp node-target reflect targeted")
    source, *clients = [hub.client(f"10.0.1.{n}") for n in range(1, 7)]
    hub.send(source, "198.51.100.0/24", 100)
    memory = hub.router.memory()
    source.announce(IPV4, *(f"10.1.{n}.0/24" for n in range(100)))
    own_lab.forget()
    assert [name for name, count in hub.router.memory().items()
            if count > memory.get(name, 0) and not name.startswith("BGP ")] == []

    hub.send(source, P4, 100, clients[0].address)
    assert [each.changes() for each in clients] == [[("+", P4)], [], [], [], []]
    neighbors = hub.router.json("show bgp neighbors")
    groups = [neighbors[each.address]["addressFamilyInfo"]["ipv4Unicast"]["subGroupId"]
              for each in clients]
    assert len(set(groups[1:])) == 1 and groups[0] != groups[1], json.dumps(groups)


def test_add_path_sends_each_path_that_may_go_there(own_lab):
    hub = Hub(own_lab, config="bgp node-target reflect targeted")
    sources = [hub.client(f"10.0.2.{n}") for n in (1, 2, 3)]
    client = hub.client(A, "addpath-tx-all-paths", add_path=[IPV4])

    def held():
        return sorted(route.local_pref for route in client.routes(IPV4).values())

    for source, tag, targets in zip(sources, (100, 200, 300), ([], [A], [B])):
        hub.send(source, P4, tag, *targets)
    assert held() == [100, 200]
    hub.send(sources[1], P4, 200, B)
    assert held() == [100]
    hub.configure("no bgp node-target reflect targeted")
    assert held() == [100, 200, 300]
    hub.withdraw(P4, *sources[:2])
    assert held() == [300]
