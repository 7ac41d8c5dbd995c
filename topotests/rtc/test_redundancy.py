# SPDX-License-Identifier: GPL-2.0-or-later
"""Memberships where there is more than one way: further paths, and shared cluster IDs.

tests/test_membership_network.c tries the same rules on every small topology.
"""
import pytest

from lab.bgp.attributes import OPTIONAL, attribute, encode_attributes
from lab.bgp.communities import route_target
from lab.bgp.families import DEFAULT_MEMBERSHIP, RTC, VPNV4, membership
from lab.bgp.octets import packed, u16
from lab.hub import hub_fixtures
from lab.paths import ROOT
from lab.wait import wait_for

shared_hub, hub = hub_fixtures([VPNV4, RTC])

PATHS = 255
KNOWS_PATHS = {"capabilities": [(239, bytes.fromhex("0001 00 84"))]}
WANTED, ROUTE = membership(65000, "65000:1"), ("65000:1", "172.16.1.0/24")


def paths_attribute(reflectors=(), further=(), code=PATHS):
    fields = [b"".join(map(packed, reflectors)), *further]
    return attribute(code, b"".join(u16(len(each)) + each for each in fields), OPTIONAL)


def offer_route(speaker):
    speaker.announce(VPNV4, ROUTE, extended=[route_target("65000:1")])


def sent(hub, speaker):
    hub.lab.settle()
    return speaker.routes(RTC).get(WANTED)


def gets_route(lab, speaker):
    lab.settle()
    return ROUTE in speaker.routes(VPNV4)


def test_further_paths_go_only_to_a_neighbor_that_knows_them(hub):
    short, long, longer = (hub.join("external", asn=asn) for asn in (65101, 65102, 65103))
    new, old = hub.join("external", **KNOWS_PATHS), hub.join("external")
    assert old.open.values(239) == [bytes.fromhex("0001 00 84")]
    short.announce(RTC, WANTED, as_path="65101 1")
    long.announce(RTC, WANTED, as_path="65102 2 3")
    longer.announce(RTC, WANTED, as_path="65103 65101 1")  # gets no further than the first

    assert sent(hub, old).as_path == sent(hub, new).as_path == "65000 65101 1"
    assert PATHS not in sent(hub, old).values
    assert (sent(hub, new).flags[PATHS], sent(hub, new).values[PATHS]) == (0x80, bytes.fromhex(
        "0000 0019 400101 00  400212 0204 0000fde8 0000fe4e 00000002 00000003"))

    old.take()
    long.withdraw(RTC, WANTED)
    assert PATHS not in sent(hub, new).values and not old.take()


@pytest.mark.parametrize("options, further, path", [
    (KNOWS_PATHS, encode_attributes(as_path="65101 7"), "65101 7"),
    (KNOWS_PATHS, encode_attributes(as_path="65101 7 65000"), None),
    (KNOWS_PATHS, encode_attributes(as_path="65101 7", origin=9), None),
    (KNOWS_PATHS, encode_attributes(as_path="65101 7")[:-1], None),
    ({}, encode_attributes(as_path="65101 7"), None),
], ids=["usable", "looped", "malformed", "cut short", "not announced"])
def test_a_further_path_stands_in_for_one_that_has_looped(hub, options, further, path):
    source, asker = hub.join(), hub.join("external", asn=65101, **options)
    offer_route(source)
    asker.announce(RTC, WANTED, as_path="65101 65000", raw=paths_attribute(further=[further]))
    assert gets_route(hub.lab, asker) == bool(path)
    passed_on = sent(hub, source)
    assert (passed_on and passed_on.as_path) == path


def test_a_further_path_is_ranked_by_its_own_length(hub):
    first, second = (hub.join("external", asn=asn, **KNOWS_PATHS) for asn in (65101, 65102))
    sink = hub.join("external", asn=7)
    first.announce(RTC, WANTED, as_path="65101 7",
                   raw=paths_attribute(further=[encode_attributes(as_path="65101 1 2 3")]))
    second.announce(RTC, WANTED, as_path="65102 4 5")
    assert sent(hub, sink).as_path == "65000 65102 4 5"


@pytest.mark.parametrize("clusters, reflectors, counts", [
    (["7.7.7.7"], None, True),
    (["8.8.8.8", "7.7.7.7"], None, False),
    (["8.8.8.8", "7.7.7.7"], ["8.8.8.8", "10.0.0.2"], True),
    (["8.8.8.8", "7.7.7.7"], ["8.8.8.8", "10.0.0.1"], False),
], ids=["the neighbor's", "unknown", "another reflector's", "its own"])
def test_a_path_from_its_own_cluster_counts_and_is_not_reflected(hub, clusters, reflectors, counts):
    hub.configure("bgp cluster-id 7.7.7.7")
    border, client = hub.join("external"), hub.join()
    twin = hub.join("internal", **KNOWS_PATHS)
    offer_route(border)
    twin.announce(RTC, WANTED, cluster_list=clusters, originator="10.9.9.9",
                  raw=paths_attribute(reflectors) if reflectors else b"")
    found = gets_route(hub.lab, twin), bool(sent(hub, border)), sent(hub, client)
    hub.configure("no bgp cluster-id")
    assert found == (counts, counts, None)


