# SPDX-License-Identifier: GPL-2.0-or-later
"""Policies toward each kind of neighbor, and beside bgpd's other outbound features."""
import pytest

from lab.bgp.containers import as_list, prefix_list
from lab.bgp.families import IPV4, IPV4_LABELED, IPV6, RPD
from lab.bgp.rpd import policy
from lab.dump import Route
from lab.wait import wait_equal, wait_for
from rpd.edge import UNICAST, WITHHELD, Edge, in_both_families

P, Q, P6 = "10.1.1.0/24", "10.1.2.0/24", "2001:db8::/32"
MEMBER, OTHER_MEMBER, DYNAMIC, OTHER_DYNAMIC = "10.0.0.101", "10.0.0.102", "10.0.2.1", "10.0.2.2"
PATHS, DEFAULT, CONFED, MAPPED, ALIAS, LABELED = (f"10.0.0.{host}" for host in range(111, 117))
SECOND_SOURCE = "10.0.0.117"


@pytest.fixture(scope="module")
def shared_edge(lab):
    edge = Edge(lab, [Route(prefix, "100", med=10) for prefix in (P, Q, P6)], f"""
        bgp confederation identifier 64000
        bgp confederation peers 65010
        neighbor customers peer-group
        neighbor customers remote-as external
        neighbor {MEMBER} peer-group customers
        neighbor {OTHER_MEMBER} peer-group customers
        bgp listen range 10.0.2.0/24 peer-group customers
        neighbor {SECOND_SOURCE} remote-as 65000
        neighbor {LABELED} remote-as 65016
        address-family ipv4 unicast
         no neighbor {LABELED} activate
        address-family ipv4 labeled-unicast
         neighbor {LABELED} activate
        exit-address-family
        {in_both_families("neighbor customers activate")}
        exit
        ip prefix-list q permit {Q}
        route-map shape deny 10
         match ip address prefix-list q
        route-map shape permit 20
         set metric 500
         set as-path prepend 9
         set community 9:9
        """)
    lab.speaker(SECOND_SOURCE, 65000, edge.router).announce(IPV4, P, as_path="200 300", med=20)
    for name, address in ("member", MEMBER), ("other", OTHER_MEMBER), ("dynamic", DYNAMIC):
        edge.peers[name] = lab.speaker(address, 65001, edge.router, UNICAST)
    edge.add_peer("paths", PATHS, 65011, "addpath-tx-all-paths", add_path=[IPV4])
    edge.add_peer("default", DEFAULT, 65012, "default-originate")
    edge.add_peer("confed", CONFED, 65010)
    edge.add_peer("mapped", MAPPED, 65014, "route-map shape out")
    edge.mark()
    return edge


def test_one_member_of_a_peer_group(edge):
    assert edge.send(10, policy(P, P6, med=160), MEMBER) == {
        "member": {P: ("64000 100", 160), P6: ("64000 100", 160)}}


def test_a_med_that_bgpd_removes_at_the_border_is_not_added_to(edge):
    assert edge.send(10, policy(P, med="+5"), MEMBER) == {}


def test_dynamic_neighbors_are_covered_before_their_first_update(lab, edge):
    assert edge.send(10, policy(P, deny=True, targets=prefix_list("10.0.2.0/24"))) == {
        "dynamic": {P: WITHHELD}}
    late = lab.speaker(OTHER_DYNAMIC, 65001, edge.router)
    lab.settle()
    assert late.changes() == [("+", Q)]
    late.close()


def test_the_as_of_a_remote_as_external_neighbor_selects_it(edge):
    assert set(edge.send(10, policy(Q, deny=True, targets=as_list(65001)))) == {
        "member", "other", "dynamic"}


def test_add_path_each_path_is_judged_alone(edge):
    keys = {route.as_path: key for key, route in edge.peers["paths"].routes().items()
            if key[0] == P}
    best, other = keys["64000 100"], keys["64000 200 300"]
    assert edge.send(10, policy(P, med="+1"), PATHS) == {
        "paths": {best: ("64000 100", 11), other: ("64000 200 300", 21)}}
    assert edge.send(20, policy(P, as_path="_300$", deny=True), PATHS) == {
        "paths": {best: ("64000 100", 11), other: WITHHELD}}
    assert edge.send(20, policy(P, as_path="_100$", deny=True), PATHS) == {
        "paths": {best: WITHHELD, other: ("64000 200 300", 21)}}


@pytest.mark.parametrize("default, family", [("0.0.0.0/0", IPV4), ("::/0", IPV6)], ids=["4", "6"])
def test_default_originate(lab, edge, default, family):
    assert edge.send(10, policy(default, med=160, prepend=[7])) == {
        "default": {default: ("64000 7", 160)}}
    assert edge.send(10, policy(default, deny=True)) == {"default": {default: WITHHELD}}

    peer = edge.peers["default"]
    peer.request_refresh(family)
    lab.settle()
    peer.connect()
    lab.settle()
    assert ("+", default) not in peer.changes()


