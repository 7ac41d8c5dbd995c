# SPDX-License-Identifier: GPL-2.0-or-later
"""All features at once, changed at random: the peers hold what they get after a fresh start."""
import random
from collections import Counter

import pytest

from lab.bgp.attributes import NEXT_HOP
from lab.bgp.communities import node_target, route_target
from lab.bgp.containers import as_list, bitmask_body, bitmask_target, container
from lab.bgp.families import (BITMASK_CONSTRAINT, DEFAULT_MEMBERSHIP, IPV4, IPV6, MDT, RPD, RTC,
                              VPNV4, bitmask_membership, membership)
from lab.bgp.rpd import ANY_PEER, policy

ROUNDS, STEPS = 3, 400
HUB = "10.0.0.1"
CLIENTS, INTERNAL = [f"10.0.1.{n}" for n in range(1, 6)], ["10.0.2.1"]
EXTERNAL = [f"10.0.3.{n}" for n in range(1, 5)]
PEERS, ADD_PATH = CLIENTS + INTERNAL + EXTERNAL, CLIENTS[-1]
SOURCES = [*CLIENTS[:2], INTERNAL[0], EXTERNAL[0]]
KEYS = {IPV4: ["0.0.0.0/0", *(f"20.{n % 2}.{n}.0/24" for n in range(8))],
        IPV6: [f"2001:db8:{n}::/48" for n in range(1, 4)],
        VPNV4: [("65000:1", f"30.0.{n}.0/24") for n in range(8)],
        MDT: [b"\x80" + bytes(15) + bytes([n]) for n in range(4)]}
FAMILIES = [*KEYS, RPD, RTC, BITMASK_CONSTRAINT]
RANGES = ["0.0.0.0/0 le 32", "0.0.0.0/0", "20.0.0.0/16 le 24", "20.1.1.0/24", "2001:db8::/32 le 48"]
MEMBERSHIPS = [(RTC, DEFAULT_MEMBERSHIP), (RTC, membership(65000, "65000:2", 95)),
               *((RTC, membership(65000, f"65000:{n}")) for n in range(4)),
               *((BITMASK_CONSTRAINT, bitmask_membership(65000, bitmask_body(f"1:1:0x0{n}")))
                 for n in (1, 2, 6))]
# Each is switched on and off, with a neighbor for "{}".
SWITCHES = [
    ("", "bgp node-target reflect targeted"), ("", "bgp route-reflector allow-outbound-policy"),
    *(("", f"neighbor {{}} {each}")
      for each in ("node-target transit", "node-target strip", "rpd exempt", "inside-domain")),
    *(("rpd", each) for each in ("suspend", "restrict prefix-list some", "neighbor {} send-only",
                                 "restrict prepend local-as")),
    *((family.name, f"neighbor {{}} {each}") for family in KEYS
      for each in ("rt-constraint", "rt-constraint no-rt send")),
    *((IPV4.name, f"neighbor {{}} {each}")
      for each in ("default-originate", "route-map mark out", "next-hop-self force")),
]


def configuration():
    lines = ["ip prefix-list some permit 20.0.0.0/16 le 24", "route-map mark permit 10",
             "set metric 7", "set bitmask-rt 1:1:0x08", "router bgp 65000"]
    lines += [f"neighbor {each} remote-as {65001 if each in EXTERNAL else 65000}" for each in PEERS]
    for family in FAMILIES:
        lines += [f"address-family {family.name}",
                  *(f"neighbor {each} activate" for each in PEERS
                    if family != RPD or each not in EXTERNAL),
                  *(f"neighbor {each} route-reflector-client" for each in CLIENTS)]
        if family in (IPV4, VPNV4):
            lines.append(f"neighbor {ADD_PATH} addpath-tx-all-paths")
    return "\n".join(lines)


def random_targets(rng):
    return [node_target(each, rng.random() < 0.8)
            for each in rng.sample([HUB, *PEERS], rng.choice([0, 0, 0, 1, 2]))]


def random_route(rng, source):
    """No two sources tie, since bgpd would then prefer the older path."""
    containers = rng.choice([None, None, container(0x7000, b"inside"),
                             bitmask_target(f"1:1:0x0{rng.randrange(8)}")])
    return dict(
        as_path=f"{'65001 ' if source in EXTERNAL else ''}{rng.randrange(100, 103)}",
        med=rng.choice([None, 0, 5]), containers=containers,
        local_pref=rng.choice([91, 101]) + SOURCES.index(source),
        extended=[*(route_target(f"65000:{n}") for n in rng.sample(range(5), rng.randrange(3))),
                  *random_targets(rng)])


