# SPDX-License-Identifier: GPL-2.0-or-later
"""The route-map rules for bitmask targets and Node Targets."""
import re
from types import SimpleNamespace

import pytest

from lab.bgp.communities import node_target, route_target
from lab.bgp.containers import FLAG_T, bitmask_target, container
from lab.bgp.families import (EVPN, IPV4, IPV4_FLOWSPEC, IPV4_MULTICAST, IPV6, IPV6_LABELED, VPNV4,
                              VPNV6, evpn_multicast, flowspec_destination)
from lab.wait import wait_for

KEYS = {
    IPV4: "192.0.2.0/24",
    IPV6: "2001:db8::/32",
    IPV4_MULTICAST: "192.0.2.0/24",
    VPNV4: ("65001:1", "192.0.2.0/24"),
    VPNV6: ("65001:1", "2001:db8::/32"),
    EVPN: evpn_multicast("65001:1", "10.0.1.1"),
    IPV4_FLOWSPEC: flowspec_destination("192.0.2.0/24"),
}
OTHER = container(0x7003, b"other", FLAG_T)
TARGET = route_target("65001:9")


@pytest.fixture(scope="module")
def net(lab):
    router = lab.router("r1", "10.0.0.1", """
        route-map in permit 10
        route-map out permit 10
        router bgp 65000
         neighbor 10.0.1.1 remote-as 65001
         neighbor 10.0.1.2 remote-as 65002
         neighbor 10.0.1.2 node-target transit
        """ + "".join(f"""
         address-family {family.name}
          neighbor 10.0.1.1 activate
          neighbor 10.0.1.1 route-map in in
          neighbor 10.0.1.1 soft-reconfiguration inbound
          neighbor 10.0.1.2 activate
          neighbor 10.0.1.2 route-map out out
        """ for family in KEYS))
    return SimpleNamespace(router=router,
                           source=lab.speaker("10.0.1.1", 65001, router, list(KEYS)),
                           sink=lab.speaker("10.0.1.2", 65002, router, list(KEYS)))


@pytest.fixture
def rules(lab, net):
    """Gives one of the route-maps these rules, in place of those that either had."""
    def replace(name, *lines):
        net.router.configure("route-map in permit 10", "no set bitmask-rt", "no match bitmask-rt",
                             "no set node-target", "no match node-target",
                             "route-map out permit 10", "no set bitmask-rt", "no match bitmask-rt",
                             "no set node-target", "no match node-target",
                             f"route-map {name} permit 10", *lines)
        lab.settle()
    return replace


def announce_everywhere(lab, net, **attributes):
    for family, key in KEYS.items():
        net.source.announce(family, key, **attributes)
    lab.settle()


def received(net, field):
    """By family: that field of the route, or "withheld"."""
    return {family: getattr(net.sink.routes(family).get(key), field, "withheld")
            for family, key in KEYS.items()}


def everywhere(value):
    return dict.fromkeys(KEYS, value)


@pytest.mark.parametrize("direction", ["in", "out"])
def test_bitmask_targets_are_added_and_removed_in_every_family(lab, net, rules, direction):
    carried = bitmask_target("65000:1:0x01") + OTHER
    announce_everywhere(lab, net, containers=carried)
    rules(direction, "set bitmask-rt 65000:100:0x0f 65000:1:0x01 192.0.2.1:7:0x0100"
                     " [2001:db8::1]:4294967295:0xff")
    assert received(net, "containers") == everywhere(carried + bytes.fromhex(
        "ff01 03 00 000c 01 04 0000fde8 00000064 01 0f"
        "ff01 03 00 000d 02 04 c0000201 00000007 02 0100"
        "ff01 03 00 0018 03 10 20010db8000000000000000000000001 ffffffff 01 ff"))
    rules(direction, "set bitmask-rt none")
    assert received(net, "containers") == everywhere(OTHER)
    rules(direction)
    assert received(net, "containers") == everywhere(carried)


