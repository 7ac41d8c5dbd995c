# SPDX-License-Identifier: GPL-2.0-or-later
"""A policy for one peer among others that share its update group, and changes that race."""
import pytest

from lab.bgp.attributes import AS_TRANS
from lab.bgp.containers import PARAMETERS, TARGETS, tlv, wide
from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import SET, as_path_change, policy, route_attr
from lab.dump import Route
from lab.wait import wait_for
from rpd.edge import WITHHELD, Edge, table

P, Q, LONG, HUGE = "10.1.1.0/24", "10.1.2.0/24", "10.1.3.0/24", "10.1.4.0/24"
TWINS = {name: f"10.0.0.{101 + index}" for index, name in enumerate("abcd")}
A, OLD = TWINS["a"], "10.0.0.109"
MANY = [f"20.{index >> 8}.{index & 255}.0/24" for index in range(20000)]
ALL_OF_MANY = "20.0.0.0/8 le 24"


@pytest.fixture(scope="module")
def shared_edge(lab):
    edge = Edge(lab, [Route(P, "100"), Route(Q, "100"), Route(LONG, " ".join(["100"] * 200)),
                      Route(HUGE, " ".join(["100"] * 900))])
    for name, address in TWINS.items():
        edge.add_peer(name, address, 65001)
    edge.add_peer("old", OLD, 65002, as4=False)
    edge.mark()
    return edge


def groups(edge):
    """The twins, by update group."""
    neighbors, found = edge.router.json("show bgp neighbors"), {}
    for name, address in TWINS.items():
        group = neighbors[address]["addressFamilyInfo"]["ipv4Unicast"]["updateGroupId"]
        found[group] = found.get(group, "") + name
    return sorted(found.values())


def prepending(prefix, count):
    return wide(SET, tlv(TARGETS, route_attr(prefix)), tlv(PARAMETERS, as_path_change((7, count))))


def test_a_policy_for_every_peer_splits_nobody_off(edge):
    assert groups(edge) == ["abcd"]
    assert len(edge.send(10, policy(P, med=160))) == 5
    assert groups(edge) == ["abcd"]


def test_the_other_peers_see_no_update_now_or_after_a_bounce(lab, edge):
    a, b, c = (edge.peers[name] for name in "abc")
    effect = {"a": {P: ("65000 100", 160)}}
    assert edge.send(10, policy(P, med=160), A) == effect
    assert groups(edge) == ["a", "bcd"]
    for bounced, others in (a, [b, c]), (b, [a, c]):
        bounced.connect()
        lab.settle()
        assert [peer.take() for peer in others] == [[], []]
        assert sorted(bounced.changes()) == [("+", prefix) for prefix in (P, Q, LONG, HUGE)]
        assert edge.effect() == effect
    assert groups(edge) == ["a", "bcd"]


def test_a_peer_that_was_split_off_still_gets_withdrawals(edge):
    edge.send(10, policy(P, med=160), A)
    edge.source.withdraw(IPV4, Q)
    effect = edge.effect()
    edge.source.announce(IPV4, Q, as_path="100")
    assert [routes[Q] for routes in effect.values()] == [WITHHELD] * 5


@pytest.mark.parametrize("containers, result", [
    (policy(P, med=160), ("65000 100", 160)), (policy(P, deny=True), WITHHELD)
], ids=["set", "deny"])
def test_a_policy_that_flaps_within_a_millisecond(edge, containers, result):
    edge.send(10, containers, A)
    on = edge.controller.announcement(RPD, (10, A), containers=containers)
    off = edge.controller.withdrawal(RPD, (10, A))
    for burst, expected in ((off + on, {"a": {P: result}}), (off, {}), (on + off, {}),
                            (on, {"a": {P: result}}), ((off + on) * 200 + off, {})):
        edge.controller.send(burst)
        assert edge.effect(exact=False) == expected


