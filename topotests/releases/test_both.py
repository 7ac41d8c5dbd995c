# SPDX-License-Identifier: GPL-2.0-or-later
"""Routers of FRR 10.3 and 10.7 in one lab, each in each role."""
import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import IPV4, RTC, VPNV4, membership
from lab.paths import TOP
from lab.wait import wait_equal

ROOTS = {"10.3": TOP / "build/root", "10.7": TOP / "build/frr-10.7/root"}
PREFIX = "203.0.113.0/24"

pytestmark = pytest.mark.skipif(
    not all((root / "lib/frr/modules/bgpd_ext.so").exists() for root in ROOTS.values()),
    reason="needs both ./run build and ./run --frr 10.7 build")


def config(other, more):
    return f"""
        router bgp 65000
         neighbor {other} remote-as 65000
         address-family rpd
          neighbor {other} activate
          neighbor {other} reports
         address-family ipv4 vpn
          neighbor {other} activate
         address-family ipv4 rt-constraint
          neighbor {other} activate
        router bgp 65000""" + more


@pytest.mark.parametrize("first, second", [("10.3", "10.7"), ("10.7", "10.3")])
def test_policies_reports_and_memberships_pass_between_them(own_lab, first, second):
    controller = own_lab.router("controller", "10.0.0.1", config("10.0.0.2", f"""
         neighbor 10.0.0.11 remote-as 65001
         address-family ipv4 vpn
          neighbor 10.0.0.11 activate
         address-family rpd
          policy 10 node-target 10.0.0.2
          policy 10 match prefix {PREFIX}
          policy 10 set med 160
          policy 10 advertise
        """), root=ROOTS[first])
    edge = own_lab.router("edge", "10.0.0.2", config("10.0.0.1", f"""
         neighbor 10.0.0.12 remote-as 65002
         address-family ipv4 unicast
          network {PREFIX}
         address-family ipv4 vpn
          neighbor 10.0.0.12 activate
         address-family ipv4 rt-constraint
          neighbor 10.0.0.12 activate
        """), root=ROOTS[second])
    assert f"FRRouting {first}" in controller.vtysh("show version")
    assert f"FRRouting {second}" in edge.vtysh("show version")
    source = own_lab.speaker("10.0.0.11", 65001, controller, [VPNV4])
    peer = own_lab.speaker("10.0.0.12", 65002, edge, [IPV4, VPNV4, RTC])
    wait_equal(lambda: peer.routes()[PREFIX].med, 160)
    wait_equal(lambda: controller.json("show bgp rpd policy 10 reports")[
        "routers"]["10.0.0.2"]["status"], "applied")

    for number in 1, 2:
        source.announce(VPNV4, (f"65000:{number}", PREFIX),
                        extended=[route_target(f"65000:{number}")])
    peer.announce(RTC, membership(65002, "65000:2"))
    wait_equal(lambda: list(peer.routes(VPNV4)), [("65000:2", PREFIX)])
    assert list(edge.json("show bgp ipv4 vpn")["routes"]["routeDistinguishers"]) == ["65000:2"]
    peer.withdraw(RTC, membership(65002, "65000:2"))
    wait_equal(lambda: peer.routes(VPNV4), {})
