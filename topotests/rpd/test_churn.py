# SPDX-License-Identifier: GPL-2.0-or-later
"""Hundreds of seeded random changes, after which each peer holds what the model says.

The routes are the real ones where the outside data is present. LAB_SEED picks another seed.
"""
import os
import random
import re
from ipaddress import ip_network

from lab.bgp.families import RPD
from lab.dump import Route, announce_routes, read_routes
from lab.paths import DATA
from rpd.edge import UNICAST, Edge, table
from rpd.model import Match, Peer, Policy, expected_table

SEED = int(os.environ.get("LAB_SEED", 1))
ROUNDS, CHANGES_A_ROUND = 6, 60
PEERS = {"a": Peer("10.0.0.101", 65001), "b": Peer("10.0.0.102", 65001),
         "c": Peer("10.0.1.103", 65002), "d": Peer("fd00::104", 65003)}
KEPT_INSIDE = {"65535:65281", "65535:65282", "65535:65283"}


def generated_routes(rng):
    prefixes = [ip_network((rng.randrange(20 << 24, 24 << 24), rng.randint(12, 24)), False)
                for _ in range(4000)]
    prefixes += [ip_network((0x20010DB8 << 96 | rng.getrandbits(96), rng.randint(33, 48)), False)
                 for _ in range(3000)]
    return [Route(prefix, " ".join(str(rng.randint(1, 30)) for _ in range(rng.randint(1, 6))),
                  med=rng.choice([None, 0, 10, 500]),
                  communities=tuple(f"1:{n}" for n in range(4) if rng.random() < 0.5))
            for prefix in dict.fromkeys(map(str, prefixes))]


def starting_routes(rng):
    files = [DATA / f"routeviews-ipv{version}.txt.gz" for version in (4, 6)]
    if not all(file.exists() for file in files):
        return generated_routes(rng)
    # bgpd's own rules keep some routes from every peer.
    return [route for file in files for route in read_routes(file)
            if KEPT_INSIDE.isdisjoint(route.communities)
            and not re.search(r"\b65000\b", route.as_path)]


class Churn:
    def __init__(self, lab):
        self.rng = random.Random(SEED)
        self.pool = starting_routes(self.rng)
        self.routes = {route.prefix: route for route in self.pool}
        self.policies = {}
        self.exempt = set()
        self.edge = Edge(lab, self.pool, bgpd_options=["-n"])
        for name, peer in PEERS.items():
            self.edge.add_peer(name, peer.address, peer.asn)

    def sometimes(self, chance, value):
        return (value,) if self.rng.random() < chance else ()

    def random_match(self):
        rng, route = self.rng, self.rng.choice(self.pool)
        ranges = []
        for each in [route, *rng.sample(self.pool, rng.randint(0, 2))]:
            network = ip_network(each.prefix)
            around = network.supernet(min(network.prefixlen, rng.choice([0, 2, 8, 12, 16, 24])))
            ranges.append((str(around), rng.randint(around.prefixlen, network.prefixlen),
                           rng.randint(max(network.prefixlen, 1), network.max_prefixlen)))
        ases = re.findall(r"\d+", route.as_path)
        expression = rng.choice([None, None, None, f"_{rng.choice(ases)}_", f"_{ases[-1]}$",
                                 f"^65000 {ases[0]}_", "^65000(_[0-9]+){1,3}$", "_(64512|64513)_"])
        communities = rng.sample(route.communities,
                                 min(len(route.communities), rng.choice([0, 0, 1, 2])))
        return Match(tuple(ranges), expression, tuple(communities))

    def set_policy(self):
        rng = self.rng
        action = rng.choice([
            {"deny": True}, {"med": rng.choice([0, 10, 0xFFFFFFFE])}, {"med": "+7"}, {"med": "-20"},
            {"prepend": (64512,)}, {"prepend": (4200000000, 64513), "med": rng.randrange(1000)}])
        key = rng.randrange(8), rng.choice(["0.0.0.0", "0.0.0.0",
                                            *(peer.address for peer in PEERS.values())])
        self.policies[key] = Policy(
            (self.random_match(), *self.sometimes(0.3, self.random_match())),
            self.sometimes(0.3, self.random_match()),
            self.sometimes(0.2, rng.randint(65001, 65003)),
            self.sometimes(0.2, rng.choice(["10.0.0.102/32", "10.0.1.0/24", "fd00::/8"])),
            self.sometimes(0.1, rng.randint(65001, 65003)), **action)
        self.edge.controller.announce(RPD, key, containers=self.policies[key].encode())

    def withdraw_policy(self):
        if self.policies:
            key = self.rng.choice(sorted(self.policies))
            del self.policies[key]
            self.edge.controller.withdraw(RPD, key)

    def some_routes(self):
        start = self.rng.randrange(len(self.pool))
        return self.pool[start:start + self.rng.choice([1, 20, 200])]

    def change_routes(self):
        changed = [self.rng.choice(self.pool)._replace(prefix=route.prefix)
                   for route in self.some_routes()]
        self.routes.update((route.prefix, route) for route in changed)
        announce_routes(self.edge.source, changed)

    def withdraw_routes(self):
        for route in self.some_routes():
            self.routes.pop(route.prefix, None)
            self.edge.source.withdraw(route.family, route.prefix)

    def bounce_peer(self):
        self.edge.peers[self.rng.choice(sorted(PEERS))].connect()

    def refresh_peer(self):
        self.edge.peers[self.rng.choice(sorted(PEERS))].request_refresh(self.rng.choice(UNICAST))

    def bounce_controller(self):
        self.policies = {key: each for key, each in self.policies.items()
                         if self.rng.random() < 0.8}
        self.edge.controller.connect()
        for key, each in self.policies.items():
            self.edge.controller.announce(RPD, key, containers=each.encode())

    def toggle_exempt(self):
        name = self.rng.choice(sorted(self.exempt or PEERS))
        self.exempt ^= {name}
        self.edge.configure(f"{'' if name in self.exempt else 'no '}neighbor"
                            f" {PEERS[name].address} rpd exempt")

    def change(self):
        weights = {self.set_policy: 45, self.withdraw_policy: 20, self.change_routes: 15,
                   self.withdraw_routes: 10, self.bounce_peer: 2, self.refresh_peer: 1,
                   self.bounce_controller: 1, self.toggle_exempt: 2}
        self.rng.choices(list(weights), list(weights.values()))[0]()

    def compare(self):
        """Returns how many routes the policies touch."""
        self.edge.lab.settle()
        touched, plain = 0, expected_table(PEERS["a"], self.routes.values(), {})
        for name, peer in PEERS.items():
            expected = expected_table(peer, self.routes.values(),
                                      {} if name in self.exempt else self.policies)
            held = {prefix: (route.as_path, route.med)
                    for prefix, route in table(self.edge.peers[name]).items()}
            wrong = [(prefix, held.get(prefix), expected.get(prefix))
                     for prefix in {*held, *expected} if held.get(prefix) != expected.get(prefix)]
            assert (name, len(wrong), sorted(wrong)[:5]) == (name, 0, []), f"seed {SEED}"
            touched += sum(expected.get(prefix) != route for prefix, route in plain.items())
        return touched


def test_each_peer_holds_what_the_model_says(lab):
    churn, touched = Churn(lab), 0
    for _ in range(ROUNDS):
        for _ in range(CHANGES_A_ROUND):
            churn.change()
        touched += churn.compare()
    assert touched > 1000

    churn.edge.controller.close()
    churn.policies.clear()
    churn.compare()
