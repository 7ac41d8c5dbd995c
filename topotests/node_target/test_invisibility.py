# SPDX-License-Identifier: GPL-2.0-or-later
"""A path for another router is invisible to all that bgpd does for itself."""
import pytest

from lab.bgp.communities import node_target
from lab.bgp.families import IPV4
from lab.wait import TIMEOUT, wait_equal
from node_target.hub import HUB, NOBODY, Hub, tags

P, Q, SUMMARY, DEFAULT = "20.0.1.0/24", "20.0.2.0/24", "20.0.0.0/16", "0.0.0.0/0"
UNICAST = "address-family ipv4 unicast"


@pytest.fixture
def hub(own_lab):
    made = Hub(own_lab, config="bgp default-originate timer 1\n"
               "bgp conditional-advertisement timer 5")
    made.router.configure(f"ip prefix-list P seq 5 permit {P}", "route-map P permit 10",
                          "match ip address prefix-list P")
    made.source, made.other = made.client("10.0.1.1"), made.client("10.0.1.2")
    return made


def test_an_as_set_counts_neither_such_a_path_nor_any_node_target(hub):
    hub.configure(UNICAST, f"aggregate-address {SUMMARY} as-set")
    hub.send(hub.source, P, 1, HUB, as_path="100")
    hub.send(hub.source, Q, 2, NOBODY, as_path="200")
    summary = hub.other.routes()[SUMMARY]
    assert (summary.as_path, summary.communities, summary.node_targets) == ("100", ["1:1"], [])

    hub.send(hub.source, P, 1, NOBODY, as_path="100")
    assert SUMMARY not in hub.other.routes()


def test_its_med_does_not_break_an_aggregate(hub):
    hub.configure(UNICAST, f"aggregate-address {SUMMARY} matching-MED-only")
    hub.send(hub.source, P, 1, med=1)
    hub.send(hub.source, Q, 2, NOBODY, med=2)
    assert SUMMARY in hub.other.routes()


def test_it_fulfils_no_condition_of_default_originate(hub):
    hub.send(hub.source, P, 1, NOBODY)
    peer = hub.client("10.0.1.3", "default-originate route-map P")
    hub.lab.settle()
    assert DEFAULT not in peer.routes()

    hub.send(hub.source, P, 1, HUB)
    assert DEFAULT in peer.routes()


def test_multipaths_do_not_lend_each_other_their_node_targets(hub):
    third = hub.client("10.0.1.3")
    hub.configure("bgp bestpath compare-routerid")
    hub.send(hub.source, P, 1)
    third.announce(IPV4, P, local_pref=1, extended=[node_target(HUB)])
    hub.lab.settle()
    assert hub.router.json(f"show bgp ipv4 unicast {P}")["paths"][1]["multipath"]
    assert hub.other.routes()[P].node_targets == []


def test_an_advertise_map_whose_condition_is_false_lets_no_targeted_path_out(hub):
    hub.router.configure(f"ip prefix-list Q seq 5 permit {Q}", "route-map Q permit 10",
                         "match ip address prefix-list Q", "route-map NONE deny 10")
    peer = hub.neighbor("10.0.1.3", "route-map NONE out", "advertise-map P exist-map Q", asn=65001)
    hub.send(hub.source, P, 1, peer.address)
    assert tags(P, peer) == [None]

    hub.send(hub.source, Q, 1)
    wait_equal(lambda: tags(P, peer), [1], 10 + TIMEOUT)
    hub.withdraw(Q, hub.source)
    wait_equal(lambda: tags(P, peer), [None], 10 + TIMEOUT)
    assert [change for change in peer.changes()] == [("+", P), ("-", P)]


@pytest.mark.parametrize("setting", ["addpath-tx-all-paths", "addpath-tx-bestpath-per-AS"])
def test_an_override_goes_from_a_peer_that_did_not_negotiate_add_path(hub, setting):
    peer = hub.client("10.0.1.3", setting)
    hub.send(hub.source, P, 1)
    hub.send(hub.other, P, 2, peer.address)
    assert tags(P, peer) == [2]
    hub.withdraw(P, hub.other)
    assert tags(P, peer) == [1]
