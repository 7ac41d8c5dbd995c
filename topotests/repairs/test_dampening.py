# SPDX-License-Identifier: GPL-2.0-or-later
"""Route flap dampening: clearing its history, and whose parameters apply."""
from lab.bgp.families import IPV4

FIRST, SECOND, THIRD = "192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24"


def start(lab, dampening):
    """A router, the neighbor that flaps, and one that watches."""
    router = lab.router("r", "10.0.0.1", f"""
        router bgp 65000
         neighbor EDGE peer-group
         neighbor EDGE remote-as external
         neighbor 10.0.0.2 remote-as 65002
         neighbor 10.0.0.3 remote-as 65003
         neighbor 10.0.0.4 peer-group EDGE
         neighbor 10.0.0.5 remote-as 65005
         address-family ipv4 unicast
          {dampening}
        """, module=False)
    return router, lab.speaker("10.0.0.2", 65002, router), lab.speaker("10.0.0.3", 65003, router)


def flap(lab, source, *prefixes, times=3):
    """Three withdrawals suppress a route. The route is left announced."""
    announcement = source.announcement(IPV4, *prefixes)
    source.send(announcement + (source.withdrawal(IPV4, *prefixes) + announcement) * times)
    lab.settle()


def held(lab, watcher):
    lab.settle()
    return sorted(watcher.routes(IPV4))


def test_a_route_is_dampened_after_a_clear(own_lab):
    router, source, watcher = start(own_lab, "bgp dampening")
    router.configure("router bgp 65000", "end", "clear ip bgp dampening")
    source.announce(IPV4, SECOND)
    flap(own_lab, source, FIRST)
    assert held(own_lab, watcher) == [SECOND]


def test_a_clear_releases_every_route(own_lab):
    router, source, watcher = start(
        own_lab, "bgp dampening\nneighbor EDGE dampening\nneighbor 10.0.0.5 dampening")
    flap(own_lab, source, FIRST)
    flap(own_lab, own_lab.speaker("10.0.0.4", 65004, router), SECOND)
    flap(own_lab, own_lab.speaker("10.0.0.5", 65005, router), THIRD)
    assert held(own_lab, watcher) == []

    router.show("clear ip bgp dampening")
    assert held(own_lab, watcher) == [FIRST, SECOND, THIRD]


def test_a_clear_of_one_prefix_releases_that_route(own_lab):
    router, source, watcher = start(own_lab, "bgp dampening")
    flap(own_lab, source, FIRST, SECOND, THIRD)
    source.withdraw(IPV4, THIRD)
    router.show("clear ip bgp dampening 192.0.2.0/25")
    assert held(own_lab, watcher) == []

    router.show(f"clear ip bgp dampening {FIRST}")
    assert held(own_lab, watcher) == [FIRST]
    router.show("clear ip bgp dampening 198.51.100.7")
    router.show("clear ip bgp dampening 203.0.113.0 255.255.255.0")
    assert held(own_lab, watcher) == [FIRST, SECOND]
    source.announce(IPV4, THIRD)
    assert held(own_lab, watcher) == [FIRST, SECOND, THIRD]


def test_a_new_member_is_dampened_by_its_peer_group(own_lab):
    router, _, watcher = start(own_lab, "neighbor EDGE dampening")
    router.configure("router bgp 65000", "neighbor 10.0.0.6 peer-group EDGE")
    member = own_lab.speaker("10.0.0.6", 65006, router)
    flap(own_lab, member, FIRST)
    flap(own_lab, member, SECOND, times=1)
    assert held(own_lab, watcher) == [SECOND]


def test_a_suppressed_route_moves_to_its_neighbors_parameters(own_lab):
    router, source, watcher = start(own_lab, "bgp dampening")
    flap(own_lab, source, FIRST, times=14)
    router.configure("router bgp 65000", "address-family ipv4", "neighbor 10.0.0.2 dampening 1")
    flap(own_lab, source, FIRST, times=1)
    assert held(own_lab, watcher) == []

    router.configure("router bgp 65000", "address-family ipv4", "no neighbor 10.0.0.2 dampening")
    assert held(own_lab, watcher) == [FIRST]


def test_a_route_that_is_suppressed_for_its_changes_is_withdrawn(own_lab):
    _, source, watcher = start(own_lab, "bgp dampening")
    for origin in range(100, 104):
        source.announce(IPV4, FIRST, as_path=f"65002 {origin}")
    assert held(own_lab, watcher) == [FIRST]

    source.announce(IPV4, FIRST, as_path="65002 104")
    assert held(own_lab, watcher) == []


def test_add_path_sends_no_suppressed_route(own_lab):
    router, source, _ = start(own_lab, "bgp dampening\nneighbor 10.0.0.5 addpath-tx-all-paths")
    watcher = own_lab.speaker("10.0.0.5", 65005, router, add_path=[IPV4])
    for med in range(8):
        source.announce(IPV4, FIRST, med=med)
        own_lab.settle()
    assert held(own_lab, watcher) == []
