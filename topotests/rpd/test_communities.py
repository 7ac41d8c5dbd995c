# SPDX-License-Identifier: GPL-2.0-or-later
"""Policies that add communities, or match large ones."""
import pytest

from lab.bgp.attributes import attribute
from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import policy
from lab.wait import wait_equal
from rpd.edge import Edge

X, P, Q = "10.0.0.101", "20.0.0.0/24", "20.0.1.0/24"
LARGE = 32
OWN_LARGE, ADDED_LARGE = (bytes.fromhex(f"0000fde8 00000001 0000000{n}") for n in (9, 2))
# 0.0.0.0/0 le 32; add 65001:70 and 65000:1:2.
ADDING = bytes.fromhex("0001 00 00 0036 80000018 0000fde8 0000fde8"
                       "01 000e 09 000b 0c 0008 20 00000000 00 00 20"
                       "03 0016 d5 0004 fde90046 d6 000c") + ADDED_LARGE
ALLOW = ["allow community-list SOME", "allow large-community-list SOME"]
PLAIN = {P: (["65002:1"], OWN_LARGE), Q: ([], None)}
ADDED = {P: (["65001:70", "65002:1"], ADDED_LARGE + OWN_LARGE), Q: (["65001:70"], ADDED_LARGE)}


@pytest.fixture
def edge(own_lab):
    edge = Edge(own_lab, [], """
        bgp community-list standard SOME seq 5 permit 65001:70
        bgp large-community-list expanded SOME seq 5 permit ^65000:1:
        route-map MARK permit 10
         set community 65003:3 additive
        """)
    edge.source.announce(IPV4, P, communities=["65002:1"], raw=attribute(LARGE, OWN_LARGE))
    edge.source.announce(IPV4, Q)
    edge.add_peer("x", X, 65001)
    edge.mark()
    return edge


def sent(edge, name="x"):
    edge.lab.settle()
    return {key: (route.communities, route.values.get(LARGE))
            for key, route in edge.peers[name].routes().items()}


def preview(edge):
    counts = edge.router.json("show bgp rpd policy 10 preview")["neighbors"][X]
    return counts["changed"], counts["spared"]


def test_a_policy_is_restricted_whole_until_each_community_is_allowed(edge):
    assert edge.send(10, ADDING + policy(Q, med=7)) == {}
    assert edge.rpd(ALLOW[0]) == {} and edge.statuses() == {10: "restricted"}
    assert preview(edge) == (0, 2)
    assert edge.rpd(ALLOW[1])["x"][Q] == ("65000", 7)
    assert sent(edge) == ADDED and preview(edge) == (2, 0)
    assert 'AS path "65000", communities 65001:70, large communities 65000:1:2\n' in (
        edge.router.show("show bgp rpd policy 10 preview"))

    edge.router.configure("bgp community-list standard SOME seq 1 deny 65001:70")
    assert edge.effect() == {} and edge.statuses() == {10: "restricted"}
    edge.router.configure("no bgp community-list standard SOME seq 1 deny 65001:70")
    assert sent(edge) == ADDED
    edge.router.configure("no bgp large-community-list expanded SOME")
    assert sent(edge) == PLAIN


def test_a_policy_adds_255_at_most(edge):
    edge.rpd(*ALLOW)
    assert edge.send(10, policy(Q, add=["65001:70"] * 255)).keys() == {"x"}
    assert edge.send(10, policy(Q, add=["65001:70"] * 128) * 2) == {}
    assert edge.statuses() == {10: "restricted"}


def test_commands_give_the_same_bytes(edge):
    edge.rpd(*ALLOW, *(f"policy 10 {line}" for line in (
        "match prefix 0.0.0.0/0 le 32", "set community 1:1", "set community 65001:70",
        "set large-community 65000:1:2", "advertise")))
    assert [route.containers for route in edge.controller.routes(RPD).values()] == [ADDING]
    assert sent(edge) == ADDED


def test_a_large_community_as_a_match_sees_what_an_earlier_policy_added(edge):
    deny = [f"policy 20 {line}" for line in (
        "match prefix 20.0.0.0/8 le 24", "match large-community 65000:1:9 65000:1:2", "deny",
        "advertise")]
    assert edge.rpd(*ALLOW, *deny) == {}
    edge.send(10, ADDING)
    assert sent(edge) == {Q: ADDED[Q]}


def test_with_a_route_map_a_default_route_and_no_send_community(edge):
    edge.add_peer("y", "10.0.0.102", 65001, "route-map MARK out", "default-originate")
    edge.add_peer("z", "10.0.0.103", 65001)
    edge.configure("no neighbor 10.0.0.103 send-community all")
    wait_equal(lambda: len(sent(edge, "y")), 3)
    edge.mark()
    edge.rpd(*ALLOW)
    assert edge.send(10, ADDING).keys() == {"x", "y"}
    assert sent(edge, "y")[Q] == (["65001:70", "65003:3"], ADDED_LARGE)
    assert "65001:70" in sent(edge, "y")["0.0.0.0/0"][0]
    counts = edge.router.json("show bgp rpd policy 10 preview")["neighbors"]
    assert [counts[f"10.0.0.10{n}"]["changed"] for n in (1, 2, 3)] == [2, 3, 0]
    edge.clear()


def test_a_stored_code_point_outranks_the_default_of_a_community_atom(edge):
    edge.router.configure("bgp ext code-point atom-as-path 0xD5")
    assert edge.rpd(*ALLOW, *(f"policy 10 {line}" for line in (
        f"match prefix {Q}", "set community " + " ".join(["65001:70"] * 5), "advertise"))) == {}
    assert edge.statuses() == {10: "unsupported"}
    edge.router.configure("bgp ext code-point atom-community 0xF2")
    assert sent(edge)[Q] == (["65001:70"], None)
