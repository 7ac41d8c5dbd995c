# SPDX-License-Identifier: GPL-2.0-or-later
"""In random networks of real routers, each VRF and VNI holds the same routes with the family.

The sessions form a tree, so that each route has one way to go. LAB_SEEDS=FIRST-LAST runs others.
"""
import os
import random
from dataclasses import dataclass, field

import pytest

from lab.wait import wait_equal

FIRST, LAST = map(int, os.environ.get("LAB_SEEDS", "1-8").split("-"))
CONFEDERATION, MEMBERS = 500, [64701, 64702]
ASES = [65001, 65001, 65002, 4200000001, 64701]
TARGETS = ["65001:1", "65001:2", "4200000001:1", "10.9.9.9:1"]
SITES = 5


@dataclass
class Site:
    number: int
    asn: int
    in_confederation: bool
    lines: list[str] = field(default_factory=list)
    family_lines: list[str] = field(default_factory=list)
    membership_lines: list[str] = field(default_factory=list)

    @property
    def address(self):
        return f"10.0.0.{self.number}"

    @property
    def outer_as(self):
        return CONFEDERATION if self.in_confederation else self.asn


def grow(dice):
    sites = []
    for number in range(1, SITES + 1):
        parent = dice.choice(sites) if sites else None
        kind = dice.choices(["same", "member", "other"], [3, 2, 6])[0] if parent else "other"
        if kind == "same":
            site = Site(number, parent.asn, parent.in_confederation)
        elif kind == "member":
            site = Site(number, dice.choice(MEMBERS), True)
        else:
            site = Site(number, dice.choice(ASES), False)
        if kind != "same" and parent and site.asn in MEMBERS and parent.asn in MEMBERS:
            site.in_confederation = parent.in_confederation
        sites.append(site)
        if parent:
            connect(dice, parent, site)
    return sites


def connect(dice, one, other):
    inside = one.in_confederation and other.in_confederation
    external = not inside and one.outer_as != other.outer_as
    converted = dice.random() < 0.9
    for here, there in (one, other), (other, one):
        shown, name = here.asn if inside else here.outer_as, f"neighbor {there.address}"
        if external and not here.in_confederation and dice.random() < 0.2:
            shown = 64800 + here.number
            here.lines += [f"{name} local-as {shown} " + dice.choice(
                ["", "no-prepend", "no-prepend replace-as"])]
        there.lines.insert(0, f"neighbor {here.address} remote-as {shown}")
        if inside and here.asn != there.asn:
            here.lines.insert(0, f"bgp confederation peers {there.asn}")

        settings = {"allowas-in 2": 0.3, "allowas-in origin": 0.05, "route-map REWRITE in": 0.07,
                    "route-map REWRITE out": 0.07}
        if external:
            settings.update({"as-override": 0.3, "remove-private-AS all": 0.1})
        here.family_lines += [f"{name} {each}" for each in (
            "activate", *(line for line, odds in settings.items() if dice.random() < odds))]
        here.membership_lines += [f"{name} activate"] * converted
        if not external and here.asn == there.asn and (here is one or dice.random() < 0.3):
            here.family_lines.append(f"{name} route-reflector-client")
            here.membership_lines += [f"{name} route-reflector-client"] * converted


def configuration(dice, site):
    family = "\n".join(site.family_lines)
    vni_imports = dice.choice([[], ["0:100"], ["65001:100", "4200000001:100"], ["65002:100"]])
    l3_import = dice.choice(["*:500", "0:500", "65001:500", "auto"])
    return "\n".join([
        f"bgp extcommunity-list standard OLD permit rt {TARGETS[0]}",
        "route-map REWRITE permit 10", "match extcommunity OLD",
        "set extended-comm-list OLD delete", f"set extcommunity rt {TARGETS[1]}",
        "route-map REWRITE permit 20", "exit",
        "vrf red", "vni 500", "exit-vrf",
        f"router bgp {site.asn}", "no bgp default ipv4-unicast", "no bgp suppress-duplicates",
        f"bgp confederation identifier {CONFEDERATION}" * site.in_confederation,
        *sorted(site.lines,
                key=lambda line: ("confederation" not in line, "remote-as" not in line)),
        "address-family ipv4 vpn", family, "exit-address-family",
        "address-family l2vpn evpn",
        *(line for line in site.family_lines  # bgpd has these two in the VPN family alone
          if "remove-private" not in line and "as-override" not in line),
        "advertise-all-vni", "vni 100", *(f"route-target import {each}" for each in vni_imports),
        *[f"route-target export {each}" for each in dice.choice([[], ["4200000001:100"]])],
        "exit-vni", "exit-address-family", "exit",
        f"router bgp {site.asn} vrf blue", "address-family ipv4 unicast",
        f"network 20.{site.number}.0.0/24", f"rd vpn export {site.number}:1",
        "label vpn export 100", f"rt vpn export {dice.choice(TARGETS)}",
        f"rt vpn import {' '.join(dice.sample(TARGETS, 2))}", "import vpn", "export vpn",
        "exit-address-family", "exit",
        f"router bgp {site.asn} vrf green", "address-family ipv4 unicast", "import vrf blue",
        "exit-address-family", "exit",
        f"router bgp {site.asn} vrf red", "address-family ipv4 unicast",
        f"network 30.{site.number}.0.0/24", "exit-address-family", "address-family l2vpn evpn",
        "advertise ipv4 unicast", f"route-target import {l3_import}", "exit-address-family",
        "exit"])


def add_devices(lab, routers):
    """zebra loses track of devices that change faster than it reads their namespaces."""
    for vrf, command in [
            (None, "link add br100 up type bridge\n"
                   "link add vx100 up master br100 type vxlan id 100 local {} dstport 4789\n"
                   "link add vx500 netns red type vxlan id 500 local {} dstport 4789"),
            ("red", "link add br500 up type bridge"), ("red", "link set vx500 up master br500")]:
        settle_sessions(lab, routers)
        for router in routers:
            router.ip(command.replace("{}", router.address), vrf=vrf)


def imported(router):
    found = {vrf: sorted(router.json(f"show bgp vrf {vrf} ipv4 unicast").get("routes", {}))
             for vrf in ("blue", "green", "red")}
    found["vni"] = sorted(key for key in router.json("show bgp l2vpn evpn route vni 100")
                          if key.startswith("["))
    return found


def settle_sessions(lab, routers):
    for router in routers:
        router.wait_established()
    lab.settle()


@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_each_vrf_and_vni_holds_the_same_routes(own_lab, seed):
    dice = random.Random(seed)
    sites, routers = grow(dice), []
    for site in sites:
        routers.append(own_lab.router(f"r{site.number}", site.address, configuration(dice, site),
                                      vrfs=["blue", "green", "red"]))
    add_devices(own_lab, routers)
    settle_sessions(own_lab, routers)
    without = list(map(imported, routers))
    assert any(len(each["vni"]) > 1 or len(each["blue"]) > 1 for each in without)

    for site, router in zip(sites, routers):
        router.configure(f"router bgp {site.asn}", "address-family ipv4 rt-constraint",
                         *site.membership_lines)
    settle_sessions(own_lab, routers)
    wait_equal(lambda: [sum(each["families"]["ipv4RtConstraint"]["endOfRibReceived"] for each in
                            router.json("show bgp ext summary")["neighbors"].values())
                        for router in routers],
               [sum("activate" in line for line in site.membership_lines) for site in sites])
    settle_sessions(own_lab, routers)
    wait_equal(lambda: list(map(imported, routers)), without, 15)
