# SPDX-License-Identifier: GPL-2.0-or-later
"""Which routes and peers a policy selects, and what it does to them."""
import pytest

from lab.bgp.containers import PARAMETERS, TARGETS, as_list, prefix_list, tlv, wide
from lab.bgp.families import IPV4
from lab.bgp.rpd import (IPV4_RANGES, ROUTE_ATTR, SET, as_path_change, med_change, policy,
                         prefix_range, route_attr)
from lab.dump import Route
from rpd.edge import ROUTER, WITHHELD, Edge

X, Y, Z, INSIDE = "10.0.0.101", "10.0.1.102", "fd00::103", "10.0.0.104"
LENGTHS = {length: f"10.1.1.0/{length}" for length in (24, 25, 26, 28, 30, 32)}
LENGTHS6 = {length: f"2001:db8::/{length}" for length in (32, 48, 64, 128)}
P, NO_MED, HIGH_MED, LOCAL = "10.2.0.0/24", "10.2.1.0/24", "10.2.2.0/24", "10.2.3.0/24"
PATHS = {"10.3.0.0/24": "100 200 300", "10.3.1.0/24": "1200 300", "10.3.2.0/24": "100 {200,400}",
         "10.3.3.0/24": "4200000000 200", "10.3.4.0/24": ""}
TAGS = {"10.4.0.0/24": ("1:1",), "10.4.1.0/24": ("1:1", "1:2", "1:3"), "10.4.2.0/24": ()}
ROUTES = [
    *(Route(prefix, "100", med=10) for prefix in [
        "0.0.0.0/0", "10.1.0.0/16", "10.1.1.128/25", "10.1.2.0/26", "2001:db9::/48", P,
        *LENGTHS.values(), *LENGTHS6.values()]),
    Route(NO_MED, "100"), Route(HIGH_MED, "100", med=0xFFFFFFF0),
    *(Route(prefix, path) for prefix, path in PATHS.items()),
    *(Route(prefix, "100", communities=tags) for prefix, tags in TAGS.items()),
]


@pytest.fixture(scope="module")
def shared_edge(lab):
    edge = Edge(lab, ROUTES, f"""
        address-family ipv4 unicast
         network {LOCAL}
        """)
    edge.add_peer("x", X, 65001)
    edge.add_peer("y", Y, 65002)
    edge.add_peer("z", Z, 65002)
    edge.add_peer("inside", INSIDE, 65000, "route-reflector-client")
    edge.mark()
    return edge


def matched(edge, containers):
    effect = edge.send(10, containers, X)
    assert effect.keys() <= {"x"}
    return set(effect.get("x", {}))


@pytest.mark.parametrize("text, expected", [
    ("10.1.0.0/16", ["10.1.0.0/16"]),
    ("10.1.1.0/24 ge 28", [LENGTHS[28], LENGTHS[30], LENGTHS[32]]),
    ("10.1.1.0/24 le 26", [LENGTHS[24], LENGTHS[25], LENGTHS[26], "10.1.1.128/25"]),
    ("10.1.1.0/24 ge 26 le 30", [LENGTHS[26], LENGTHS[28], LENGTHS[30]]),
    ("10.1.1.0/24 ge 0", [*LENGTHS.values(), "10.1.1.128/25"]),
    ("10.1.1.0/24 ge 30 le 0", [LENGTHS[30], LENGTHS[32]]),
    ("10.1.1.0/24 ge 0 le 24", [LENGTHS[24]]),
    ("10.1.0.0/22 ge 26 le 26", [LENGTHS[26], "10.1.2.0/26"]),
    ("10.1.1.77/24", [LENGTHS[24]]),
    ("10.1.0.0/17", []),
    ("0.0.0.0/0", ["0.0.0.0/0"]),
    ("0.0.0.0/0 ge 31", [LENGTHS[32]]),
    ("2001:db8::/32", [LENGTHS6[32]]),
    ("2001:db8::/32 ge 32", LENGTHS6.values()),
    ("2001:db8::/32 le 64", [LENGTHS6[32], LENGTHS6[48], LENGTHS6[64]]),
    ("2001:db8::/32 ge 48 le 64", [LENGTHS6[48], LENGTHS6[64]]),
    ("::/0 le 128", [*LENGTHS6.values(), "2001:db9::/48"]),
])
def test_prefix_ranges(edge, text, expected):
    assert matched(edge, policy(text, med=160)) == set(expected)


@pytest.mark.parametrize("encoded, expected", [
    (prefix_range("10.1.1.0/24", 0, 26, 30), [24]),
    (prefix_range("10.1.1.0/24", 1, 30, 26), [30, 32]),
    (prefix_range("10.1.1.0/26", 2, 30, 28), [26, 28]),
    (b"\x0f" + prefix_range("10.1.1.0/24")[1:], [24]),
], ids=["exact", "ge", "le", "reserved bits"])
def test_fields_that_the_m_type_does_not_use_are_ignored(edge, encoded, expected):
    containers = wide(SET, tlv(TARGETS, tlv(ROUTE_ATTR, tlv(IPV4_RANGES, encoded))),
                      tlv(PARAMETERS, med_change(160)))
    assert matched(edge, containers) == {LENGTHS[length] for length in expected}


