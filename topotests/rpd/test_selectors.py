# SPDX-License-Identifier: GPL-2.0-or-later
"""Peer groups, interfaces, peer types, exclusions and back-references, and their bytes."""
import pytest

from lab.bgp.containers import TARGETS, tlv, wide
from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import DENY, extensions, policy, route_attr
from lab.dump import Route
from lab.wait import wait_equal, wait_for
from rpd.edge import WITHHELD, Edge

P, Q, PREPENDED, LONG = "20.1.0.0/24", "20.2.0.0/24", "20.3.0.0/24", "20.4.0.0/24"
ROUTES = [Route(P, "100 200"), Route(Q, "100 10"), Route(PREPENDED, "100 300 300"),
          Route(LONG, " ".join(map(str, range(1001, 1041))))]
CONFIG = """
    bgp confederation identifier 64000
    bgp confederation peers 65010
    neighbor transits peer-group
    neighbor ix peer-group
    neighbor ix remote-as external
    bgp listen range 10.0.3.0/24 peer-group ix
    """


@pytest.fixture(scope="module")
def shared_edge(lab):
    edge = Edge(lab, ROUTES, CONFIG)
    for name, address, asn in ("one", "10.0.0.101", 65001), ("two", "10.0.0.102", 65002):
        edge.configure(f"neighbor {address} remote-as {asn}",
                       f"neighbor {address} peer-group transits")
        edge.add_peer(name, address, asn)
    edge.add_peer("lone", "10.0.0.103", 65003)
    edge.add_peer("member", "10.0.0.104", 65010)
    edge.add_peer("client", "10.0.0.105", 65000, "route-reflector-client")
    edge.peers["dynamic"] = lab.speaker("10.0.3.1", 65004, edge.router)
    edge.mark()
    return edge


def typed(edge, *lines):
    """The effect of a policy with these lines, which is removed again."""
    effect = edge.rpd(*(f"policy 10 {line}" for line in (*lines, "advertise")))
    assert edge.rpd("no policy 10") == {}
    return effect


@pytest.mark.parametrize("lines, selected", [
    (["match peer-group transits"], "one two"),
    (["match peer-group ix", "match peer-as 65003"], "dynamic lone"),
    (["match peer-group absent", "match peer-interface eth0"], ""),
    (["match peer-type internal"], "client member"),
    (["match peer-type external", "exclude peer-group transits"], "dynamic lone"),
    (["match peer-type external", "match peer-as 65010 65001"], "one"),
    (["match peer-group transits", "exclude peer-as 65002"], "one"),
    (["exclude peer-prefix 10.0.0.0/24"], "dynamic"),
], ids=str)
def test_who_is_selected(edge, lines, selected):
    assert typed(edge, f"match prefix {P}", "deny", *lines) == dict.fromkeys(
        selected.split(), {P: WITHHELD})


def test_announcing_only_these_is_one_policy(edge):
    only = "match prefix 0.0.0.0/0 le 32", "match peer-as 65001", "deny"
    assert typed(edge, *only, f"exclude prefix {P}", f"exclude prefix {LONG}") == {
        "one": {Q: WITHHELD, PREPENDED: WITHHELD}}
    assert typed(edge, *only, "exclude prefix 20.0.0.0/8 le 24", "exclude as-path _100_") == {
        "one": {LONG: WITHHELD}}


@pytest.mark.parametrize("lines, reason", [
    (["set local-preference 50"], "a local preference needs direction in or both"),
    (["direction in", "set med 5"], "a MED or a prepend needs direction out or both"),
    (["deny", "exclude community 1:1"], 'has no "exclude prefix"'),
], ids=str)
def test_what_is_incomplete_is_not_sent(edge, lines, reason):
    edge.rpd(*(f"policy 10 {line}" for line in (f"match prefix {P}", *lines, "advertise")))
    (shown,) = edge.router.json("show bgp rpd")["policies"]
    assert shown["status"] == "incomplete" and reason in shown["reason"]
    assert edge.controller.routes(RPD) == {}
    edge.rpd("no policy 10")


def test_a_back_reference_finds_what_frrs_own_list_does(edge):
    expression = r"_([0-9]+)_\2_"
    edge.router.configure(f"bgp as-path access-list prepended permit {expression}")
    by_frr = edge.router.json("show bgp ipv4 unicast filter-list prepended")["routes"]
    assert list(by_frr) == [PREPENDED]
    assert typed(edge, "match prefix 20.0.0.0/8 le 24", f"match as-path {expression}",
                 "match peer-as 65001", "deny") == {"one": {PREPENDED: WITHHELD}}


def test_a_path_that_exhausts_the_limit_does_not_match_and_is_counted(edge):
    exponential = r"^64000 1001([0-9 ]+)+\1\{|_200$"
    assert edge.send(10, policy(P, LONG, as_path=exponential, deny=True), "10.0.0.101") == {
        "one": {P: WITHHELD}}
    (shown,) = edge.router.json("show bgp rpd")["policies"]
    assert (shown["status"], shown["limit-hits"]) == ("applied", 1)


