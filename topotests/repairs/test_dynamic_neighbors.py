# SPDX-License-Identifier: GPL-2.0-or-later
"""The graceful restart of a neighbor of a listen range."""
import pytest

from lab.bgp.families import IPV4
from lab.bgp.messages import MARKER, graceful_restart
from lab.wait import TIMEOUT, wait_equal, wait_for
from repairs.preload import replace_free

P, Q = "192.0.2.0/24", "198.51.100.0/24"


def listener(lab):
    return lab.router("r1", "10.0.0.1", """
        router bgp 65000
         neighbor 10.0.0.102 remote-as 65002
         neighbor edges peer-group
         neighbor edges remote-as 65001
         bgp listen range 10.0.1.0/24 peer-group edges
        """, module=False)


def test_a_dynamic_neighbor_that_does_not_return_is_deleted(own_lab, tmp_path, monkeypatch):
    replace_free("fill_freed", tmp_path, monkeypatch)
    router = listener(own_lab)
    edge = own_lab.speaker("10.0.1.1", 65001, router, capabilities=[graceful_restart([IPV4], 1)])
    own_lab.settle()
    edge.close()
    own_lab.settle()
    assert list(router.json("show bgp neighbors")) == ["10.0.0.102"]


@pytest.mark.parametrize("noticed", [True, False], ids=["closed", "still established"])
def test_a_restarting_dynamic_neighbor_returns_and_keeps_its_routes(own_lab, noticed):
    router = listener(own_lab)
    peer = own_lab.speaker("10.0.0.102", 65002, router)
    before = own_lab.speaker("10.0.1.1", 65001, router,
                             capabilities=[graceful_restart([IPV4], 600)])
    before.announce(IPV4, P, Q)
    own_lab.forget()
    if noticed:
        before.close()
        own_lab.settle()

    after = own_lab.speaker("10.0.1.1", 65001, router, connect=False,
                            capabilities=[graceful_restart([IPV4], 600, restarting=True)])
    after.connect(end_of_rib=False)
    after.announce(IPV4, P)
    after.end_of_rib(IPV4)
    wait_equal(lambda: list(peer.routes()), [P])
    assert ("-", P) not in peer.changes()


def test_a_connection_that_is_half_way_up_ends_with_the_restart_time(own_lab):
    router = listener(own_lab)
    edge = own_lab.speaker("10.0.1.1", 65001, router, capabilities=[graceful_restart([IPV4], 3)])
    own_lab.settle()
    edge.close()
    wait_for(lambda: router.json("show bgp neighbors")[edge.address]["bgpState"]
             in ("Idle", "Active"), "the end of the session")

    with own_lab.lan.socket(edge.address) as connection:
        connection.settimeout(TIMEOUT + 3)
        connection.connect((router.address, 179))
        # The router sends its OPEN, gets none, and hangs up.
        assert connection.makefile("rb").read().startswith(MARKER)
