# SPDX-License-Identifier: GPL-2.0-or-later
"""Three PEs in overlapping slices, behind a reflector with the module and one without."""
from types import SimpleNamespace

import pytest

from lab.bgp.communities import route_target
from lab.bgp.containers import bitmask_body, bitmask_target
from lab.bgp.families import (BITMASK_CONSTRAINT, DEFAULT_MEMBERSHIP, RTC, VPNV4,
                              bitmask_membership, membership)
from lab.wait import wait_equal

IMPORTS = {1: 0x03, 2: 0x06, 3: 0x0C}
# The slices of the route that each PE exports, and of those that a scripted PE announces.
EXPORTS = {1: 0x04, 2: 0x09, 3: 0x02}
SCRIPTED = {f"192.0.{mask}.0/24": mask for mask in range(17)}
CONSTRAINTS = ["ipv4 rt-constraint", "ipv4 bitmask-constraint"]


def target(mask):
    return f"65000:100:0x{mask:02x}"


def pe_config(number, reflector):
    return f"""
        router bgp 65000
         neighbor {reflector} remote-as 65000
        """ + "".join(f"""
         address-family {family}
          neighbor {reflector} activate
        """ for family in ["ipv4 vpn", *CONSTRAINTS]) + f"""
        router bgp 65000 vrf slices
         address-family ipv4 unicast
          network 198.51.{number}.0/24
          rd vpn export 65000:{number}
          bitmask-rt vpn import {target(IMPORTS[number])}
          bitmask-rt vpn export {target(EXPORTS[number])}
          import vpn
          export vpn
        """


def build(lab, module):
    reflector = lab.router("rr", "10.0.0.100", """
        router bgp 65000
         neighbor pes peer-group
         neighbor pes remote-as 65000
         bgp listen range 10.0.0.0/24 peer-group pes
        """ + "".join(f"""
         address-family {family}
          neighbor pes activate
          neighbor pes route-reflector-client
        """ for family in ["ipv4 vpn", *(CONSTRAINTS if module else [])]), module=module)
    pes = {number: lab.router(f"pe{number}", f"10.0.0.{number}",
                              pe_config(number, reflector.address), vrfs=["slices"])
           for number in IMPORTS}
    for pe in pes.values():
        pe.wait_established()
    source = lab.speaker("10.0.0.9", 65000, reflector, [VPNV4])
    for prefix, mask in SCRIPTED.items():
        source.announce(VPNV4, ("65000:9", prefix), containers=bitmask_target(target(mask)))
    return SimpleNamespace(reflector=reflector, pes=pes, source=source)


@pytest.fixture(scope="module")
def net(lab):
    return build(lab, module=True)


def wanted(number, imports=IMPORTS, exports=EXPORTS):
    """The other routers' routes whose mask meets this PE's."""
    masks = {f"198.51.{other}.0/24": mask for other, mask in exports.items() if other != number}
    return {prefix for prefix, mask in {**SCRIPTED, **masks}.items() if mask & imports[number]}


def held(pe, number):
    """What the PE has from other routers: in its VPN table, and in its VRF."""
    tables = pe.json("show bgp ipv4 vpn").get("routes", {}).get("routeDistinguishers", {})
    imported = pe.json("show bgp vrf slices ipv4 unicast").get("routes", {})
    own = {f"198.51.{number}.0/24"}
    return {prefix for table in tables.values() for prefix in table} - own, set(imported) - own


def expect(lab, net, **masks):
    for number, pe in net.pes.items():
        wait_equal(lambda: held(pe, number), (wanted(number, **masks),) * 2)
    lab.settle()


def set_mask(pe, direction, mask):
    pe.configure("router bgp 65000 vrf slices", "address-family ipv4 unicast",
                 f"bitmask-rt vpn {direction} {target(mask)}")


def updates_received(net):
    return {number: pe.json("show bgp neighbors 10.0.0.100")["10.0.0.100"]["messageStats"]
            ["updatesRecv"] for number, pe in net.pes.items()}


def test_each_pe_receives_and_imports_exactly_its_slices(lab, net):
    expect(lab, net)


def test_one_bit_of_an_import_mask_moves_exactly_its_routes(lab, net):
    for mask in 0x07, 0x06, 0x00, 0x03:
        set_mask(net.pes[1], "import", mask)
        expect(lab, net, imports={**IMPORTS, 1: mask})
    neighbor = net.pes[1].json("show bgp neighbors 10.0.0.100")["10.0.0.100"]
    assert (neighbor["connectionsDropped"], neighbor["messageStats"]["routeRefreshSent"]) == (0, 0)


def test_one_bit_of_an_export_mask_moves_exactly_its_route(lab, net):
    for mask in 0x0C, 0x08, 0x00, 0x04:
        set_mask(net.pes[1], "export", mask)
        expect(lab, net, exports={**EXPORTS, 1: mask})


def test_a_change_to_a_route_reaches_only_the_pes_that_it_concerns(lab, net):
    key = ("65000:9", "192.0.1.0/24")
    expect(lab, net)
    before = updates_received(net)
    for mask in 0x08, 0x01:
        net.source.announce(VPNV4, key, containers=bitmask_target(target(mask)))
        lab.settle()
    assert updates_received(net) == {1: before[1] + 2, 2: before[2], 3: before[3] + 2}
    expect(lab, net)


