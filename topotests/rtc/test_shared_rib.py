# SPDX-License-Identifier: GPL-2.0-or-later
"""Clients with different memberships share one Adj-RIB-Out, and each is sent exactly its part."""
import random
import time

import pytest

from lab.bgp.communities import node_target, route_target
from lab.bgp.families import DEFAULT_MEMBERSHIP, IPV4, RTC, VPNV4, membership
from lab.bgp.messages import CAP_ENHANCED_REFRESH
from lab.hub import Hub
from lab.router import Router
from lab.wait import wait_equal, wait_for

IN_VPN = "address-family ipv4 vpn"
FAMILIES = [VPNV4, RTC]


def key(number):
    return "65000:1", f"20.{number >> 8}.{number & 255}.0/24"


def wanting(vpn):
    return DEFAULT_MEMBERSHIP if vpn is None else membership(65000, f"65000:{vpn}")


def offer(source, numbers, *vpns, **options):
    source.announce(VPNV4, *map(key, numbers),
                    extended=[route_target(f"65000:{vpn}") for vpn in vpns], **options)


def client_of(hub, *vpns, **options):
    client = hub.join(**options)
    client.announce(RTC, *map(wanting, vpns))
    return client


def view(hub, client):
    return hub.router.json(f"show bgp neighbors {client.address}")[client.address][
        "addressFamilyInfo"]["ipv4Vpn"]


def needless_withdrawals(client):
    held, needless = set(), []
    for update in client.updates:
        needless += [each for each in update.withdrawn if each[0] is VPNV4 and each not in held]
        held = held - set(update.withdrawn) | {each[:2] for each in update.announced}
    return needless


def advertised(hub, client):
    shown = hub.router.json(f"show bgp ipv4 vpn neighbors {client.address} advertised-routes")
    return {prefix for table in shown.get("advertisedRoutes", {}).values()
            for prefix in table if "/" in prefix}


class Churn:
    """Six clients and a model of what each is due. A route's MED and label number its versions."""

    def __init__(self, hub, rng):
        self.hub, self.rng = hub, rng
        self.source = hub.join(families=[VPNV4])
        self.wanted = {hub.join(config=""): set() for _ in range(6)}
        self.unconstrained, self.routes, self.version = set(), {}, 16
        self.asked = {client: set() for client in self.wanted}  # at any time since the last rest

    def change_routes(self):
        first = self.rng.randrange(1500)
        numbers = range(first, first + self.rng.choice([1, 1, 30, 1200]))
        if self.rng.random() < 0.25:
            self.source.withdraw(VPNV4, *map(key, numbers))
            self.routes = {n: route for n, route in self.routes.items() if n not in numbers}
            return
        vpns = sorted(self.rng.sample(range(1, 6), self.rng.choice([1, 1, 1, 2])))
        self.version += 1
        offer(self.source, numbers, *vpns, med=self.version, label=self.version)
        self.routes |= dict.fromkeys(numbers, (vpns, self.version))

    def change_client(self):
        client, roll = self.rng.choice(list(self.wanted)), self.rng.random()
        if roll < 0.8:
            vpn = self.rng.choice([None, *range(1, 6), *range(1, 6)])
            self.wanted[client] ^= {vpn}
            (client.announce if vpn in self.wanted[client] else client.withdraw)(RTC, wanting(vpn))
        elif roll < 0.87:
            client.request_refresh(VPNV4)
        elif roll < 0.94:
            self.unconstrained ^= {client}
            self.hub.configure(IN_VPN, "no " * (client in self.unconstrained)
                               + f"neighbor {client.address} rt-constraint")
        else:
            assert not needless_withdrawals(client)
            client.close()
            client.updates.clear()
            client.take()
            client.connect().announce(RTC, *map(wanting, self.wanted[client]))
        self.asked[client] |= self.asks(client)

    def asks(self, client):
        everything = None in self.wanted[client] or client in self.unconstrained
        return set(range(1, 6)) if everything else set(self.wanted[client])

    def check(self):
        self.hub.lab.settle()
        for client in self.wanted:
            due = {key(number): version for number, (vpns, version) in self.routes.items()
                   if self.asks(client).intersection(vpns)}
            assert {each: route.med for each, route in client.routes(VPNV4).items()} == due
            assert view(self.hub, client)["sentPrefixCounter"] == len(due)
            assert not needless_withdrawals(client)
            asked = {route_target(f"65000:{vpn}") for vpn in self.asked[client]}
            for update in client.take():
                for family, _, route in update.announced:
                    assert family is RTC or asked.intersection(route.extended)
                    assert family is RTC or route.label == route.med
            self.asked[client] = self.asks(client)
        assert advertised(self.hub, client) == {prefix for _, prefix in due}
        self.hub.lab.audit()


