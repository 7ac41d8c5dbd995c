# SPDX-License-Identifier: GPL-2.0-or-later
"""A neighbor that has this router as next hop holds the label that this router has now."""
from lab.bgp.attributes import attribute
from lab.bgp.communities import route_target
from lab.bgp.families import IPV4_LABELED, VPNV4
from lab.wait import wait_equal, wait_for
from repairs.announcer import A, P, Q, Announcer

NEXT_HOP_SELF = f"neighbor {A} next-hop-self\nneighbor {A} next-hop-self force"
# The BGP Prefix-SID attribute (RFC 8669 §3.1)
LABEL_INDEX_5 = attribute(40, bytes.fromhex("01 0007 00 0000 00000005"))


def test_a_labeled_route_whose_local_label_alone_changes_is_sent(own_lab):
    r1 = Announcer(own_lab, NEXT_HOP_SELF, family=IPV4_LABELED,
                   top="mpls label global-block 16000 16999")
    peer = r1.join(A)
    r1.source.announce(IPV4_LABELED, P, label=100, raw=LABEL_INDEX_5)
    wait_equal(lambda: peer.routes(IPV4_LABELED)[P].label, 16005)
    r1.router.configure("mpls label global-block 20000 20999")
    wait_equal(lambda: r1.router.json(f"show bgp ipv4 labeled-unicast {P}")["localLabel"], 20005)
    own_lab.settle()
    assert peer.routes(IPV4_LABELED)[P].label == 20005


def test_a_vpn_route_whose_local_label_alone_changes_is_sent(own_lab):
    """bgpd binds one local label to each pair of next hop and received label."""
    def announce(key, next_hop):
        r1.source.announce(VPNV4, key, next_hop=next_hop, label=100,
                           extended=[route_target("65000:1")])

    r1 = Announcer(own_lab, NEXT_HOP_SELF, family=VPNV4,
                   top="interface eth0\nmpls bgp l3vpn-multi-domain-switching\nexit")
    peer = r1.join(A)
    moving, staying = ("65000:1", P), ("65000:1", Q)
    announce(moving, "10.0.1.1")
    announce(staying, "10.0.1.2")
    wait_for(lambda: len({route.label for route in peer.routes(VPNV4).values()} - {100}) == 2,
             "two local labels")
    announce(moving, "10.0.1.2")
    own_lab.settle()
    assert peer.routes(VPNV4)[moving].label == peer.routes(VPNV4)[staying].label
