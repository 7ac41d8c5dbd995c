# SPDX-License-Identifier: GPL-2.0-or-later
"""The controls on memberships: lists, only and local, proxies, external paths, and route-maps."""
import time

import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import DEFAULT_MEMBERSHIP, RPD, RTC, VPNV4, membership
from lab.bgp.messages import CAP_DYNAMIC, CAPABILITY, message
from lab.bgp.rpd import policy
from lab.hub import hub_fixtures
from lab.wait import wait_equal

shared_hub, hub = hub_fixtures([VPNV4, RTC])
IN_RTC, IN_VPN = "address-family ipv4 rt-constraint", "address-family ipv4 vpn"
ONE, TWO, OTHER = "65000:1", "65000:2", "65009:1"
ROUTES = {target: (target, f"20.0.{number}.0/24")
          for number, target in enumerate([ONE, TWO, OTHER])}


def wants(*targets, origin=65000):
    return [membership(origin, target) for target in targets]


def source_of_routes(hub, kind="client", **options):
    source = hub.join(kind, **options)
    for target, key in ROUTES.items():
        source.announce(VPNV4, key, extended=[route_target(target)])
    return source


def targets_at(hub, peer):
    hub.lab.settle()
    return sorted(route.route_targets[0] for route in peer.routes(VPNV4).values())


def asked_of(hub, peer):
    hub.lab.settle()
    return set(peer.routes(RTC))


def explained(hub, target, peer):
    rd, prefix = ROUTES[target]
    return hub.router.show(
        f"show bgp ext explain ipv4 vpn rd {rd} {prefix} neighbor {peer.address}")


@pytest.fixture
def listing(hub):
    def edit(*entries):
        hub.router.configure(*(f"bgp route-target-list L seq {entry}" for entry in entries))
    yield edit
    hub.router.configure("no bgp route-target-list L")


def test_an_inbound_list_is_read_in_order_and_its_edits_act_at_once(hub, listing):
    source = source_of_routes(hub)
    pe = hub.join(config=f"{IN_RTC}\nneighbor {{}} route-target-list L in\n"
                         "neighbor {} maximum-prefix 3")
    pe.announce(RTC, *wants(ONE, TWO), *wants(OTHER, origin=7), DEFAULT_MEMBERSHIP)
    assert targets_at(hub, pe) == [] and asked_of(hub, source) == set()
    assert "the inbound route-target-list denies it" in explained(hub, ONE, pe)

    listing("10 permit 65000:0/64")
    assert targets_at(hub, pe) == [ONE, TWO]
    listing(f"5 deny {ONE}")
    assert targets_at(hub, pe) == [TWO] and asked_of(hub, source) == set(wants(TWO))
    listing("5 deny default", "10 permit any")
    assert targets_at(hub, pe) == [ONE, TWO, OTHER]
    assert DEFAULT_MEMBERSHIP not in asked_of(hub, source)
    assert pe.refreshes == [] and pe.sessions == 1


def test_an_entry_covers_no_membership_wider_than_itself(hub, listing):
    source_of_routes(hub)
    listing("5 permit 65000:0/72")
    pe = hub.join(config=f"{IN_RTC}\nneighbor {{}} route-target-list L in")
    pe.announce(RTC, membership(65000, "65000:0", 64), DEFAULT_MEMBERSHIP)
    assert targets_at(hub, pe) == []


def test_a_groups_outbound_list_covers_the_default_made_for_a_neighbor(hub, listing):
    listing("5 deny default", f"10 deny {TWO}", "15 permit any")
    hub.configure(IN_RTC, "neighbor internal route-target-list L out")
    upstream, pe = hub.join("internal"), hub.join()
    hub.join(families=[VPNV4])
    pe.announce(RTC, *wants(ONE, TWO))
    assert asked_of(hub, upstream) == set(wants(ONE))
    assert "outbound route-target-list denies" in hub.router.show(
        f"show bgp ext explain ipv4 rt-constraint {TWO} neighbor {upstream.address}")
    hub.configure(IN_RTC, "no neighbor internal route-target-list L out")
    assert asked_of(hub, upstream) == {*wants(ONE, TWO), DEFAULT_MEMBERSHIP}


def test_default_only(hub):
    pe, other = hub.join(config=f"{IN_RTC}\nneighbor {{}} default-originate only"), hub.join()
    other.announce(RTC, *wants(ONE))
    assert asked_of(hub, pe) == {DEFAULT_MEMBERSHIP}
    hub.configure(IN_RTC, f"neighbor {pe.address} default-originate")
    assert asked_of(hub, pe) == {DEFAULT_MEMBERSHIP, *wants(ONE)}


def test_local_only(hub):
    hub.configure(IN_RTC, f"route-target {TWO}")
    spine = hub.join("external", config=f"{IN_RTC}\nneighbor {{}} send-local-only")
    hub.join("external").announce(RTC, *wants(ONE), DEFAULT_MEMBERSHIP)
    hub.join(families=[VPNV4])
    assert asked_of(hub, spine) == set(wants(TWO))
    hub.configure(IN_RTC, f"no neighbor {spine.address} send-local-only", f"no route-target {TWO}")
    assert asked_of(hub, spine) == {*wants(ONE), DEFAULT_MEMBERSHIP}


