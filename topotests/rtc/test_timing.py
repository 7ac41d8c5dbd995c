# SPDX-License-Identifier: GPL-2.0-or-later
"""What a constrained neighbor is sent while changes wait: for an interval, room or a restart."""
import time

import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import DEFAULT_MEMBERSHIP, IPV4, IPV4_MVPN, RTC, VPNV4
from lab.bgp.messages import CAP_DYNAMIC, CAPABILITY, graceful_restart, message
from lab.hub import Hub
from lab.paths import RELEASE
from lab.router import Router
from lab.wait import wait_equal, wait_for
from rtc.test_multicast import route
from rtc.test_shared_rib import FAMILIES, IN_VPN, client_of, key, offer, view, wanting

INTERVAL = "neighbor client advertisement-interval 600"
QUEUE_LIMIT = 20


def with_a_route_and_an_interval(lab, *lines):
    """Route 1 has been sent, so the interval is running. The client wants another VPN."""
    hub = Hub(lab, FAMILIES)
    hub.configure(INTERVAL, *lines)
    source, client = hub.join("internal", [VPNV4]), client_of(hub, 2)
    offer(source, [1], 1)
    lab.forget()
    return hub, source, client


@pytest.mark.parametrize("cause", ["withdrawn", "denied"])
def test_a_join_brings_no_route_whose_withdrawal_is_queued(own_lab, cause):
    hub, source, client = with_a_route_and_an_interval(
        own_lab, "ip prefix-list out seq 10 permit any", "router bgp", IN_VPN,
        "neighbor client prefix-list out out")
    if cause == "withdrawn":
        source.withdraw(VPNV4, key(1))
    else:
        hub.router.configure(f"ip prefix-list out seq 5 deny {key(1)[1]}")
    own_lab.settle()
    client.announce(RTC, wanting(1))
    own_lab.settle()
    assert key(1) not in [each for _, each in client.changes()]


def test_a_new_session_gets_the_table_as_it_is_and_end_of_rib(own_lab):
    hub, source, _ = with_a_route_and_an_interval(own_lab)
    source.withdraw(VPNV4, key(1))
    offer(source, [2], 1)
    own_lab.settle()
    later = hub.join(connect=False)
    later.connect(end_of_rib=False).announce(RTC, wanting(1))
    later.end_of_rib(RTC, VPNV4)
    wait_for(lambda: later.has_end_of_rib(VPNV4))
    assert [each for each in later.changes() if each[1] in (key(1), key(2))] == [("+", key(2))]


def test_an_interval_ends_with_its_command(own_lab):
    hub, source, client = with_a_route_and_an_interval(own_lab)
    offer(source, [2], 2)
    own_lab.settle()
    assert not client.routes(VPNV4)
    hub.configure(f"no {INTERVAL}")
    wait_equal(lambda: list(client.routes(VPNV4)), [key(2)])


def test_a_condition_does_not_wait_for_the_interval(own_lab):
    hub = Hub(own_lab, [IPV4, RTC], "bgp conditional-advertisement timer 5")
    hub.router.configure(*(f"ip prefix-list {name} permit 20.0.{third}.0/24\n"
                           f"route-map {name} permit 10\nmatch ip address prefix-list {name}"
                           for name, third in (("backup", 1), ("main", 9))))
    hub.configure(INTERVAL, "address-family ipv4 unicast", "neighbor client rt-constraint",
                  "neighbor client advertise-map backup non-exist-map main")
    source, client = hub.join("external", [IPV4]), client_of(hub, 1)
    source.announce(IPV4, "20.0.1.0/24", "20.0.9.0/24", extended=[route_target("65000:1")])
    wait_equal(lambda: list(client.routes()), ["20.0.9.0/24"])
    source.withdraw(IPV4, "20.0.9.0/24")
    wait_equal(lambda: list(client.routes()), ["20.0.1.0/24"])


def test_a_client_with_a_full_queue_gets_no_new_route_of_a_vpn_that_it_has_left(own_lab):
    hub = Hub(own_lab, FAMILIES)
    hub.router.configure(f"bgp output-queue-limit {QUEUE_LIMIT}")
    source, other = hub.join("internal", [VPNV4]), client_of(hub, 1, 2)
    slow = client_of(hub, 1, 2)
    offer(source, [1], 1)
    own_lab.settle()
    slow.pause()
    for number in range(1000, 5000):
        offer(source, [number], 2, med=number, communities=[f"1:{n}" for n in range(900)])
        wait_for(lambda: key(number) in other.routes(VPNV4))
        if hub.router.json("show bgp ipv4 vpn summary")["peers"][slow.address][
                "outq"] > QUEUE_LIMIT:
            break
    slow.withdraw(RTC, wanting(1))
    wait_equal(lambda: hub.status(slow, "ipv4RtConstraint")["accepted"], 1)
    offer(source, [2], 1)
    wait_for(lambda: key(2) in other.routes(VPNV4))
    slow.resume()
    own_lab.settle()
    assert key(2) not in [each for _, each in slow.changes()] and key(1) not in slow.routes(VPNV4)


