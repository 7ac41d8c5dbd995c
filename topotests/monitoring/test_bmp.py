# SPDX-License-Identifier: GPL-2.0-or-later
"""Route monitoring of the module's families, as a station sees it."""
import pytest

from lab.bgp.families import (BITMASK_CONSTRAINT, IPV4_MVPN, IPV6_MVPN, MDT, RPD, RTC, membership,
                              route_distinguisher)
from lab.bgp.messages import CAP_DYNAMIC, CAPABILITY, graceful_restart, message
from lab.bgp.rpd import ANY_PEER, policy
from lab.bmp import LOC_RIB, PORT, POST_POLICY, PRE_POLICY, VIEWS, Station, targets
from lab.hub import hub_fixtures
from lab.wait import wait_equal, wait_for

FAMILIES = [RPD, RTC, BITMASK_CONSTRAINT, IPV4_MVPN, IPV6_MVPN, MDT]
DENY, MED = policy("192.0.2.0/24", deny=True), policy("192.0.2.0/24", med=7)
ONE, TWO = (1, ANY_PEER), (2, ANY_PEER)
ROUTES = {
    RTC: membership(65000, "65000:1"),
    IPV4_MVPN: bytes.fromhex("010c 0000fde800000001 0a000101"),
    IPV6_MVPN: bytes.fromhex("010c 0000fde800000002 0a000101"),
    MDT: bytes.fromhex("80 0000fde800000001 0a000101 e8000001"),
}

shared_hub, hub = hub_fixtures(FAMILIES, targets(FAMILIES), bgpd_options=["-M", "bmp"])


@pytest.fixture
def station(hub):
    with Station(hub.router, FAMILIES) as made:
        wait_for(lambda: len([table for table in set(made.ended) if table[1] == LOC_RIB]) == 6)
        yield made


def policies(station, speaker, view):
    peer = LOC_RIB if view == LOC_RIB else speaker.address
    return {key: route.containers for key, route in station.routes(peer, view, RPD).items()}


def wait_in_every_view(station, speaker, expected):
    for view in VIEWS:
        wait_equal(lambda: policies(station, speaker, view), expected)


def test_a_membership_is_these_bytes(hub, station):
    client = hub.join(identifier="10.9.9.9")
    client.announce(RTC, ROUTES[RTC], next_hop="10.9.9.9")
    wait_for(lambda: station.routes(client.address, PRE_POLICY, RTC))
    (found,) = [each for each in station.messages if each[6:8] == bytes(2)]
    assert found[:28] + found[32:40] + found[48:] == bytes.fromhex(
        "03 0000006e 00  00 00 0000000000000000 000000000000000000000000  0000fde8 0a090909"
        "ffffffffffffffffffffffffffffffff 003e 02 0000 0027"
        "800e16 0001 84 04 0a090909 00 60 0000fde8 0002fde800000001"
        "40010100 400200 40050400000064")


def test_a_policy_is_followed_from_its_arrival_to_its_withdrawal(hub, station):
    controller = hub.join()
    for containers in DENY, MED:
        controller.announce_policy(1, containers)
        wait_in_every_view(station, controller, {ONE: containers})
    told = len(station.messages)
    controller.announce_policy(1, MED)
    hub.router.vtysh("clear bgp * soft")
    controller.withdraw_policy(1)
    wait_in_every_view(station, controller, {})
    assert len(station.messages) == told + 3


def test_a_new_station_gets_every_family_and_then_end_of_rib(hub):
    client = hub.join()
    client.announce(RPD, ONE, TWO, containers=DENY)
    for family, key in ROUTES.items():
        client.announce(family, key)
    hub.lab.settle()
    with Station(hub.router, FAMILIES) as station:
        for view in VIEWS:
            peer = LOC_RIB if view == LOC_RIB else client.address
            wait_for(lambda: {(bytes(8), peer, view, each) for each in FAMILIES} <= station.ended)
            assert policies(station, client, view) == {ONE: DENY, TWO: DENY}
            for family, key in ROUTES.items():
                assert key in station.routes(peer, view, family)


def test_a_refused_policy_is_only_pre_policy(hub, station):
    edge = hub.join(config="address-family rpd\nneighbor {} send-only")
    edge.announce_policy(1, DENY)
    wait_equal(lambda: policies(station, edge, PRE_POLICY), {ONE: DENY})
    hub.lab.settle()
    assert not policies(station, edge, POST_POLICY) and not policies(station, edge, LOC_RIB)
    hub.configure("address-family rpd", f"no neighbor {edge.address} send-only")
    wait_in_every_view(station, edge, {ONE: DENY})


