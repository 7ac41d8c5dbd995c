# SPDX-License-Identifier: GPL-2.0-or-later
"""A route that bgpd derives from a path exists only while that path is for this router."""
import pytest

from lab.bgp.families import EVPN, LINK_STATE
from lab.paths import RELEASE
from lab.wait import wait_equal
from node_target.hub import HUB, NOBODY, Hub

P, NEW_ID = "192.0.2.0/24", "10.7.7.7"
ONLY_10_7 = pytest.mark.skipif(RELEASE == "10.3", reason="FRR 10.3 lacks this way to export")


@pytest.mark.parametrize("family, setting", [
    (EVPN, "advertise-all-vni\nadvertise ipv4 unicast"),
    pytest.param(EVPN, "advertise-all-vni\nadvertise ipv4 unicast gateway-ip", marks=ONLY_10_7),
    pytest.param(LINK_STATE, "distribute bgp-fabric-link-state", marks=ONLY_10_7),
], ids=["type 5", "type 5 for each path", "BGP-LS"])
def test_a_network_is_exported_only_while_it_is_for_this_router(own_lab, family, setting):
    hub = Hub(own_lab, [family], f"""
         address-family ipv4 unicast
          network {P} route-map AIM
        route-map AIM permit 10
        """)
    hub.router.ip("link add br0 up type bridge",
                  f"link add vx0 up master br0 type vxlan id 100 local {HUB}"
                  " dstport 4789 nolearning")
    hub.configure(f"address-family {family.name}", setting)
    hub.router.configure("vni 100")
    peer = hub.neighbor("10.0.1.1")
    signs = []

    def exported():
        """Goes by the last message, because an EVPN route is withdrawn without its label."""
        own_lab.settle()
        signs.extend(sign for sign, key in peer.changes() if bytes([24, 192, 0, 2]) in key)
        return signs[-1:] == ["+"]

    wait_equal(exported, True)
    for target, expected in (NOBODY, False), (HUB, True), (NEW_ID, False):
        hub.router.configure("route-map AIM permit 10", f"set node-target {target}")
        wait_equal(exported, expected)
    for identifier, expected in (NEW_ID, True), (HUB, False):
        hub.configure(f"bgp router-id {identifier}")
        signs.clear()
        peer.connect()
        wait_equal(exported, expected)


@pytest.mark.parametrize("option", ["", "summary-only"])
def test_an_aggregate_follows_a_network_that_a_new_router_id_leaves_to_others(own_lab, option):
    hub = Hub(own_lab, config=f"""
         address-family ipv4 unicast
          network {P} route-map AIM
          aggregate-address 192.0.0.0/16 {option}
        route-map AIM permit 10
         set node-target {HUB} 10.0.1.1
        """)
    peer = hub.client("10.0.1.1")
    wait_equal(lambda: "192.0.0.0/16" in peer.routes(), True)
    hub.configure(f"bgp router-id {NEW_ID}")
    peer.connect()
    own_lab.settle()
    assert list(peer.routes()) == [P]
