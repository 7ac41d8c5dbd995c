# SPDX-License-Identifier: GPL-2.0-or-later
"""The Community Container attribute on ordinary routes."""
import itertools
import re
from types import SimpleNamespace

import pytest

from lab.bgp.attributes import CONTAINERS, attribute
from lab.bgp.communities import node_target
from lab.bgp.containers import (BITMASK, FLAG_C, FLAG_T, PARAMETERS, TARGETS, WIDE, as_list,
                                bitmask_body, bitmask_target, container, prefix_list, tlv, wide)
from lab.bgp.families import IPV4, IPV6
from lab.bgp.messages import update
from lab.bgp.rpd import policy

SLICE = bytes.fromhex("ff01 03 00 000c 01 04 0000fde8 00000064 01 0f")
LOCAL = container(0x7001, b"local")
CONFEDERATION = container(0x7002, b"confederation", FLAG_C)
GLOBAL = container(0x7003, b"global", FLAG_T)
ALL = LOCAL + CONFEDERATION + GLOBAL

# The example of revision -12, with C set and T clear; a target of -00 in that form; two of -01.
EXAMPLE_12 = bytes.fromhex("0001 01 00 003f 00000001 0000fbf0 0000fbf0"
                           "010016 010008 00000978 000022b8 070008 00000064 00000068"
                           "020007 070004 00000065 030007 040004 00000004")
SLICE_12 = bytes.fromhex("ff01 02 00 0012 01 04 0000fde8 00000064 01 0f")
SLICES_01 = bytes.fromhex("ff01 03 00 001a 01 02 04 0000fde8 00000064 01 0f"
                          "02 02 04 c0000201 00000007 01 80")


def in_form_12(one):
    return one[:4] + len(one).to_bytes(2, "big") + one[6:]


numbers = itertools.count(1)


@pytest.fixture(scope="module")
def net(lab):
    """The router is in member AS 65010 of confederation 65000."""
    router = lab.router("r1", "10.0.0.1", """
        router bgp 65010
         bgp confederation identifier 65000
         bgp confederation peers 65011
         neighbor 10.0.1.1 remote-as 65010
         neighbor 10.0.1.2 remote-as 65010
         neighbor 10.0.1.3 remote-as 65011
         neighbor 10.0.1.4 remote-as 65004
         neighbor 10.0.1.5 remote-as 65005
         address-family ipv4 unicast
          neighbor 10.0.1.1 route-reflector-client
          neighbor 10.0.1.4 soft-reconfiguration inbound
         address-family ipv6 unicast
          neighbor 10.0.1.1 activate
          neighbor 10.0.1.1 route-reflector-client
          neighbor 10.0.1.2 activate
        """)
    return SimpleNamespace(
        router=router,
        source=lab.speaker("10.0.1.1", 65010, router, [IPV4, IPV6], extended_message=True),
        internal=lab.speaker("10.0.1.2", 65010, router, [IPV4, IPV6]),
        member=lab.speaker("10.0.1.3", 65011, router),
        external=lab.speaker("10.0.1.4", 65004, router),
        other=lab.speaker("10.0.1.5", 65005, router))


@pytest.fixture
def prefix():
    return f"192.0.{next(numbers)}.0/24"


@pytest.fixture
def configure(lab, net):
    """Types lines into the BGP instance, and their `no` forms when the test ends."""
    undo = []

    def apply(*lines):
        # Given an attribute's number, FRR 10.3's "no ... discard" frees memory twice.
        undo[:0] = ["no " + line.replace("discard 34", "discard") for line in reversed(lines)]
        net.router.configure("router bgp 65010", *lines)
        lab.settle()
    yield apply
    net.router.configure("router bgp 65010", *undo)
    lab.settle()


def test_containers_pass_on_unchanged(lab, net, prefix):
    unknown_administrator = container(BITMASK, bytes.fromhex("09 02 abcd 00000001 01 ff"), FLAG_T)
    value = (SLICE + wide(7, tlv(TARGETS, as_list(1)), tlv(9, b"?")) + unknown_administrator + ALL
             + container(0x7004, b"") + bitmask_target("[fd00::1]:1:0x" + "01" * 255))
    before, after = attribute(33, b"before"), attribute(200, b"after")
    net.source.announce(IPV4, prefix, raw=before + attribute(CONTAINERS, value) + after)
    lab.settle()
    route = net.internal.routes()[prefix]
    assert (route.containers, route.flags[CONTAINERS]) == (value, 0xD0)
    assert (route.values[33], route.values[200], route.flags[200]) == (b"before", b"after", 0xE0)


