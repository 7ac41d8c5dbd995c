# SPDX-License-Identifier: GPL-2.0-or-later
"""RT Constraint in an eBGP EVPN fabric with real VXLAN devices: two leaves and a spine."""
import json
import re
from types import SimpleNamespace

import pytest

from lab.bgp.families import DEFAULT_MEMBERSHIP, EVPN, RTC, membership
from lab.paths import RELEASE
from lab.wait import wait_equal, wait_for

SPINE, VNIS = "10.0.0.1", (100, 200, 300)


def leaf_config(asn):
    return f"""
        router bgp {asn}
         no bgp default ipv4-unicast
         neighbor {SPINE} remote-as 65100
         address-family l2vpn evpn
          neighbor {SPINE} activate
          advertise-all-vni
         address-family ipv4 rt-constraint
          neighbor {SPINE} activate
        """


def add_vni(leaf, vni):
    leaf.ip(f"link add br{vni} up type bridge",
            f"link add vx{vni} up master br{vni} type vxlan id {vni} local {leaf.address}"
            " dstport 4789 nolearning")


@pytest.fixture(scope="module")
def net(lab):
    spine = lab.router("spine", SPINE, """
        router bgp 65100
         no bgp default ipv4-unicast
         neighbor leaf peer-group
         neighbor leaf remote-as external
         bgp listen range 10.0.0.0/16 peer-group leaf
         address-family l2vpn evpn
          neighbor leaf activate
         address-family ipv4 rt-constraint
          neighbor leaf activate
        """)
    far, near = (lab.router(name, f"10.0.0.{number}", leaf_config(65000 + number), vrfs=["red"])
                 for number, name in ((2, "far"), (3, "near")))
    for vni in VNIS:
        add_vni(far, vni)
    add_vni(near, 100)
    far.wait_established()
    near.wait_established()
    return SimpleNamespace(spine=spine, far=far, near=near,
                           watcher=lab.speaker("10.0.1.1", 65009, spine, [EVPN, RTC]))


def learned(leaf, kind="multicast"):
    """The extended communities of each route that the leaf holds from the other one."""
    table = leaf.json(f"show bgp l2vpn evpn route type {kind}")
    return sorted(path["extendedCommunity"]["string"].split()[0]
                  for routes in table.values() if isinstance(routes, dict)
                  for route in routes.values() if isinstance(route, dict)
                  for paths in route["paths"] for path in paths if path["peerId"] == SPINE)


def targets(*vnis):
    return [f"RT:65002:{vni}" for vni in vnis]


def flooded(leaf):
    """The VXLAN devices for which the kernel has a remote VTEP."""
    return sorted({entry["ifname"] for entry in json.loads(leaf.run("bridge", "-j", "fdb", "show"))
                   if "dst" in entry})


def wanted_by_near(net):
    shown = net.spine.json(f"show bgp ipv4 rt-constraint neighbor {net.near.address}")
    return sorted(each["membership"] for each in shown["memberships"] if each["asPath"] == "65003")


def configure(leaf, family, *lines):
    leaf.configure(f"router bgp {65000 + int(leaf.address.split('.')[3])}",
                   f"address-family {family}", *lines)


@pytest.fixture
def narrowed(net):
    for leaf in net.far, net.near:
        configure(leaf, "ipv4 rt-constraint", "evpn-auto as 65002 65003")
    yield
    for leaf in net.far, net.near:
        configure(leaf, "ipv4 rt-constraint", "no evpn-auto as 65002 65003")


def test_automatic_targets_ask_for_everything(net):
    wait_equal(lambda: learned(net.near), targets(*VNIS))
    wait_equal(lambda: (flooded(net.near), flooded(net.far)), (["vx100"], ["vx100"]))
    wait_equal(lambda: list(net.watcher.routes(RTC)), [DEFAULT_MEMBERSHIP])


def test_the_fabrics_ases_narrow_it_to_the_leafs_own_vnis(net, narrowed):
    wait_equal(lambda: learned(net.near), targets(100))
    wait_equal(lambda: set(net.watcher.routes(RTC)),
               {membership(origin, f"{asn}:{vni}") for asn in (65002, 65003)
                for origin, vnis in ((65002, VNIS), (65003, [100])) for vni in vnis})

    add_vni(net.near, 200)
    wait_equal(lambda: learned(net.near), targets(100, 200))
    wait_equal(lambda: (flooded(net.near), flooded(net.far)), (["vx100", "vx200"],) * 2)
    net.near.ip("link del vx200", "link del br200")
    wait_equal(lambda: learned(net.near), targets(100))


def test_a_four_octet_as_is_asked_for_in_both_forms(net, narrowed):
    configure(net.near, "ipv4 rt-constraint", "evpn-auto as 4200000002")
    wait_equal(lambda: {key for key in net.watcher.routes(RTC) if key[1:5].hex() == "0000fdeb"},
               {membership(65003, each) for each in ("59906:100", "4200000002:100")})
    configure(net.near, "ipv4 rt-constraint", "no evpn-auto")


