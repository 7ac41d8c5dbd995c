# SPDX-License-Identifier: GPL-2.0-or-later
"""A peer that was set apart returns to its update group a minute after the cause has gone."""
from lab.bgp.communities import node_target
from lab.bgp.families import IPV4
from lab.bgp.rpd import policy
from lab.dump import Route
from lab.wait import TIMEOUT, wait_equal
from rpd.edge import WITHHELD, Edge

P, Q, TARGETED = "10.1.1.0/24", "10.1.2.0/24", "10.1.3.0/24"
PEERS = {"ruled": "10.0.0.101", "named": "10.0.0.102", "plain": "10.0.0.103"}


def test_peers_return_and_are_sent_nothing_for_it(own_lab):
    edge = Edge(own_lab, [Route(P, "100"), Route(Q, "100")])
    for name, address in PEERS.items():
        edge.add_peer(name, address, 65001)
    edge.mark()

    def subgroups():
        neighbors = edge.router.json("show bgp neighbors")
        return len({neighbors[address]["addressFamilyInfo"]["ipv4Unicast"]["subGroupId"]
                    for address in PEERS.values()})

    edge.source.announce(IPV4, TARGETED, as_path="100", extended=[node_target(PEERS["named"])])
    assert edge.send(10, policy(P, med=160), PEERS["ruled"]) == {
        "ruled": {P: ("65000 100", 160)}, "named": {TARGETED: ("65000 100", None)}}
    edge.source.withdraw(IPV4, TARGETED)
    assert edge.withdraw(10, PEERS["ruled"]) == {}
    assert subgroups() == 2

    wait_equal(subgroups, 1, 60 + TIMEOUT)
    assert edge.effect() == {}
    edge.source.withdraw(IPV4, Q)
    assert edge.effect() == dict.fromkeys(PEERS, {Q: WITHHELD})
