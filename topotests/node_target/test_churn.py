# SPDX-License-Identifier: GPL-2.0-or-later
"""Seeded random changes, against a model of who gets which path."""
import random

import pytest

from lab.bgp.communities import node_target
from lab.bgp.families import IPV4
from node_target.hub import HUB, NOBODY, Hub

PREFIXES = [f"192.0.{n}.0/24" for n in range(12)]


def expected(paths, identifier, *, external, transit, targeted):
    """`paths` are (preference, targets, transitive)."""
    own = [path for path in paths if not path[1] or identifier in path[1]]
    rest = [path for path in paths if (transit or not (external or targeted))
            and (path[2] or not external)]
    return max(own or rest, default=[None])[0]


@pytest.mark.parametrize("seed", [1, 2])
def test_each_peer_and_the_kernel_end_with_what_the_model_says(own_lab, seed):
    rng = random.Random(seed)
    hub = Hub(own_lab)
    sources = [hub.client(f"10.0.2.{n}") for n in range(1, 5)]
    peers = [*(hub.client(f"10.0.1.{n}") for n in range(1, 6)),
             *(hub.neighbor(f"10.0.3.{n}", asn=65001) for n in (1, 2, 3))]
    names = [HUB, NOBODY, *(peer.address for peer in peers)]
    paths, transit, targeted = {}, set(), False

    for step in range(1, 601):
        source, prefix, peer, roll = (rng.choice(sources), rng.choice(PREFIXES), rng.choice(peers),
                                      rng.random())
        if roll < 0.65:
            path = paths[source, prefix] = (rng.randrange(50) * 4 + sources.index(source) + 1,
                                            rng.sample(names, rng.choice([0, 1, 1, 2])),
                                            rng.random() < 0.7)
            source.announce(IPV4, prefix, local_pref=path[0], communities=[f"1:{path[0]}"],
                            extended=[node_target(each, path[2]) for each in path[1]])
        elif roll < 0.93:
            paths.pop((source, prefix), None)
            source.withdraw(IPV4, prefix)
        elif roll < 0.95:
            peer.connect()
        elif roll < 0.96:
            paths = {key: path for key, path in paths.items() if key[0] != source}
            source.connect()
        elif roll < 0.98:
            transit ^= {peer}
            hub.router.configure("router bgp 65000", ("" if peer in transit else "no ")
                                 + f"neighbor {peer.address} node-target transit")
        else:
            targeted = not targeted
            hub.router.configure("router bgp 65000", ("" if targeted else "no ")
                                 + "bgp node-target reflect targeted")
        if step % 20:
            continue

        own_lab.settle()
        by_prefix = {each: [path for key, path in paths.items() if key[1] == each]
                     for each in PREFIXES}
        for peer in peers:
            wanted = {each: expected(found, peer.address, external=peer.asn != 65000,
                                     transit=peer in transit, targeted=targeted)
                      for each, found in by_prefix.items()}
            assert {each: route.communities for each, route in peer.routes().items()} == {
                each: [f"1:{tag}"] for each, tag in wanted.items() if tag}, (step, peer)
        local = {each: expected(found, HUB, external=False, transit=False, targeted=True)
                 for each, found in by_prefix.items()}
        assert hub.router.kernel_routes() == {
            each: [sources[(tag - 1) % 4].address] for each, tag in local.items() if tag}, step