@pytest.mark.parametrize("seed, module", [(1, "ext"), (2, "ext:crawl")])
def test_routes_and_memberships_that_race(own_lab, monkeypatch, seed, module):
    monkeypatch.setattr(Router, "module_spec", module)
    churn = Churn(Hub(own_lab, FAMILIES), random.Random(seed))
    for _ in range(5):
        for _ in range(30):
            churn.rng.choice([churn.change_routes, churn.change_client])()
        churn.check()


def test_a_route_whose_targets_change_leaves_only_those_who_wanted_the_old(own_lab):
    hub = Hub(own_lab, FAMILIES)
    source = hub.join()
    clients = [client_of(hub, *vpns) for vpns in ([1], [2], [1, 2], [3])]
    offer(source, [1], 1)
    own_lab.forget()
    offer(source, [1], 2)
    own_lab.settle()
    assert [each.changes() for each in clients] == [
        [("-", key(1))], [("+", key(1))], [("+", key(1))], []]
    detail = hub.router.json(f"show bgp ipv4 vpn {key(1)[1]}")["65000:1"]
    assert set(detail.get("advertisedTo") or detail["paths"][0]["advertisedTo"]) == {
        clients[1].address, clients[2].address}


def test_a_later_client_gets_the_bytes_that_an_earlier_one_got(own_lab):
    hub = Hub(own_lab, FAMILIES)
    hub.configure(IN_VPN, "neighbor client addpath-tx-all-paths")
    first = client_of(hub, 1, add_path=[VPNV4])
    for kind in "client", "external":
        offer(hub.join(kind, [VPNV4]), range(3), 1, label=77, communities=["1:2"])
    later = client_of(hub, 1, add_path=[VPNV4])
    own_lab.settle()
    assert len(first.routes(VPNV4)) == 6 and later.routes(VPNV4) == first.routes(VPNV4)
    assert view(hub, first)["subGroupId"] == view(hub, later)["subGroupId"]


def most_entries(hub):
    return hub.router.show("show memory").partition("BGP adj out")[2].splitlines()[0].split()[-2]


def test_a_new_session_needs_no_walk_unless_the_configuration_has_changed(own_lab):
    hub = Hub(own_lab, FAMILIES)
    hub.router.configure("bgp route-map delay-timer 0", "route-map OUT permit 10")
    hub.configure("bgp route-reflector allow-outbound-policy", IN_VPN,
                  "neighbor client route-map OUT out")
    source, first = hub.join("internal", [VPNV4]), client_of(hub, 1)
    offer(source, range(3000), 1)
    own_lab.settle()
    most = most_entries(hub)
    second = client_of(hub, 2)
    assert view(hub, second)["subGroupId"] == view(hub, first)["subGroupId"]
    assert most_entries(hub) == most

    hub.router.configure("route-map OUT permit 10", "set community 1:1")
    third = client_of(hub, 1)
    own_lab.settle()
    assert third.routes(VPNV4)[key(0)].communities == ["1:1"]
    hub.router.vtysh("clear bgp ipv4 vpn * soft out")


