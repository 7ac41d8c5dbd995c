# SPDX-License-Identifier: GPL-2.0-or-later
"""bgpd packs more than a path's attributes, and takes a path that it sends for the selected one."""
import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import EVPN, IPV4, IPV4_LABELED, evpn_mac
from lab.paths import RELEASE
from lab.wait import wait_equal, wait_for
from node_target.hub import Hub, tags

P, Q = "192.0.2.0/24", "198.51.100.0/24"
SOURCE, SECOND, THIRD, NAMED, OTHER = "10.0.2.1", "10.0.2.2", "10.0.2.3", "10.0.1.1", "10.0.1.2"
IMPLICIT_NULL, NHC = 3, 39


def test_a_named_client_follows_the_local_label_of_its_prefix(own_lab):
    hub = Hub(own_lab, [IPV4_LABELED])
    source, named = hub.client(SOURCE), hub.client(NAMED, "next-hop-self force")
    hub.families = [IPV4]
    unlabeled = hub.client(SECOND)

    def label():
        return named.routes(IPV4_LABELED)[P].label

    hub.send(source, P, 200, NAMED, family=IPV4_LABELED, label=1001)
    wait_for(lambda: label() not in (IMPLICIT_NULL, 1001), "a local label")
    # The router now uses an unlabeled path, and gives the label to the next prefix that needs one.
    hub.send(unlabeled, P, 100)
    hub.send(source, Q, 100, family=IPV4_LABELED, label=1002)
    wait_for(lambda: named.routes(IPV4_LABELED)[Q].label != 1002, "another local label")
    own_lab.settle()
    held = label()
    assert held != named.routes(IPV4_LABELED)[Q].label
    named.request_refresh(IPV4_LABELED)
    own_lab.settle()
    assert label() == held and tags(P, named, family=IPV4_LABELED) == [200]


def test_a_named_client_is_sent_a_new_ethernet_segment(own_lab):
    hub = Hub(own_lab, [EVPN])
    source, named = hub.client(SOURCE), hub.client(NAMED)
    own_lab.forget()
    for segment in 1, 2:
        hub.send(source, evpn_mac("65000:1", segment), 100, NAMED, family=EVPN,
                 extended=[route_target("65000:1")])
        assert named.changes() == [("+", evpn_mac("65000:1", segment))]


def test_an_own_network_for_a_client_can_be_edited(own_lab):
    hub = Hub(own_lab, config=f"""
         address-family ipv4 unicast
          network {P} route-map AIM
        route-map AIM permit 10
         set node-target {NAMED}
         set community 1:1
        """)
    named = hub.client(NAMED)
    wait_equal(lambda: tags(P, named), [1])
    hub.router.configure("route-map AIM permit 10", "set community 1:2")
    wait_equal(lambda: tags(P, named), [2])


@pytest.mark.skipif(RELEASE == "10.3", reason="FRR 10.3 sends no Next Hop Characteristics")
def test_an_override_does_not_name_the_multipaths_as_its_next_next_hops(own_lab):
    hub = Hub(own_lab, config="address-family ipv4 unicast\nmaximum-paths ibgp 4")
    for address in SOURCE, SECOND:
        hub.send(hub.client(address), P, 100)
    hub.send(hub.client(THIRD), P, 200, NAMED)
    for address in NAMED, OTHER:
        hub.configure(f"neighbor {address} remote-as 65000",
                      f"neighbor {address} send-nexthop-characteristics")
    named, other = hub.client(NAMED), hub.client(OTHER)
    own_lab.settle()
    assert tags(P, named, other) == [200, 100]
    assert [NHC in client.routes()[P].values for client in (named, other)] == [False, True]