def test_show_names_the_neighbor_that_causes_the_default(hub):
    hub.join()
    old = hub.join(families=[VPNV4])
    assert f"because neighbor {old.address} " in hub.router.show("show bgp ipv4 rt-constraint")
    [cause] = hub.router.json("show bgp ipv4 rt-constraint")["defaultCauses"]
    assert (cause["neighbor"], cause["family"]) == (old.address, "ipv4Vpn")


def test_rt_constraint_in_rpd_filters_nothing_and_asks_for_nothing(hub):
    in_rpd = "address-family rpd\nneighbor {} activate\nneighbor {} route-reflector-client"
    pe = hub.join(families=[VPNV4, RTC, RPD], config=in_rpd)
    controller = hub.join(families=[RPD], config=in_rpd)
    assert "Warning: memberships do not filter policies" in hub.router.configure(
        "router bgp 65000", "address-family rpd", f"neighbor {pe.address} rt-constraint")
    controller.announce_policy(10, policy("192.0.2.0/24", deny=True))
    assert asked_of(hub, pe) == set()
    assert list(pe.routes(RPD)) == [(10, "0.0.0.0")]


@pytest.mark.parametrize("kind", ["client", "external"])
def test_a_proxy_stands_in_while_the_neighbor_is_up_without_the_family(hub, kind):
    source = source_of_routes(hub)
    old = hub.join(kind, [VPNV4], config=f"{IN_RTC}\nno neighbor {{}} activate\n"
                                         f"neighbor {{}} proxy route-target {ONE}")
    assert targets_at(hub, old) == [ONE]
    assert [key for update in old.updates for _, key, _ in update.announced] == [ROUTES[ONE]]
    assert asked_of(hub, source) == set(wants(ONE, origin=old.asn))
    assert "proxy route-target" in explained(hub, ONE, old)

    hub.configure(IN_RTC, f"neighbor {old.address} proxy route-target 65009:0/64",
                  f"no neighbor {old.address} proxy route-target {ONE}")
    assert targets_at(hub, old) == [OTHER]
    hub.configure(IN_RTC, f"no neighbor {old.address} proxy route-target 65009:0/64")
    assert targets_at(hub, old) == [ONE, TWO, OTHER]
    assert asked_of(hub, source) == {DEFAULT_MEMBERSHIP}

    hub.configure(IN_RTC, f"neighbor {old.address} proxy route-target {TWO}")
    assert targets_at(hub, old) == [TWO] and old.sessions == 1
    old.close()
    assert asked_of(hub, source) == set()


def test_the_lines_of_a_new_proxy_act_together(hub):
    source_of_routes(hub)
    old = hub.join("client", [VPNV4], config=f"{IN_RTC}\nno neighbor {{}} activate")
    hub.configure(IN_RTC, *(f"neighbor {old.address} proxy route-target {target}"
                            for target in [ONE, *(f"64999:{n}" for n in range(20)), TWO]))
    hub.lab.settle()
    assert old.changes() == [("-", ROUTES[OTHER])]


def test_a_neighbor_with_the_family_speaks_for_itself(hub):
    source_of_routes(hub)
    pe = hub.join(config=f"{IN_RTC}\nneighbor {{}} proxy route-target {ONE}")
    pe.announce(RTC, *wants(TWO))
    assert targets_at(hub, pe) == [TWO]


@pytest.mark.parametrize("has_proxy", [False, True], ids=["plain", "proxy"])
@pytest.mark.parametrize("ends", [True, False], ids=["End-of-RIB", "none"])
def test_a_running_session_that_adds_the_family_keeps_the_routes_that_it_asks_for(hub, has_proxy,
                                                                                  ends):
    source = source_of_routes(hub)
    proxy = [f"neighbor {{}} proxy route-target {each}" for each in (ONE, TWO, OTHER) if has_proxy]
    pe = hub.join("client", [VPNV4], capabilities=[(CAP_DYNAMIC, b"")],
                  config="\n".join(["neighbor {} capability dynamic", IN_RTC, *proxy]))
    assert len(targets_at(hub, pe)) == 3
    hub.lab.forget()
    pe.expect(RTC)
    pe.send(message(CAPABILITY, bytes.fromhex("00 01 04 00010084")))
    time.sleep(0.1)  # the round trip of a long link
    pe.announce(RTC, *wants(ONE, TWO))
    if ends:
        pe.end_of_rib(RTC)
    hub.lab.settle()
    assert [change for change in pe.changes() if change[1] in ROUTES.values()] == [
        ("-", ROUTES[OTHER])]
    withdrawn = [key for sign, key in source.changes() if sign == "-"]
    assert withdrawn == (wants(OTHER) if has_proxy else [DEFAULT_MEMBERSHIP])


