# SPDX-License-Identifier: GPL-2.0-or-later
"""What graceful restart, its long-lived form and update-delay do to the routes of a policy."""
import pytest

from lab.bgp.families import IPV4, RPD
from lab.bgp.messages import graceful_restart, long_lived_restart
from lab.bgp.rpd import policy
from lab.dump import Route
from lab.hub import Hub
from lab.wait import wait_for
from rpd.edge import CONTROLLER, WITHHELD, Edge

P, Q, X, CLIENT = "10.1.1.0/24", "10.1.2.0/24", "10.0.0.101", "10.0.0.120"
KEY = 10, "0.0.0.0"
FOR_P, FOR_Q = policy(P, med=160), policy(Q, deny=True)
ONLY_P = {"x": {P: ("65000 100", 160)}}
BOTH = {"x": {**ONLY_P["x"], Q: WITHHELD}}
LLGR_STALE, NO_LLGR = "65535:6", "65535:7"
GRACEFUL, BRIEFLY = graceful_restart([RPD]), graceful_restart([RPD], seconds=1)
LONG_LIVED = long_lived_restart([RPD], 600)


@pytest.fixture(scope="module")
def shared_edge(lab):
    edge = Edge(lab, [Route(P, "100"), Route(Q, "100")], f"""
        bgp long-lived-graceful-restart stale-time 600
        neighbor {CLIENT} remote-as 65000
        address-family rpd
         neighbor {CLIENT} activate
         neighbor {CLIENT} route-reflector-client
        """)
    edge.add_peer("x", X, 65001)
    edge.client = lab.speaker(CLIENT, 65000, edge.router, [RPD],
                              capabilities=[GRACEFUL, LONG_LIVED])
    edge.mark()
    return edge


@pytest.fixture
def edge(edge):
    yield edge
    come_back(edge)
    edge.controller.end_of_rib(RPD)


def come_back(edge, *capabilities):
    edge.controller.capabilities = capabilities
    edge.controller.connect(end_of_rib=False)


def fail(edge, *capabilities, **attributes):
    """The controller gives two policies and goes."""
    come_back(edge, *capabilities)
    edge.send(10, FOR_P)
    edge.controller.end_of_rib(RPD)
    assert edge.send(20, FOR_Q, **attributes) == BOTH
    edge.client.take()
    edge.controller.close()


def test_without_graceful_restart_the_routes_return_to_what_they_were(edge):
    fail(edge)
    assert edge.effect() == {}


def test_nothing_is_sent_when_the_controller_returns_with_the_same_policies(edge):
    fail(edge, GRACEFUL)
    assert edge.effect() == BOTH
    come_back(edge, graceful_restart([RPD], restarting=True))
    assert edge.send(20, FOR_Q) == edge.send(10, FOR_P) == BOTH
    edge.controller.end_of_rib(RPD)
    assert edge.effect() == BOTH
    assert edge.client.take() == []


def test_policies_that_do_not_return_go_at_end_of_rib(edge):
    fail(edge, GRACEFUL)
    come_back(edge, GRACEFUL)
    assert edge.send(10, FOR_P) == BOTH
    edge.controller.end_of_rib(RPD)
    assert edge.effect() == ONLY_P
    assert edge.client.changes() == [("-", (20, "0.0.0.0"))]


def test_a_corrupt_version_does_not_refresh_a_stale_policy(edge):
    fail(edge, GRACEFUL)
    come_back(edge, GRACEFUL)
    edge.send(10, FOR_P)
    assert edge.send(20, FOR_Q[:-1]) == BOTH
    edge.controller.end_of_rib(RPD)
    assert edge.effect() == ONLY_P


def test_policies_go_when_the_restart_time_ends(edge):
    fail(edge, BRIEFLY)
    wait_for(lambda: edge.effect() == {})


def test_long_lived_restart_holds_policies_past_the_restart_time(edge):
    fail(edge, BRIEFLY, LONG_LIVED, communities=[NO_LLGR])
    wait_for(lambda: LLGR_STALE in edge.client.routes(RPD)[KEY].communities)
    assert edge.effect() == ONLY_P

    come_back(edge, BRIEFLY, LONG_LIVED)
    edge.send(10, FOR_P)
    edge.controller.end_of_rib(RPD)
    assert edge.effect() == ONLY_P
    assert edge.client.routes(RPD)[KEY].communities == []


def test_a_long_lived_stale_policy_yields_to_any_fresh_version(edge):
    fail(edge, BRIEFLY, LONG_LIVED)
    wait_for(lambda: LLGR_STALE in edge.client.routes(RPD)[KEY].communities)
    edge.client.announce_policy(10, policy(P, med=170), local_pref=1)
    assert edge.effect()["x"][P] == ("65000 100", 170)
    edge.client.withdraw_policy(10)
    assert edge.effect() == BOTH


def test_stale_policies_go_with_their_neighbor(edge):
    fail(edge, GRACEFUL)
    assert edge.effect() == BOTH
    edge.configure(f"no neighbor {CONTROLLER}")
    effect = edge.effect()
    edge.configure(f"neighbor {CONTROLLER} remote-as 65000", "address-family rpd",
                   f"neighbor {CONTROLLER} activate")
    assert effect == {}


def test_update_delay_waits_for_the_policies_so_that_nothing_leaks(own_lab):
    router = own_lab.router("edge", "10.0.0.1", f"""
        router bgp 65000
         update-delay 600
         neighbor {CONTROLLER} remote-as 65000
         neighbor {X} remote-as 65001
         address-family ipv4 unicast
          no neighbor {CONTROLLER} activate
          neighbor {X} default-originate
          network {P}
          network {Q}
         address-family rpd
          neighbor {CONTROLLER} activate
          policy 99 match prefix 192.0.2.0/24
          policy 99 deny
          policy 99 advertise
        """)
    controller = own_lab.speaker(CONTROLLER, 65000, router, [RPD], connect=False)
    controller.connect(end_of_rib=False)
    x = own_lab.speaker(X, 65001, router)
    wait_for(lambda: controller.routes(RPD), "the router's own policy, during the delay")
    own_lab.settle()
    assert x.take() == []

    controller.announce_policy(10, FOR_P)
    controller.announce_policy(20, FOR_Q)
    controller.announce_policy(30, policy("0.0.0.0/0", deny=True))
    controller.end_of_rib(RPD)
    wait_for(x.routes)
    own_lab.settle()
    assert x.changes() == [("+", P)] and x.routes()[P].med == 160


def test_a_policy_that_changes_nothing_sends_nothing_while_a_routes_source_restarts(own_lab):
    hub = Hub(own_lab, [IPV4, RPD], "bgp graceful-restart")
    source = hub.join(config="", capabilities=[graceful_restart([IPV4])])
    client, controller = hub.join(families=[IPV4]), hub.join(families=[RPD])
    source.announce(IPV4, P)
    own_lab.settle()
    source.close()
    hub.router.wait_listening_for(source.address)
    own_lab.forget()
    controller.announce_policy(1, policy(P, communities=["1:1"], deny=True))
    own_lab.settle()
    assert client.changes() == [] and client.routes()[P].originator == source.address
