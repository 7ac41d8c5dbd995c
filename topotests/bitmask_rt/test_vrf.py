# SPDX-License-Identifier: GPL-2.0-or-later
"""Import and export by bitmask targets, on one PE with scripted neighbors."""
import random
from types import SimpleNamespace

import pytest

from lab.bgp.communities import route_target
from lab.bgp.containers import BITMASK, FLAG_T, bitmask_body, bitmask_target, container
from lab.bgp.families import (BITMASK_CONSTRAINT, IPV4, IPV4_LABELED, IPV6, IPV6_LABELED, RTC,
                              VPNV4, VPNV6, bitmask_membership)
from lab.wait import wait_equal

RD = "65000:9"
REMOTE = {IPV4: "192.0.2.0/24", IPV6: "2001:db8:9::/48"}
LOCAL = {IPV4: "198.51.100.0/24", IPV6: "2001:db8:1::/48"}
VPN = {IPV4: VPNV4, IPV6: VPNV6}
OTHER = container(0x7003, b"other", FLAG_T)

both_families = pytest.mark.parametrize("family", [IPV4, IPV6], ids=["ipv4", "ipv6"])


def vrf_config(name, number):
    return f"""
        router bgp 65000 vrf {name}
         neighbor 10.0.{number}.2 remote-as 6500{number}
        """ + "".join(f"""
         address-family {family.name}
          neighbor 10.0.{number}.2 activate
          rd vpn export 65000:{number}
          import vpn
          export vpn
        """ for family in VPN)


@pytest.fixture(scope="module")
def net(lab):
    vrfs = {"red": "10.0.1.1", "blue": "10.0.2.1"}
    pe = lab.router("pe", "10.0.0.1", """
        router bgp 65000
         neighbor 10.0.0.8 remote-as 65000
         neighbor 10.0.0.9 remote-as 65000
         address-family ipv4 rt-constraint
          neighbor 10.0.0.8 activate
         address-family ipv4 bitmask-constraint
          neighbor 10.0.0.8 activate
         address-family ipv4 unicast
          no neighbor 10.0.0.9 activate
         address-family ipv4 labeled-unicast
          neighbor 10.0.0.9 activate
         address-family ipv6 labeled-unicast
          neighbor 10.0.0.9 activate
         address-family ipv4 vpn
          neighbor 10.0.0.9 activate
         address-family ipv6 vpn
          neighbor 10.0.0.9 activate
        """ + vrf_config("red", 1) + vrf_config("blue", 2), vrfs=vrfs)
    core = lab.speaker("10.0.0.9", 65000, pe, [VPNV4, VPNV6, IPV4_LABELED, IPV6_LABELED])
    # A copy is valid only with a labeled path to its next hop. Implicit null needs no MPLS kernel.
    core.announce(IPV4_LABELED, "10.255.0.9/32", label=3)
    core.announce(IPV6_LABELED, "fd01::9/128", label=3)
    core.next_hops = "10.255.0.9", "fd01::9"
    return SimpleNamespace(pe=pe, core=core,
                           red=lab.speaker("10.0.1.2", 65001, "10.0.1.1", [IPV4, IPV6]),
                           blue=lab.speaker("10.0.2.2", 65002, "10.0.2.1", [IPV4, IPV6]))


@pytest.fixture
def vrf(lab, net):
    """Types lines into a VRF's family. When the test ends, its targets and routes go."""
    used = set()

    def configure(name, family, *lines, check=True):
        used.add((name, family))
        reply = net.pe.configure(f"router bgp 65000 vrf {name}", f"address-family {family.name}",
                                 *lines, check=check)
        lab.settle()
        return reply
    yield configure
    for name, family in list(used):
        net.core.withdraw(VPN[family], (RD, REMOTE[family]), (RD, LOCAL[family]))
        net.red.withdraw(family, LOCAL[family])
        configure(name, family, "no bitmask-rt vpn both", "no rt vpn both 65000:1",
                  "no route-map vpn import gold", "no route-map vpn export marking", "import vpn")
    lab.forget()


def from_core(lab, net, family, *targets, prefixes=REMOTE, **attributes):
    attributes.setdefault("containers", b"".join(map(bitmask_target, targets)) or None)
    net.core.announce(VPN[family], (RD, prefixes[family]), label=3, **attributes)
    lab.settle()


