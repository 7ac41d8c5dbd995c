# SPDX-License-Identifier: GPL-2.0-or-later
"""The end of stale routes: after graceful restart, long-lived or not, and after a route refresh."""
import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import IPV4, VPNV4, VPNV6
from lab.bgp.messages import CAP_ENHANCED_REFRESH, graceful_restart, long_lived_restart
from lab.wait import wait_equal, wait_for

ENHANCED_REFRESH = (CAP_ENHANCED_REFRESH, b"")
BEGIN, END = 1, 2  # RFC 7313 §3.2
LLGR_STALE = "65535:6"
ROUTE = ("1:1", "192.0.2.0/24")
TARGET = [route_target("1:1")]


@pytest.mark.parametrize("end", ["restart time", "end of rib", "end of refresh"])
def test_a_stale_vpn_route_leaves_the_vrf(own_lab, end):
    router = own_lab.router("r", "10.0.0.1", """
        router bgp 65000
         neighbor 10.0.0.2 remote-as 65000
         address-family ipv4 vpn
          neighbor 10.0.0.2 activate
         address-family ipv6 vpn
          neighbor 10.0.0.2 activate
        router bgp 65000 vrf red
         address-family ipv4 unicast
          rt vpn import 1:1
          import vpn
         address-family ipv6 unicast
          rt vpn import 1:1
          import vpn
        """, module=False, vrfs=["red"])
    families = [VPNV4, VPNV6]
    peer = own_lab.speaker("10.0.0.2", 65000, router, families, capabilities=[
        ENHANCED_REFRESH, graceful_restart(families, 1 if end == "restart time" else 120)])

    def imported():
        return [prefix for afi in ("ipv4", "ipv6")
                for prefix in router.json(f"show bgp vrf red {afi} unicast").get("routes", {})]

    peer.announce(VPNV4, ROUTE, extended=TARGET)
    peer.announce(VPNV6, ("1:1", "2001:db8::/32"), extended=TARGET)
    wait_equal(imported, ["192.0.2.0/24", "2001:db8::/32"])

    if end == "restart time":
        peer.close()
    elif end == "end of rib":
        peer.connect()
    else:
        for family in families:
            peer.request_refresh(family, BEGIN)
            peer.request_refresh(family, END)
    wait_equal(imported, [])


def start_long_lived(lab, address, capabilities, settings=""):
    """A router, a neighbor that is going to fail, and one that watches."""
    router = lab.router("r", "10.0.0.1", f"""
        router bgp 65000
         bgp long-lived-graceful-restart stale-time 600
         neighbor 10.0.0.2 remote-as 65000
         neighbor 10.0.0.3 remote-as 65003
         neighbor RANGE peer-group
         neighbor RANGE remote-as 65000
         {settings}
         address-family ipv4 vpn
          neighbor 10.0.0.2 activate
          neighbor 10.0.0.3 activate
          neighbor RANGE activate
        """, module=False)
    both = [IPV4, VPNV4]
    return (router, lab.speaker(address, 65000, router, both, capabilities=capabilities),
            lab.speaker("10.0.0.3", 65003, router, both,
                        capabilities=[graceful_restart(both), long_lived_restart(both, 600)]))


def test_a_dynamic_neighbor_that_stays_away_loses_the_routes_of_every_family(own_lab):
    code, unicast = long_lived_restart([IPV4], 2)
    _, vpn = long_lived_restart([VPNV4], 3)
    _, peer, watcher = start_long_lived(
        own_lab, "10.0.0.17", [graceful_restart([IPV4, VPNV4], 1), (code, unicast + vpn)],
        "bgp listen range 10.0.0.16/28 peer-group RANGE")
    peer.announce(IPV4, "192.0.2.0/24")
    peer.announce(VPNV4, ROUTE, extended=TARGET)
    own_lab.settle()
    peer.close()
    wait_for(lambda: watcher.routes(VPNV4)[ROUTE].communities == [LLGR_STALE])
    watcher.take()

    wait_equal(lambda: watcher.routes(VPNV4), {})
    assert [key for sign, key in watcher.changes() if sign == "-"] == ["192.0.2.0/24", ROUTE]


def test_long_lived_routes_outlast_the_stalepath_time(own_lab):
    _, peer, watcher = start_long_lived(
        own_lab, "10.0.0.2", [graceful_restart([VPNV4], 2), long_lived_restart([VPNV4], 600)],
        "bgp graceful-restart stalepath-time 1")
    peer.announce(VPNV4, ROUTE, extended=TARGET)
    own_lab.forget()
    peer.close()
    assert wait_for(watcher.changes)[0] == ("+", ROUTE)
    assert watcher.routes(VPNV4)[ROUTE].communities == [LLGR_STALE]


def test_long_lived_routes_leave_no_attributes_behind(own_lab):
    router, peer, watcher = start_long_lived(
        own_lab, "10.0.0.2", [graceful_restart([IPV4], 1), long_lived_restart([IPV4], 1)])
    before = router.memory().get("BGP attribute", 0)
    for third in range(20):
        peer.announce(IPV4, f"10.1.{third}.0/24", med=third)
    wait_equal(lambda: len(watcher.routes(IPV4)), 20)
    peer.close()
    wait_equal(lambda: watcher.routes(IPV4), {})
    own_lab.settle()
    assert router.memory().get("BGP attribute", 0) == before