@pytest.fixture
def client(lab, net):
    """Makes a scripted PE that has negotiated these constraint families."""
    made = []

    def connect(*families):
        made.append(lab.speaker(f"10.0.0.{20 + len(lab.speakers)}", 65000, net.reflector,
                                [VPNV4, *families]))
        made[-1].end_of_rib(*families)
        return made[-1]
    yield connect
    for each in made:
        each.close()
    lab.settle()


def prefixes(lab, speaker):
    lab.settle()
    return {prefix for _, prefix in speaker.routes(VPNV4)}


def test_a_membership_adds_and_removes_only_its_own_routes(lab, net, client):
    pe = client(RTC, BITMASK_CONSTRAINT)
    assert prefixes(lab, pe) == set()
    wider, narrow = (bitmask_membership(65000, bitmask_body(target(mask))) for mask in (0x11, 0x10))
    pe.announce(BITMASK_CONSTRAINT, narrow)
    assert prefixes(lab, pe) == {"192.0.16.0/24"}

    odd = {prefix for prefix, mask in SCRIPTED.items() if mask & 1} | {"198.51.2.0/24"}
    for sign, change in ("+", pe.announce), ("-", pe.withdraw):
        pe.take()
        change(BITMASK_CONSTRAINT, wider)
        lab.settle()
        moved = [(each, key[1]) for each, key in pe.changes() if isinstance(key, tuple)]
        assert sorted(moved) == sorted((sign, prefix) for prefix in odd)


def test_memberships_follow_the_vrfs_imports(lab, net, client):
    pe = client(RTC, BITMASK_CONSTRAINT)
    first = bytes.fromhex("10 0000fde8 01 04 0000fde8 00000064 01 03")

    def memberships():
        lab.settle()
        return {key for key, route in pe.routes(BITMASK_CONSTRAINT).items()
                if key != DEFAULT_MEMBERSHIP}
    assert memberships() == {first, first[:-1] + b"\x06", first[:-1] + b"\x0c"}
    net.pes[1].configure("router bgp 65000 vrf slices", "address-family ipv4 unicast",
                         "no import vpn")
    assert first not in memberships()
    net.pes[1].configure("router bgp 65000 vrf slices", "address-family ipv4 unicast",
                         "import vpn")
    assert first in memberships()


def test_a_mask_too_long_for_a_membership_still_imports(lab, net):
    key, mask = ("65000:9", "203.0.113.0/24"), "65000:100:0x" + "00" * 254 + "01"
    net.source.announce(VPNV4, key, containers=bitmask_target(mask))
    net.pes[3].configure("router bgp 65000 vrf slices", "address-family ipv4 unicast",
                         f"bitmask-rt vpn import {mask}")
    wait_equal(lambda: held(net.pes[3], 3)[1], {key[1]})
    net.source.withdraw(VPNV4, key)
    set_mask(net.pes[3], "import", IMPORTS[3])
    expect(lab, net)


@pytest.mark.parametrize("family", [RTC, BITMASK_CONSTRAINT], ids=["rt", "bitmask"])
def test_the_default_membership_of_either_family_covers_bitmask_targets(lab, net, client, family):
    pe = client(RTC, BITMASK_CONSTRAINT)
    pe.announce(family, DEFAULT_MEMBERSHIP)
    assert prefixes(lab, pe) == {*SCRIPTED, *(f"198.51.{number}.0/24" for number in EXPORTS)}


def test_a_session_with_rt_constraint_alone(lab, net, client):
    key = ("65000:9", "203.0.113.0/24")
    net.source.announce(VPNV4, key, extended=[route_target("65000:7")],
                        containers=bitmask_target(target(0x80)))
    pe = client(RTC)
    pe.announce(RTC, membership(65000, "65000:7"))
    assert prefixes(lab, pe) == {key[1]}
    pe.announce(RTC, DEFAULT_MEMBERSHIP)
    assert prefixes(lab, pe) > set(SCRIPTED)
    net.source.withdraw(VPNV4, key)


def test_explain_names_the_mask_that_decides(lab, net):
    expect(lab, net)
    for neighbor, advertised in ("10.0.0.1", True), ("10.0.0.3", False):
        answer = net.reflector.json(
            f"show bgp ext explain ipv4 vpn rd 65000:9 192.0.1.0/24 neighbor {neighbor}")
        assert answer["advertised"] == advertised
        assert "65000:100:0x01" in str(answer["steps"])


def test_a_reflector_without_the_module_passes_the_targets_on(own_lab):
    net = build(own_lab, module=False)
    for imports, exports in (IMPORTS, EXPORTS), ({**IMPORTS, 1: 0x09}, {**EXPORTS, 1: 0x08}):
        set_mask(net.pes[1], "import", imports[1])
        set_mask(net.pes[1], "export", exports[1])
        for number, pe in net.pes.items():
            wait_equal(lambda: held(pe, number)[1], wanted(number, imports, exports))
            assert held(pe, number)[0] > set(SCRIPTED)
