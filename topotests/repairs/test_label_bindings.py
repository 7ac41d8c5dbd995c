# SPDX-License-Identifier: GPL-2.0-or-later
"""The local labels that a border router swaps for those of VPN routes."""
from lab.bgp.communities import route_target
from lab.bgp.families import VPNV4
from lab.wait import wait_for

HOSTS = range(1, 9)


def test_vpn_routes_of_one_next_hop_and_label_share_a_local_label(own_lab):
    router = own_lab.router("border", "10.0.0.1", """
        interface eth0
         mpls bgp forwarding
         mpls bgp l3vpn-multi-domain-switching
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor 10.0.0.101 remote-as 65001
         neighbor 10.0.0.102 remote-as 65002
         address-family ipv4 vpn
          neighbor 10.0.0.101 activate
          neighbor 10.0.0.102 activate
          neighbor 10.0.0.102 next-hop-self
        """, module=False)
    source = own_lab.speaker("10.0.0.101", 65001, router, [VPNV4])
    peer = own_lab.speaker("10.0.0.102", 65002, router, [VPNV4])
    for host in HOSTS:
        source.announce(VPNV4, ("1:1", f"192.0.2.{host}/32"), ("1:2", f"192.0.2.{host}/32"),
                        next_hop=f"10.0.3.{host}", label=5000, extended=[route_target("1:1")])
    for host in HOSTS:
        source.announce(VPNV4, ("1:3", f"192.0.2.{host}/32"),
                        next_hop=f"10.0.3.{host}", label=5000, extended=[route_target("1:1")])

    wait_for(lambda: len(peer.routes(VPNV4)) == 3 * len(HOSTS), "all the routes")
    own_lab.settle()
    bindings = {(prefix, route.label) for (_, prefix), route in peer.routes(VPNV4).items()}
    assert sorted(label for _, label in bindings) == list(range(16, 24))