def test_end_of_rib_follows_a_coalesce_time_that_has_grown(own_lab):
    hub = Hub(own_lab, FAMILIES)
    client = hub.join(connect=False).connect(end_of_rib=False)
    own_lab.settle()
    hub.configure("coalesce-time 3000")
    start = time.monotonic()
    client.end_of_rib(RTC, VPNV4)
    wait_for(lambda: client.has_end_of_rib(VPNV4))
    # The wait for memberships, which had the timer, would take a minute.
    assert time.monotonic() - start < 40


@pytest.mark.skipif(RELEASE == "10.3", reason="10.3 holds no VPN route back during a restart")
def test_a_restarting_reflector_holds_routes_back_as_from_any_client(own_lab):
    addresses = [f"10.0.0.{number}" for number in (2, 3, 4)]
    lines = ["router bgp 65000", "bgp graceful-restart", "bgp graceful-restart preserve-fw-state",
             *(f"neighbor {each} {line}" for each in addresses
               for line in ("remote-as 65000", "passive"))]
    for family in FAMILIES:
        lines += [f"address-family {family.name}",
                  *(f"neighbor {each} {line}" for each in addresses
                    for line in ("activate", "route-reflector-client"))]
    router = own_lab.router("r", "10.0.0.1", "\n".join(lines), bgpd_options=["-K"])
    source, plain, client = speakers = [
        own_lab.speaker(address, 65000, router, families, connect=False,
                        capabilities=[graceful_restart(families, 120)])
        for address, families in zip(addresses, [[IPV4, VPNV4]] * 2 + [[IPV4, *FAMILIES]])]
    for each in speakers:
        wait_for(each.try_connect)
    client.announce(RTC, wanting(1))
    client.end_of_rib(IPV4, *FAMILIES)
    plain.end_of_rib(IPV4, VPNV4)
    offer(source, [1], 1)
    wait_for(lambda: router.json("show bgp ipv4 vpn summary")["peers"][source.address]["pfxRcd"])
    # bgpd polls for the plain client while it holds that one's routes, so the lab cannot settle.
    time.sleep(1)
    assert not plain.routes(VPNV4) and not client.routes(VPNV4)
    source.end_of_rib(IPV4, VPNV4)
    wait_for(lambda: all(key(1) in each.routes(VPNV4) for each in (plain, client)))


def test_a_client_that_keeps_asking_for_refreshes_starves_no_other(own_lab, monkeypatch):
    monkeypatch.setattr(Router, "module_spec", "ext:crawl")
    hub = Hub(own_lab, FAMILIES)
    source = hub.join("internal", [VPNV4])
    busy, client, _ = (client_of(hub, vpn) for vpn in (3, 1, 3))
    offer(source, [1], 1)
    offer(source, range(2, 60000), 2)
    own_lab.settle()

    def asks_again():
        busy.request_refresh(VPNV4)
        return view(hub, busy)["subGroupId"] != view(hub, client)["subGroupId"]
    wait_for(asks_again)
    client.lose_routes(VPNV4)
    client.request_refresh(VPNV4)
    wait_for(lambda: (asks_again(), client.routes(VPNV4))[1])


@pytest.mark.parametrize("family", [IPV4, IPV4_MVPN], ids=str)
def test_a_late_capability_loses_no_route_in_either_direction_in_any_family(own_lab, family):
    hub = Hub(own_lab, [family, RTC])
    hub.configure(f"address-family {family.name}", "neighbor client rt-constraint")
    wanted = "20.0.0.0/24" if family is IPV4 else route(IPV4_MVPN, 1)
    hub.join("client", [family]).announce(family, wanted, extended=[route_target("65000:1")])
    pe = hub.join("client", [family], capabilities=[(CAP_DYNAMIC, b"")],
                  config="neighbor {} capability dynamic")
    pe.expect(RTC)
    pe.send(message(CAPABILITY, bytes.fromhex("00 01 04 00010084")))
    wait_for(lambda: pe.has_end_of_rib(RTC))
    pe.announce(RTC, wanting(1))
    pe.end_of_rib(RTC)
    own_lab.settle()
    updates = pe.take()
    assert updates[0].announced[0][1] == DEFAULT_MEMBERSHIP
    assert not any(update.withdrawn for update in updates) and wanted in pe.routes(family)