def test_a_new_session_gets_the_path_that_names_it(own_lab):
    hub = Hub(own_lab, FAMILIES, "bgp node-target reflect targeted")
    source, first = hub.join(families=[VPNV4]), client_of(hub, 1)
    for number, name in (1, first.address), (2, "10.0.1.3"):
        source.announce(VPNV4, key(number), extended=[route_target("65000:1"), node_target(name)])
    second, third = client_of(hub, 1), client_of(hub, 1)
    own_lab.settle()
    assert [list(each.routes(VPNV4)) for each in (first, second, third)] == [[key(1)], [key(2)], []]
    assert not any(update.withdrawn for update in second.updates + third.updates)


def test_end_of_rib_and_of_a_refresh_follow_the_routes(own_lab, monkeypatch):
    monkeypatch.setattr(Router, "module_spec", "ext:crawl")
    hub = Hub(own_lab, FAMILIES)
    source = hub.join(families=[VPNV4])
    client_of(hub, 2)
    for vpn in 1, 2:
        offer(source, range(3000 * vpn, 3000 * vpn + 2500), vpn)
    client = hub.join(connect=False, capabilities=[(CAP_ENHANCED_REFRESH, b"")])
    client.connect(end_of_rib=False).announce(RTC, wanting(1))
    client.end_of_rib(RTC, VPNV4)
    wait_for(lambda: client.has_end_of_rib(VPNV4))
    assert len(client.routes(VPNV4)) == 2500
    own_lab.settle()
    assert [each for each in client.updates if VPNV4 in (
        each.end_of_rib, *(family for family, *_ in each.announced))][-1].end_of_rib

    client.lose_routes(VPNV4)
    client.request_refresh(VPNV4)
    wait_for(lambda: (VPNV4, 2) in client.refreshes)
    assert len(client.routes(VPNV4)) == 2500


@pytest.mark.parametrize("cause", ["refresh", "route-map"])
def test_clients_that_get_the_table_again_share_a_copy_of_it(own_lab, cause):
    hub = Hub(own_lab, FAMILIES, "bgp route-reflector allow-outbound-policy")
    hub.router.configure("route-map med permit 10", "set metric 7")
    source, clients = hub.join("internal", [VPNV4]), [client_of(hub, vpn) for vpn in range(12)]
    for vpn in range(12):
        offer(source, range(100 * vpn, 100 * vpn + 100), vpn)
    own_lab.forget()
    if cause == "refresh":
        for client in clients[1:]:
            client.request_refresh(VPNV4)
    else:
        hub.configure(IN_VPN, "neighbor client route-map med out")
    own_lab.settle()
    assert [{each for _, each in client.changes()} for client in clients] == [
        set(map(key, range(100 * vpn, 100 * vpn + 100))) if vpn or cause != "refresh" else set()
        for vpn in range(12)]
    statistics = hub.router.show("show bgp update-groups statistics")
    assert int(statistics.partition("Peer route refreshes combined:")[2].split()[0]) >= 8


def test_a_client_that_stops_reading_delays_no_other_and_costs_no_more_with_time(own_lab):
    hub = Hub(own_lab, FAMILIES)
    hub.router.configure("bgp output-queue-limit 20")
    source, deaf, other = hub.join(families=[VPNV4]), client_of(hub, 1, 2), client_of(hub, 1)
    own_lab.settle()
    deaf.pause()
    communities = [f"1:{number}" for number in range(900)]
    for version in range(12):
        for number in range(250):
            offer(source, [number], 1, med=1000 * version + number, communities=communities)
        wait_equal(lambda: other.routes(VPNV4)[key(249)].med, 1000 * version + 249)
    shown = hub.router.json("show bgp ipv4 vpn summary")["peers"][deaf.address]
    assert 20 <= shown["outq"] <= 45
    assert view(hub, deaf)["subGroupId"] != view(hub, other)["subGroupId"]

    offer(source, [300], 2)
    offer(source, [301], 3)
    deaf.withdraw(RTC, wanting(2))
    deaf.announce(RTC, wanting(3))
    deaf.resume()
    wait_equal(lambda: deaf.routes(VPNV4).keys() - other.routes(VPNV4).keys(), {key(301)})
    own_lab.settle()
    assert other.routes(VPNV4).items() <= deaf.routes(VPNV4).items()
    assert not needless_withdrawals(deaf)
    wait_for(lambda: view(hub, deaf)["subGroupId"] == view(hub, other)["subGroupId"])


