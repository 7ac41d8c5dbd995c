# SPDX-License-Identifier: GPL-2.0-or-later
"""Targets that a plain membership does not name: bitmask, IPv6 and ES-Import targets."""
import pytest

from lab.bgp.attributes import attribute
from lab.bgp.containers import bitmask_body
from lab.bgp.families import (BITMASK_CONSTRAINT, DEFAULT_MEMBERSHIP, RTC, VPNV4,
                              bitmask_membership, membership)
from lab.bgp.octets import packed
from lab.hub import hub_fixtures

shared_hub, hub = hub_fixtures([VPNV4, RTC, BITMASK_CONSTRAINT])

ROUTE = "65000:1", "172.16.1.0/24"
SLICE = "65000:100:0x01"
SEGMENT = "es-import:02:00:00:00:00:01"
SEGMENT_BYTES = bytes.fromhex("0602 020000000001")


def asked_for_everything(hub, *speakers):
    hub.lab.settle()
    return [DEFAULT_MEMBERSHIP in each.routes(RTC) for each in speakers]


def reasons(hub):
    causes = hub.router.json("show bgp ipv4 rt-constraint").get("defaultCauses", [])
    return [(each["neighbor"], each["family"]) for each in causes]


def test_its_own_bitmask_target_needs_the_default_without_bitmask_constraint(hub):
    plain, full = hub.join(families=[VPNV4, RTC]), hub.join()
    assert asked_for_everything(hub, plain, full) == [False, False]
    hub.configure("address-family ipv4 bitmask-constraint", f"bitmask-rt {SLICE}")
    found = asked_for_everything(hub, plain, full), reasons(hub)
    hub.configure("address-family ipv4 bitmask-constraint", f"no bitmask-rt {SLICE}")
    assert found == ([True, False], [(plain.address, "ipv4BitmaskConstraint")])
    assert asked_for_everything(hub, plain, full) == [False, False]


@pytest.mark.parametrize("kind, expected", [("client", [True, True]), ("internal", [True, False])])
def test_so_does_a_neighbors_where_its_routes_would_be_passed_on(hub, kind, expected):
    plain = [hub.join(each, [VPNV4, RTC]) for each in ("client", "internal")]
    asker, key = hub.join(kind), bitmask_membership(65000, bitmask_body(SLICE))
    for leave in lambda: asker.withdraw(BITMASK_CONSTRAINT, key), asker.close:
        asker.announce(BITMASK_CONSTRAINT, key)
        assert asked_for_everything(hub, *plain, asker) == [*expected, False]
        assert reasons(hub) == [(asker.address, "ipv4BitmaskConstraint")]
        leave()
        assert asked_for_everything(hub, *plain) == [False, False]


def test_only_the_default_membership_brings_a_route_with_an_ipv6_target(hub):
    source, early, other = hub.join(), hub.join(), hub.join()
    early.announce(RTC, DEFAULT_MEMBERSHIP)
    other.announce(RTC, membership(65000, "0:0", 32))
    hub.lab.settle()
    source.announce(VPNV4, ROUTE, raw=attribute(25, b"\0\2" + packed("2001:db8::1") + b"\0\7"))
    source.announce(VPNV4, ("65000:1", "172.16.2.0/24"))
    late = hub.join()
    late.announce(RTC, DEFAULT_MEMBERSHIP)
    hub.lab.settle()
    assert [list(each.routes(VPNV4)) for each in (early, late, other)] == [[ROUTE], [ROUTE], []]
    early.withdraw(RTC, DEFAULT_MEMBERSHIP)
    hub.lab.settle()
    assert not early.routes(VPNV4)


def test_an_es_import_target_can_be_configured_wherever_a_route_target_can(hub):
    key = b"\x60" + (65000).to_bytes(4, "big") + SEGMENT_BYTES
    hub.router.configure(f"bgp route-target-list SEGMENT seq 5 permit {SEGMENT}")
    lines = "address-family ipv4 rt-constraint\nneighbor {} "
    source = hub.join(config=lines + "route-target-list SEGMENT out")
    old = hub.join(families=[VPNV4], config=lines + f"proxy route-target {SEGMENT}")
    source.announce(VPNV4, ROUTE, extended=[SEGMENT_BYTES])
    hub.lab.settle()
    assert (list(old.routes(VPNV4)), list(source.routes(RTC))) == ([ROUTE], [key])

    hub.configure("address-family ipv4 rt-constraint", f"route-target {SEGMENT}/48",
                  f"no neighbor {old.address} proxy route-target {SEGMENT}")
    hub.lab.settle()
    assert b"\x30" + key[1:7] in hub.join().routes(RTC)
    hub.configure("address-family ipv4 rt-constraint", f"no route-target {SEGMENT}/48")
