# SPDX-License-Identifier: GPL-2.0-or-later
"""Graceful restart, long-lived graceful restart and update-delay in the module's families."""
import pytest

from lab.bgp import messages
from lab.bgp.families import IPV4, RPD, RTC, membership
from lab.bgp.messages import graceful_restart, long_lived_restart
from lab.bgp.rpd import ANY_PEER, policy
from lab.hub import CEASE, Hub, hub_fixtures
from lab.wait import wait_equal, wait_for

POLICY = policy("192.0.2.0/24", deny=True)
ONE, TWO = (1, ANY_PEER), (2, ANY_PEER)
LLGR_STALE, NO_LLGR = "65535:6", "65535:7"
UNDERSTANDS_LLGR = [graceful_restart([]), long_lived_restart([], 0)]

shared_hub, hub = hub_fixtures([RPD], "bgp long-lived-graceful-restart stale-time 600")
configured_or_dynamic = pytest.mark.parametrize("config", ["", None], ids=["configured", "dynamic"])


def crash(hub, controller):
    """The controller announces two policies, and then its connection drops."""
    controller.announce(RPD, ONE, TWO, containers=POLICY)
    hub.lab.forget()
    controller.close()
    hub.lab.settle()


@configured_or_dynamic
def test_policies_outlast_a_restart_and_the_stale_go_at_end_of_rib(hub, config):
    edge, controller = hub.join(), hub.join(config=config, capabilities=[graceful_restart([RPD])])
    crash(hub, controller)
    assert hub.status(controller, "rpd")["stale"] == 2

    controller.connect(end_of_rib=False).announce_policy(1, POLICY)
    # With an IPv4 withdrawal beside it, an empty MP_UNREACH_NLRI is no End-of-RIB.
    controller.send(messages.message(messages.UPDATE,
                                     bytes.fromhex("0004 18c00002 0006 800f03 400e4b")))
    hub.lab.settle()
    assert not edge.take()
    controller.end_of_rib(RPD)
    hub.lab.settle()
    assert edge.changes() == [("-", TWO)]


def test_a_new_connection_replaces_one_that_died_silently(hub):
    restart = [graceful_restart([RPD])]
    edge, controller = hub.join(), hub.join(config="", capabilities=restart)
    controller.announce(RPD, ONE, TWO, containers=POLICY)
    hub.lab.forget()
    again = hub.lab.speaker(controller.address, 65000, hub.router, [RPD], capabilities=restart,
                            connect=False)
    again.connect(end_of_rib=False).announce_policy(1, POLICY)
    again.end_of_rib(RPD)
    hub.lab.settle()
    assert edge.changes() == [("-", TWO)]


@configured_or_dynamic
def test_stale_policies_go_when_the_restart_time_is_over(hub, config):
    edge = hub.join()
    crash(hub, hub.join(config=config, capabilities=[graceful_restart([RPD], seconds=1)]))
    wait_equal(lambda: edge.routes(RPD), {})


@pytest.mark.parametrize("capabilities", [
    [], [graceful_restart([IPV4])], [long_lived_restart([RPD], 600)]
], ids=["none", "another family", "LLGR alone"])
def test_without_graceful_restart_the_policies_go_with_the_session(hub, capabilities):
    edge = hub.join()
    crash(hub, hub.join(capabilities=capabilities))
    assert not edge.routes(RPD)


@pytest.mark.parametrize("capabilities", [[], [graceful_restart([RPD], forwarding=False)]],
                         ids=["no capability", "no F bit"])
def test_stale_policies_go_if_the_neighbor_returns_without_its_state(hub, capabilities):
    edge, controller = hub.join(), hub.join(config="", capabilities=[graceful_restart([RPD])])
    crash(hub, controller)
    controller.capabilities = capabilities
    controller.connect(end_of_rib=False)
    hub.lab.settle()
    assert not edge.routes(RPD)


@pytest.mark.parametrize("n_bit", [False, True])
def test_a_notification_is_graceful_only_with_the_n_bit(hub, n_bit):
    edge = hub.join()
    controller = hub.join(config="", capabilities=[graceful_restart([RPD], notification=n_bit)])
    controller.announce_policy(1, POLICY)
    hub.lab.settle()
    controller.close(CEASE)
    hub.lab.settle()
    assert bool(edge.routes(RPD)) == n_bit


@pytest.mark.parametrize("lines", ["neighbor {} shutdown", "no neighbor {}",
                                   "address-family rpd\nno neighbor {} activate",
                                   "do clear bgp {}", "do clear bgp rpd {}"])
def test_the_operator_can_end_the_wait(hub, lines):
    edge, controller = hub.join(), hub.join(config="", capabilities=[graceful_restart([RPD])])
    crash(hub, controller)
    hub.configure(lines.format(controller.address))
    hub.lab.settle()
    assert not edge.routes(RPD)


def test_deactivation_is_no_graceful_restart(hub):
    edge = hub.join()
    controller = hub.join(config="", capabilities=[graceful_restart([RPD], notification=True)])
    controller.announce_policy(1, POLICY)
    wait_for(lambda: edge.routes(RPD))
    hub.configure("address-family rpd", f"no neighbor {controller.address} activate")
    wait_equal(lambda: edge.routes(RPD), {})


