# SPDX-License-Identifier: GPL-2.0-or-later
"""One policy comes and goes 10,000 times."""
import pytest

from lab.bgp.families import RPD
from lab.bgp.rpd import policy
from lab.dump import Route
from lab.wait import wait_equal
from rpd.edge import Edge

FLAPS, BURST = 10000, 100
X, Y, CLIENT = "10.0.0.101", "10.0.0.102", "10.0.0.120"
PREFIXES = [f"20.0.{index}.0/24" for index in range(20)]


@pytest.mark.parametrize("peer", [X, "0.0.0.0"], ids=["one peer", "every peer"])
def test_peers_and_memory_end_as_they_began(own_lab, peer):
    routes = [Route(prefix, f"100 {index}") for index, prefix in enumerate(PREFIXES, 1)]
    edge = Edge(own_lab, routes, f"""
        neighbor {CLIENT} remote-as 65000
        address-family rpd
         neighbor {CLIENT} activate
         neighbor {CLIENT} route-reflector-client
        """)
    edge.add_peer("x", X, 65001)
    y = edge.add_peer("y", Y, 65001)
    client = own_lab.speaker(CLIENT, 65000, edge.router, [RPD])
    edge.mark()

    def version(number):
        return policy("20.0.0.0/16 le 24", as_path=f"^65000 100_|_{number}_", med=number,
                      prepend=[64512 + number % 1000])

    edge.send(10, version(0), peer)
    edge.withdraw(10, peer)
    level, sent_to_y = edge.router.memory(), len(y.updates)

    key, off = (10, peer), edge.controller.withdrawal(RPD, (10, peer))
    for last in range(BURST, FLAPS + 1, BURST):
        edge.controller.send(b"".join(
            off + edge.controller.announcement(RPD, key, containers=version(number))
            for number in range(last - BURST + 1, last + 1)))
        # So that the router cannot fold all the flaps into one.
        wait_equal(lambda: edge.peers["x"].routes()[PREFIXES[-1]].med, last)
    assert edge.effect(exact=False)["x"] == {
        prefix: (f"65000 64512 100 {index}", FLAPS) for index, prefix in enumerate(PREFIXES, 1)}

    assert edge.withdraw(10, peer) == {}
    assert client.routes(RPD) == {}
    assert (len(y.updates) == sent_to_y) == (peer == X)
    wait_equal(edge.router.memory, level)
