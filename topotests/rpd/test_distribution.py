# SPDX-License-Identifier: GPL-2.0-or-later
"""Policies on the wire: what a router originates, reflects and passes over AS borders."""
from types import SimpleNamespace

import pytest

from lab.bgp.attributes import CONTAINERS, NEXT_HOP
from lab.bgp.communities import node_target
from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import decode_policy, policy
from lab.tshark import dissect
from lab.wait import wait_for

P, KEY = "10.1.1.0/24", (10, "0.0.0.0")
ADDRESSES = {"first": "10.0.0.101", "second": "10.0.0.102", "plain": "10.0.0.103",
             "other_plain": "10.0.0.104", "outside": "10.0.0.105"}


@pytest.fixture(scope="module")
def shared(lab):
    router = lab.router("reflector", "10.0.0.1", f"""
        router bgp 65001
         neighbor inside peer-group
         neighbor inside remote-as 65001
         neighbor 10.0.0.101 peer-group inside
         neighbor 10.0.0.102 peer-group inside
         neighbor 10.0.0.103 peer-group inside
         neighbor 10.0.0.104 peer-group inside
         neighbor 10.0.0.105 remote-as 65002
         neighbor 10.0.0.106 remote-as 65003
         address-family ipv4 unicast
          network {P}
         address-family rpd
          neighbor inside activate
          neighbor 10.0.0.101 route-reflector-client
          neighbor 10.0.0.102 route-reflector-client
          neighbor 10.0.0.105 activate
        """)
    return SimpleNamespace(
        router=router, customer=lab.speaker("10.0.0.106", 65003, router, [IPV4, RPD]),
        **{name: lab.speaker(address, 65002 if name == "outside" else 65001, router, [RPD])
           for name, address in ADDRESSES.items()})


@pytest.fixture
def net(lab, shared):
    lab.forget()
    yield shared
    configure(shared, "no policy 10", check=False)
    for name in ADDRESSES:
        getattr(shared, name).withdraw(RPD, KEY)
    lab.settle()
    assert holders(shared) == set()
    assert shared.customer.routes()[P].med == 0


def configure(net, *lines, check=True):
    net.router.configure("router bgp 65001", "address-family rpd", *lines, check=check)


def originate(lab, net, *lines):
    configure(net, *(f"policy 10 {line}" for line in (*lines, "advertise")))
    lab.settle()


def holders(net):
    return {name for name, each in vars(net).items() if name != "router" and each.routes(RPD)}


def test_the_family_is_negotiated_as_multiprotocol_and_ends_its_rib(net):
    assert net.first.open.offers(RPD) and net.first.open.values(72) == []
    assert net.first.has_end_of_rib(RPD)
    assert not net.customer.open.offers(RPD)


def test_an_originated_policy_has_the_literal_bytes(lab, net):
    originate(lab, net, f"match prefix {P} ge 26 le 30", "set med 160")
    [update] = net.first.take()
    [(_, key, route)] = update.announced
    assert key == KEY
    assert bytes.fromhex("400e4b 00 00 09 01 0000000a 00000000") in update.raw
    assert route.containers == bytes.fromhex(
        "0001 00 00 0028 80000018 0000fde9 0000fde9 01 000e 09 000b 0c 0008 30 0a010100 18 1a 1e"
        "03 0008 0a 0005 00 000000a0")
    assert route.flags[CONTAINERS] & 0xEF == 0xC0 and NEXT_HOP not in route.values
    assert (route.origin, route.as_path, route.local_pref) == (0, "", 100)
    afi = "bgp.update.path_attribute.mp_reach_nlri.afi"
    assert dissect([update.raw], afi) == [{afi: ["16398"]}]


def test_the_speaker_decodes_every_field(lab, net):
    originate(lab, net, "peer 2001:db8::1", "node-target 10.0.0.101", "node-target 10.0.0.9",
              "match prefix 10.0.0.0/8 le 24", "match prefix 2001:db8::/32 ge 48",
              "match as-path ^65001 (1|2)_", "match community 65001:7", "match peer-as 4200000000",
              "match peer-prefix 192.0.2.0/24", "set med -10", "set as-path prepend 7 7 8 7")
    route = net.first.routes(RPD)[10, "2001:db8::1"]
    assert sorted(route.extended) == [node_target("10.0.0.9"), node_target("10.0.0.101")]
    assert decode_policy(route.containers) == [{
        "action": "set", "source_as": 65001, "context_as": 65001, "peer_as": [4200000000],
        "peer_prefixes": ["192.0.2.0/24"], "med": "-10", "prepend": [7, 7, 8, 7],
        "routes": [{"ranges": ["10.0.0.0/8 le 24", "2001:db8::/32 ge 48"],
                    "as_path": "^65001 (1|2)_", "communities": ["65001:7"]}]}]