def test_the_loc_rib_has_own_policies_and_the_next_best_path(hub, station):
    first, second = hub.join(), hub.join()
    first.announce_policy(1, DENY)
    second.announce_policy(1, MED)
    hub.configure("address-family rpd", "policy 2 match prefix 192.0.2.0/24", "policy 2 deny",
                  "policy 2 advertise")
    wait_equal(lambda: policies(station, None, LOC_RIB), {ONE: DENY, TWO: DENY})
    first.close()
    hub.configure("address-family rpd", "no policy 2")
    wait_equal(lambda: policies(station, None, LOC_RIB), {ONE: MED})


def test_after_a_graceful_restart_the_station_hears_the_same_routes_again(hub, station):
    controller = hub.join(config="", capabilities=[graceful_restart([RPD])])
    controller.announce(RPD, ONE, TWO, containers=DENY)
    wait_in_every_view(station, controller, {ONE: DENY, TWO: DENY})
    controller.close()
    wait_equal(lambda: policies(station, controller, PRE_POLICY), {})
    assert policies(station, controller, LOC_RIB) == {ONE: DENY, TWO: DENY}
    controller.connect(end_of_rib=False).announce_policy(1, DENY)
    controller.end_of_rib(RPD)
    wait_in_every_view(station, controller, {ONE: DENY})


def test_a_family_that_leaves_a_live_session_is_withdrawn(hub, station):
    controller = hub.join(config="neighbor {} capability dynamic",
                          capabilities=[(CAP_DYNAMIC, b"")])
    controller.announce_policy(1, DENY)
    wait_in_every_view(station, controller, {ONE: DENY})
    controller.send(message(CAPABILITY, bytes.fromhex("01 01 04 400e 00 4b")))
    wait_in_every_view(station, controller, {})
    assert controller.established


def test_a_view_that_is_added_is_sent_whole_and_one_that_is_removed_stops(hub, station):
    controller = hub.join()
    hub.configure("bmp targets lab", "no bmp monitor rpd pre-policy")
    controller.announce_policy(1, DENY)
    wait_equal(lambda: policies(station, controller, POST_POLICY), {ONE: DENY})
    assert not policies(station, controller, PRE_POLICY)
    hub.configure("bmp targets lab", "bmp monitor rpd pre-policy")
    wait_in_every_view(station, controller, {ONE: DENY})


def test_a_station_that_stops_reading_costs_no_more_than_the_table(hub, station):
    hub.router.run("sysctl", "-qw", "net.ipv4.tcp_wmem=4096 4096 4096")
    controller = hub.join()
    with Station(hub.router, FAMILIES) as deaf:
        deaf.reading.clear()
        for start in range(0, 20000, 1000):
            keys = [(number, ANY_PEER) for number in range(start + 10, start + 1010)]
            controller.announce(RPD, *keys, containers=DENY)
            controller.withdraw(RPD, *keys[1:])
        controller.announce_policy(1, MED)
        wait_for(lambda: ONE in policies(station, controller, PRE_POLICY))
        assert 0 < hub.router.memory()["BMP change"] < 2100
        deaf.reading.set()
        wait_equal(deaf.everything, station.everything())
        assert len(policies(deaf, controller, PRE_POLICY)) == 21


def test_the_lines_are_saved_and_reloaded(hub):
    running = hub.router.running_config()
    assert running.count("  bmp monitor ") == 18
    fewer = running.replace("  bmp monitor ipv4 rt-constraint loc-rib\n", "")
    assert fewer != running
    for wanted in fewer, running:
        hub.router.reload(wanted)
        assert hub.router.running_config() == wanted


def test_an_imported_vrf_is_monitored_until_it_is_deleted(own_lab):
    router = own_lab.router("pe", "10.0.0.1", """
        router bgp 65000
        """ + targets([RPD]).replace(" exit", "  bmp import-vrf-view red\n exit") + """
        router bgp 65000 vrf red
         neighbor 10.0.0.100 remote-as 65000
         address-family ipv4 unicast
          rd vpn export 65000:5
         address-family rpd
          neighbor 10.0.0.100 activate
        """, vrfs={"red": "10.0.0.2"}, bgpd_options=["-M", "bmp"])
    controller = own_lab.speaker("10.0.0.100", 65000, "10.0.0.2", [RPD])
    controller.announce_policy(1, DENY)
    own_lab.settle()
    with Station(router, [RPD]) as station:
        def held():
            return set(station.routes("10.0.0.100", PRE_POLICY, RPD,
                                      route_distinguisher("65000:5")))
        wait_equal(held, {ONE})
        controller.announce_policy(2, DENY)
        wait_equal(held, {ONE, TWO})
        router.configure("no router bgp 65000 vrf red")
        wait_equal(held, set())
        # FRR would leave the listener behind.
        router.configure("router bgp 65000", "bmp targets lab",
                         f"no bmp listener 0.0.0.0 port {PORT}", "exit", "no bmp targets lab")
