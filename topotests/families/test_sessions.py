# SPDX-License-Identifier: GPL-2.0-or-later
"""The module's families on a session: capabilities, End-of-RIB, refresh, sizes and limits."""
import pytest

from lab.bgp import messages
from lab.bgp.attributes import attribute
from lab.bgp.families import (BITMASK_CONSTRAINT, IPV4, IPV4_MVPN, IPV6_MVPN, MDT, RPD, RTC,
                              membership)
from lab.bgp.rpd import ANY_PEER, policy
from lab.hub import hub_fixtures
from lab.paths import RELEASE
from lab.wait import wait_equal, wait_for

OURS = [RPD, RTC, BITMASK_CONSTRAINT, IPV4_MVPN, IPV6_MVPN, MDT]
POLICY = policy("192.0.2.0/24", med=5)
DYNAMIC = messages.CAP_DYNAMIC, b""
ENHANCED_REFRESH = messages.CAP_ENHANCED_REFRESH, b""

shared_hub, hub = hub_fixtures([IPV4, *OURS])


def policies(*numbers):
    return [(number, ANY_PEER) for number in numbers]


def memberships(numbers):
    return [membership(65000, f"65000:{number}") for number in numbers]


def multicast_route(number):
    return b"\x02\x0c" + bytes(8) + number.to_bytes(4, "big")


def padding(size, filler=0):
    return attribute(200, filler.to_bytes(4, "big") + bytes(size))


def test_each_family_has_its_capability_and_its_end_of_rib(hub):
    peer = hub.join(families=OURS)
    assert {value.hex() for value in peer.open.values(messages.CAP_MULTIPROTOCOL)} == {
        "00010001", "400e004b", "00010084", "000100f1", "00010005", "00020005", "00010042"}
    assert not peer.open.values(72)
    assert sorted(update.raw[19:].hex() for update in peer.updates) == [
        "00000006800f03" + code
        for code in ("000105", "000142", "000184", "0001f1", "000205", "400e4b")]


def test_a_neighbor_with_only_rpd_establishes(hub):
    others = "".join(f"address-family {family.name}\nno neighbor {{}} activate\n"
                     for family in [IPV4, *OURS[1:]])
    controller = hub.join(families=[RPD], capabilities=[(72, b"\x40\x0e\x4b\x03")],
                          config="neighbor {} strict-capability-match\n" + others)
    assert controller.open.values(messages.CAP_MULTIPROTOCOL) == [bytes.fromhex("400e004b")]
    assert controller.has_end_of_rib(RPD)

    hub.router.show(f"clear bgp {controller.address}")
    wait_equal(lambda: [each[:2] for each in controller.notifications], [(6, 4)])
    controller.connect()
    hub.configure("address-family rpd", f"no neighbor {controller.address} activate")
    wait_for(lambda: not controller.established)
    assert not controller.try_connect()


def test_two_routers_with_only_rpd_establish(hub):
    hub.join().announce_policy(1, POLICY)
    hub.configure("neighbor 10.0.0.3 remote-as 65000", "address-family rpd",
                  "neighbor 10.0.0.3 activate")
    controller = hub.lab.router("controller", "10.0.0.3", """
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor 10.0.0.1 remote-as 65000
         address-family rpd
          neighbor 10.0.0.1 activate
        """)
    wait_equal(lambda: len(controller.json("show bgp rpd")["policies"]), 1)
    controller.stop()
    hub.configure("no neighbor 10.0.0.3")


def test_remote_as_auto_tells_an_internal_neighbor_from_an_external_one(hub):
    hub.join().announce_policy(1, POLICY)
    hub.configure("neighbor 10.0.0.9 remote-as auto", "address-family rpd",
                  "neighbor 10.0.0.9 activate")
    for asn, path in (65000, ""), (65009, "65000"):
        peer = hub.lab.speaker("10.0.0.9", asn, hub.router, [RPD])
        assert wait_for(lambda: peer.routes(RPD)[1, ANY_PEER]).as_path == path
        peer.close()
    hub.configure("no neighbor 10.0.0.9")