def test_an_originated_deny_has_no_parameters_and_acts_here_too(lab, net):
    originate(lab, net, f"match prefix {P}", "deny")
    assert net.first.routes(RPD)[KEY].containers == policy(P, deny=True, asn=65001)
    assert net.customer.changes() == [("-", P)]


def test_an_originated_policy_for_other_routers_does_not_act_here(lab, net):
    originate(lab, net, f"match prefix {P}", "deny", "node-target 10.0.0.101")
    assert KEY in net.first.routes(RPD)
    assert net.customer.changes() == []
    assert net.router.json("show bgp rpd")["policies"][0]["status"] == "not-targeted"


def test_a_clients_policy_is_reflected_to_all_others(lab, net):
    net.first.announce_policy(10, policy(P, med=160))
    lab.settle()
    assert holders(net) - {"first"} == {"second", "plain", "other_plain", "outside"}
    route = net.second.routes(RPD)[KEY]
    assert (route.originator, route.cluster_list) == ("10.0.0.101", ["10.0.0.1"])
    assert (route.containers, route.next_hop_field) == (policy(P, med=160), b"")


def test_a_non_clients_policy_is_not_sent_to_non_clients(lab, net):
    net.plain.announce_policy(10, policy(P, med=160))
    lab.settle()
    assert holders(net) == {"first", "second", "outside"}


def test_activating_an_ebgp_neighbor_makes_it_part_of_the_domain(lab, net):
    net.first.announce_policy(10, policy(P, med=160))
    lab.settle()
    route = net.outside.routes(RPD)[KEY]
    assert (route.as_path, route.local_pref, route.originator) == ("65001", None, None)
    assert route.containers == policy(P, med=160)

    net.first.withdraw_policy(10)
    net.outside.announce_policy(10, policy(P, med=170))
    lab.settle()
    assert net.customer.routes()[P].med == 170
    assert net.plain.routes(RPD)[KEY].as_path == "65002"


@pytest.mark.parametrize("sender, attributes", [
    ("first", {"originator": "10.0.0.1"}),
    ("first", {"originator": "10.0.0.9", "cluster_list": ["10.0.0.8", "10.0.0.1"]}),
    ("outside", {"as_path": "65002 65001"}),
], ids=["originator", "cluster list", "AS path"])
def test_a_policy_that_has_looped_counts_as_withdrawn(lab, net, sender, attributes):
    getattr(net, sender).announce_policy(10, policy(P, med=160))
    wait_for(lambda: net.customer.routes()[P].med == 160)
    getattr(net, sender).announce_policy(10, policy(P, med=170), **attributes)
    lab.settle()
    assert holders(net) == set() and net.customer.routes()[P].med == 0


def test_the_best_of_two_versions_acts_and_the_other_stands_by(lab, net):
    net.first.announce_policy(10, policy(P, med=160), local_pref=100)
    net.second.announce_policy(10, policy(P, med=170), local_pref=200)
    lab.forget()
    assert net.customer.routes()[P].med == 170
    net.second.withdraw_policy(10)
    lab.settle()
    assert net.customer.changes() == [("+", P)] and net.customer.routes()[P].med == 160
    assert net.plain.routes(RPD)[KEY].containers == policy(P, med=160)


def test_a_route_refresh_brings_the_policies_again(lab, net):
    net.first.announce_policy(10, policy(P, med=160))
    lab.forget()
    net.second.request_refresh(RPD)
    lab.settle()
    assert (net.second.changes(), net.plain.changes()) == ([("+", KEY)], [])


def test_policies_end_with_the_controllers_session(lab, net):
    net.first.announce_policy(10, policy(P, deny=True))
    lab.forget()
    net.first.close()
    lab.settle()
    assert (net.second.changes(), net.customer.changes()) == ([("-", KEY)], [("+", P)])
    net.first.connect()


def test_a_neighbor_without_the_family_cannot_give_policies(lab, net):
    net.customer.announce_policy(10, policy(P, deny=True))
    lab.settle()
    assert holders(net) == set() and net.router.json("show bgp rpd")["policies"] == []
    assert net.customer.changes() == []