def copies(net, name, family, prefix):
    return len(net.pe.json(f"show bgp vrf {name} {family.name} {prefix}").get("paths", []))


@both_families
def test_a_copy_follows_the_routes_mask(lab, net, vrf, family):
    vrf("red", family, "bitmask-rt vpn import 65000:100:0x03")
    vrf("blue", family, "bitmask-rt vpn import 65000:100:0x06")
    for mask, red, blue in [("0x01", 1, 0), ("0x02", 1, 1), ("0x04", 0, 1), ("0x08", 0, 0),
                            ("0x07", 1, 1), (None, 0, 0), ("0x01", 1, 0)]:
        from_core(lab, net, family, *([f"65000:100:{mask}"] if mask else []))
        assert (len(net.red.routes(family)), len(net.blue.routes(family))) == (red, blue), mask
    net.core.withdraw(VPN[family], (RD, REMOTE[family]))
    lab.settle()
    assert not net.red.routes(family) and not copies(net, "red", family, REMOTE[family])


@both_families
def test_one_bit_of_the_vrfs_mask_moves_only_its_routes(lab, net, vrf, family):
    from_core(lab, net, family, "65000:100:0x01")
    from_core(lab, net, family, "65000:100:0x02", prefixes=LOCAL)
    vrf("red", family, "bitmask-rt vpn import 65000:100:0x01")
    assert net.red.changes() == [("+", REMOTE[family])]
    vrf("red", family, "bitmask-rt vpn import 65000:100:0x03")
    assert net.red.changes() == [("+", LOCAL[family])]
    vrf("red", family, "bitmask-rt vpn import 65000:100:0x02")
    assert net.red.changes() == [("-", REMOTE[family])]
    vrf("red", family, "no import vpn")
    assert net.red.changes() == [("-", LOCAL[family])]


def test_what_matches(lab, net, vrf):
    vrf("red", IPV4, "bitmask-rt vpn import 65000:100:0x0001 192.0.2.1:7:0x80 [fd00::1]:7:0x80")
    for targets, matches in [
            (["65000:100:0xff"], False), (["65000:100:0xff01ff"], True),
            (["65000:100:0x0000"], False), (["65000:101:0xffff"], False),
            (["65001:100:0xffff"], False), (["3221225985:7:0x80"], False),
            (["192.0.2.1:7:0x" + "ff" * 255], True), (["1:1:0x01", "[fd00::1]:7:0xc0"], True)]:
        from_core(lab, net, IPV4, *targets)
        assert bool(net.red.routes()) == matches, targets
    from_core(lab, net, IPV4, containers=container(
        BITMASK, bytes.fromhex("09 04 0000fde8 00000064 02 ffff"), FLAG_T))
    assert not net.red.routes()


def test_either_kind_of_target_imports_and_there_is_one_copy(lab, net, vrf):
    vrf("red", IPV4, "rt vpn import 65000:1", "bitmask-rt vpn import 65000:100:0x01")
    ordinary = [route_target("65000:1")]
    for targets, extended, count in [
            (["65000:100:0x01"], ordinary, 1), (["65000:100:0x02"], ordinary, 1),
            (["65000:100:0x02"], [], 0), (["65000:100:0x01"], [route_target("65000:2")], 1),
            ([], [route_target("65000:2")], 0), (["65000:100:0x01"], ordinary, 1)]:
        from_core(lab, net, IPV4, *targets, extended=extended)
        assert copies(net, "red", IPV4, REMOTE[IPV4]) == count, (targets, extended)
    net.red.take()
    vrf("red", IPV4, "no rt vpn import 65000:1")
    assert net.red.changes() == [] and net.red.routes()


