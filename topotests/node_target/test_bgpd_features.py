# SPDX-License-Identifier: GPL-2.0-or-later
"""bgpd's other features serve a path that goes to a neighbor though it is not the best path."""
import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import (IPV4, IPV4_FLOWSPEC, IPV4_LABELED, IPV6_LABELED, VPNV4,
                              flowspec_destination)
from lab.bgp.messages import CAPABILITY, message
from lab.wait import wait_equal, wait_for
from node_target.hub import HUB, NOBODY, Hub, tags

P, Q, DEFAULT = "192.0.2.0/24", "198.51.100.0/24", "0.0.0.0/0"
SOURCE, OTHER, THIRD, NAMED = "10.0.2.1", "10.0.2.2", "10.0.2.3", "10.0.1.1"
TARGETED = "bgp node-target reflect targeted"


@pytest.mark.parametrize("family, plain, addressed", [
    (IPV4_LABELED, P, Q), (IPV6_LABELED, "2001:db8:1::/48", "2001:db8:2::/48")], ids=["v4", "v6"])
def test_a_labeled_path_gets_a_local_label_with_next_hop_self(own_lab, family, plain, addressed):
    hub = Hub(own_lab, [family])
    source, named = hub.client(SOURCE), hub.client(NAMED, "next-hop-self force")
    hub.send(source, plain, 100, family=family, label=5000)
    hub.send(source, addressed, 200, NAMED, family=family, label=5001)
    wait_equal(lambda: sorted(named.routes(family)), [plain, addressed])
    labels = {route.label for route in named.routes(family).values()}
    assert len(labels) == 2 and all(16 <= label < 5000 for label in labels)
    assert hub.router.json("show bgp labelpool summary")["inUse"] == 2

    hub.withdraw(addressed, source, family=family)
    assert list(named.routes(family)) == [plain]
    wait_equal(lambda: hub.router.json("show bgp labelpool summary")["inUse"], 1)


def test_an_own_network_for_a_neighbor_is_sent_with_the_null_label(own_lab):
    hub = Hub(own_lab, [IPV4_LABELED], f"route-map named permit 10\n set node-target {NAMED}")
    named = hub.neighbor(NAMED)
    # Only now, since bgpd does not announce an older network when it first gives it a label.
    hub.configure("address-family ipv4 unicast", f"network {P}", f"network {Q} route-map named")
    wait_equal(lambda: {key: route.label for key, route in named.routes(IPV4_LABELED).items()},
               {P: 3, Q: 3})


def test_a_border_swaps_the_label_of_a_vpn_path(own_lab):
    hub = Hub(own_lab, [VPNV4], """
        interface eth0
         mpls bgp forwarding
         mpls bgp l3vpn-multi-domain-switching
        """)
    source, named = hub.neighbor(SOURCE), hub.neighbor(NAMED, "next-hop-self force", asn=65001)
    for prefix, label, targets in (P, 5000, ()), (Q, 5001, [NAMED]):
        hub.send(source, ("1:1", prefix), 100, *targets, family=VPNV4, label=label,
                 extended=[route_target("1:1")])
    wait_equal(lambda: [(route.next_hop, route.label < 5000)
                        for route in named.routes(VPNV4).values()], [(HUB, True)] * 2)

    swapped = named.routes(VPNV4)
    for number in range(2, 6):
        hub.send(hub.neighbor(f"10.0.2.{number}"), ("1:1", Q), 50, family=VPNV4,
                 label=5000 + number, extended=[route_target("1:1")])
    assert named.routes(VPNV4) == swapped


