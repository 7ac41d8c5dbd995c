# SPDX-License-Identifier: GPL-2.0-or-later
"""Policies that must be ignored, and those that are kept without being understood."""
import pytest

from lab.bgp.containers import (EXCLUDE_TARGETS, PARAMETERS, TARGETS, WIDE, as_list, container,
                                tlv, wide)
from lab.bgp.families import RPD
from lab.bgp.octets import packed, u32
from lab.bgp.rpd import (AS_PATH_CHANGE, AS_PATH_REGEX, COMMUNITY_LIST, DENY, IPV4_RANGES,
                         IPV6_RANGES, MED_CHANGE, ROUTE_ATTR, SET, med_change, policy,
                         prefix_range, route_attr)
from lab.dump import Route
from rpd.edge import CONTROLLER, Edge

P, X, CLIENT = "10.1.1.0/24", "10.0.0.101", "10.0.0.120"
KEY = 10, "0.0.0.0"
EARLIER, IN_FORCE = policy(P, med=160), {"x": {P: ("65000 100", 160)}}
RANGE = tlv(IPV4_RANGES, prefix_range(P))
MATCH, ACTION = tlv(TARGETS, route_attr(P)), tlv(PARAMETERS, med_change(1))


def with_sub_tlvs(*sub_tlvs):
    return wide(SET, tlv(TARGETS, tlv(ROUTE_ATTR, *sub_tlvs)), ACTION)


def with_range(prefix, *fields):
    kind = IPV6_RANGES if ":" in prefix else IPV4_RANGES
    return with_sub_tlvs(RANGE, tlv(kind, prefix_range(prefix, *fields)))


def with_parameters(*atoms):
    return wide(SET, MATCH, tlv(PARAMETERS, *atoms))


def nlri(value):
    return bytes([len(value)]) + value


BAD_NLRI = {
    "length 8": nlri(b"\x01" + u32(11) + bytes(3)),
    "length 10": nlri(b"\x01" + u32(11) + bytes(5)),
    "length 0": nlri(b""),
    "cut short": b"\x09\x01" + u32(11),
    "policy type 0": nlri(b"\x00" + u32(11) + bytes(4)),
    "policy type 2": nlri(b"\x02" + u32(11) + bytes(4)),
    "multicast peer": nlri(b"\x01" + u32(11) + packed("224.0.0.5")),
    "broadcast peer": nlri(b"\x01" + u32(11) + packed("255.255.255.255")),
    "IPv6 multicast peer": nlri(b"\x01" + u32(11) + packed("ff02::1")),
}
BAD_CONTAINERS = {
    "IPv4 ranges of 7 octets": with_sub_tlvs(tlv(IPV4_RANGES, prefix_range(P)[:7])),
    "IPv4 ranges of 9 octets": with_sub_tlvs(tlv(IPV4_RANGES, prefix_range(P), b"\0")),
    "IPv6 ranges of 16 octets": with_sub_tlvs(RANGE, tlv(IPV6_RANGES, bytes(16))),
    "lower below the length": with_range(P, 1, 23, 0),
    "upper below the length": with_range(P, 2, 0, 23),
    "IPv6 lower below the length": with_range("2001:db8::/32", 3, 31, 64),
    "IPv6 upper below the length": with_range("2001:db8::/32", 2, 0, 31),
    "lower above upper": with_range(P, 3, 28, 26),
    "M-Type 4": with_range(P, 4),
    "length 33": with_range("10.1.1.0/33"),
    "length 129": with_range("2001:db8::/129"),
    "lower 33": with_range(P, 1, 33, 0),
    "upper 129": with_range("2001:db8::/32", 2, 0, 129),
    "communities of 4 octets": with_sub_tlvs(RANGE, tlv(COMMUNITY_LIST, bytes(4))),
    "communities of 0 octets": with_sub_tlvs(RANGE, tlv(COMMUNITY_LIST)),
    "expression of 1025 octets": with_sub_tlvs(RANGE, tlv(AS_PATH_REGEX, b"1" * 1025)),
    "expression that does not compile": with_sub_tlvs(RANGE, tlv(AS_PATH_REGEX, b"(100")),
    "RouteAttr without a range": with_sub_tlvs(tlv(AS_PATH_REGEX, b"100")),
    "Targets without a RouteAttr": wide(DENY, tlv(TARGETS, as_list(65001))),
    "no Targets": wide(SET, ACTION),
    "MED of 4 octets": with_parameters(tlv(MED_CHANGE, bytes(4))),
    "MED of 6 octets": with_parameters(tlv(MED_CHANGE, bytes(6))),
    "MED operation 3": with_parameters(tlv(MED_CHANGE, b"\x03", u32(1))),
    "AS_PATH change of 6 octets": with_parameters(tlv(AS_PATH_CHANGE, u32(1), b"\x01\x00")),
    "set without Parameters": wide(SET, MATCH),
    "set with empty Parameters": with_parameters(),
    "Targets twice": wide(SET, MATCH, MATCH, ACTION),
    "a fault in Exclude Targets": wide(SET, MATCH, tlv(EXCLUDE_TARGETS, tlv(
        ROUTE_ATTR, tlv(IPV4_RANGES, bytes(7)))), ACTION),
    "a fault in the second community": policy(P, med=1) + wide(SET, MATCH),
    "a fault beside an unknown atom": with_parameters(tlv(0x77), tlv(MED_CHANGE, bytes(4))),
    "container overruns": policy(P, med=1)[:-1],
    "octets after the container": policy(P, med=1) + b"\0",
    "wide community of 8 octets": container(WIDE, u32(SET) + u32(65000)),
    "TLV overruns": wide(SET, MATCH, ACTION[:-1]),
    "atom overruns": with_parameters(med_change(1)[:-1]),
    "sub-TLV overruns": with_sub_tlvs(RANGE[:-1]),
    "AS list of 3 octets": policy(P, med=1, targets=tlv(1, bytes(3))),
    "peer prefix of 33 bits": policy(P, med=1, targets=tlv(2, b"\x21", bytes(5))),
}
UNSUPPORTED = {
    "community value": wide(0x80000077, MATCH, ACTION),
    "atom in Targets": policy(P, med=1, targets=tlv(0x77, b"?")),
    "atom in Exclude Targets": policy(P, med=1, exclude=tlv(0x77, b"?")),
    "atom in Parameters": with_parameters(med_change(1), tlv(0x77, b"?")),
    "sub-TLV": with_sub_tlvs(RANGE, tlv(0x77, b"?")),
    "second community": policy(P, med=1) + wide(0x80000077, MATCH, ACTION),
    "no wide community": container(0x7777, b"?"),
    "no container attribute": None,
}


