# SPDX-License-Identifier: GPL-2.0-or-later
"""A PE's memberships follow what its VRFs import."""
from types import SimpleNamespace

import pytest

from lab.bgp.communities import route_target
from lab.bgp.containers import bitmask_body
from lab.bgp.families import (BITMASK_CONSTRAINT, DEFAULT_MEMBERSHIP, IPV4, RTC, VPNV4,
                              bitmask_membership, membership)
from lab.bgp.messages import CAP_DYNAMIC, CAPABILITY, message
from lab.wait import wait_equal

PE = """
    router bgp 65000
     no bgp default ipv4-unicast
     neighbor 10.0.1.1 remote-as 65000
     neighbor 10.0.1.2 remote-as 65000
     address-family ipv4 vpn
      neighbor 10.0.1.1 activate
      neighbor 10.0.1.2 activate
      no bgp retain route-target all
     address-family ipv4 rt-constraint
      neighbor 10.0.1.1 activate
     address-family ipv4 bitmask-constraint
      neighbor 10.0.1.1 activate
    router bgp 65000 vrf red
     address-family ipv4 unicast
      network 172.16.0.0/24
      rd vpn export 65000:100
      label vpn export 100
      rt vpn import 65000:1
      rt vpn export 65000:2
      import vpn
      export vpn
    """


@pytest.fixture(scope="module")
def net(lab):
    pe = lab.router("pe", "10.0.0.1", PE, vrfs=["red", "blue"])
    return SimpleNamespace(
        pe=pe, reflector=lab.speaker("10.0.1.1", 65000, pe, [VPNV4, RTC, BITMASK_CONSTRAINT]),
        plain=lab.speaker("10.0.1.2", 65000, pe, [VPNV4]))


def wants(number):
    return membership(65000, f"65000:{number}")


def edit(lab, net, vrf, family, *lines):
    """Returns what the reflector is sent for it."""
    lab.forget()
    net.pe.configure(f"router bgp 65000 vrf {vrf}", f"address-family {family} unicast", *lines)
    lab.settle()
    return net.reflector.changes()


def test_the_membership_is_the_import_target(lab, net):
    lab.settle()
    [(key, attributes)] = net.reflector.routes(RTC).items()
    assert key.hex() == "600000fde80002fde800000001"
    assert attributes.values == {1: b"\0", 2: b"", 5: bytes([0, 0, 0, 100])}
    assert attributes.next_hop == "10.0.0.1"


def test_the_pe_sends_its_routes_only_when_they_are_wanted(lab, net):
    wait_equal(lambda: len(net.plain.routes(VPNV4)), 1)
    assert not net.reflector.routes(VPNV4)
    net.reflector.announce(RTC, wants(2))
    wait_equal(lambda: list(net.reflector.routes(VPNV4)), [("65000:100", "172.16.0.0/24")])
    net.reflector.withdraw(RTC, wants(2))
    wait_equal(lambda: net.reflector.routes(VPNV4), {})


def test_a_new_import_needs_no_refresh_from_a_constrained_neighbor(lab, net):
    assert edit(lab, net, "red", "ipv4", "rt vpn import 65000:1 65000:3") == [("+", wants(3))]
    assert not net.reflector.refreshes and net.plain.refreshes
    assert edit(lab, net, "red", "ipv4", "rt vpn import 65000:1") == [("-", wants(3))]
    assert net.reflector.sessions == 1 and net.reflector.established


def test_a_membership_stays_while_any_vrf_imports_it(lab, net):
    assert edit(lab, net, "blue", "ipv6", "rt vpn import 65000:1 65000:4") == []
    assert edit(lab, net, "blue", "ipv6", "import vpn") == [("+", wants(4))]
    assert edit(lab, net, "red", "ipv4", "no import vpn") == []
    net.pe.configure("no router bgp 65000 vrf blue")
    wait_equal(lambda: net.reflector.routes(RTC), {})
    assert edit(lab, net, "red", "ipv4", "import vpn") == [("+", wants(1))]
    assert edit(lab, net, "red", "ipv4", "no rt vpn import 65000:1") == [("-", wants(1))]
    assert edit(lab, net, "red", "ipv4", "rt vpn import 65000:1") == [("+", wants(1))]


def test_the_vrf_copy_goes_when_the_targets_change(lab, net):
    def imported():
        return "172.16.9.0/24" in net.pe.json("show bgp vrf red ipv4 unicast")["routes"]
    for target, expected in ("65000:1", True), ("65000:9", False):
        net.reflector.announce(VPNV4, ("65000:9", "172.16.9.0/24"), extended=[route_target(target)])
        wait_equal(imported, expected)


def test_routes_that_were_sent_unasked_and_dropped_are_asked_for_again(lab, net):
    net.reflector.announce(VPNV4, ("65000:8", "172.16.8.0/24"), extended=[route_target("65000:8")])
    net.reflector.refreshes.clear()
    edit(lab, net, "red", "ipv4", "rt vpn import 65000:1 65000:8")
    assert net.reflector.refreshes == [(VPNV4, 0)]
    edit(lab, net, "red", "ipv4", "rt vpn import 65000:1")


def test_bitmask_memberships_follow_the_imports(lab, net):
    for mask, key in [("65000:7:0x0f", bitmask_membership(65000, bitmask_body("65000:7:0x0f"))),
                      ("65000:7:0x" + "01" * 250, DEFAULT_MEMBERSHIP)]:
        assert edit(lab, net, "red", "ipv4", f"bitmask-rt vpn import {mask}") == [("+", key)]
        assert list(net.reflector.routes(BITMASK_CONSTRAINT)) == [key]
        assert edit(lab, net, "red", "ipv4", f"no bitmask-rt vpn import {mask}") == [("-", key)]


def test_the_default_membership_follows_a_dynamic_capability(lab, net):
    net.pe.configure("router bgp 65000", "neighbor 10.0.1.3 remote-as 65003",
                     "neighbor 10.0.1.3 capability dynamic", "address-family ipv4 unicast",
                     "neighbor 10.0.1.3 activate", "address-family ipv4 vpn",
                     "neighbor 10.0.1.3 activate")
    peer = lab.speaker("10.0.1.3", 65003, net.pe, [IPV4], capabilities=[(CAP_DYNAMIC, b"")])
    peer.expect(VPNV4)
    for action, expected in ("00", "+"), ("01", "-"):
        lab.forget()
        peer.send(message(CAPABILITY, bytes.fromhex(f"{action} 01 04 00010080")))
        lab.settle()
        assert net.reflector.changes() == [(expected, DEFAULT_MEMBERSHIP)]


def test_a_restarted_pe_sends_its_memberships_before_end_of_rib(lab, net):
    net.pe.restart()
    net.reflector.take()
    net.reflector.connect()
    lab.settle()
    assert [update.end_of_rib or update.announced[0][1] for update in net.reflector.take()
            if update.end_of_rib in (None, RTC)] == [wants(1), RTC]