@both_families
def test_export_attaches_the_targets_once(lab, net, vrf, family):
    key = ("65000:1", LOCAL[family])
    net.red.announce(family, LOCAL[family], containers=OTHER)
    for mask in "0x01", "0x0200", "0x01":
        vrf("red", family, f"bitmask-rt vpn export 65000:100:{mask}")
        route = net.core.routes(VPN[family])[key]
        assert (route.containers, route.extended) == (
            OTHER + bitmask_target(f"65000:100:{mask}"), [])
    vrf("red", family, "rt vpn export 65000:1")
    route = net.core.routes(VPN[family])[key]
    assert (route.containers, route.route_targets) == (
        OTHER + bitmask_target("65000:100:0x01"), ["65000:1"])
    vrf("red", family, "no bitmask-rt vpn export 65000:100:0x01")
    assert net.core.routes(VPN[family])[key].containers == OTHER
    vrf("red", family, "no rt vpn export 65000:1")
    assert not net.core.routes(VPN[family])


@both_families
def test_two_vrfs_on_one_router_and_no_target_reaches_a_ce(lab, net, vrf, family):
    net.red.announce(family, LOCAL[family], containers=OTHER)
    vrf("red", family, "bitmask-rt vpn both 65000:100:0x01")
    vrf("blue", family, "bitmask-rt vpn both 65000:100:0x03")
    assert net.blue.routes(family)[LOCAL[family]].containers == OTHER
    assert copies(net, "red", family, LOCAL[family]) == 1
    assert list(net.core.routes(VPN[family])) == [("65000:1", LOCAL[family])]
    vrf("red", family, "bitmask-rt vpn export 65000:100:0x04")
    assert not net.blue.routes(family)
    vrf("red", family, "bitmask-rt vpn export 65000:100:0x02")
    assert net.blue.routes(family)
    net.red.withdraw(family, LOCAL[family])
    lab.settle()
    assert not net.blue.routes(family) and not net.core.routes(VPN[family])


def test_route_maps_mark_exports_and_filter_imports(lab, net, vrf):
    net.pe.configure("""
        bgp community-list standard gold permit 65001:1
        route-map marking permit 10
         match community gold
         set bitmask-rt 65000:100:0x03
        route-map marking permit 20
         set bitmask-rt 65000:100:0x01
        route-map gold permit 10
         match bitmask-rt 65000:100:0x02
        """)
    vrf("red", IPV4, "route-map vpn export marking")
    vrf("blue", IPV4, "bitmask-rt vpn import 65000:100:0xff", "route-map vpn import gold")
    for communities, mask in ([], "0x01"), (["65001:1"], "0x03"), ([], "0x01"):
        net.red.announce(IPV4, LOCAL[IPV4], communities=communities)
        lab.settle()
        route = net.core.routes(VPNV4)["65000:1", LOCAL[IPV4]]
        assert route.containers == bitmask_target(f"65000:100:{mask}")
        assert bool(net.blue.routes()) == bool(communities)


def test_a_pe_that_retains_only_what_it_imports(lab, net, vrf):
    vrf("red", IPV4, "bitmask-rt vpn import 65000:100:0x01")
    net.pe.configure("router bgp 65000", "address-family ipv4 vpn",
                     "no bgp retain route-target all")
    from_core(lab, net, IPV4, "65000:100:0x01")
    from_core(lab, net, IPV4, "65000:100:0x02", prefixes=LOCAL)

    def held():
        return list(net.pe.json("show bgp ipv4 vpn")["routes"]["routeDistinguishers"][RD])
    assert held() == list(net.red.routes()) == [REMOTE[IPV4]]

    net.core.refreshes.clear()
    vrf("red", IPV4, "bitmask-rt vpn import 65000:100:0x02")
    assert (VPNV4, 0) in net.core.refreshes
    from_core(lab, net, IPV4, "65000:100:0x01")
    from_core(lab, net, IPV4, "65000:100:0x02", prefixes=LOCAL)
    assert held() == list(net.red.routes()) == [LOCAL[IPV4]]
    net.pe.configure("router bgp 65000", "address-family ipv4 vpn", "bgp retain route-target all")


def test_a_new_mask_is_asked_for_before_the_old_one_is_given_up(lab, net, vrf):
    """Or the reflector would withdraw the routes that both masks meet, for a moment."""
    reflector = lab.speaker("10.0.0.8", 65000, net.pe, [RTC, BITMASK_CONSTRAINT])
    masks = ["65000:100:0x03", "65000:100:0x06", "65000:100:0x02", "65000:100:0x0001"]
    keys = [bitmask_membership(65000, bitmask_body(mask)) for mask in masks]
    for step, mask in enumerate(masks):
        vrf("red", IPV4, f"bitmask-rt vpn import {mask}")
        assert reflector.changes() == [("+", keys[step])] + [("-", keys[step - 1])] * (step > 0)
    reflector.close()