def test_an_explicit_import_replaces_the_automatic_one(net):
    configure(net.near, "l2vpn evpn", "vni 100", "route-target import 65002:300")
    wait_equal(lambda: learned(net.near), targets(300))
    assert wanted_by_near(net) == ["65002:300"]
    configure(net.near, "l2vpn evpn", "no vni 100")
    wait_equal(lambda: learned(net.near), targets(*VNIS))


def test_rfc_8365_targets_are_followed(net, narrowed):
    for no, number in ("", 0x10000000 + 100), ("no ", 100):
        configure(net.near, "l2vpn evpn", f"{no}autort rfc8365-compatible")
        wait_equal(lambda: wanted_by_near(net), [f"65002:{number}", f"65003:{number}"])


def test_a_vrfs_imports_count_and_a_wildcard_asks_for_everything(net, narrowed):
    own = ["65002:100", "65003:100"]
    for line, expected in [("route-target import 65002:7", ["65002:7"]),
                           ("route-target import *:8", ["65002:7", "default"]),
                           ("no route-target import *:8", ["65002:7"]),
                           ("no route-target import 65002:7", [])]:
        net.near.configure("router bgp 65003 vrf red", "address-family l2vpn evpn", line)
        wait_equal(lambda: wanted_by_near(net), sorted(own + expected))


@pytest.fixture
def layer_3_vni(lab, net):
    net.near.configure("vrf red", "vni 5000", "exit-vrf", "router bgp 65003 vrf red")
    # zebra loses track of devices that change faster than it reads their namespaces.
    for vrf, command in (
            (None, f"link add vx5000 netns red type vxlan id 5000 local {net.near.address}"
                   " dstport 4789"),
            ("red", "link add br5000 up type bridge"), ("red", "link set vx5000 up master br5000")):
        lab.settle()
        net.near.ip(command, vrf=vrf)
    yield
    net.near.configure("vrf red", "no vni 5000", check=False)
    lab.settle()
    net.near.ip("link del vx5000", "link del br5000", vrf="red")


def test_a_layer_3_vni_asks_for_its_automatic_targets(lab, net, narrowed, layer_3_vni):
    own = ["65002:100", "65003:100"]
    wait_equal(lambda: wanted_by_near(net), sorted(own + ["65002:5000", "65003:5000"]))
    net.near.configure("vrf red", "no vni 5000")
    if RELEASE != "10.3":  # which alone does not go on with the device as a layer 2 VNI
        lab.settle()
        net.near.ip("link set vx5000 down", vrf="red")
    wait_equal(lambda: wanted_by_near(net), own)


@pytest.mark.parametrize("how", ["", "gateway-ip"])
def test_a_network_for_other_routers_is_not_exported(lab, net, layer_3_vni, how):
    def exported():
        return re.findall(r"\[5\]:\[0\]:\[24\]:\[([\d.]+)\]",
                          net.near.show("show bgp l2vpn evpn route type prefix"))
    wait_equal(lambda: "5000" in net.near.json("show bgp l2vpn evpn vni"), True)
    net.near.configure("route-map OTHERS permit 10", "set node-target 10.9.9.9", "exit",
                       "router bgp 65003 vrf red", "no bgp network import-check",
                       "address-family l2vpn evpn", f"advertise ipv4 unicast {how}",
                       "address-family ipv4 unicast", "network 20.0.1.0/24 route-map OTHERS",
                       "network 20.0.2.0/24")
    wait_for(exported)
    lab.settle()
    assert exported() == ["20.0.2.0"]
    net.near.configure("router bgp 65003 vrf red", "address-family l2vpn evpn",
                       "no advertise ipv4 unicast", "address-family ipv4 unicast",
                       "no network 20.0.1.0/24", "no network 20.0.2.0/24")


def attach_segment(leaf):
    """zebra wants a bond, which not every kernel has, unless the segment is configured first."""
    leaf.configure("interface host", "evpn mh es-id 00:02:00:00:00:00:07:00:00:01")
    leaf.ip("link add host up master br100 type veth peer name host-end", "link set host-end up")


def test_the_leaves_of_an_ethernet_segment_find_each_other(lab, net, narrowed):
    attach_segment(net.far)
    wait_equal(lambda: bytes.fromhex("60 0000fdea 0602 020000000007") in net.watcher.routes(RTC),
               True)
    lab.settle()
    assert not learned(net.near, "es")

    attach_segment(net.near)
    for leaf in net.far, net.near:
        wait_equal(lambda: len(learned(leaf, "es")), 1)
    net.near.ip("link del host")
    wait_equal(lambda: learned(net.near, "es"), [])