def test_revision_12_passes_as_it_came_and_stops_by_its_own_flags(lab, net, prefix):
    net.source.announce(IPV4, prefix, containers=EXAMPLE_12 + SLICE_12)
    lab.settle()
    assert [peer.routes()[prefix].containers for peer in (net.internal, net.member, net.external)] \
        == [EXAMPLE_12 + SLICE_12] * 2 + [SLICE_12]


def test_each_target_of_revision_01_matches_and_an_added_one_takes_the_form(lab, net, configure):
    net.router.configure("route-map ADD permit 10", "match bitmask-rt 192.0.2.1:7:0x80",
                         "set bitmask-rt 65000:100:0x0f 65000:100:0x01")
    configure("neighbor 10.0.1.1 route-map ADD in")
    net.source.announce(IPV4, "198.51.100.0/24", containers=in_form_12(SLICES_01))
    net.source.announce(IPV4, "198.51.101.0/24", containers=SLICE)
    lab.settle()
    assert {key: route.containers for key, route in net.internal.routes().items()
            if key.startswith("198.51.")} == {
        "198.51.100.0/24": in_form_12(SLICES_01) + in_form_12(bitmask_target("65000:100:0x01"))}


@pytest.mark.parametrize("received, sent", [
    (0xC0, 0xC0), (0xE0, 0xE0), (0xD0, 0xC0), (0xCF, 0xC0), (0xFF, 0xE0)], ids=hex)
def test_partial_is_kept_and_unused_flags_are_cleared(lab, net, prefix, received, sent):
    net.source.announce(IPV4, prefix, raw=attribute(CONTAINERS, LOCAL + SLICE, received))
    lab.settle()
    for peer, value in (net.internal, LOCAL + SLICE), (net.external, SLICE):
        route = peer.routes()[prefix]
        assert (route.containers, route.flags[CONTAINERS]) == (value, sent)


BROKEN = {
    "empty": attribute(CONTAINERS, b""),
    "short header": attribute(CONTAINERS, SLICE[:5]),
    "short body": attribute(CONTAINERS, SLICE[:-1]),
    "trailing octet": attribute(CONTAINERS, SLICE + b"\0"),
    "short wide community": attribute(CONTAINERS, container(WIDE, bytes(11))),
    "short TLV": attribute(CONTAINERS, wide(7, tlv(TARGETS, as_list(1))[:-1])),
    "short atom": attribute(CONTAINERS, wide(7, tlv(TARGETS, as_list(1)[:-1]))),
    "repeated TLV": attribute(CONTAINERS, wide(7, tlv(TARGETS), tlv(TARGETS))),
    "long mask": attribute(CONTAINERS, container(BITMASK, bitmask_body("1:1:0x0101")[:-1])),
    "short mask": attribute(CONTAINERS, container(BITMASK, bitmask_body("1:1:0x01") + b"\0")),
    "administrator": attribute(CONTAINERS,
                               container(BITMASK, b"\x03" + bitmask_body("1:1:0x01")[1:])),
    "given twice": attribute(CONTAINERS, SLICE) * 2,
    "-12, repeated TLV": attribute(CONTAINERS, in_form_12(wide(7, tlv(9), tlv(9)))),
    "-12, empty list": attribute(CONTAINERS, in_form_12(wide(7, tlv(TARGETS, as_list())))),
    "-12, odd list": attribute(CONTAINERS, in_form_12(wide(7, tlv(PARAMETERS, tlv(4, b"abc"))))),
    "-01, short target": attribute(CONTAINERS, container(BITMASK, SLICES_01[6:-1])),
    "not transitive": attribute(CONTAINERS, SLICE, 0x80),
    "not optional": attribute(CONTAINERS, SLICE, 0x40),
}


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_attribute_withdraws_the_route_and_keeps_the_session(lab, net, prefix, fault):
    routes = {net.source: prefix, net.external: prefix.replace("192", "193", 1)}
    for peer, key in routes.items():
        peer.announce(IPV4, key, containers=SLICE)
    lab.forget()
    for peer, key in routes.items():
        peer.announce(IPV4, key, raw=BROKEN[fault])
    lab.settle()
    assert sorted(net.other.changes()) == [("-", key) for key in routes.values()]
    assert all(peer.established and peer.sessions == 1 for peer in routes)


