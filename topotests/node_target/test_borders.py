# SPDX-License-Identifier: GPL-2.0-or-later
"""Keeping, eBGP and strip, on a router that is no reflector."""
from types import SimpleNamespace

import pytest

from lab.bgp.communities import node_target, route_target
from lab.bgp.families import IPV4
from lab.tshark import dissect
from node_target.hub import HUB, NOBODY, Hub, tags

P = "192.0.2.0/24"
INSIDE, OTHER, X, Y = "10.0.1.1", "10.0.1.2", "10.0.3.1", "10.0.3.2"


@pytest.fixture(scope="module")
def shared(lab):
    hub = Hub(lab)
    return SimpleNamespace(hub=hub, inside=hub.neighbor(INSIDE), other=hub.neighbor(OTHER),
                           x=hub.neighbor(X, asn=65001), y=hub.neighbor(Y, asn=65002))


@pytest.fixture
def net(shared):
    """`configure` is undone after the test. Each neighbor answers a route refresh."""
    hub, typed, sent = shared.hub, [], {}

    def refresh():
        hub.lab.settle()
        for source, (arguments, options) in sent.items():
            if source.refreshes:
                source.refreshes.clear()
                hub.send(source, P, *arguments, **options)

    def send(source, *arguments, **options):
        source.refreshes.clear()
        sent[source] = arguments, options
        hub.send(source, P, *arguments, **options)

    def configure(line, context=()):
        if line.startswith("no "):
            typed.remove((line[3:], context))
        else:
            typed.append((line, context))
        hub.configure(*context, line)
        refresh()

    shared.send, shared.configure, shared.refresh = send, configure, refresh
    shared.kept = lambda: bool(hub.router.json(f"show bgp ipv4 unicast {P}").get("paths"))
    yield shared
    hub.withdraw(P, *sent)
    for line, context in typed:
        hub.configure(*context, f"no {line}")


def test_a_path_that_cannot_be_passed_on_is_dropped(net):
    net.send(net.inside, 100, NOBODY)
    assert not net.kept()
    net.send(net.inside, 100, HUB)
    assert net.kept() and tags(P, net.x, net.y) == [None, None]
    net.send(net.inside, 100, NOBODY, transitive=False)
    assert not net.kept()


def test_a_learned_path_goes_only_to_the_ebgp_neighbors_that_it_names(net):
    net.send(net.inside, 100, X)
    assert tags(P, net.x, net.y) == [100, None]
    assert net.x.routes()[P].extended == [node_target(X)]
    assert net.hub.router.kernel_routes() == {}
    net.send(net.other, 50)
    assert tags(P, net.x, net.y) == [100, 50]


def test_transit_brings_back_a_dropped_path_and_passes_it_on(net):
    net.send(net.inside, 100, NOBODY)
    net.configure(f"neighbor {X} node-target transit")
    assert tags(P, net.x, net.y) == [100, None]
    net.configure(f"no neighbor {X} node-target transit")
    assert tags(P, net.x, net.y) == [None, None] and not net.kept()


def test_becoming_a_reflector_brings_back_a_dropped_path(net):
    net.send(net.inside, 100, OTHER)
    assert not net.kept()
    net.configure(f"neighbor {OTHER} route-reflector-client", ("address-family ipv4 unicast",))
    net.other.connect()
    net.refresh()
    assert tags(P, net.other) == [100]
    net.configure(f"no neighbor {OTHER} route-reflector-client", ("address-family ipv4 unicast",))
    net.other.connect()
    net.refresh()
    assert not net.kept()


def test_a_neighbor_that_takes_a_named_identifier_gets_the_path(net):
    net.send(net.inside, 100, NOBODY)
    for identifier, expected in (NOBODY, 100), (Y, None):
        net.y.identifier = identifier
        net.y.connect()
        net.refresh()
        assert tags(P, net.y) == [expected] and net.kept() == bool(expected)


def test_the_non_transitive_type_does_not_cross_an_as_border(net):
    net.configure(f"neighbor {Y} node-target transit")
    net.send(net.inside, 100, X, transitive=False, extended=[route_target("65000:1")])
    assert tags(P, net.x, net.y) == [100, None]
    assert net.x.routes()[P].extended == [route_target("65000:1")]


def test_the_transitive_type_crosses_from_one_ebgp_neighbor_to_another(net):
    net.send(net.y, 100, X)
    assert net.x.routes()[P].extended == [node_target(X)]


def test_targets_that_our_route_map_sets_are_sent_as_the_drafts_give_them(net):
    net.hub.router.configure("route-map out permit 10", "set node-target non-transitive 10.1.2.3",
                             "set extcommunity nt 10.4.5.6:0")
    net.configure(f"neighbor {X} route-map out out", ("address-family ipv4 unicast",))
    net.x.take()
    net.send(net.y, 100)
    [update] = net.x.take()
    assert sorted(net.x.routes()[P].extended) == [bytes.fromhex("0109 0a040506 0000"),
                                                  bytes.fromhex("4109 0a010203 0000")]
    [read] = dissect([update.raw], "bgp.ext_com.type", "bgp.ext_com.value_IP4",
                     "bgp.ext_com.value_an2")
    assert sorted(zip(*read.values())) == [("0x01", "10.4.5.6", "0"), ("0x41", "10.1.2.3", "0")]


@pytest.mark.parametrize("transitive", [True, False])
def test_strip_removes_what_a_neighbor_sends_before_it_is_looked_at(net, transitive):
    net.send(net.x, 100, NOBODY, transitive=transitive)
    assert net.hub.router.kernel_routes() == {}
    net.configure(f"neighbor {X} node-target strip")
    assert net.hub.router.kernel_routes() == {P: [X]}
    assert net.inside.routes()[P].extended == []
    net.configure(f"no neighbor {X} node-target strip")
    assert net.hub.router.kernel_routes() == {} and tags(P, net.inside) == [None]


def test_strip_removes_what_a_neighbor_is_sent_and_others_see_nothing(net):
    net.send(net.inside, 100, X, Y, extended=[route_target("65000:1")])
    net.hub.lab.forget()
    net.configure(f"neighbor {X} node-target strip")
    assert net.x.routes()[P].extended == [route_target("65000:1")]
    assert net.y.changes() == []
    net.configure(f"no neighbor {X} node-target strip")
    assert net.x.routes(IPV4)[P].node_targets == [X, Y]