@pytest.mark.parametrize("direction", ["in", "out"])
def test_bitmask_targets_are_matched_in_every_family(lab, net, rules, direction):
    carried = OTHER + bitmask_target("65000:1:0x01") + bitmask_target("65000:100:0x0600")
    announce_everywhere(lab, net, containers=carried)
    rules(direction, "match bitmask-rt 65000:100:0x09ff")
    assert received(net, "containers") == everywhere("withheld")
    rules(direction, "match bitmask-rt 65000:100:0x04")
    assert received(net, "containers") == everywhere(carried)
    announce_everywhere(lab, net)
    assert received(net, "containers") == everywhere("withheld")


@pytest.mark.parametrize("direction", ["in", "out"])
def test_node_targets_are_added_and_removed_in_every_family(lab, net, rules, direction):
    announce_everywhere(lab, net, extended=[TARGET, node_target("10.0.0.1")])
    rules(direction, "set node-target 10.0.0.1 10.0.2.2")
    assert received(net, "extended") == everywhere(
        [TARGET, node_target("10.0.0.1"), bytes.fromhex("0109 0a000202 0000")])
    rules(direction, "set node-target none")
    assert received(net, "extended") == everywhere([TARGET])


@pytest.mark.parametrize("direction", ["in", "out"])
def test_node_targets_are_matched_in_every_family(lab, net, rules, direction):
    announce_everywhere(lab, net, extended=[node_target("10.0.0.1"), node_target("10.0.2.2")])
    rules(direction, "match node-target 10.9.9.9")
    assert received(net, "as_path") == everywhere("withheld")
    rules(direction, "match node-target self")
    assert received(net, "as_path") == everywhere("65000 65001")
    announce_everywhere(lab, net, extended=[node_target("10.0.2.2")])
    assert received(net, "as_path") == everywhere("withheld")


def test_labeled_unicast_takes_the_rules(lab, net, rules):
    """Apart from the others, as bgpd has no soft reconfiguration for this family."""
    rules("in", "match bitmask-rt 65000:1:0x01", "set bitmask-rt none")
    net.router.configure("""
        route-map out permit 10
         set bitmask-rt 65000:2:0x02
        router bgp 65000
         neighbor fd00::2:1 remote-as 65001
         neighbor fd00::2:2 remote-as 65002
         address-family ipv6 labeled-unicast
          neighbor fd00::2:1 activate
          neighbor fd00::2:1 route-map in in
          neighbor fd00::2:2 activate
          neighbor fd00::2:2 route-map out out
        """)
    source = lab.speaker("fd00::2:1", 65001, net.router, [IPV6_LABELED])
    sink = lab.speaker("fd00::2:2", 65002, net.router, [IPV6_LABELED])
    for prefix, mask in ("2001:db8:1::/48", "0x01"), ("2001:db8:2::/48", "0x02"):
        source.announce(IPV6_LABELED, prefix, label=3, containers=bitmask_target(f"65000:1:{mask}"))
    wait_for(lambda: sink.routes(IPV6_LABELED), "bgpd to get its labels")
    lab.settle()
    assert sink.routes(IPV6_LABELED)["2001:db8:1::/48"].containers == bitmask_target("65000:2:0x02")
    assert "2001:db8:2::/48" not in sink.routes(IPV6_LABELED)


def test_any_matches_either_type_and_nothing_else(lab, net, rules):
    rules("in", "match node-target any", "set node-target none")
    for community, passes in [(node_target("10.9.9.9"), True), (TARGET, False),
                              (node_target("10.9.9.9", transitive=False), True)]:
        net.source.announce(IPV4, KEYS[IPV4], extended=[community])
        lab.settle()
        assert (KEYS[IPV4] in net.sink.routes()) == passes