def test_overlapping_ranges_of_both_families_act_once(edge):
    assert edge.send(10, policy(P, "10.2.0.0/24 le 32", LENGTHS6[48], med="+1",
                                targets=route_attr(P)), X) == {
        "x": {P: ("65000 100", 11), LENGTHS6[48]: ("65000 100", 11)}}


@pytest.mark.parametrize("expression, expected", [
    ("_200_", [0, 2, 3]),
    ("200", [0, 1, 2, 3]),
    ("300$", [0, 1]),
    ("^65000$", [4]),
    ("^65000 100 ", [0, 2]),
    ("^100", []),
    ("^$", []),
    ("_(1200|400)_", [1, 2]),
    ("_[[:digit:]]{10}_", [3]),
    ("^65000(_[0-9]+){2}$", [1, 3]),
    (".*", [0, 1, 2, 3, 4]),
])
def test_expressions_see_the_path_as_the_peer_gets_it(edge, expression, expected):
    assert matched(edge, policy("10.3.0.0/16 le 24", as_path=expression, med=1)) == {
        f"10.3.{index}.0/24" for index in expected}


@pytest.mark.parametrize("communities, expected", [
    (["1:1"], [0, 1]), (["1:3", "1:1"], [1]), (["1:1", "1:4"], [])], ids=str)
def test_a_route_needs_every_listed_community(edge, communities, expected):
    assert matched(edge, policy("10.4.0.0/16 le 24", communities=communities, med=1)) == {
        f"10.4.{index}.0/24" for index in expected}


def test_any_atom_may_match_but_each_as_a_whole(edge):
    atoms = (route_attr("10.3.0.0/16 le 24", as_path="_1200_")
             + route_attr("10.4.0.0/16 le 24", as_path="_100$", communities=["1:2"])
             + route_attr(P, communities=["1:1"]))
    assert matched(edge, policy(targets=atoms, med=1)) == {"10.3.1.0/24", "10.4.1.0/24"}


def test_excluded_routes_are_left_alone(edge):
    exclude = route_attr("10.3.0.0/24") + route_attr("10.0.0.0/8 le 32", as_path="_200_")
    assert matched(edge, policy("10.3.0.0/16 le 24", exclude=exclude, med=1)) == {
        "10.3.1.0/24", "10.3.4.0/24"}


@pytest.mark.parametrize("prefix, change, expected", [
    (P, 160, 160), (P, 0, 0), (P, 0xFFFFFFFF, 0xFFFFFFFF), (NO_MED, 160, 160), (NO_MED, 0, 0),
    (P, "+5", 15), (HIGH_MED, "+100", 0xFFFFFFFF), (P, "+4294967295", 0xFFFFFFFF),
    (P, "-4", 6), (P, "-11", 0), (HIGH_MED, "-4294967279", 1),
])
def test_med(edge, prefix, change, expected):
    assert edge.send(10, policy(prefix, med=change), X) == {"x": {prefix: ("65000 100", expected)}}


@pytest.mark.parametrize("prefix, change", [(NO_MED, "+5"), (NO_MED, "-5"), (P, 10), (P, "+0")])
def test_a_med_change_with_no_result_sends_nothing(edge, prefix, change):
    assert edge.send(10, policy(prefix, med=change), X) == {}
    assert edge.statuses() == {10: "applied"}


def test_prepending_goes_between_the_local_as_and_the_path(edge):
    parameters = as_path_change((7, 2), (9, 0), (4200000001, 1)) + med_change("+1")
    containers = wide(SET, tlv(TARGETS, route_attr(P, "10.3.4.0/24")), tlv(PARAMETERS, parameters))
    assert edge.send(10, containers, X) == {"x": {P: ("65000 7 7 4200000001 100", 11),
                                                  "10.3.4.0/24": ("65000 7 7 4200000001", None)}}


def test_no_more_than_255_ases_are_prepended_to_one_route(edge):
    edge.send(10, policy(P, prepend=[7] * 200), X)
    path = edge.send(20, policy(P, prepend=[8] * 200), X)["x"][P][0].split()
    assert path.count("7") == 200 and len(path) <= 257


def test_a_deny_withdraws_and_is_final(edge):
    assert edge.send(10, policy(P, LENGTHS6[48], deny=True), X) == {
        "x": {P: WITHHELD, LENGTHS6[48]: WITHHELD}}
    assert edge.send(20, policy(P, med=1), X)["x"][P] == WITHHELD
    assert edge.withdraw(10, X) == {"x": {P: ("65000 100", 1)}}


def test_policies_act_in_the_order_of_their_distinguishers(edge):
    assert edge.send(0x80000000, policy(P, med="+1", prepend=[3]), X)["x"][P] == ("65000 3 100", 11)
    assert edge.send(2, policy(P, med=100, prepend=[1]), X)["x"][P] == ("65000 3 1 100", 101)
    assert edge.send(256, policy(P, med="-50", prepend=[2]), X)["x"][P] == ("65000 3 2 1 100", 51)


