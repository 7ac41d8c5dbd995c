# SPDX-License-Identifier: GPL-2.0-or-later
"""Memberships and VPN routes through several routers, with seeded churn against a model.

    top ---- left ==== right        "====": each is the other's client
     |                              left is top's client
    border (AS 65100, eBGP)         every router has two PEs of its own
"""
import random
from types import SimpleNamespace

import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import DEFAULT_MEMBERSHIP, IPV4_MVPN, RTC, VPNV4, VPNV6, membership

FAMILIES = [VPNV4, VPNV6, IPV4_MVPN, RTC]
ROUTERS = {  # address: AS, clients, other neighbors
    "10.0.0.1": (65000, ["10.0.0.2"], ["10.0.0.4"]),
    "10.0.0.2": (65000, ["10.0.0.3"], ["10.0.0.1"]),
    "10.0.0.3": (65000, ["10.0.0.2"], []),
    "10.0.0.4": (65100, [], ["10.0.0.1"]),
}
TARGETS = [f"{administrator}:{number}" for administrator in (65000, 70000, "192.0.2.1")
           for number in range(4)]


def config(asn, clients, others):
    lines = [f"router bgp {asn}", "no bgp default ipv4-unicast", "neighbor pe peer-group",
             "neighbor pe remote-as internal", "bgp listen range 10.0.1.0/24 peer-group pe"]
    lines += [f"neighbor {each} remote-as {ROUTERS[each][0]}" for each in clients + others]
    for family in FAMILIES:
        lines += [f"address-family {family.name}",
                  *(f"neighbor {each} activate" for each in ["pe", *clients, *others]),
                  *(f"neighbor {each} route-reflector-client" for each in ["pe", *clients])]
    return "\n".join(lines)


@pytest.fixture(scope="module")
def net(lab):
    routers = [lab.router(name, address, config(*ROUTERS[address]))
               for name, address in zip(["top", "left", "right", "border"], ROUTERS)]
    for router in routers:
        router.wait_established()
    pes = [lab.speaker(f"10.0.1.{number + 1}", ROUTERS[router.address][0], router, FAMILIES)
           for number, router in enumerate(routers * 2)]
    return SimpleNamespace(routers=routers, pes=pes)


def memberships_held(net):
    return [len(router.json("show bgp ipv4 rt-constraint")["memberships"]) > 0
            for router in net.routers]


def test_a_membership_settles_everywhere_and_leaves_no_trace(lab, net):
    for pe in net.pes[:4]:
        pe.announce(RTC, membership(pe.asn, "65000:1"))
        lab.settle()
        assert all(memberships_held(net)) and all(each.routes(RTC) for each in net.pes)
        pe.withdraw(RTC, membership(pe.asn, "65000:1"))
        lab.settle()
        assert not any(memberships_held(net)) and not any(each.routes(RTC) for each in net.pes)


def test_routers_on_the_way_hold_only_the_routes_that_pass_through(lab, net):
    key = "65000:1", "172.16.0.0/24"
    net.pes[2].announce(VPNV4, key, extended=[route_target("65000:1")])
    for index, expected in [(6, [0, 0, 1, 0]), (1, [0, 1, 1, 0]), (3, [1, 1, 1, 1])]:
        pe = net.pes[index]
        pe.announce(RTC, membership(pe.asn, "65000:1"))
        lab.settle()
        assert [each for each in net.pes if each.routes(VPNV4)] == [pe]
        assert [len(router.json("show bgp ipv4 vpn").get("routes", {})
                    .get("routeDistinguishers", {}).get("65000:1", {}))
                for router in net.routers] == expected
        pe.withdraw(RTC, membership(pe.asn, "65000:1"))
    net.pes[2].withdraw(VPNV4, key)


def covers(key, target):
    """RFC 4684 §4, on strings of bits."""
    def bits(data):
        return "".join(f"{octet:08b}" for octet in data)
    return bits(route_target(target)).startswith(bits(key[1:])[32:key[0]])


class Model:
    """What each PE has announced, and so what each must hold."""

    def __init__(self, pes, seed):
        self.pes, self.random = pes, random.Random(seed)
        self.wanted = {pe: set() for pe in pes}
        self.offered = {pe: {} for pe in pes}

    def some_route(self, pe):
        index, number = self.pes.index(pe), self.random.randrange(8)
        return self.random.choice([
            (VPNV4, (f"65000:{index}", f"172.16.{number}.0/24")),
            (VPNV6, (f"65000:{index}", f"2001:db8:{number + 1}::/48")),
            (IPV4_MVPN, b"\x01\x0c" + bytes(10) + bytes([index, number]))])

    def step(self):
        pe, dice = self.random.choice(self.pes), self.random.random()
        if dice < 0.02:
            pe.connect()
            self.wanted[pe], self.offered[pe] = set(), {}
        elif dice < 0.25:
            length = self.random.choice([96] * 12 + [95, 94, 64, 40, 0])
            key = membership(pe.asn, self.random.choice(TARGETS), length) if length \
                else DEFAULT_MEMBERSHIP
            pe.announce(RTC, key)
            self.wanted[pe].add(key)
        elif dice < 0.5 and self.wanted[pe]:
            key = self.random.choice(sorted(self.wanted[pe]))
            pe.withdraw(RTC, key)
            self.wanted[pe].remove(key)
        elif dice < 0.88:
            route = self.some_route(pe)
            targets = self.offered[pe][route] = self.random.sample(TARGETS,
                                                                   self.random.randrange(3))
            pe.announce(*route, extended=[*map(route_target, targets)])
        else:
            route = self.some_route(pe)
            pe.withdraw(*route)
            self.offered[pe].pop(route, None)

    def expected(self, pe):
        return {route: sorted(targets) for source in self.pes if source != pe
                for route, targets in self.offered[source].items()
                if any(covers(key, target) for key in self.wanted[pe] for target in targets)
                or not targets and route[0] == IPV4_MVPN}


def test_after_churn_each_pe_holds_what_the_model_says(lab, net):
    model, total = Model(net.pes, seed=4684), 0
    for round_number in range(15):
        for _ in range(80):
            model.step()
        if round_number % 5 == 3:
            router = net.routers[round_number % 3]
            neighbor = ROUTERS[router.address][1][0]
            router.show(f"clear bgp {neighbor}")
            lab.settle()
            router.wait_established(neighbor)
            for each in net.routers:
                each.wait_established()
        lab.settle()
        for pe in net.pes:
            # bgpd reflects a route to its sender too, who knows it by the ORIGINATOR_ID.
            actual = {(family, key): sorted(route.route_targets) for family in FAMILIES[:3]
                      for key, route in pe.routes(family).items()
                      if route.originator != pe.identifier}
            assert actual == model.expected(pe), f"{pe} in round {round_number}"
            assert set(pe.routes(RTC)) == set().union(*model.wanted.values())
            total += len(actual)
    assert total > 1000