def test_any_order_of_changes_ends_as_a_model_says(lab, net, vrf):
    chance = random.Random(1)
    prefixes = [f"203.0.{number}.0/24" for number in range(8)]
    # Each is a mask and a route target's number, of which 0 is none.
    routes, imports, export = {}, {"red": (0, 0), "blue": (0, 0)}, 0

    def meet(route, wanted):
        return route[0] & wanted[0] or 0 != route[1] == wanted[1]

    net.red.announce(IPV4, LOCAL[IPV4])
    for name in imports:
        vrf(name, IPV4)
    for _ in range(15):
        for prefix in chance.choices(prefixes, k=12):
            mask, number = routes[prefix] = chance.randrange(8), chance.randrange(3)
            if chance.random() < 0.3:
                net.core.withdraw(VPNV4, (RD, prefix))
            net.core.announce(VPNV4, (RD, prefix), label=3,
                              extended=[route_target(f"65000:{number}")] if number else [],
                              containers=bitmask_target(f"1:1:0x0{mask}") if mask else None)
        name = chance.choice(list(imports))
        mask, number = imports[name] = chance.randrange(8), chance.randrange(3)
        changes = [f"bitmask-rt vpn import 1:1:0x0{mask}" if mask else "no bitmask-rt vpn import",
                   f"rt vpn import 65000:{number}" if number else "no rt vpn import 65000:1"]
        if name == "red":
            export = chance.randrange(8)
            changes.append(f"bitmask-rt vpn export 1:1:0x0{export}")
        vrf(name, IPV4, *chance.sample(changes, len(changes)))

        for name, offered in ("red", routes), ("blue", {**routes, LOCAL[IPV4]: (export, 0)}):
            held = set(getattr(net, name).routes()) - ({LOCAL[IPV4]} if name == "red" else set())
            assert held == {prefix for prefix in offered if meet(offered[prefix], imports[name])}
    net.core.withdraw(VPNV4, *((RD, prefix) for prefix in prefixes))


def lines(net):
    return [line.strip() for line in net.pe.running_config().splitlines()
            if "bitmask-rt vpn" in line]


def test_the_configuration_reads_back(net, vrf):
    vrf("red", IPV4, "bitmask-rt vpn both 65000:100:0x0F 65000:100:0x000f")
    assert lines(net) == ["bitmask-rt vpn both 65000:100:0x0f 65000:100:0x000f"]
    vrf("red", IPV4, "no bitmask-rt vpn export 65000:100:0x0f")
    wanted = ["bitmask-rt vpn import 65000:100:0x0f 65000:100:0x000f",
              "bitmask-rt vpn export 65000:100:0x000f"]
    assert lines(net) == wanted
    assert "whole octets" in vrf("red", IPV4, "bitmask-rt vpn both 1:1:0x01 1:1:0x1", check=False)
    assert lines(net) == wanted
    net.pe.reload(net.pe.running_config().replace(f"  {wanted[0]}\n", ""))
    assert lines(net) == wanted[1:]


def test_deleting_a_vrfs_instance_takes_its_targets_and_routes(lab, net, vrf):
    net.red.announce(IPV4, LOCAL[IPV4])
    from_core(lab, net, IPV4, "65000:100:0x01")
    vrf("red", IPV4, "bitmask-rt vpn both 65000:100:0x01")
    vrf("blue", IPV4, "bitmask-rt vpn import 65000:100:0x01")
    assert len(net.blue.routes()) == 2
    net.pe.configure("no router bgp 65000 vrf red")
    wait_equal(lambda: (list(net.blue.routes()), net.core.routes(VPNV4)), ([REMOTE[IPV4]], {}))

    net.pe.configure(vrf_config("red", 1))
    net.red.close()
    net.red.connect()
    assert lines(net) == ["bitmask-rt vpn import 65000:100:0x01"]
    assert not copies(net, "red", IPV4, REMOTE[IPV4])
