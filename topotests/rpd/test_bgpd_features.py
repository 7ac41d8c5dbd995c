# SPDX-License-Identifier: GPL-2.0-or-later
"""Policies beside those of bgpd's features that announce routes in a way of their own."""
import pytest

from lab.bgp.attributes import CONTAINERS, NEXT_HOP, TRANSITIVE, attribute
from lab.bgp.families import IPV4, RPD
from lab.bgp.messages import UPDATE, message
from lab.bgp.octets import packed
from lab.bgp.rpd import policy
from lab.dump import Route
from lab.wait import wait_equal
from rpd.edge import CONTROLLER, WITHHELD, Edge

P, Q, DEFAULT, X = "10.1.1.0/24", "10.1.2.0/24", "0.0.0.0/0", "10.0.0.101"


@pytest.fixture
def edge(own_lab):
    return Edge(own_lab, [Route(P, "100", med=10), Route(Q, "100", med=10)], f"""
        bgp conditional-advertisement timer 5
        exit
        ip prefix-list p permit {P}
        route-map nothing deny 10
        route-map everything permit 10
         set metric 33
        route-map only-p permit 10
         match ip address prefix-list p
         set metric 77
        """)


def test_a_policy_acts_on_what_an_advertise_map_sends(edge):
    x = edge.add_peer("x", X, 65001, "route-map nothing out",
                      "advertise-map only-p exist-map everything")

    def meds():
        return {prefix: route.med for prefix, route in x.routes().items()}

    wait_equal(meds, {P: 77})
    edge.controller.announce_policy(10, policy(P, Q, med="+10"))
    wait_equal(meds, {P: 87})
    assert edge.router.json(f"show bgp ext explain ipv4 unicast {P} neighbor {X}")["advertised"]
    edge.controller.withdraw_policy(10)
    wait_equal(meds, {P: 77})


def test_a_mapped_default_route_follows_graceful_shutdown(edge):
    x = edge.add_peer("x", X, 65001, "default-originate route-map everything")
    edge.controller.announce_policy(10, policy(DEFAULT, med="+1"))
    for line, communities in [("bgp graceful-shutdown", ["65535:0"]),
                              ("no bgp graceful-shutdown", [])] * 4:
        edge.configure(line)
        edge.router.vtysh("clear bgp * soft out")
        wait_equal(lambda: (x.routes()[DEFAULT].med, x.routes()[DEFAULT].communities),
                   (34, communities))


def test_advertised_routes_leaves_out_a_denied_default_route(edge):
    edge.add_peer("x", X, 65001, "default-originate")
    edge.mark()
    command = f"show bgp ipv4 unicast neighbors {X} advertised-routes"

    def is_listed():
        return [DEFAULT in edge.router.show(command + form) for form in ("", " json")]

    assert edge.send(10, policy(DEFAULT, deny=True)) == {"x": {DEFAULT: WITHHELD}}
    assert is_listed() == [False, False]
    assert edge.withdraw(10) == {}
    assert is_listed() == [True, True]


@pytest.mark.parametrize("treatment", ["discard", "treat-as-withdraw"])
def test_a_new_attribute_filter_reaches_the_policies_that_are_held(edge, treatment):
    edge.add_peer("x", X, 65001)
    edge.mark()
    assert edge.send(10, policy(P, deny=True)) == {"x": {P: WITHHELD}}
    edge.configure(f"neighbor {CONTROLLER} path-attribute {treatment} 34")
    wait_equal(lambda: edge.controller.refreshes, [(RPD, 0)])
    assert edge.send(10, policy(P, deny=True)) == {}


def test_policies_are_asked_for_again_when_an_encoding_is_undone(edge):
    edge.add_peer("x", X, 65001)
    edge.mark()
    edge.send(10, policy(P, deny=True))
    edge.router.configure("bgp ext code-point match-ipv4 99", "bgp ext code-point match-ipv6 12")
    assert edge.effect() == {}
    edge.controller.refreshes.clear()
    edge.router.configure("no bgp ext code-point match-ipv6", "no bgp ext code-point match-ipv4")
    wait_equal(lambda: set(edge.controller.refreshes), {(RPD, 0)})


def test_a_policy_of_revision_12_acts_unless_its_attribute_is_given_twice(edge):
    edge.add_peer("x", X, 65001)
    edge.mark()
    plain = policy(P, deny=True)
    later = plain[:4] + len(plain).to_bytes(2, "big") + plain[6:]
    assert edge.send(10, later) == {"x": {P: None}}
    assert edge.send(10, later, raw=attribute(CONTAINERS, later)) == {}
    edge.router.configure("bgp ext container-format wide-12")
    edge.rpd(f"policy 20 match prefix {P}", "policy 20 deny", "policy 20 advertise")
    assert [route.containers for route in edge.controller.routes(RPD).values()] == [later]


def test_a_corrupt_policy_voids_the_unicast_routes_of_its_update(edge):
    edge.configure(f"neighbor {X} remote-as 65000", "address-family rpd", f"neighbor {X} activate")
    x = edge.lab.speaker(X, 65000, edge.router, [RPD, IPV4])

    def is_taken_beside(containers):
        update = x.announcement(RPD, (10, "0.0.0.0"), containers=containers,
                                raw=attribute(NEXT_HOP, packed(X), TRANSITIVE))
        x.send(message(UPDATE, update[19:] + bytes([24, 203, 0, 113])))
        edge.lab.settle()
        return "203.0.113.0/24" in edge.router.kernel_routes()

    assert not is_taken_beside(policy(P))
    assert is_taken_beside(policy(P, med=1))
