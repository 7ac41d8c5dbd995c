# SPDX-License-Identifier: GPL-2.0-or-later
"""Which paths of a prefix a neighbor gets under `addpath-tx-*`."""
from lab.bgp.families import IPV4
from repairs.announcer import A, P, SOURCES, Announcer

CAP_PATHS_LIMIT = 76


def three_paths(r1):
    """The first source's path is the best, and the last one's the worst."""
    sources = [r1.source, *map(r1.connect, SOURCES[1:])]
    for source, preference in zip(sources, (300, 200, 100)):
        source.announce(IPV4, P, local_pref=preference)
    r1.lab.settle()
    return sources


def preferences(peer):
    return sorted(route.local_pref for route in peer.routes().values())


def test_a_neighbor_without_add_path_follows_the_best_path(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} addpath-tx-all-paths")
    r1.source.announce(IPV4, P, local_pref=100)
    better, peer = r1.connect(SOURCES[1]), r1.join(A)
    better.announce(IPV4, P, local_pref=200)
    assert (r1.sent(peer), preferences(peer)) == ([("+", P)], [200])
    better.withdraw(IPV4, P)
    assert (r1.sent(peer), preferences(peer)) == ([("+", P)], [100])


def test_a_withdrawn_path_takes_no_place_among_the_best_selected(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} addpath-tx-best-selected 1",
                   instance="no bgp suppress-duplicates")
    best, _, _ = three_paths(r1)
    peer = r1.join(A, add_path=[IPV4])
    assert preferences(peer) == [200, 300]
    best.withdraw(IPV4, P)
    own_lab.settle()
    assert preferences(peer) == [100, 200]


def test_the_best_path_counts_toward_the_paths_limit(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} addpath-tx-best-selected 2")
    three_paths(r1)
    peer = r1.join(A, add_path=[IPV4], capabilities=[(CAP_PATHS_LIMIT, IPV4.code + b"\0\2")])
    assert preferences(peer) == [200, 300]