def test_routes_that_follow_a_broken_attribute_are_withdrawn(lab, net):
    net.source.announce(IPV6, "2001:db8::/32")
    lab.forget()
    reach = bytes.fromhex("0002 01 10 fd000000000000000000000000010001 00 20 20010db8")
    net.source.send(update(bytes.fromhex("400101 00 400200 400504 00000064")
                           + BROKEN["short body"] + attribute(14, reach, 0x80)))
    lab.settle()
    assert net.internal.changes() == [("-", "2001:db8::/32")]
    assert "a container's length disagrees with the attribute's" in net.router.log()


def test_borders_stop_containers_on_the_way_out(lab, net, prefix):
    net.source.announce(IPV4, prefix, containers=ALL)
    lab.settle()
    assert net.internal.routes()[prefix].containers == ALL
    assert net.member.routes()[prefix].containers == CONFEDERATION + GLOBAL
    assert net.external.routes()[prefix].containers == GLOBAL


@pytest.mark.parametrize("peer, as_path, kept", [
    ("member", "(65011)", CONFEDERATION + GLOBAL), ("external", "65004", GLOBAL)],
    ids=["confederation", "domain"])
def test_borders_stop_containers_on_the_way_in(lab, net, prefix, peer, as_path, kept):
    getattr(net, peer).announce(IPV4, prefix, as_path=as_path, containers=ALL)
    lab.settle()
    assert net.internal.routes()[prefix].containers == kept


def test_an_attribute_left_empty_is_not_sent(lab, net, prefix):
    net.source.announce(IPV4, prefix, containers=LOCAL, raw=attribute(200, b"after"))
    lab.settle()
    route = net.external.routes()[prefix]
    assert (route.containers, route.values[200]) == (None, b"after")


def test_inside_domain_moves_the_border_for_that_neighbor_at_once(lab, net, prefix, configure):
    inbound = prefix.replace("192", "193", 1)
    net.source.announce(IPV4, prefix, containers=ALL)
    net.external.announce(IPV4, inbound, containers=ALL)
    lab.forget()

    configure("neighbor 10.0.1.4 inside-domain")
    assert net.external.routes()[prefix].containers == ALL
    assert net.internal.routes()[inbound].containers == ALL
    assert [net.other.routes()[key].containers for key in (prefix, inbound)] == [GLOBAL, GLOBAL]

    net.router.configure("router bgp 65010", "no neighbor 10.0.1.4 inside-domain")
    lab.settle()
    assert net.external.routes()[prefix].containers == GLOBAL
    assert net.internal.routes()[inbound].containers == GLOBAL
    assert net.external.sessions == 1


def test_a_policy_on_an_ordinary_route_is_not_acted_on(lab, net, prefix):
    value = policy(prefix, med=160)
    net.source.announce(IPV4, prefix, containers=value)
    lab.settle()
    assert net.internal.routes()[prefix].containers == value
    assert net.external.routes()[prefix].med is None


def test_path_attribute_discard_removes_the_attribute(lab, net, prefix, configure):
    configure("neighbor 10.0.1.1 path-attribute discard 34")
    for raw in attribute(CONTAINERS, SLICE), BROKEN["short body"]:
        net.source.announce(IPV4, prefix, raw=raw)
        lab.settle()
        assert net.internal.routes()[prefix].containers is None


def test_path_attribute_treat_as_withdraw_withdraws_the_route(lab, net, prefix, configure):
    configure("neighbor 10.0.1.4 path-attribute treat-as-withdraw 34")
    net.external.announce(IPV4, prefix)
    lab.forget()
    net.external.announce(IPV4, prefix, containers=SLICE)
    lab.settle()
    assert net.internal.changes() == [("-", prefix)]


def test_a_route_map_sets_a_non_transitive_community_toward_ebgp(lab, net, prefix, configure):
    net.router.configure("route-map named permit 10", "set node-target non-transitive 10.9.9.9")
    configure("neighbor 10.0.1.5 route-map named out")
    net.source.announce(IPV4, prefix)
    lab.settle()
    assert net.other.routes()[prefix].extended == [node_target("10.9.9.9", transitive=False)]


