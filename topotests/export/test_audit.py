# SPDX-License-Identifier: GPL-2.0-or-later
"""show bgp ext audit"""
import pytest

from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import policy
from node_target.hub import Hub

TABLE = [f"20.{n // 256}.{n % 256}.0/24" for n in range(20000)]
P, Q, R = TABLE[:3]


@pytest.fixture(scope="module")
def hub(lab):
    made = Hub(lab, [IPV4, RPD])
    made.router.configure(*(f"ip prefix-list {name} seq 5 permit {prefix}"
                            for name, prefix in zip("PQR", TABLE)),
                          "route-map OUT deny 10", "match ip address prefix-list P",
                          "route-map OUT permit 30")
    made.source = made.client("10.0.1.1")
    made.peer = made.neighbor("10.0.1.2", asn=65001)
    made.configure("address-family ipv4 unicast", "neighbor 10.0.1.2 route-map OUT out")
    made.source.announce(IPV4, *TABLE)
    made.source.announce_policy(1, policy("192.0.2.0/24", med=1))
    lab.forget()
    return made


def test_it_counts_what_the_peer_holds_and_sends_nothing(lab, hub):
    report = hub.router.json("show bgp ext audit")
    assert (report["differences"], report["pending"], report["samples"]) == (0, 0, [])
    assert {family: tally["routes"] for family, tally in report["neighbors"]["10.0.1.2"].items()
            } == {"ipv4Unicast": len(hub.peer.routes()), "rpd": len(hub.peer.routes(RPD))}
    assert len(hub.peer.routes()) == len(TABLE) - 1
    lab.settle()
    assert hub.peer.take() == []


def test_it_finds_each_kind_of_difference(lab, hub):
    """With a delay of 0, bgpd does not apply an edited route-map to what it has sent."""
    hub.router.configure("bgp route-map delay-timer 0",
                         "route-map OUT deny 10", "match ip address prefix-list Q",
                         "route-map OUT permit 20", "match ip address prefix-list R",
                         "set metric 5")
    lab.settle()
    report = hub.router.json("show bgp ext audit")
    assert report["differences"] == 3
    assert report["samples"] == [
        {"neighbor": "10.0.1.2", "family": "ipv4Unicast", "kind": kind, "prefix": prefix}
        for kind, prefix in [("missing", P), ("extra", Q), ("changed", R)]]
    assert f"extra   10.0.1.2 ipv4Unicast {Q}" in hub.router.vtysh("show bgp ext audit")
    with pytest.raises(AssertionError):
        lab.audit()

    hub.router.vtysh("clear bgp 10.0.1.2 soft out")
    lab.settle()
    assert hub.router.json("show bgp ext audit")["differences"] == 0


def test_it_leaves_out_a_neighbor_that_awaits_its_first_announcement(hub):
    hub.configure("coalesce-time 600000")
    hub.neighbor("10.0.1.3", asn=65002)
    hub.lab.settle()
    report = hub.router.json("show bgp ext audit")
    assert report["differences"] == 0
    assert report["neighbors"]["10.0.1.3"]["ipv4Unicast"]["pending"] >= len(TABLE)


def test_an_unknown_instance_is_an_error(hub):
    assert "warning" in hub.router.json("show bgp vrf nowhere ext audit")