def test_peer_ip_breaks_a_tie_of_distinguishers(edge):
    edge.send(10, policy(P, med="+1"), X)
    assert edge.send(10, policy(P, med=100))["x"] == {P: ("65000 100", 101)}


def test_a_policy_matches_the_result_of_the_one_before(edge):
    assert edge.send(20, policy(P, as_path="^65000 7 ", deny=True), X) == {}
    assert edge.send(10, policy(P, prepend=[7]), X) == {"x": {P: WITHHELD}}


def test_wide_communities_act_in_wire_order(edge):
    add, assign = policy(P, med="+1"), policy(P, med=100)
    assert edge.send(10, assign + add, X) == {"x": {P: ("65000 100", 101)}}
    assert edge.send(10, add + assign, X) == {"x": {P: ("65000 100", 100)}}


def test_an_edit_releases_the_routes_that_it_no_longer_matches(edge):
    edge.send(10, policy(P, NO_MED, med=1), X)
    assert set(edge.send(10, policy(NO_MED, HIGH_MED, med=1), X)["x"]) == {NO_MED, HIGH_MED}


@pytest.mark.parametrize("peer, options, expected", [
    ("0.0.0.0", {}, "x y z inside"),
    ("::", {}, "x y z inside"),
    (Y, {}, "y"),
    (Z, {}, "z"),
    ("10.0.0.99", {}, ""),
    ("0.0.0.0", {"targets": as_list(65002, 64999)}, "y z"),
    ("0.0.0.0", {"targets": as_list(0xFFFFFFFF)}, "x y z inside"),
    ("0.0.0.0", {"targets": prefix_list("10.0.1.0/24")}, "y"),
    ("0.0.0.0", {"targets": prefix_list("fd00::/64")}, "z"),
    ("0.0.0.0", {"targets": as_list(65001) + prefix_list("fd00::103/128")}, "x z"),
    (Y, {"targets": as_list(65002)}, "y"),
    (Y, {"targets": as_list(65001)}, ""),
    ("0.0.0.0", {"exclude": as_list(65002)}, "x inside"),
    ("0.0.0.0", {"targets": as_list(65002), "exclude": prefix_list("10.0.0.0/8")}, "z"),
    (X, {"exclude": prefix_list(f"{X}/32")}, ""),
], ids=lambda value: value if isinstance(value, str) else "+".join(value))
def test_peer_selection(edge, peer, options, expected):
    assert edge.send(10, policy(P, deny=True, **options), peer) == {
        name: {P: WITHHELD} for name in expected.split()}


def test_node_targets_choose_the_routers_that_act(edge):
    containers = policy(P, deny=True)
    assert edge.send(10, containers, X, node_targets=["10.0.0.9"]) == {}
    assert edge.send(10, containers, X, node_targets=["10.0.0.9", ROUTER]) == {"x": {P: WITHHELD}}
    assert edge.send(10, containers, X, node_targets=["10.0.0.9"]) == {}


def test_toward_ibgp_nothing_is_prepended_and_reflected_routes_need_leave(edge):
    assert edge.send(10, policy(P, LOCAL, med=160, prepend=[7]), INSIDE) == {
        "inside": {LOCAL: ("", 160)}}
    edge.configure("bgp route-reflector allow-outbound-policy")
    allowed = edge.effect(exact=False)
    edge.configure("no bgp route-reflector allow-outbound-policy")
    assert allowed == {"inside": {LOCAL: ("", 160), P: ("100", 160)}}


def test_toward_ibgp_an_expression_sees_no_local_as(edge):
    assert edge.send(10, policy(P, as_path="^100$", deny=True)) == {"inside": {P: WITHHELD}}


def test_the_local_rib_and_the_kernel_do_not_change(edge):
    kernel = edge.router.kernel_routes()
    edge.send(10, policy(P, med=160, prepend=[7]))
    edge.send(20, policy(NO_MED, deny=True))
    path = edge.router.json(f"show bgp ipv4 unicast {P}")["paths"][0]
    assert (path["aspath"]["string"], path["metric"]) == ("100", 10)
    assert NO_MED in kernel and edge.router.kernel_routes() == kernel


def test_a_route_that_comes_or_changes_later_is_covered(edge):
    new = "10.5.0.0/24"
    edge.send(10, policy("10.5.0.0/16 le 24", as_path="_666$", deny=True), X)
    for path, expected in ("100 666", None), ("100", ("65000 100", None)), ("666", None):
        edge.source.announce(IPV4, new, as_path=path)
        assert edge.effect().get("x", {}).get(new) == expected
    edge.source.withdraw(IPV4, new)


def test_a_policy_on_an_ordinary_route_is_never_acted_on(edge):
    new = "10.5.0.0/24"
    edge.source.announce(IPV4, new, as_path="100", containers=policy(P, new, deny=True))
    assert edge.effect()["x"] == {new: ("65000 100", None)}
    edge.source.withdraw(IPV4, new)