def test_expressions_see_the_confederations_view_of_the_path(edge):
    assert set(edge.send(10, policy(Q, as_path=r"^\(65000\) 100$", deny=True))) == {"confed"}
    assert set(edge.send(10, policy(Q, as_path="^64000 100$", deny=True))) == {
        "member", "other", "dynamic", "paths", "default"}


def test_med_toward_a_confederation_peer(edge):
    assert edge.send(10, policy(P, med="+5"), CONFED) == {"confed": {P: ("(65000) 100", 15)}}


def test_a_prepend_survives_the_removal_of_confederation_segments(edge):
    new = "10.5.0.0/24"
    edge.send(10, policy(new, prepend=[7]), MEMBER)
    edge.peers["confed"].announce(IPV4, new, as_path="(65010) 400", local_pref=100)
    effect = edge.effect()
    edge.peers["confed"].withdraw(IPV4, new)
    assert effect["member"] == {new: ("64000 7 400", None)}


def test_policies_act_after_the_route_map(edge):
    containers = policy(P, Q, as_path="^64000 9 100$", communities=["9:9"], med="+1", prepend=[7])
    assert edge.send(10, containers) == {"mapped": {P: ("64000 7 9 100", 501)}}


def test_an_interface_neighbor(own_lab):
    edge = Edge(own_lab, [Route(P, "100", med=10)])
    far = own_lab.router("far", "", """
        router bgp 65020
         bgp router-id 10.0.0.20
         neighbor to-edge interface remote-as external
         address-family ipv4 unicast
          neighbor to-edge route-map nothing out
        """, module=False, start=False)
    own_lab.link(edge.router, far)
    far.start()
    edge.configure("neighbor to-far interface remote-as 65020",
                   "neighbor to-far timers connect 1")

    def path():
        return far.json(f"show bgp ipv4 unicast {P}")["paths"][0]
    wait_for(path, "the route over the interface")
    assert edge.send(10, policy(P, med=160), far.link_local("to-edge")) == {}
    assert path()["metric"] == 160
    assert edge.send(20, policy(P, med="+1", targets=as_list(65020))) == {}
    assert path()["metric"] == 161


def test_local_as_is_part_of_the_path_that_expressions_see(own_lab):
    edge = Edge(own_lab, [Route(P, "100")], f"""
        neighbor {ALIAS} remote-as 65015
        neighbor {ALIAS} local-as 64999
        """)
    edge.peers["alias"] = own_lab.speaker(ALIAS, 65015, edge.router)
    edge.mark()
    assert edge.send(10, policy(P, as_path="^64999 65000 100$", prepend=[7])) == {
        "alias": {P: ("64999 65000 7 100", None)}}


def test_labeled_unicast_is_out_of_scope(lab, edge):
    labeled = lab.speaker(LABELED, 65016, edge.router, [IPV4_LABELED])
    wait_for(lambda: P in labeled.routes(IPV4_LABELED), "the labeled route")
    edge.effect(exact=False)
    edge.send(10, policy(P, deny=True))
    labeled.request_refresh(IPV4_LABELED)
    lab.settle()
    assert P in labeled.routes(IPV4_LABELED)


def test_a_policy_acts_in_its_own_instance_alone(own_lab):
    instance = """
        router bgp 65000 {vrf}
         neighbor 10.0.{net}.100 remote-as 65000
         neighbor 10.0.{net}.101 remote-as 65001
         address-family ipv4 unicast
          network 10.1.1.0/24
         address-family rpd
          neighbor 10.0.{net}.100 activate
         exit-address-family
        exit"""
    router = own_lab.router("edge", "10.0.0.1", instance.format(vrf="", net=0)
                            + instance.format(vrf="vrf red", net=1), vrfs={"red": "10.0.1.1"})
    controllers, peers = ([own_lab.speaker(f"10.0.{net}.{host}", asn, f"10.0.{net}.1", [family])
                           for net in (0, 1)]
                          for host, asn, family in ((100, 65000, RPD), (101, 65001, IPV4)))

    def meds():
        own_lab.settle()
        return [peer.routes()[P].med for peer in peers]
    wait_equal(meds, [0, 0])
    controllers[1].announce_policy(10, policy(P, med=160))
    assert meds() == [0, 160]
    assert router.json("show bgp rpd")["policies"] == []
    assert router.json("show bgp vrf red rpd")["policies"][0]["status"] == "applied"
    controllers[0].announce_policy(10, policy(P, med=170))
    assert meds() == [170, 160]
    controllers[1].close()
    assert meds() == [170, 0]
