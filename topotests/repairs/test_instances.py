# SPDX-License-Identifier: GPL-2.0-or-later
"""`no router bgp` only hides a default instance that holds VPN routes, and `router bgp` uses it
again."""
import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import EVPN, VPNV4
from lab.bgp.octets import number
from lab.router import quicken
from lab.wait import wait_equal

NETWORKS = [f"192.0.2.{fourth}/32" for fourth in range(20)]
CONFIG = """
router bgp 65000
 neighbor 10.0.0.2 remote-as 65000
 address-family ipv4 vpn
  neighbor 10.0.0.2 activate
 address-family l2vpn evpn
  neighbor 10.0.0.2 activate
"""


def start(lab, config):
    router = lab.router("r", "10.0.0.1", config, module=False)
    peer = lab.speaker("10.0.0.2", 65000, router, [VPNV4, EVPN])
    peer.announce(VPNV4, ("1:1", "192.0.2.0/24"), extended=[route_target("1:1")])
    lab.settle()
    return router, peer


def configure_again(lab, router, config):
    router.configure("no router bgp 65000")
    lab.settle()
    router.configure(quicken(config, router.address))
    lab.settle()


def test_an_instance_that_is_configured_again_shows_its_configuration(own_lab):
    router, _ = start(own_lab, CONFIG)
    configure_again(own_lab, router, CONFIG)
    shown = router.vtysh("show running-config", check=False)
    own_lab.settle()
    assert " neighbor 10.0.0.2 remote-as 65000\n" in shown


def test_an_instance_that_is_configured_again_accepts_connections(own_lab):
    router, peer = start(own_lab, CONFIG)
    configure_again(own_lab, router, CONFIG)
    peer.connect()
    assert peer.sessions == 2


def test_an_instance_that_is_configured_again_follows_its_vnis(own_lab):
    config = CONFIG + "  advertise-all-vni\n"
    router, peer = start(own_lab, config)

    def advertised():
        return [(key[0], number(route.values[22][2:5])) for key, route in peer.routes(EVPN).items()]

    router.ip("link add br0 up type bridge",
              "link add vx0 up master br0 type vxlan id 100 local 10.0.0.1 dstport 4789 nolearning")
    wait_equal(advertised, [(3, 100)])

    configure_again(own_lab, router, config)
    peer.connect()
    wait_equal(advertised, [(3, 100)])
    router.ip("link del vx0")
    wait_equal(advertised, [])


@pytest.fixture
def importing(own_lab, monkeypatch):
    """A router whose VRF imports NETWORKS from the default instance, and that crashes on a use of
    freed memory."""
    monkeypatch.setenv("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0:glibc.malloc.perturb=165")
    router = own_lab.router("r", "10.0.0.1", """
        router bgp 65000
         address-family ipv4 unicast
          redistribute kernel
        router bgp 65000 vrf red
         address-family ipv4 unicast
          import vrf default
        """, module=False, vrfs=["red"])
    router.ip(*(f"route add {network} via 10.0.0.2" for network in NETWORKS))
    wait_equal(lambda: imported(router), NETWORKS)
    return router


def imported(router):
    return list(router.json("show bgp vrf red ipv4 unicast").get("routes", {}))


def test_a_vrf_loses_the_routes_of_a_deleted_instance(own_lab, importing):
    importing.configure("no router bgp 65000")
    own_lab.settle()
    assert imported(importing) == []


def test_a_vrf_imports_from_an_instance_that_returns_with_another_as(own_lab, importing):
    configure_again(own_lab, importing, """
        router bgp 65001
         address-family ipv4 unicast
          network 198.51.100.0/24
        """)
    assert imported(importing) == ["198.51.100.0/24"]
