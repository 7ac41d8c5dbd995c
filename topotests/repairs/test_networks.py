# SPDX-License-Identifier: GPL-2.0-or-later
"""The routes of `network` commands."""
from repairs.announcer import A, P, Announcer


def test_a_network_that_an_aggregate_suppressed_can_be_changed(own_lab):
    r1 = Announcer(own_lab, f"network {P}\naggregate-address 20.0.0.0/16 summary-only",
                   top="route-map COSTLY permit 10\nset metric 7\nexit")
    peer = r1.join(A)
    r1.configure("no aggregate-address 20.0.0.0/16", f"network {P} route-map COSTLY")
    assert r1.held(peer) == {P} and peer.routes()[P].med == 7