def test_an_advertise_map_sends_an_override_and_counts_only_paths_for_this_router(own_lab):
    hub = Hub(own_lab, config=f"""
         bgp conditional-advertisement timer 5
        ip prefix-list offered permit {P}
        ip prefix-list watched permit {Q}
        route-map offered permit 10
         match ip address prefix-list offered
         set metric 77
        route-map watched permit 10
         match ip address prefix-list watched
        """)
    source, other = hub.client(SOURCE), hub.client(OTHER)
    named = hub.client(NAMED, "advertise-map offered exist-map watched")

    def held():
        route = named.routes().get(P)
        return route and (tags(P, named)[0], route.med)

    hub.send(other, P, 100)
    hub.send(source, P, 300, NAMED)
    hub.send(source, Q, 100)
    wait_equal(held, (300, 77))
    hub.send(source, Q, 100, NOBODY)
    wait_equal(held, None)
    hub.withdraw(P, other)
    hub.send(source, Q, 100, HUB)
    wait_equal(held, (300, 77))


@pytest.mark.parametrize("beside_a_common_one", [False, True])
def test_a_targeted_default_route_returns_after_default_originate(own_lab, beside_a_common_one):
    hub = Hub(own_lab)
    source, other, named = map(hub.client, (SOURCE, OTHER, NAMED))
    if beside_a_common_one:
        hub.send(other, DEFAULT, 100)
    hub.send(source, DEFAULT, 300, NAMED)
    hub.configure("address-family ipv4 unicast", f"neighbor {NAMED} default-originate")
    wait_equal(lambda: named.routes()[DEFAULT].next_hop, HUB)
    hub.configure("address-family ipv4 unicast", f"no neighbor {NAMED} default-originate")
    wait_equal(lambda: named.routes()[DEFAULT].communities, ["1:300"])


def test_a_family_that_returns_by_dynamic_capability_gets_its_targeted_paths_again(own_lab):
    hub, key = Hub(own_lab, [IPV4, VPNV4]), ("1:1", P)
    hub.configure(f"neighbor {NAMED} remote-as 65000", f"neighbor {NAMED} capability dynamic")
    source, named = hub.client(SOURCE), hub.client(NAMED, capabilities=[(67, b"")])
    hub.send(source, key, 100, NAMED, family=VPNV4)
    own_lab.forget()
    for action in "01", "00":
        named.send(message(CAPABILITY, bytes.fromhex(f"{action} 01 04 00010080")))
    wait_for(named.take, "the route to be sent again")
    assert tags(key, named, family=VPNV4) == [100]


def test_a_path_for_others_takes_none_of_a_limited_number_of_places(own_lab):
    hub = Hub(own_lab, config=TARGETED)
    source, other, third = map(hub.client, (SOURCE, OTHER, THIRD))
    named = hub.client(NAMED, "addpath-tx-best-selected 1", add_path=[IPV4])

    def held():
        return sorted(route.local_pref for route in named.routes().values())

    hub.send(source, P, 200)
    hub.send(other, P, 100)
    hub.send(third, P, 400, NOBODY)
    assert held() == [100, 200]
    hub.send(third, P, 400, NAMED)
    assert held() == [200, 400]
    hub.withdraw(P, source)
    assert held() == [100, 400]


@pytest.mark.parametrize("family, key", [
    (IPV4, P), (VPNV4, ("1:1", P)), (IPV4_FLOWSPEC, flowspec_destination(P))],
    ids=["unicast", "vpn", "flowspec"])
def test_suppress_fib_pending_does_not_wait_for_a_path_that_is_never_installed(own_lab, family,
                                                                               key):
    hub = Hub(own_lab, [family], f"bgp suppress-fib-pending\n{TARGETED}")
    source, other, named = map(hub.client, (SOURCE, OTHER, NAMED))

    def expect(tag):
        wait_equal(lambda: tags(key, named, family=family), [tag])

    hub.send(other, key, 100, family=family)
    hub.send(source, key, 300, NAMED, family=family)
    expect(300)
    hub.withdraw(key, other, family=family)
    hub.send(source, key, 301, NAMED, family=family)
    expect(301)
    hub.withdraw(key, source, family=family)
    expect(None)
