# SPDX-License-Identifier: GPL-2.0-or-later
"""VPN routes: the memory that they leave behind, and the RD and route targets of an export."""
import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import IPV4, VPNV4
from lab.wait import wait_equal, wait_for

ROUTES = [("1:1", f"10.1.{third}.0/24") for third in range(20)]
DEFAULT_INSTANCE = """
        router bgp 65000
         neighbor 10.0.0.2 remote-as 65000
         address-family ipv4 vpn
          neighbor 10.0.0.2 activate
"""


def attributes(lab, router):
    lab.settle()
    return router.memory().get("BGP attribute", 0)


def start_with_routes(lab):
    router = lab.router("r", "10.0.0.1", DEFAULT_INSTANCE, module=False)
    peer = lab.speaker("10.0.0.2", 65000, router, [VPNV4])
    for med, route in enumerate(ROUTES):
        peer.announce(VPNV4, route, med=med, extended=[route_target("1:1")])
    assert attributes(lab, router) >= 20
    return router, peer


def test_withdrawn_vpn_routes_leave_no_attributes_behind(own_lab):
    router, peer = start_with_routes(own_lab)
    peer.withdraw(VPNV4, *ROUTES)
    assert attributes(own_lab, router) == 0


@pytest.mark.parametrize("closer", ["neighbor", "operator"])
def test_the_vpn_routes_of_a_closed_session_leave_no_attributes_behind(own_lab, closer):
    router, peer = start_with_routes(own_lab)
    if closer == "neighbor":
        peer.close()
    else:
        router.configure("router bgp 65000", "neighbor 10.0.0.2 shutdown")
    assert attributes(own_lab, router) == 0


@pytest.mark.parametrize("source", ["address", "command"])
def test_a_new_router_id_keeps_the_configured_rd_and_route_target(own_lab, source):
    router = own_lab.router("r", "10.0.0.1", DEFAULT_INSTANCE + """
        router bgp 65000 vrf red
         no bgp router-id
         address-family ipv4 unicast
          network 192.0.2.0/24
          rd vpn export 65000:1
          rt vpn export 65000:500
          export vpn
        """, module=False, vrfs=["red"])
    peer = own_lab.speaker("10.0.0.2", 65000, router, [VPNV4])
    if source == "address":
        router.ip("address add 172.16.1.1/32 dev lo", vrf="red")
    else:
        router.configure("router bgp 65000 vrf red", "bgp router-id 172.16.1.1")
    wait_equal(lambda: router.json("show bgp vrf red ipv4 unicast")["routerId"], "172.16.1.1")
    own_lab.settle()

    routes = wait_for(lambda: peer.routes(VPNV4))
    assert {key: route.route_targets for key, route in routes.items()} == {
        ("65000:1", "192.0.2.0/24"): ["65000:500"]}


@pytest.mark.parametrize("direction", ["export", "import"])
def test_a_copy_goes_when_the_route_map_denies_the_changed_route(own_lab, direction):
    router = own_lab.router("r", "10.0.0.1", f"""
        bgp community-list standard unwanted permit 65000:7
        route-map leak deny 10
         match community unwanted
        route-map leak permit 20
        {DEFAULT_INSTANCE}
        router bgp 65000 vrf red
         neighbor 10.0.0.120 remote-as 65001
         address-family ipv4 unicast
          rd vpn export 65000:1
          rt vpn both 65000:1
          route-map vpn {direction} leak
          import vpn
          export vpn
        """, module=False, vrfs={"red": "10.0.0.3"})
    pe = own_lab.speaker("10.0.0.2", 65000, router, [VPNV4])
    ce = own_lab.speaker("10.0.0.120", 65001, "10.0.0.3")
    own_lab.settle()  # or the route-map's delay timer would leak every route again
    for communities, count in ([], 1), (["65000:7"], 0):
        if direction == "export":
            ce.announce(IPV4, "10.1.0.0/24", communities=communities)
            wait_equal(lambda: len(pe.routes(VPNV4)), count)
        else:
            pe.announce(VPNV4, ("1:1", "10.1.0.0/24"), communities=communities,
                        extended=[route_target("65000:1")])
            wait_equal(lambda: len(router.json("show bgp vrf red ipv4 unicast")["routes"]), count)
