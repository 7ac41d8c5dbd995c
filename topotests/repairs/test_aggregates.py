# SPDX-License-Identifier: GPL-2.0-or-later
"""Removing an aggregate-address."""
from lab.bgp.families import IPV4
from lab.wait import wait_equal

AGGREGATE, PART = "20.0.0.0/16", "20.0.1.0/24"
LINE = f"aggregate-address {AGGREGATE}"


def test_a_repeated_aggregate_can_be_removed_twice(own_lab):
    router = own_lab.router("r1", "10.0.0.1", "router bgp 65000", module=False)
    output = router.configure("router bgp 65000", LINE, LINE, f"no {LINE}", f"no {LINE}",
                              check=False)
    own_lab.check()
    assert "There is no aggregate-address configuration" in output


def test_an_aggregate_goes_with_its_command_under_suppress_fib_pending(own_lab):
    router = own_lab.router("r1", "10.0.0.1", f"""
        router bgp 65000
         bgp suppress-fib-pending
         neighbor 10.0.0.101 remote-as 65001
         neighbor 10.0.0.102 remote-as 65002
         address-family ipv4 unicast
          {LINE}
        """, module=False)
    source = own_lab.speaker("10.0.0.101", 65001, router)
    peer = own_lab.speaker("10.0.0.102", 65002, router)
    for next_hop in "10.0.3.1", "10.0.3.2":
        source.announce(IPV4, PART, next_hop=next_hop)
        wait_equal(lambda: router.kernel_routes()[PART], [next_hop])
        wait_equal(lambda: set(peer.routes()), {AGGREGATE, PART})
    own_lab.settle()

    router.configure("router bgp 65000", f"no {LINE}")
    wait_equal(lambda: set(peer.routes()), {PART})
