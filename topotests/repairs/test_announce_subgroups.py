# SPDX-License-Identifier: GPL-2.0-or-later
"""A neighbor that is split from its subgroup gets what the subgroup owed it, and no more."""
import pytest

from lab.bgp.families import IPV4, IPV4_LABELED
from lab.bgp.messages import graceful_restart
from lab.wait import wait_for
from repairs.announcer import A, B, P, Q, SOURCES, Announcer

EVERYTHING = "ip prefix-list all permit 0.0.0.0/0 le 32"
SPLIT = f"neighbor {A} prefix-list all out"


def test_a_queued_withdrawal_reaches_a_neighbor_that_is_split_off(own_lab):
    r1 = Announcer(own_lab, top=EVERYTHING)
    r1.source.announce(IPV4, P, Q)
    both = r1.join_both()
    r1.stall(*both)
    r1.source.withdraw(IPV4, P)
    r1.catch_up(r1.source)
    r1.configure(SPLIT)
    r1.release(*both)
    assert [r1.held(peer) for peer in both] == [{Q}, {Q}]


def test_a_queued_withdrawal_of_one_path_reaches_a_neighbor_that_is_split_off(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} addpath-tx-all-paths\nneighbor {B} addpath-tx-all-paths",
                   top=EVERYTHING)
    r1.source.announce(IPV4, P, med=3)
    r1.connect(SOURCES[1]).announce(IPV4, P, med=2)
    both = r1.join_both(add_path=[IPV4])
    r1.stall(*both)
    r1.source.withdraw(IPV4, P)
    r1.catch_up(r1.source)
    r1.configure(SPLIT)
    r1.release(*both)
    assert [[route.med for route in peer.routes().values()] for peer in both] == [[2], [2]]


def test_a_neighbor_that_is_split_off_while_coalescing_gets_end_of_rib(own_lab):
    r1 = Announcer(own_lab, top=EVERYTHING)
    own_lab.settle()
    r1.router.configure("router bgp 65000", "coalesce-time 2000")
    # With one family, no other family's timer has bgpd write to the neighbor.
    split, other = (own_lab.speaker(each, 65000, r1.router, capabilities=[graceful_restart([IPV4])])
                    for each in (A, B))
    r1.configure(SPLIT)
    wait_for(lambda: other.has_end_of_rib(IPV4))
    own_lab.settle()
    assert split.has_end_of_rib(IPV4)


@pytest.mark.parametrize("family", [IPV4, IPV4_LABELED], ids=["unicast", "labeled"])
def test_a_neighbor_that_is_split_off_is_sent_only_what_differs(own_lab, family):
    r1 = Announcer(own_lab, family=family, top=f"ip prefix-list second permit {Q}")
    r1.source.announce(family, P, Q)
    split, other = r1.join_both()
    r1.configure(f"neighbor {A} prefix-list second out")
    assert (r1.sent(split), r1.sent(other)) == ([("-", P)], [])
