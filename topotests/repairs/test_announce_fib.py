# SPDX-License-Identifier: GPL-2.0-or-later
"""Announcements under `bgp suppress-fib-pending`."""
import signal
from contextlib import contextmanager

from lab.bgp.families import IPV4, IPV4_LABELED
from lab.wait import wait_for
from repairs.announcer import A, P, Q, Announcer

WAIT_FOR_FIB = "bgp suppress-fib-pending"


@contextmanager
def zebra_stopped(r1):
    r1.router.daemons["zebra"].send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        r1.router.daemons["zebra"].send_signal(signal.SIGCONT)


def test_a_labeled_neighbor_gets_a_route_once_it_is_installed(own_lab):
    r1 = Announcer(own_lab, instance=f"""{WAIT_FOR_FIB}
        neighbor 10.0.3.1 remote-as 65003
        address-family ipv4 labeled-unicast
         neighbor 10.0.3.1 activate
        exit-address-family""")
    peer = own_lab.speaker("10.0.3.1", 65003, r1.router, [IPV4_LABELED])
    own_lab.settle()
    r1.source.announce(IPV4, P)
    wait_for(lambda: P in r1.router.kernel_routes(), "the route in the kernel")
    own_lab.settle()
    assert set(peer.routes(IPV4_LABELED)) == {P}


def test_a_refresh_repeats_a_route_whose_new_next_hop_is_not_installed_yet(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} next-hop-self force", instance=WAIT_FOR_FIB)
    r1.source.announce(IPV4, P, next_hop="10.0.1.1")
    r1.source.announce(IPV4, Q, next_hop="10.0.1.2")
    peer = r1.join(A)
    assert r1.held(peer) == {P, Q}
    with zebra_stopped(r1):
        r1.source.announce(IPV4, P, next_hop="10.0.1.2")
        own_lab.settle()
        peer.lose_routes(IPV4)
        peer.request_refresh(IPV4)
        assert Q in r1.held(peer)
    assert r1.held(peer) == {P, Q}
