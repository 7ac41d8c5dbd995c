# SPDX-License-Identifier: GPL-2.0-or-later
"""Labeled unicast, whose add-path settings bgpd keeps with those of unicast."""
from lab.bgp.families import IPV4_LABELED
from lab.wait import wait_equal
from node_target.hub import Hub

P = "192.0.2.0/24"


def test_each_labeled_peer_gets_the_paths_of_its_own_setting(own_lab):
    hub = Hub(own_lab, [IPV4_LABELED])
    for number, as_path in (1, "100"), (2, "100 7"), (3, "200 7 7"):
        hub.client(f"10.0.1.{number}").announce(IPV4_LABELED, P, as_path=as_path)
    per_as, every, two = (
        hub.client(f"10.0.2.{number}", f"addpath-tx-{setting}", add_path=[IPV4_LABELED])
        for number, setting in enumerate(["bestpath-per-AS", "all-paths", "best-selected 1"], 1))

    def paths(peer):
        return sorted(route.as_path for route in peer.routes(IPV4_LABELED).values())

    wait_equal(lambda: paths(every), ["100", "100 7", "200 7 7"])
    own_lab.settle()
    assert (paths(per_as), paths(two)) == (["100", "200 7 7"], ["100", "100 7"])

    # With its last user, bgpd frees the path IDs of all-paths.
    hub.configure(f"no neighbor {every.address}")
    hub.client("10.0.1.4").announce(IPV4_LABELED, P, as_path="300 7 7")
    wait_equal(lambda: paths(per_as), ["100", "200 7 7", "300 7 7"])
