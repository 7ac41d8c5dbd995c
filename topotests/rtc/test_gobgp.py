# SPDX-License-Identifier: GPL-2.0-or-later
"""RT Constraint with GoBGP, as the PEs and as the reflector."""
import pytest

from lab.gobgp import NEW, OLD, GoBgp
from lab.wait import wait_equal

FAMILIES = ["l3vpn-ipv4-unicast", "rtc"]
RED, BLUE = "172.16.1.0/24", "172.16.2.0/24"
pytestmark = pytest.mark.parametrize("programs", [OLD, NEW], ids=["3.10", "4"])


def gobgp_pe(lab, number, programs):
    return GoBgp(lab, f"pe{number}", f"10.0.0.{number}", 65000, {"10.0.0.1": 65000}, FAMILIES,
                 programs=programs)


def offer_two_vpns(pe):
    for number, prefix in enumerate([RED, BLUE], 1):
        pe.run(f"vrf add own{number} rd 65000:10{number} rt import 65000:99 export 65000:{number}")
        pe.run(f"vrf own{number} rib add {prefix}")


def received(pe):
    return sorted(key.split(":")[-1] for key in pe.json("neighbor 10.0.0.1 adj-in -a vpnv4"))


def vpn_table(router):
    found = router.json("show bgp ipv4 vpn").get("routes", {}).get("routeDistinguishers", {})
    return sorted(prefix for routes in found.values() for prefix in routes)


def test_gobgp_pes_behind_our_reflector(own_lab, programs):
    reflector = own_lab.router("rr", "10.0.0.1", """
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor pe peer-group
         neighbor pe remote-as internal
         neighbor pe timers connect 1
         neighbor 10.0.0.2 peer-group pe
         neighbor 10.0.0.3 peer-group pe
         address-family ipv4 vpn
          neighbor pe activate
          neighbor pe route-reflector-client
         address-family ipv4 rt-constraint
          neighbor pe activate
          neighbor pe route-reflector-client
        """)
    source, sink = gobgp_pe(own_lab, 2, programs), gobgp_pe(own_lab, 3, programs)
    offer_two_vpns(source)
    reflector.wait_established()

    for command, expected in [("add red rd 65000:1 rt import 65000:1", [RED]),
                              ("add blue rd 65000:2 rt import 65000:2", [RED, BLUE]),
                              ("del red", [BLUE])]:
        sink.run(f"vrf {command}")
        wait_equal(lambda: received(sink), expected)
        wait_equal(lambda: vpn_table(reflector), expected)
    assert {each["connectionsEstablished"]
            for each in reflector.json("show bgp neighbors").values()} == {1}


def test_our_pe_behind_a_gobgp_reflector(own_lab, programs):
    clients = ["10.0.0.2", "10.0.0.3"]
    GoBgp(own_lab, "rr", "10.0.0.1", 65000, dict.fromkeys(clients, 65000), FAMILIES, clients,
          programs)
    other = gobgp_pe(own_lab, 2, programs)
    offer_two_vpns(other)
    pe = own_lab.router("pe", "10.0.0.3", """
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor 10.0.0.1 remote-as 65000
         address-family ipv4 vpn
          neighbor 10.0.0.1 activate
         address-family ipv4 rt-constraint
          neighbor 10.0.0.1 activate
        router bgp 65000 vrf red
         address-family ipv4 unicast
          network 172.16.3.0/24
          rd vpn export 65000:3
          label vpn export 100
          rt vpn export 65000:3
          import vpn
          export vpn
        """, vrfs=["red"])
    own = "172.16.3.0/24"
    pe.wait_established()

    for targets, expected in [("65000:1", [RED]), ("65000:1 65000:2", [RED, BLUE]),
                              ("65000:2", [BLUE])]:
        pe.configure("router bgp 65000 vrf red", "address-family ipv4 unicast",
                     f"rt vpn import {targets}")
        wait_equal(lambda: vpn_table(pe), [*expected, own], timeout=60)
        wait_equal(lambda: sorted(pe.json("show bgp vrf red ipv4 unicast")["routes"]),
                   [*expected, own])

    assert not pe.json("show bgp ipv4 vpn summary")["peers"]["10.0.0.1"]["pfxSnt"]
    other.run("vrf add green rd 65000:9 rt import 65000:3")
    wait_equal(lambda: own in received(other), True)
    assert pe.json("show bgp neighbors")["10.0.0.1"]["connectionsEstablished"] == 1