def test_the_bytes_of_every_extension(edge):
    edge.rpd(*(f"policy 10 {line}" for line in (
        "node-target 10.0.0.9", "direction both", "vrf red", f"match prefix {P}",
        r"match as-path (1)\1", "match peer-group g", "match peer-interface e0",
        "match peer-type external", "exclude peer-group h", "set local-preference -7",
        "advertise")))
    wait_for(lambda: edge.controller.routes(RPD))
    assert edge.controller.routes(RPD)[10, "0.0.0.0"].containers == bytes.fromhex(
        "0001 0000 004e 52504418 0000fde8 0000fde8"
        "01 002d  09 0013 0c 0008 00 14010000 18 00 00  d6 0005 2831295c31"
        "         d9 0001 67  da 0002 6530  db 0001 01  d7 0001 02  d8 0003 726564"
        "02 0004  d9 0001 68"
        "03 0008  dc 0005 02 00000007")
    edge.rpd("no policy 10")


@pytest.mark.parametrize("containers", [
    wide(DENY, tlv(TARGETS, route_attr(P), extensions(groups=["transits"]))),
    policy(P, deny=True, groups=["transits"], targets=bytes.fromhex("d7 0001 03")),
    policy(P, med=5, direction="in"),
    policy(P, deny=True, vrf="red") + policy(P, deny=True),
], ids=["under the draft's value", "unknown direction", "misdirected", "two VRFs"])
def test_what_is_not_understood_is_not_applied_in_part(edge, containers):
    assert edge.send(10, containers) == {} and edge.statuses() == {10: "unsupported"}


def test_a_selector_follows_a_neighbor_into_its_group_and_out(edge):
    lone = edge.peers["lone"]
    edge.send(10, policy(P, deny=True, groups=["transits"]))
    for lines, has_route in (["neighbor 10.0.0.103 peer-group transits"], False), (
            ["no neighbor 10.0.0.103 peer-group transits", "neighbor 10.0.0.103 remote-as 65003"],
            True):
        edge.configure(*lines)
        wait_for(lambda: not lone.established)
        lone.connect()
        edge.lab.settle()
        assert (P in lone.routes(), Q in lone.routes()) == (has_route, True)
    edge.controller.withdraw_policy(10)
    edge.mark()


def test_one_of_two_unnumbered_links(edge):
    lab, fars = edge.lab, []
    for name in "far1", "far2":
        fars.append(lab.router(name, "", f"""
            router bgp 65020
             bgp router-id 10.0.0.2{name[-1]}
             neighbor to-edge interface remote-as external
             no neighbor to-edge enforce-first-as
            """, module=False, start=False))
        lab.link(edge.router, fars[-1])
        fars[-1].start()
        edge.configure(f"neighbor to-{name} interface remote-as 65020",
                       f"neighbor to-{name} timers connect 1")

    def held():
        return [P in far.json("show bgp ipv4 unicast")["routes"] for far in fars]
    wait_equal(held, [True, True])
    assert edge.send(10, policy(P, deny=True, interfaces=["to-far2"])) == {}
    assert held() == [True, False]


def test_the_last_release_reflects_each_extension_and_acts_on_none(own_lab, released):
    old = own_lab.router("old", "10.0.0.2", f"""
        router bgp 65000
         neighbor 10.0.0.100 remote-as 65000
         neighbor 10.0.0.101 remote-as 65001
         neighbor 10.0.0.110 remote-as 65000
         address-family ipv4 unicast
          network {P}
         address-family rpd
          neighbor 10.0.0.100 activate
          neighbor 10.0.0.110 activate
          neighbor 10.0.0.110 route-reflector-client
        """, root=released)
    controller, client = (own_lab.speaker(f"10.0.0.{each}", 65000, old, [RPD])
                          for each in (100, 110))
    transit = own_lab.speaker("10.0.0.101", 65001, old)
    transit.announce(IPV4, Q)
    sent = [policy(P, Q, deny=True, **each) for each in (
        {"direction": "in"}, {"direction": "both"}, {"vrf": "red"}, {"groups": ["g"]},
        {"interfaces": ["eth0"]}, {"peer_type": "external"}, {"exclude_groups": ["g"]},
        {"as_path": r"(0)\1"})] + [policy(P, Q, direction="both", preference=5, med=5)]
    # Each takes the place of a version that the release has applied.
    for number, containers in enumerate(sent):
        controller.announce_policy(number, policy(P, med=9))
        controller.announce_policy(number, containers)
    own_lab.settle()
    assert [route.containers for _, route in sorted(client.routes(RPD).items())] == sent
    assert {each["status"] for each in old.json("show bgp rpd")["policies"]} == {"unsupported"}
    assert (transit.routes()[P].med, old.kernel_routes()) == (0, {Q: ["10.0.0.101"]})