def test_a_family_that_is_not_negotiated_is_neither_sent_nor_accepted(hub):
    controller, stranger = hub.join(), hub.join(families=[IPV4])
    controller.announce_policy(1, POLICY)
    stranger.announce_policy(2, POLICY)
    hub.lab.settle()
    assert stranger.established and not stranger.take() and not controller.take()
    status = hub.status(stranger, "rpd")
    assert (status["negotiated"], status["ignoredUpdates"], status["lastReason"]) == (
        False, 1, "the family is not negotiated")


def test_strict_capability_match_covers_the_families(hub):
    peer = hub.join(families=[IPV4, RPD], config="neighbor {} strict-capability-match",
                    connect=False)
    wait_for(lambda: peer.try_connect() or peer.notifications)
    assert peer.notifications[0][:2] == (2, 7)


def test_activation_resets_the_session_and_other_settings_do_not(hub):
    controller = hub.join("internal")
    controller.announce_policy(1, POLICY)
    peer = hub.join("internal", config="address-family rpd\nno neighbor {} activate")
    hub.configure("address-family rpd", f"neighbor {peer.address} activate")
    wait_equal(lambda: [each[:2] for each in peer.notifications], [(6, 6)])
    peer.connect()
    hub.lab.settle()
    assert not peer.routes(RPD)

    for no, expected in ("", policies(1)), ("no ", []):
        hub.configure("address-family rpd", f"{no}neighbor {peer.address} route-reflector-client")
        hub.lab.settle()
        assert list(peer.routes(RPD)) == expected
    assert peer.established and peer.sessions == 2


def test_a_peer_removes_and_adds_a_family_by_dynamic_capability(hub):
    other, peer = hub.join(), hub.join(config="neighbor {} capability dynamic",
                                       capabilities=[DYNAMIC])
    peer.announce_policy(2, POLICY)
    wait_for(lambda: other.routes(RPD))
    peer.send(messages.message(messages.CAPABILITY, bytes.fromhex("01 01 04 400e004b")))
    wait_equal(lambda: other.routes(RPD), {})
    other.announce_policy(1, POLICY)
    hub.lab.settle()
    assert not peer.take()

    peer.send(messages.message(messages.CAPABILITY, bytes.fromhex("00 01 04 400e004b")))
    peer.announce_policy(3, POLICY)
    hub.lab.settle()
    assert (list(peer.routes(RPD)), list(other.routes(RPD))) == (policies(1), policies(3))


def test_two_routers_activate_a_family_without_a_reset(hub):
    controller = hub.join()
    controller.announce_policy(1, POLICY)
    hub.configure("neighbor 10.0.0.2 peer-group client", "neighbor 10.0.0.2 capability dynamic")
    edge = hub.lab.router("edge", "10.0.0.2", """
        router bgp 65000
         neighbor 10.0.0.1 remote-as 65000
         neighbor 10.0.0.1 capability dynamic
        """)
    edge.wait_established()

    for no, held in ("", 1), ("no ", 0), ("", 1):
        edge.configure("router bgp 65000", "address-family rpd", f"{no}neighbor 10.0.0.1 activate")
        hub.lab.settle()
        neighbor = edge.json("show bgp neighbors")["10.0.0.1"]
        assert neighbor["addressFamilyInfo"].get("rpd", {}).get("accepted", 0) == held
        assert neighbor["connectionsEstablished"] == 1
    edge.stop()
    hub.configure("no neighbor 10.0.0.2")


def test_the_connection_that_survives_a_collision_decides_the_families(hub):
    controller = hub.join()
    controller.announce_policy(1, POLICY)
    peer = hub.join(config="", families=[RPD], connect=False)
    with hub.lab.lan.socket(peer.address, port=179) as listener:
        listener.settimeout(30)
        listener.listen()
        hub.configure(f"neighbor {peer.address} timers connect 1",
                      f"no neighbor {peer.address} passive")
        loser = listener.accept()[0]
    with loser:
        offer = messages.CAP_MULTIPROTOCOL, bytes.fromhex("00010084")
        loser.sendall(messages.Open(65000, 180, peer.identifier, [offer]).encode())
        wait_for(lambda: hub.status(peer, "ipv4RtConstraint")["capabilityReceived"])
        peer.connect()
    hub.lab.settle()
    assert list(peer.routes(RPD)) == policies(1)
    assert not hub.status(peer, "ipv4RtConstraint")["capabilityReceived"]