def test_a_change_undone_before_it_was_sent(lab, edge):
    edge.configure(f"neighbor {A} advertisement-interval 1")
    edge.effect(exact=False)
    for containers in policy(P, deny=True), policy(P, med=160):
        edge.controller.announce_policy(10, containers, A)
        wait_for(edge.statuses)
        edge.controller.withdraw_policy(10, A)
        assert edge.effect(exact=False) == {}
    edge.configure(f"no neighbor {A} advertisement-interval")


@pytest.mark.parametrize("suppress", ["bgp suppress-duplicates", "no bgp suppress-duplicates"])
def test_an_edit_with_the_same_result_sends_nothing(edge, suppress):
    edge.configure(suppress)
    try:
        effect = edge.send(10, policy(P, med=160, prepend=[7]), A)
        assert edge.send(10, policy("10.1.0.0/23 le 24", med=160, prepend=[7]), A) == effect
        assert edge.send(20, policy(P, med="+0"), A) == effect
    finally:
        edge.configure("bgp suppress-duplicates")


def test_a_prepend_past_255_starts_a_second_segment(edge):
    edge.send(10, prepending(LONG, 100), A)
    segments = edge.peers["a"].routes()[LONG].segments
    assert [kind for kind, _ in segments] == [2, 2]
    assert [asn for _, ases in segments for asn in ases] == [65000] + [7] * 100 + [100] * 200


def test_a_route_that_outgrows_the_update_is_withdrawn_and_logged(lab, edge):
    start = len(edge.router.log())
    effect = edge.send(10, prepending(HUGE, 200) + prepending(P, 1), A)
    assert effect == {"a": {HUGE: WITHHELD, P: ("65000 7 100", None)}}
    assert HUGE in edge.router.log()[start:]
    edge.peers["a"].connect()
    assert edge.effect(exact=False) == effect


def test_every_size_near_the_limit_is_either_sent_or_withdrawn(edge):
    lengths = []
    for count in range(104, 116):
        route = edge.send(10, prepending(HUGE, count), A)["a"][HUGE]
        assert route is WITHHELD or route[0].split().count("7") == count
        lengths.append(route is not WITHHELD)
    assert lengths[0] and not lengths[-1] and lengths == sorted(lengths, reverse=True)


def test_a_four_octet_prepend_toward_a_two_octet_peer(edge):
    assert edge.send(10, policy(P, prepend=[4200000000]), OLD) == {
        "old": {P: (f"65000 {AS_TRANS} 100", None)}}
    assert edge.peers["old"].routes()[P].as4_path == "65000 4200000000 100"


@pytest.fixture
def big_edge(own_lab):
    edge = Edge(own_lab, [Route(prefix, "100") for prefix in MANY], bgpd_options=["-n"])
    for name in "ab":
        edge.add_peer(name, TWINS[name], 65001)
    own_lab.forget()
    return edge


def meds(peer):
    routes = table(peer)
    return len(routes), {route.med for route in routes.values()}


def test_peers_that_come_and_stall_during_walks_end_with_the_final_state(big_edge):
    edge, a, b = big_edge, big_edge.peers["a"], big_edge.peers["b"]
    b.close()
    edge.lab.settle()
    edge.controller.announce_policy(10, policy(ALL_OF_MANY, med=160))
    b.connect()
    edge.lab.settle()
    updates = b.take()
    end = [update.end_of_rib for update in updates].index(IPV4)
    before_end = {key: route.med for update in updates[:end] for _, key, route in update.announced}
    assert before_end == dict.fromkeys(MANY, 160)

    # The split comes while the group's queue is full of the change before.
    a.pause()
    edge.controller.announce_policy(10, policy(ALL_OF_MANY, med=170))
    wait_for(lambda: b.routes()[MANY[0]].med == 170 or b.routes()[MANY[-1]].med == 170)
    edge.controller.announce_policy(20, policy("20.0.0.0/16 le 24", deny=True), A)
    edge.lab.settle()
    a.resume()
    edge.lab.settle()
    assert (meds(a), meds(b)) == ((len(MANY) - 256, {170}), (len(MANY), {170}))
