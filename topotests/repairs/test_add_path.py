# SPDX-License-Identifier: GPL-2.0-or-later
"""Labeled unicast, whose add-path settings bgpd keeps with those of unicast."""
from lab.bgp.families import IPV4_LABELED
from lab.wait import wait_equal
from repairs.local_labels import wait_for_local_label

P = "192.0.2.0/24"
SOURCES = [f"10.0.1.{host}" for host in range(1, 5)]
SETTINGS = {"10.0.2.1": "bestpath-per-AS", "10.0.2.2": "all-paths", "10.0.2.3": "best-selected 1"}


def paths(peer):
    return sorted(route.as_path for route in peer.routes(IPV4_LABELED).values())


def test_each_labeled_peer_gets_the_paths_of_its_own_setting(own_lab):
    clients = [*SOURCES, *SETTINGS]
    router = own_lab.router("r1", "10.0.0.1", "\n".join([
        "router bgp 65000", "no bgp default ipv4-unicast",
        *(f"neighbor {address} remote-as 65000" for address in clients),
        "address-family ipv4 labeled-unicast",
        *(f"neighbor {address} {line}" for address in clients
          for line in ("activate", "route-reflector-client")),
        *(f"neighbor {address} addpath-tx-{setting}" for address, setting in SETTINGS.items()),
    ]), module=False)
    *sources, late = (own_lab.speaker(each, 65000, router, [IPV4_LABELED]) for each in SOURCES)
    for source, as_path in zip(sources, ["100", "100 7", "200 7 7"]):
        source.announce(IPV4_LABELED, P, as_path=as_path)
    wait_for_local_label(router)
    own_lab.settle()
    per_as, every, two = (
        own_lab.speaker(each, 65000, router, [IPV4_LABELED], add_path=[IPV4_LABELED])
        for each in SETTINGS)

    wait_equal(lambda: paths(every), ["100", "100 7", "200 7 7"])
    own_lab.settle()
    assert (paths(per_as), paths(two)) == (["100", "200 7 7"], ["100", "100 7"])

    # With its last user, bgpd frees the path IDs of all-paths.
    router.configure("router bgp 65000", f"no neighbor {every.address}")
    late.announce(IPV4_LABELED, P, as_path="300 7 7")
    wait_equal(lambda: paths(per_as), ["100", "200 7 7", "300 7 7"])


def test_a_later_member_of_a_labeled_group_gets_the_groups_paths(own_lab):
    router = own_lab.router("r1", "10.0.0.1", """
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor 10.0.1.1 remote-as 65000
         neighbor CLIENTS peer-group
         neighbor CLIENTS remote-as 65000
         address-family ipv4 labeled-unicast
          neighbor 10.0.1.1 activate
          neighbor CLIENTS activate
          neighbor CLIENTS route-reflector-client
          neighbor CLIENTS addpath-tx-all-paths
         exit-address-family
         neighbor 10.0.2.1 peer-group CLIENTS
        """, module=False)
    source, member = (own_lab.speaker(each, 65000, router, [IPV4_LABELED], add_path=[IPV4_LABELED])
                      for each in ("10.0.1.1", "10.0.2.1"))
    for path_id, as_path in enumerate(["100", "100 7"], 1):
        source.announce(IPV4_LABELED, P, path_id=path_id, as_path=as_path)
    wait_for_local_label(router)
    own_lab.settle()
    assert paths(member) == ["100", "100 7"]