def test_it_follows_a_change_of_a_neighbors_cluster_id(hub):
    lower, twin, other = hub.join(), hub.join(), hub.join()
    other.announce(RTC, WANTED, cluster_list=["8.8.8.8"], originator="10.9.9.9")
    for cluster in "6.6.6.6", "7.7.7.7":
        for speaker in lower, twin:
            speaker.announce(RTC, WANTED, cluster_list=[cluster], originator="10.9.9.9")
        assert sent(hub, lower).cluster_list == ["10.0.0.1", "8.8.8.8"]


def test_the_attribute_and_its_capability_take_other_code_points(own_lab):
    router = own_lab.router("border", "10.0.0.1", """
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor 10.0.0.2 remote-as 65002
         neighbor 10.0.0.3 remote-as 65003
         address-family ipv4 rt-constraint
          neighbor 10.0.0.2 activate
          neighbor 10.0.0.3 activate
        """)
    offers = [(240, bytes.fromhex("0001 00 84"))]
    speakers = [own_lab.speaker(f"10.0.0.{n}", 65000 + n, router, [RTC], capabilities=offers)
                for n in (2, 3)]
    router.configure("bgp ext code-point membership-paths-capability 240",
                     "bgp ext code-point membership-paths-attribute 200")
    wait_for(lambda: not any(each.established for each in speakers))
    asker, sink = (each.connect() for each in speakers)
    assert sink.open.values(240) and not sink.open.values(239)

    further = encode_attributes(as_path="65002 7 8")
    asker.announce(RTC, WANTED, as_path="65002 6", raw=paths_attribute(further=[further], code=200))
    assert wait_for(lambda: sink.routes(RTC).get(WANTED)).values[200] == bytes.fromhex(
        "0000 0019 400101 00  400212 0204 0000fde8 0000fdea 00000007 00000008")


def diamond(lab, ases, clients, roots={}):
    """Routers 1 and 4 each have a PE, and are joined by way of both 2 and 3."""
    routers = []
    for number, others in {1: [2, 3], 2: [1, 4], 3: [1, 4], 4: [2, 3]}.items():
        lines = [f"router bgp {ases[number]}", "no bgp default ipv4-unicast",
                 "neighbor pe peer-group", "neighbor pe remote-as internal",
                 "bgp listen range 10.0.1.0/24 peer-group pe",
                 *(f"neighbor 10.0.0.{each} remote-as {ases[each]}" for each in others)]
        for family in VPNV4, RTC:
            lines += [f"address-family {family.name}", "neighbor pe activate",
                      "neighbor pe route-reflector-client",
                      *(f"neighbor 10.0.0.{each} activate" for each in others),
                      *(f"neighbor 10.0.0.{each} route-reflector-client"
                        for each in clients.get(number, []))]
        routers.append(lab.router(f"r{number}", f"10.0.0.{number}", "\n".join(lines),
                                  root=roots.get(number, ROOT)))
    for router in routers:
        router.wait_established()
    return routers


HIERARCHY = (dict.fromkeys([1, 2, 3, 4], 65000), {2: [1], 3: [1], 4: [2, 3]}, WANTED,
             {"cluster_list": ["6.6.6.6", "7.7.7.7", "8.8.8.8"], "originator": "10.9.9.9"})
DUAL_HOMED = ({1: 65010, 2: 65000, 3: 65000, 4: 65000}, {4: [2, 3]}, DEFAULT_MEMBERSHIP,
              {"as_path": "65020 65021"})


def ask_near_and_far(lab, ases, clients, key, far_away, roots={}):
    routers = diamond(lab, ases, clients, roots)
    near = lab.speaker("10.0.1.1", ases[1], routers[0], [VPNV4, RTC])
    far = lab.speaker("10.0.1.2", ases[4], routers[3], [VPNV4, RTC])

    def routers_with_route():
        lab.settle()
        return [ROUTE[1] in each.show("show bgp ipv4 vpn") for each in routers]

    offer_route(near)
    near.announce(RTC, key)
    assert routers_with_route() == [True, False, False, False]
    far.announce(RTC, key, **far_away)
    assert gets_route(lab, far)
    far.withdraw(RTC, key)
    assert routers_with_route() == [True, False, False, False]
    near.withdraw(RTC, key)
    lab.settle()
    assert not any(each.json("show bgp ipv4 rt-constraint")["memberships"] for each in routers)


@pytest.mark.parametrize("network", [HIERARCHY, DUAL_HOMED], ids=["hierarchy", "dual-homed AS"])
def test_a_near_asker_does_not_hide_a_far_one(own_lab, network):
    ask_near_and_far(own_lab, *network)


def test_nor_does_it_behind_a_router_of_the_last_release(own_lab, released):
    ask_near_and_far(own_lab, *HIERARCHY, roots={1: released})


def test_default_originate_mends_what_the_last_release_hides(own_lab, released):
    ases, clients, key, far_away = HIERARCHY
    routers = diamond(own_lab, ases, clients, {4: released})
    near, far = (own_lab.speaker(f"10.0.1.{number}", 65000, router, [VPNV4, RTC])
                 for number, router in ((1, routers[0]), (2, routers[3])))
    offer_route(near)
    near.announce(RTC, key)
    far.announce(RTC, key, **far_away)
    assert not gets_route(own_lab, far)
    routers[3].configure("router bgp 65000", "address-family ipv4 rt-constraint",
                         *(f"neighbor 10.0.0.{each} default-originate" for each in (2, 3)))
    assert gets_route(own_lab, far)