def test_a_limit_counts_only_the_routes_that_are_wanted(own_lab):
    hub = Hub(own_lab, FAMILIES)
    source = hub.join(families=[VPNV4])
    offer(source, range(10), 1)
    offer(source, range(10, 13), 2)
    limit = f"{IN_VPN}\nneighbor {{}} maximum-prefix-out 5"
    clients = [client_of(hub, vpn, config=limit) for vpn in (2, 1)]
    own_lab.settle()
    assert [sorted(each.routes(VPNV4)) for each in clients] == [
        [*map(key, range(10, 13))], [*map(key, range(5))]]
    clients[1].withdraw(RTC, wanting(1))
    clients[1].announce(RTC, wanting(2))
    own_lab.settle()
    assert clients[1].routes(VPNV4) == clients[0].routes(VPNV4)


def test_the_advertisement_interval_holds_beside_a_client_that_wants_nothing(own_lab):
    hub = Hub(own_lab, FAMILIES)
    hub.configure("neighbor client advertisement-interval 3")
    source, _, client = hub.join("internal", [VPNV4]), hub.join(), client_of(hub, 1)
    own_lab.settle()
    start = time.monotonic()
    for number in 1, 2:
        offer(source, [number], 1)
        wait_for(lambda: key(number) in client.routes(VPNV4))
    assert time.monotonic() - start >= 3


def test_a_preview_counts_for_each_member_what_that_is_sent(own_lab):
    hub = Hub(own_lab, [IPV4, RTC])
    hub.configure("address-family ipv4 unicast", "neighbor client rt-constraint")
    source, clients = hub.join("external", [IPV4]), [client_of(hub, vpn) for vpn in (1, 2)]
    for vpn in 1, 2:
        source.announce(IPV4, *(f"20.{vpn}.{number}.0/24" for number in range(vpn)),
                        extended=[route_target(f"65000:{vpn}")])
    hub.configure("address-family rpd", "policy 10 match prefix 20.0.0.0/8 le 24", "policy 10 deny")
    own_lab.settle()
    shown = hub.router.json("show bgp rpd policy 10 preview")["neighbors"]
    assert [shown[each.address]["withheld"] for each in clients] == [1, 2]


def test_default_originate_reaches_each_member_and_is_counted(own_lab):
    hub = Hub(own_lab, [IPV4, RTC])
    in_unicast = "address-family ipv4 unicast"
    hub.configure(in_unicast, "neighbor client rt-constraint")
    source, clients = hub.join("external", [IPV4]), [client_of(hub, vpn) for vpn in (1, 2)]
    source.announce(IPV4, "0.0.0.0/0", "20.0.0.0/24", extended=[route_target("65000:1")])

    def counts():
        own_lab.settle()
        shown = hub.router.json("show bgp ipv4 unicast summary")["peers"]
        assert all(shown[each.address]["pfxSnt"] == len(each.routes()) for each in clients)
        return [len(each.routes()) for each in clients]
    assert counts() == [2, 0]
    hub.configure(in_unicast, "neighbor client default-originate")
    clients.append(client_of(hub, 3))
    assert counts() == [2, 1, 1]
    hub.configure(in_unicast, "no neighbor client default-originate")
    assert counts() == [2, 0, 0]