def test_external_paths(hub):
    source_of_routes(hub)
    hub.configure(IN_RTC, "external-paths 1")
    near, far, inside = hub.join("external"), hub.join("external"), hub.join()
    far.announce(RTC, *wants(ONE, origin=7), as_path=f"{far.asn} 8 7")
    assert targets_at(hub, far) == [ONE]
    near.announce(RTC, *wants(ONE, origin=7), as_path=f"{near.asn} 7")
    inside.announce(RTC, *wants(ONE, origin=7), as_path="9 8 7")
    assert [targets_at(hub, each) for each in (near, far, inside)] == [[ONE], [], [ONE]]
    assert "external-paths" in explained(hub, ONE, far)

    hub.configure(IN_RTC, "external-paths 2")
    assert targets_at(hub, far) == [ONE]
    hub.configure(IN_RTC, "external-paths 1")
    assert targets_at(hub, far) == []
    near.close()
    assert targets_at(hub, far) == [ONE]
    hub.configure(IN_RTC, "no external-paths 1")


def test_the_filter_follows_an_edit_that_makes_a_called_route_map_rewrite(hub):
    hub.router.configure("route-map OUT permit 10", "call INNER", "route-map INNER permit 10")
    source = source_of_routes(hub)
    border = hub.join("external", config=f"{IN_VPN}\nneighbor {{}} route-map OUT out")
    border.announce(RTC, *wants("65007:7", origin=border.asn))
    assert targets_at(hub, border) == [] and DEFAULT_MEMBERSHIP not in asked_of(hub, source)

    hub.router.configure("route-map INNER permit 10", "set extcommunity rt 65007:7")
    wait_equal(lambda: len(border.routes(VPNV4)), 3)
    assert DEFAULT_MEMBERSHIP in asked_of(hub, source)
    border.withdraw(RTC, *wants("65007:7", origin=border.asn))
    assert targets_at(hub, border) == []
    hub.configure(IN_VPN, f"no neighbor {border.address} route-map OUT out")
    assert asked_of(hub, source) == set()


def test_a_neighbor_whose_targets_are_rewritten_inbound_is_asked_for_everything(hub):
    hub.router.configure("route-map IN permit 10", f"set extcommunity rt {ONE}")
    border = hub.join("external", config="")
    hub.configure(IN_VPN, f"neighbor {border.address} route-map IN in")
    assert asked_of(hub, border) == {DEFAULT_MEMBERSHIP}


@pytest.mark.parametrize("setting, path", [
    ("as-override", "65000 64600 65000 7"), ("remove-private-AS all", "65000 64999 7"),
    ("remove-private-AS", "65000 64600 64999 7"), ("attribute-unchanged as-path", "64600 64999 7"),
    ("remove-private-AS all replace-AS", "65000 65000 64999 7")])
def test_a_membership_gets_the_path_that_a_route_would(hub, setting, path):
    asker, border = hub.join("external", asn=64600), hub.join("external", asn=64999, config="")
    asker.announce(RTC, *wants(ONE, origin=7), as_path="64600 64999 7")
    asker.announce(VPNV4, ROUTES[TWO], extended=[route_target(TWO)], as_path="64600 64999 7")
    border.announce(RTC, *wants(TWO, origin=64999))
    hub.configure(IN_VPN, f"neighbor {border.address} {setting}")
    hub.lab.settle()
    assert [route.as_path for family in (RTC, VPNV4)
            for route in border.routes(family).values()] == [path, path]


def test_allowas_in_marks_a_membership_with_these_octets(hub):
    border = hub.join("external", config=f"{IN_VPN}\nneighbor {{}} allowas-in 2")
    hub.join().announce(RTC, *wants(ONE))
    hub.lab.settle()
    assert border.routes(RTC)[wants(ONE)[0]].values[32].hex() == "0000fde8" "0000124c" "00000002"


def test_clients_that_come_up_together_share_one_copy_of_a_large_table(own_lab):
    router = own_lab.router("rr", "10.0.0.1", f"""
        router bgp 65000
         coalesce-time 3000
         neighbor pe peer-group
         neighbor pe remote-as internal
         bgp listen range 10.0.1.0/24 peer-group pe
         {IN_VPN}
          neighbor pe activate
          neighbor pe route-reflector-client
         {IN_RTC}
          neighbor pe activate
        """)
    source = own_lab.speaker("10.0.1.1", 65000, router, [VPNV4, RTC])
    source.announce(VPNV4, *((ONE, f"20.{n >> 8}.{n & 255}.0/24") for n in range(2500)),
                    extended=[route_target(ONE)])
    own_lab.settle()
    clients = [own_lab.speaker(f"10.0.1.{n}", 65000, router, [VPNV4, RTC]) for n in range(2, 7)]
    for client in clients:
        client.announce(RTC, DEFAULT_MEMBERSHIP)
    wait_equal(lambda: [len(client.routes(VPNV4)) for client in clients], [2500] * 5)
    most = int(router.show("show memory").partition("BGP adj out")[2].splitlines()[0].split()[-2])
    assert router.memory()["BGP adj out"] == 2500 and most < 2 * 2500