def test_routes_that_the_router_originates_take_the_rules(lab, net, rules):
    rules("in")
    net.router.configure("""
        route-map own permit 10
         set bitmask-rt 65000:100:0x01
        router bgp 65000
         address-family ipv4 unicast
          network 198.51.100.0/25 route-map own
          aggregate-address 198.51.100.0/24 route-map own
          redistribute connected route-map own
          neighbor 10.0.1.2 default-originate route-map own
        """)
    for mask in "0x01", "0x02":
        net.router.configure("route-map own permit 10", f"set bitmask-rt 65000:100:{mask}")
        lab.settle()
        for prefix in "198.51.100.0/25", "198.51.100.0/24", "10.0.0.0/16", "0.0.0.0/0":
            assert net.sink.routes()[prefix].containers == bitmask_target(f"65000:100:{mask}")


LINES = ["match bitmask-rt 65000:100:0x000f", "match node-target self",
         "set bitmask-rt 1.10:1:0x01 [2001:db8::1]:2:0x02",
         "set node-target non-transitive 10.0.0.7 10.0.0.8"]


def entry(router, name):
    text = re.search(rf"route-map {name} permit 10\n(.*?)exit\n", router.running_config(), re.S)
    return sorted(line.strip() for line in text[1].splitlines())


def test_the_rules_are_saved_reloaded_and_removed_as_printed(net):
    net.router.configure("route-map saved permit 10", *LINES)
    assert entry(net.router, "saved") == LINES
    assert "bitmask-rt 65000:100:0x000f" in net.router.show("show route-map saved")

    config = net.router.running_config()
    net.router.reload(config.replace(f" {LINES[2]}\n", ""))
    assert entry(net.router, "saved") == LINES[:2] + LINES[3:]
    net.router.configure("route-map saved permit 10", LINES[2], *(f"no {each}" for each in LINES))
    assert entry(net.router, "saved") == []


@pytest.mark.parametrize("line, complaint", [
    ("set bitmask-rt 65000:100:0xf", "whole octets"),
    ("set bitmask-rt 65000:100:15", "must start with 0x"),
    ("set bitmask-rt 1:1:0x01 65000:4294967296:0x01", '"65000:4294967296:0x01" is not'),
    ("set bitmask-rt " + " ".join(f"1:{local}:0x01" for local in range(200)), "3600 octets"),
    ("match bitmask-rt 2001:db8::1:1:0x01", "is not a bitmask target"),
    ("match bitmask-rt 1:1:0x" + "01" * 256, "longer than 255 octets"),
    ("set node-target 10.0.0.1 0.0.0.0", '"0.0.0.0" is not a Node Target'),
], ids=lambda text: text[:32])
def test_a_bad_argument_is_refused_and_changes_nothing(net, line, complaint):
    net.router.configure("route-map kept permit 10", *LINES)
    assert complaint in net.router.configure("route-map kept permit 10", line, check=False)
    assert entry(net.router, "kept") == LINES


def test_the_rules_without_mgmtd_and_in_a_vrfs_import(own_lab):
    router = own_lab.router("r1", "10.0.0.1", """
        route-map mine permit 10
         match node-target self
         set bitmask-rt 65000:1:0x01
        router bgp 65000
         neighbor 10.0.1.1 remote-as 65000
         address-family ipv4 vpn
          neighbor 10.0.1.1 activate
        router bgp 65000 vrf red
         bgp router-id 10.9.9.9
         address-family ipv4 unicast
          rt vpn import 65001:9
          route-map vpn import mine
          import vpn
        """, vrfs=["red"], daemons=[])
    source = own_lab.speaker("10.0.1.1", 65000, router, [VPNV4])
    source.announce(VPNV4, ("65001:1", "192.0.1.0/24"), extended=[TARGET, node_target("10.0.0.1")])
    source.announce(VPNV4, ("65001:1", "192.0.2.0/24"), extended=[TARGET])
    own_lab.settle()
    assert list(router.json("show bgp vrf red ipv4 unicast")["routes"]) == ["192.0.1.0/24"]
    assert entry(router, "mine") == ["match node-target self", "set bitmask-rt 65000:1:0x01"]
    router.configure("no route-map mine")
    own_lab.settle()
    assert not router.json("show bgp vrf red ipv4 unicast")["routes"]