@configured_or_dynamic
def test_clear_drops_long_lived_policies(hub, config):
    edge = hub.join(capabilities=UNDERSTANDS_LLGR)
    controller = hub.join(config=config, capabilities=[graceful_restart([RPD], seconds=1),
                                                       long_lived_restart([RPD], 600)])
    crash(hub, controller)
    wait_for(lambda: edge.routes(RPD)[ONE].communities == [LLGR_STALE])
    hub.router.show(f"clear bgp {controller.address}")
    wait_equal(lambda: edge.routes(RPD), {})
    wait_equal(lambda: controller.address in hub.router.json("show bgp neighbors"),
               config is not None)


@configured_or_dynamic
def test_long_lived_policies_are_marked_and_least_preferred(hub, config):
    edge, plain = hub.join(capabilities=UNDERSTANDS_LLGR), hub.join()
    controller = hub.join(config=config, capabilities=[graceful_restart([RPD], seconds=2),
                                                       long_lived_restart([RPD], 600)])
    controller.announce_policy(1, POLICY, local_pref=200)
    controller.announce_policy(2, POLICY, communities=[NO_LLGR])
    hub.lab.settle()
    controller.close()
    wait_equal(lambda: {key: (route.communities, route.originator)
                        for key, route in edge.routes(RPD).items()},
               {ONE: ([LLGR_STALE], controller.identifier)})
    wait_equal(lambda: plain.routes(RPD), {})

    backup = hub.join()
    backup.announce_policy(1, POLICY)
    wait_equal(lambda: edge.routes(RPD)[ONE].originator, backup.identifier)
    controller.connect(end_of_rib=False).announce_policy(1, POLICY, local_pref=200)
    wait_equal(lambda: edge.routes(RPD)[ONE].originator, controller.identifier)
    assert edge.routes(RPD)[ONE].communities == []
    controller.close(CEASE)


@configured_or_dynamic
def test_long_lived_policies_go_when_their_time_is_over(hub, config):
    edge = hub.join(capabilities=UNDERSTANDS_LLGR)
    controller = hub.join(config=config, capabilities=[graceful_restart([RPD], seconds=1),
                                                       long_lived_restart([RPD], 1)])
    crash(hub, controller)
    wait_equal(lambda: edge.routes(RPD), {})
    wait_equal(lambda: controller.address in hub.router.json("show bgp neighbors"),
               config is not None)


def test_a_restarted_reflector_sends_end_of_rib_once_it_has_the_policies_again(own_lab):
    hub = Hub(own_lab, [RPD], """
        bgp graceful-restart
        bgp graceful-restart preserve-fw-state
        bgp long-lived-graceful-restart stale-time 600
        """)
    hub.configure("neighbor 10.0.0.100 peer-group internal")
    helper = [graceful_restart([])]
    edge = hub.join(capabilities=helper)
    assert edge.open.values(messages.CAP_GRACEFUL_RESTART)[0][2:].hex() == "400e4b80"
    assert edge.open.values(messages.CAP_LLGR)[0].hex() == "400e4b80000258"
    assert not edge.has_end_of_rib(RPD)

    controller = own_lab.speaker("10.0.0.100", 65000, hub.router, [RPD], capabilities=helper,
                                 connect=False)
    controller.connect(end_of_rib=False).announce_policy(1, POLICY)
    wait_for(lambda: edge.routes(RPD))
    assert not edge.has_end_of_rib(RPD)
    controller.end_of_rib(RPD)
    wait_for(lambda: edge.has_end_of_rib(RPD))


def test_update_delay_waits_for_the_policies_and_lets_memberships_out(own_lab):
    edge = own_lab.router("edge", "10.0.0.1", """
        router bgp 65000
         update-delay 600
         no bgp default ipv4-unicast
         neighbor 10.0.0.100 remote-as 65000
         neighbor 10.0.0.101 remote-as 65001
         address-family ipv4 unicast
          network 192.0.2.0/24
          network 198.51.100.0/24
          neighbor 10.0.0.100 activate
          neighbor 10.0.0.101 activate
         address-family rpd
          neighbor 10.0.0.100 activate
         address-family ipv4 rt-constraint
          neighbor 10.0.0.100 activate
          route-target 65000:1
        """)
    peer = own_lab.speaker("10.0.0.101", 65001, edge)
    reflector = own_lab.speaker("10.0.0.100", 65000, edge, [IPV4, RPD, RTC], connect=False)
    reflector.connect(end_of_rib=False).end_of_rib(IPV4, RTC)
    reflector.send(messages.message(messages.KEEPALIVE))
    own_lab.settle()
    assert list(reflector.routes(RTC)) == [membership(65000, "65000:1")]
    assert reflector.has_end_of_rib(RTC) and not peer.updates

    reflector.announce_policy(1, POLICY)
    reflector.end_of_rib(RPD)
    wait_for(lambda: peer.has_end_of_rib(IPV4))
    assert peer.changes() == [("+", "198.51.100.0/24")]


def test_update_delay_ends_by_its_timer_without_the_controller(own_lab):
    edge = own_lab.router("edge", "10.0.0.1", """
        router bgp 65000
         update-delay 2 1
         neighbor 10.0.0.100 remote-as 65000
         neighbor 10.0.0.101 remote-as 65001
         address-family ipv4 unicast
          network 192.0.2.0/24
         address-family rpd
          neighbor 10.0.0.100 activate
        """)
    peer = own_lab.speaker("10.0.0.101", 65001, edge)
    wait_for(peer.routes)
