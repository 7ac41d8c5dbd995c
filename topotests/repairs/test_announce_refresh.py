# SPDX-License-Identifier: GPL-2.0-or-later
"""A route refresh repeats every route, and no end marker overtakes a route."""
import pytest

from lab.bgp.families import IPV4, IPV6
from lab.bgp.messages import (CAP_DYNAMIC, CAP_ENHANCED_REFRESH, CAPABILITY, ROUTE_REFRESH,
                              graceful_restart, message)
from lab.wait import wait_for
from repairs.announcer import A, B, P, Q, Announcer, announce_bulky

TABLE = [f"30.0.{n}.0/24" for n in range(150)]
SHORT_QUEUE = "bgp default subgroup-pkt-queue-max 20"
BORR, EORR = (IPV4, 1), (IPV4, 2)


def wait_until_held_up(r1, fast):
    """Waits until `fast` has all the packets of a queue that the other member keeps full."""
    wait_for(lambda: "persist" in r1.router.run("ss", "-tno", "dst", B)
             and "Packet queue length: 19" in r1.router.show("show bgp ipv4 unicast update-groups"),
             "a full packet queue")
    marker = r1.catch_up(r1.source)
    wait_for(lambda: marker in fast.routes(IPV6))
    assert r1.subgroup(A) == r1.subgroup(B)


def test_a_refresh_is_answered_though_another_member_is_sent_an_update_first(own_lab):
    r1 = Announcer(own_lab)
    r1.source.announce(IPV4, P)
    asking, other = r1.join_both()
    asking.lose_routes(IPV4)
    # The answer begins after 500 ms. By then the neighbor is alone in its subgroup.
    asking.request_refresh(IPV4)
    asking.announce(IPV4, Q)
    wait_for(lambda: Q in other.routes())
    other.close()
    assert P in r1.held(asking)


def test_a_refresh_is_answered_though_an_announcement_is_due_already(own_lab):
    r1 = Announcer(own_lab, instance=f"neighbor {A} capability dynamic")
    r1.source.announce(IPV4, P)
    peer = r1.join(A, capabilities=[(CAP_DYNAMIC, b"")])
    peer.lose_routes(IPV4)
    # The Multiprotocol capability has bgpd announce the table, without its duplicates.
    peer.send(message(CAPABILITY, bytes.fromhex("00 01 04 0001 00 01"))
              + message(ROUTE_REFRESH, bytes.fromhex("0001 00 01")))
    assert r1.held(peer) == {P}


def test_a_refresh_for_one_member_causes_no_duplicates_for_another(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} next-hop-self force\nneighbor {B} next-hop-self force")
    r1.source.announce(IPV4, P, next_hop="10.0.1.1")
    asking, other = r1.join_both()
    asking.request_refresh(IPV4)
    assert r1.sent(asking) == [("+", P)]
    r1.source.announce(IPV4, P, next_hop="10.0.1.2")
    assert r1.sent(other) == []


@pytest.mark.parametrize("command", [
    [f"clear bgp ipv4 unicast {A} soft out"], [f"clear bgp ipv4 unicast {A} soft in"],
    ["configure", "router bgp 65000", "address-family ipv4 unicast",
     f"neighbor {A} next-hop-self force"]], ids=["soft out", "soft in", "a setting"])
def test_a_command_for_one_member_causes_no_duplicates_for_another(own_lab, command):
    r1 = Announcer(own_lab, top="ip prefix-list all permit 0.0.0.0/0 le 32")
    r1.source.announce(IPV4, P)
    _, other = r1.join_both()
    r1.router.vtysh(*command)
    own_lab.settle()
    r1.configure(f"neighbor {B} prefix-list all out")
    assert r1.sent(other) == []


def test_end_of_rib_waits_for_routes_that_a_slower_member_holds_up(own_lab):
    r1 = Announcer(own_lab, instance=SHORT_QUEUE, top="bgp output-queue-limit 1")
    announce_bulky(r1.source, IPV4, TABLE)
    own_lab.settle()
    r1.router.configure("router bgp 65000", "coalesce-time 1000")
    fast, slow = (r1.connect(each, capabilities=[graceful_restart([IPV4])]) for each in (A, B))
    slow.pause()
    wait_until_held_up(r1, fast)
    assert not fast.has_end_of_rib(IPV4)
    r1.release(slow)
    assert fast.has_end_of_rib(IPV4) and r1.held(fast) == set(TABLE)


def test_the_end_of_a_refresh_waits_for_routes_that_a_slower_member_holds_up(own_lab):
    r1 = Announcer(own_lab, instance=SHORT_QUEUE, top="bgp output-queue-limit 1")
    fast, slow = r1.join_both(capabilities=[(CAP_ENHANCED_REFRESH, b""), graceful_restart([IPV4])])
    announce_bulky(r1.source, IPV4, TABLE)
    own_lab.settle()
    slow.pause()
    fast.lose_routes(IPV4)
    # bgpd answers requests that come together without splitting the subgroup.
    slow.request_refresh(IPV4)
    fast.request_refresh(IPV4)
    wait_until_held_up(r1, fast)
    assert fast.refreshes == [BORR]
    r1.release(slow)
    assert fast.refreshes == [BORR, EORR] and r1.held(fast) == set(TABLE)