def test_a_connection_does_not_outlive_its_dynamic_neighbor_and_its_settings(hub):
    peer = hub.join()
    with hub.lab.lan.socket(peer.address) as early:
        early.settimeout(30)
        early.connect((hub.router.address, 179))
        # FRR 10.7 refuses it at once.
        assert early.recv(4096)[18:19] == (bytes([messages.OPEN]) if RELEASE == "10.3" else b"")
        peer.close()
        assert early.recv(4096) == b""
    peer.connect()
    wait_for(lambda: peer.has_end_of_rib(RTC))


@pytest.mark.parametrize("capabilities, markers", [([], []), ([ENHANCED_REFRESH], [1, 2])],
                         ids=["plain", "enhanced"])
def test_a_route_refresh_is_answered(hub, capabilities, markers):
    controller, peer = hub.join(), hub.join(capabilities=capabilities)
    controller.announce(RPD, *policies(1, 2), containers=POLICY)
    hub.lab.forget()
    peer.request_refresh(RPD)
    hub.lab.settle()
    assert sorted(peer.changes()) == [("+", key) for key in policies(1, 2)]
    assert peer.refreshes == [(RPD, subtype) for subtype in markers]


def test_an_enhanced_refresh_removes_what_it_leaves_out(hub):
    controller, peer = hub.join(capabilities=[ENHANCED_REFRESH]), hub.join()
    controller.announce(RPD, *policies(1, 2), containers=POLICY)
    hub.lab.forget()
    controller.request_refresh(RPD, 1)
    controller.announce_policy(1, POLICY)
    controller.request_refresh(RPD, 2)
    hub.lab.settle()
    assert peer.changes() == [("-", (2, ANY_PEER))]


def test_a_soft_clear_covers_the_families(hub):
    controller, peer = hub.join(), hub.join(families=[IPV4, RPD])
    controller.announce_policy(1, POLICY)
    hub.lab.forget()
    hub.router.show(f"clear bgp {peer.address} soft")
    hub.lab.settle()
    assert peer.changes() == [("+", (1, ANY_PEER))] and (RPD, 0) in peer.refreshes


def test_routes_are_packed_up_to_each_peers_message_size(hub):
    source = hub.join(families=[RTC])
    source.announce(RTC, *memberships(range(1000)))
    counts = []
    for extended in False, True:
        peer = hub.join(families=[RTC], extended_message=extended)
        assert len(peer.routes(RTC)) == 1000
        counts.append(sum(bool(update.announced) for update in peer.updates))
    assert counts == [4, 1]


def test_a_route_too_large_for_a_peer_is_withdrawn_from_that_peer_alone(hub):
    source, large, small = (hub.join(extended_message=each) for each in (True, True, False))
    source.announce(RPD, *policies(1, 2), containers=POLICY)
    hub.lab.forget()
    source.announce_policy(1, POLICY, raw=padding(60000))
    hub.lab.settle()
    assert large.routes(RPD)[1, ANY_PEER].values[200] == bytes(60004)
    assert small.changes() == [("-", (1, ANY_PEER))] and small.established
    assert f"{small.address} rpd: route not sent" in hub.router.log()


def test_an_update_may_fill_the_message_to_its_last_octet(hub):
    source, small = hub.join(extended_message=True), hub.join()
    source.announce_policy(1, POLICY, raw=padding(1000))
    hub.lab.settle()
    spare = 4096 - len(small.take()[-1].raw)
    source.announce_policy(1, POLICY, raw=padding(1000 + spare))
    hub.lab.settle()
    assert [len(update.raw) for update in small.take()] == [4096]
    source.announce_policy(1, POLICY, raw=padding(1001 + spare))
    hub.lab.settle()
    assert small.changes() == [("-", (1, ANY_PEER))]