def test_a_route_too_large_for_a_peer_harms_no_other(lab, net, prefix):
    small = prefix.replace("192", "193", 1)
    net.source.announce(IPV4, prefix)
    lab.settle()
    net.source.announce(IPV4, prefix, containers=container(0x7003, bytes(60000), FLAG_T))
    net.source.announce(IPV4, small, containers=SLICE)
    lab.settle()
    assert small in net.internal.routes() and prefix not in net.internal.routes()
    assert net.internal.established and net.internal.sessions == 1
    net.source.withdraw(IPV4, prefix)


def test_containers_are_shown_and_a_peers_text_is_escaped(lab, net, prefix):
    text = tlv(8, b'a\x1b[2J\n"%s\xff')
    net.source.announce(IPV4, prefix, containers=(
        SLICE + bitmask_target("[2001:db8::1]:7:0x0100") + GLOBAL
        + wide(7, tlv(TARGETS, as_list(1, 2), prefix_list("10.0.0.0/8")), tlv(PARAMETERS, text))))
    lab.settle()
    assert ("      Bitmask Route Target: 65000:100:0x0f [2001:db8::1]:7:0x0100\n"
            "      Community Container: type 28675, transitive, 0x676c6f62616c\n"
            "      Wide Community: 0x00000007, source AS 65000, context AS 65000, non-transitive\n"
            "        Targets: AS 1 2\n"
            "        Targets: prefix 10.0.0.0/8\n"
            '        Parameters: text "a\\x1b[2J\\x0a"%s\\xff"\n'
            ) in net.router.vtysh(f"show bgp ipv4 unicast {prefix}")

    path, = net.router.json(f"show bgp ipv4 unicast {prefix}")["paths"]
    assert path["bitmaskRouteTargets"] == ["65000:100:0x0f", "[2001:db8::1]:7:0x0100"]
    assert path["communityContainers"] == [
        {"type": 0x7003, "transitive": True, "confederation": False, "length": 6,
         "body": "676c6f62616c"},
        {"type": 1, "transitive": False, "confederation": False, "value": 7, "sourceAs": 65000,
         "contextAs": 65000, "targets": ["AS 1 2", "prefix 10.0.0.0/8"],
         "parameters": ['text "a\\x1b[2J\\x0a"%s\\xff"']}]


def test_edited_attributes_are_freed_with_their_routes(own_lab):
    """They have bgpd's memory types, which the lab's own check for leaks does not cover."""
    router = own_lab.router("r1", "10.0.0.1", """
        route-map edit permit 10
         set bitmask-rt 65000:1:0x01
         set node-target 10.0.0.1 10.0.1.2
         on-match next
        route-map edit deny 20
         match bitmask-rt 65000:100:0x01
        route-map edit permit 30
         set bitmask-rt none
         set node-target none
        router bgp 65000
         neighbor 10.0.1.1 remote-as 65000
         neighbor 10.0.1.2 remote-as 65000
         neighbor 10.0.1.3 remote-as 65003
         address-family ipv4 unicast
          neighbor 10.0.1.2 route-reflector-client
          neighbor 10.0.1.2 route-map edit out
          neighbor 10.0.1.3 route-map edit in
          neighbor 10.0.1.3 route-map edit out
          neighbor 10.0.1.3 soft-reconfiguration inbound
        """)
    internal, client, external = (own_lab.speaker(f"10.0.1.{number}", asn, router)
                                  for number, asn in ((1, 65000), (2, 65000), (3, 65003)))

    def in_use():
        own_lab.settle()
        counts = re.findall(r"^(?:BGP transit attr|extcommunity) +: +(\d+)",
                            router.show("show memory"), re.M)
        return sum(map(int, counts))

    before = in_use()
    routes = [(internal, "192.0.1.0/24", ALL), (internal, "192.0.2.0/24", ALL + SLICE),
              (external, "192.0.3.0/24", ALL), (external, "192.0.4.0/24", ALL + SLICE)]
    for peer, key, value in routes * 2:
        peer.announce(IPV4, key, containers=value)
    assert in_use() > before
    assert set(client.routes()) == {"192.0.1.0/24", "192.0.3.0/24"}
    router.show("clear bgp * soft")
    for view in "received-routes", "filtered-routes", "advertised-routes detail":
        router.show(f"show bgp ipv4 unicast neighbors 10.0.1.3 {view}")
    for peer, key, _ in routes:
        peer.withdraw(IPV4, key)
    assert in_use() == before