@pytest.fixture(scope="module")
def shared_edge(lab):
    edge = Edge(lab, [Route(P, "100", med=10)], f"""
        neighbor {CLIENT} remote-as 65000
        address-family rpd
         neighbor {CLIENT} activate
         neighbor {CLIENT} route-reflector-client
        """)
    edge.add_peer("x", X, 65001)
    edge.client = lab.speaker(CLIENT, 65000, edge.router, [RPD])
    edge.mark()
    return edge


def ignored_updates(edge):
    summary = edge.router.json("show bgp ext summary")
    return summary["neighbors"][CONTROLLER]["families"]["rpd"]["ignoredUpdates"]


def assert_ignored(edge, *keys, containers):
    assert edge.send(10, EARLIER) == IN_FORCE
    before = ignored_updates(edge)
    edge.client.take()

    edge.controller.announce(RPD, *keys, containers=containers)
    assert edge.effect() == IN_FORCE
    assert edge.client.take() == []
    assert edge.statuses() == {10: "applied"}
    assert ignored_updates(edge) == before + 1
    assert edge.controller.established and edge.controller.sessions == 1


def test_the_log_names_the_peer_and_is_not_flooded(edge):
    start = len(edge.router.log())
    edge.controller.send(1000 * edge.controller.announcement(
        RPD, KEY, containers=BAD_CONTAINERS["MED operation 3"]))
    assert edge.effect() == {}
    lines = [line for line in edge.router.log()[start:].splitlines() if CONTROLLER in line]
    assert 1 <= len(lines) < 50 and "MED" in lines[0]
    assert ignored_updates(edge) == 1000


@pytest.mark.parametrize("fault", BAD_NLRI)
def test_a_corrupt_nlri_voids_the_whole_update(edge, fault):
    assert_ignored(edge, KEY, BAD_NLRI[fault], containers=policy(P, med=1))


@pytest.mark.parametrize("fault", BAD_CONTAINERS)
def test_a_corrupt_policy_leaves_the_earlier_one(edge, fault):
    assert_ignored(edge, KEY, containers=BAD_CONTAINERS[fault])


def test_a_corrupt_withdrawal_withdraws_nothing(edge):
    edge.send(10, EARLIER)
    edge.controller.withdraw(RPD, KEY, BAD_NLRI["policy type 2"])
    assert edge.effect() == IN_FORCE


def test_the_longest_expression_is_accepted(edge):
    expression = "_100$|" + "7" * 1018
    assert edge.send(10, policy(P, as_path=expression, med=160)) == IN_FORCE


@pytest.mark.parametrize("unknown", UNSUPPORTED)
def test_what_is_not_understood_is_reflected_and_never_applied(edge, unknown):
    assert edge.send(10, EARLIER) == IN_FORCE
    assert edge.send(10, UNSUPPORTED[unknown]) == {}
    assert edge.statuses() == {10: "unsupported"}
    assert edge.client.routes(RPD)[KEY].containers == UNSUPPORTED[unknown]


def test_an_unknown_container_beside_a_policy_does_no_harm(edge):
    containers = container(0x7777, b"?") + EARLIER
    assert edge.send(10, containers) == IN_FORCE
    assert edge.client.routes(RPD)[KEY].containers == containers


def test_the_reserved_octet_of_a_community_list_is_not_looked_at(edge):
    match = tlv(TARGETS, tlv(ROUTE_ATTR, RANGE, tlv(COMMUNITY_LIST, b"\xff")))
    assert edge.send(10, wide(SET, match, tlv(PARAMETERS, med_change(160)))) == IN_FORCE