def test_maximum_prefix_closes_the_session_until_it_is_raised(hub):
    peer = hub.join()
    controller = hub.join(config="address-family rpd\nneighbor {} maximum-prefix 2")
    controller.announce(RPD, *policies(1, 2), containers=POLICY)
    controller.announce_policy(2, policy("192.0.2.0/24", med=6))
    hub.lab.settle()
    assert controller.established and len(peer.routes(RPD)) == 2

    controller.announce_policy(3, POLICY)
    wait_equal(lambda: controller.notifications, [(6, 1, bytes.fromhex("400e 4b 00000002"))])
    hub.lab.settle()
    assert not peer.routes(RPD) and not controller.try_connect()

    hub.configure("address-family rpd", f"neighbor {controller.address} maximum-prefix 3")
    controller.connect().announce(RPD, *policies(1, 2, 3), containers=POLICY)
    wait_equal(lambda: len(peer.routes(RPD)), 3)

    hub.configure("address-family rpd", f"neighbor {controller.address} maximum-prefix 1")
    wait_equal(lambda: len(controller.notifications), 2)
    hub.router.show(f"clear bgp {controller.address}")
    controller.connect()


def test_the_default_limit_refuses_the_excess_and_asks_again_when_there_is_room(hub):
    peer = hub.join("internal", [RTC])
    peer.announce(RTC, *memberships(range(100_005)))
    hub.lab.settle()
    status = hub.status(peer, "ipv4RtConstraint")
    assert (status["accepted"], status["refused"], peer.established) == (100_000, 5, True)
    assert "the default limit is reached" in hub.router.log()

    peer.withdraw(RTC, *memberships(range(10)))
    wait_equal(lambda: peer.refreshes, [(RTC, 0)])


def test_a_peer_that_stops_reading_delays_nobody_and_gets_the_final_state(hub):
    hub.router.configure("bgp output-queue-limit 20")
    source, reader, deaf = (hub.join(families=[IPV4_MVPN]) for _ in range(3))
    deaf.pause()
    routes, rounds = [multicast_route(number) for number in range(200)], 40
    for version in range(rounds):
        for index, route in enumerate(routes):
            source.announce(IPV4_MVPN, route, med=version, raw=padding(3900, index))
        wait_equal(lambda: {each.med for each in reader.routes(IPV4_MVPN).values()}, {version})
    source.withdraw(IPV4_MVPN, *routes[100:])
    wait_equal(lambda: len(reader.routes(IPV4_MVPN)), 100)
    neighbor = hub.router.json(f"show bgp neighbors {deaf.address}")[deaf.address]
    assert 0 < neighbor["messageStats"]["depthOutq"] <= 21

    deaf.resume()
    hub.lab.settle()
    assert deaf.routes(IPV4_MVPN) == reader.routes(IPV4_MVPN)
    assert len(deaf.updates) < len(routes) * rounds
    hub.router.configure("no bgp output-queue-limit")


def test_the_summary_and_the_neighbor_show_each_family(hub):
    controller, peer = hub.join(families=[RPD]), hub.join(families=[RPD])
    controller.announce(RPD, *policies(1, 2), containers=POLICY)
    controller.announce_policy(3, POLICY[:-1])
    hub.lab.settle()
    rows = [line.split() for line in hub.router.vtysh("show bgp ext summary").splitlines()]
    assert [peer.address, "rpd", "negotiated", "0", "0", "0", "2", "both", "0", "-"] in rows
    assert [peer.address, *"ipv4 mdt not negotiated 0 0 0 0 none 0 -".split()] in rows
    status = hub.status(controller, "rpd")
    assert (status["accepted"], status["ignoredUpdates"]) == (2, 1)

    text = hub.router.vtysh(f"show bgp neighbors {controller.address}")
    assert "For address family: rpd\n  Capability: advertised and received" in text
    assert f"1 UPDATEs ignored, 0 treated as withdrawals, 0 routes refused; last: " \
           f"{status['lastReason']}" in text
    assert "no BGP instance for VRF red" in hub.router.show("show bgp vrf red ext summary")
    assert hub.router.json("show bgp vrf red ext summary") == {"warning": "View/Vrf is unknown"}


def test_debugging_logs_each_membership(hub):
    peer = hub.join()
    hub.router.vtysh("debug bgp ext rt-constraint")
    peer.announce(RTC, membership(65000, "65000:77"))
    for verb in "received", "sending":
        wait_for(lambda: f"{peer.address} ipv4 rt-constraint: {verb} 65000:77" in hub.router.log())
    hub.router.vtysh("no debug bgp ext rt-constraint")