def random_policy(rng):
    action = rng.choice([{"deny": True}, {"med": rng.choice([0, 9, "+1", "-9"])},
                         {"prepend": [rng.choice([65000, 7])]}])
    return dict(extended=random_targets(rng), containers=policy(
        *rng.sample(RANGES, 2), as_path=rng.choice([None, "_10[01]$", "_7_"]),
        targets=rng.choice([b"", b"", as_list(65001)]), **action))


class Network:
    def __init__(self, lab):
        self.lab, self.router = lab, lab.router("hub", HUB, configuration())
        self.peers = {each: lab.speaker(each, 65001 if each in EXTERNAL else 65000, self.router,
                                        FAMILIES, add_path=[IPV4, VPNV4] * (each == ADD_PATH))
                      for each in PEERS}
        self.offered = {each: {} for each in PEERS}
        self.refreshes = dict.fromkeys(PEERS, 0)

    def offer(self, address, family, key, attributes):
        self.offered[address][family, key] = attributes
        self.peers[address].announce(family, key, **attributes)

    def withdraw(self, address, family, key):
        self.offered[address].pop((family, key), None)
        self.peers[address].withdraw(family, key)

    def offer_again(self, address):
        for (family, key), attributes in self.offered[address].items():
            self.peers[address].announce(family, key, **attributes)

    def connect(self, address):
        self.peers[address].connect()
        self.offer_again(address)

    def change(self, rng):
        roll, peer = rng.random(), rng.choice(PEERS)
        if roll < 0.45:
            peer, family = rng.choice(SOURCES), rng.choice(list(KEYS))
            key, attributes = rng.choice(KEYS[family]), random_route(rng, peer)
        elif roll < 0.6:
            peer, family, attributes = rng.choice(CLIENTS[:2]), RPD, random_policy(rng)
            key = rng.randrange(3), rng.choice([ANY_PEER, ANY_PEER, CLIENTS[2], *EXTERNAL[:2]])
        elif roll < 0.85:
            (family, key), attributes = rng.choice(MEMBERSHIPS), {}
        elif roll < 0.87:
            return self.connect(peer)
        else:
            block, line = rng.choice(SWITCHES)
            # Even stock bgpd leaves the table's default routes with such an add-path peer.
            if peer == ADD_PATH and "default-originate" in line:
                peer = CLIENTS[0]
            return self.router.configure("router bgp 65000", block and f"address-family {block}",
                                         rng.choice(["", "no "]) + line.format(peer))
        if rng.random() < (0.6 if family in (RPD, RTC, BITMASK_CONSTRAINT) else 0.25):
            return self.withdraw(peer, family, key)
        return self.offer(peer, family, key, attributes)

    def held(self):
        """By peer and family, once the route refreshes have been answered."""
        self.lab.settle()
        while asked := [each for each, peer in self.peers.items()
                        if len(peer.refreshes) > self.refreshes[each]]:
            for address in asked:
                self.refreshes[address] = len(self.peers[address].refreshes)
                self.offer_again(address)
            self.lab.settle()
        return {(address, family): Counter(
            self.compared(address, family, key[0] if family in peer.add_path else key, route)
            for key, route in peer.routes(family).items())
            for address, peer in self.peers.items() for family in FAMILIES}

    def compared(self, address, family, key, route):
        """bgpd keeps the next hop of an eBGP peer's own route only while it shares a subgroup."""
        values = sorted(route.values.items())
        if address in EXTERNAL and (family, key) in self.offered[address]:
            return key, *(each for each in values if each[0] != NEXT_HOP)
        return key, route.next_hop, *values

    def start_afresh(self):
        self.router.vtysh("write memory")
        self.router.restart()
        for address in PEERS:
            self.connect(address)


@pytest.mark.parametrize("seed", range(2))
def test_any_order_of_changes_ends_as_a_fresh_start(own_lab, seed):
    rng, net, seen = random.Random(seed), Network(own_lab), set()
    for _ in range(ROUNDS):
        for _ in range(STEPS):
            net.change(rng)
            if rng.random() < 0.03:
                own_lab.settle()
        before = net.held()
        net.start_afresh()
        after = net.held()
        seen |= {family for (_, family), routes in after.items() if routes}
        differences = [f"{where} {title} {route}" for where in before
                       for title, routes in (("wrongly had", before[where] - after[where]),
                                             ("lacked", after[where] - before[where]))
                       for route in routes]
        assert not differences, "\n".join(differences)
    assert seen == set(FAMILIES)
