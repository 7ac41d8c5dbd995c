# SPDX-License-Identifier: GPL-2.0-or-later
"""The "neighbor" commands: peer groups, dynamic and interface neighbors, and VRFs."""
import re

import pytest

from configuration.terminal import IN_RPD, Session, attempt, block, load
from lab.bgp.containers import bitmask_body
from lab.bgp.families import BITMASK_CONSTRAINT, IPV4, RPD, RTC, bitmask_membership, membership
from lab.bgp.rpd import ANY_PEER, decode_policy, policy
from lab.wait import wait_equal, wait_for

OWN = (10, ANY_PEER)


@pytest.fixture(scope="module")
def router(lab):
    return lab.router("r", "10.0.0.1", """
        router bgp 65000
         neighbor EDGES peer-group
         neighbor EDGES remote-as 65000
         neighbor 10.0.0.100 peer-group EDGES
         neighbor 10.0.0.101 remote-as 65001
         neighbor 10.0.0.102 remote-as 65000
         neighbor to-other interface peer-group EDGES
         bgp listen range 10.0.1.0/24 peer-group EDGES
         address-family rpd
          neighbor EDGES activate
          neighbor EDGES route-reflector-client
          policy 10 match prefix 192.0.2.0/24
          policy 10 set med 1
          policy 10 advertise
        router bgp 65010 vrf red
         bgp router-id 10.0.2.1
         neighbor 10.0.2.100 remote-as 65010
         address-family rpd
          neighbor 10.0.2.100 activate
          policy 10 match prefix 192.0.2.0/24
          policy 10 set med 2
          policy 10 advertise
        """, vrfs={"red": "10.0.2.1"})


@pytest.fixture(scope="module")
def member(lab, router):
    return lab.speaker("10.0.0.100", 65000, router, [IPV4, RPD])


@pytest.fixture(scope="module")
def dynamic(lab, router):
    return lab.speaker("10.0.1.7", 65000, router, [RPD])


def test_members_and_dynamic_neighbors_inherit_from_their_group(router, member, dynamic):
    member.announce_policy(20, policy("10.0.0.0/8", med=5))
    wait_equal(lambda: set(dynamic.routes(RPD)), {OWN, (20, ANY_PEER)})

    router.configure(IN_RPD, "neighbor EDGES send-only")
    wait_equal(lambda: set(dynamic.routes(RPD)), {OWN})
    router.configure(IN_RPD, "no neighbor EDGES send-only")
    wait_equal(lambda: set(dynamic.routes(RPD)), {OWN, (20, ANY_PEER)})
    assert member.sessions == dynamic.sessions == 1
    member.withdraw_policy(20)


def test_an_interface_neighbor_inherits_too(lab, router):
    other = lab.router("other", "10.0.0.2", """
        router bgp 65000
         neighbor to-r interface remote-as internal
         address-family rpd
          neighbor to-r activate
        """)
    lab.link(router, other)
    wait_equal(lambda: [(each["distinguisher"], each["from"])
                        for each in other.json("show bgp rpd")["policies"]], [(10, "to-r")], 90)


def test_a_member_can_opt_out_of_its_groups_family(router, member, dynamic):
    router.configure(IN_RPD, "no neighbor 10.0.0.100 activate")
    wait_for(lambda: not member.established, "the reset")
    assert not member.connect().open.offers(RPD)
    assert "no neighbor 10.0.0.100 activate" in block(router, "rpd")

    router.configure(IN_RPD, "neighbor 10.0.0.100 activate")
    wait_for(lambda: not member.established, "the reset")
    assert member.connect().open.offers(RPD)
    assert not [line for line in block(router, "rpd") if "10.0.0.100" in line]
    assert dynamic.established and dynamic.sessions == 1


def test_a_members_own_value_outranks_its_groups(lab, router, member):
    router.configure(IN_RPD, "neighbor 10.0.0.100 maximum-prefix 3",
                     "neighbor EDGES maximum-prefix 1")
    for distinguisher in 21, 22:
        member.announce_policy(distinguisher, policy("10.0.0.0/8", med=5))
    lab.settle()
    assert member.established
    router.configure(IN_RPD, "no neighbor 10.0.0.100 maximum-prefix 3")
    wait_equal(lambda: member.notifications[-1][:2], (6, 1))
    router.configure(IN_RPD, "no neighbor EDGES maximum-prefix")


def test_each_vrf_has_its_own_policies(lab, router, dynamic):
    red = lab.speaker("10.0.2.100", 65010, "10.0.2.1", [RPD])
    wait_equal(lambda: [(rule["med"], rule["source_as"]) for speaker in (dynamic, red)
                        for rule in decode_policy(speaker.routes(RPD)[OWN].containers)],
               [(1, 65000), (2, 65010)])
    assert router.json("show bgp vrf red rpd policy 10")["policies"][0]["set"] == {"med": 2}
    for subject in "rpd", "ext summary", "ipv4 rt-constraint", "ipv4 mdt":
        assert router.json(f"show bgp vrf all {subject}") == {
            vrf: router.json(f"show bgp vrf {vrf} {subject}") for vrf in ("default", "red")}
        assert "no BGP instance for VRF blue" in router.show(f"show bgp vrf blue {subject}")

    router.configure("no router bgp 65010 vrf red", "router bgp 65010 vrf red")
    assert router.json("show bgp vrf red rpd") == {"policies": []}
    assert block(router, "rpd", "router bgp 65010 vrf red") == []


def test_static_memberships_come_and_go_with_their_lines(lab, router):
    router.configure("router bgp 65000", "address-family ipv4 rt-constraint",
                     "neighbor 10.0.0.102 activate", "route-target 65000:1",
                     "route-target 192.0.2.1:0/80", "address-family ipv4 bitmask-constraint",
                     "neighbor 10.0.0.102 activate", "bitmask-rt 65000:100:0x0F")
    peer = lab.speaker("10.0.0.102", 65000, router, [RTC, BITMASK_CONSTRAINT])
    wait_equal(lambda: set(peer.routes(RTC)),
               {membership(65000, "65000:1"), membership(65000, "192.0.2.1:0", 80)})
    wait_equal(lambda: set(peer.routes(BITMASK_CONSTRAINT)),
               {bitmask_membership(65000, bitmask_body("65000:100:0x0f"))})
    lab.forget()

    router.configure("router bgp 65000", "address-family ipv4 rt-constraint",
                     "no route-target 65000:1/96", "address-family ipv4 bitmask-constraint",
                     "no bitmask-rt 65000:100:0x0f")
    lab.settle()
    assert set(peer.routes(RTC)) == {membership(65000, "192.0.2.1:0", 80)}
    assert [sign for sign, _ in peer.changes()] == ["-", "-"]


def test_evpn_auto_takes_one_list(router):
    for line, printed in (("evpn-auto as 3 2 1", ["evpn-auto as 3 2 1"]),
                          ("evpn-auto as 7 1.10 5", ["evpn-auto as 7 1.10 5"]),
                          ("no evpn-auto as 65546", ["evpn-auto as 7 5"]),
                          ("no evpn-auto", [])):
        router.configure("router bgp 65000", "address-family ipv4 rt-constraint", line)
        assert [each for each in block(router, "ipv4 rt-constraint") if "evpn" in each] == printed


@pytest.mark.parametrize("family, line, message", [
    ("rpd", "neighbor 10.0.0.101 default-originate", "is not a command of address-family rpd"),
    ("rpd", "neighbor 10.0.0.101 next-hop-self", "is not a command of address-family rpd"),
    ("rpd", "neighbor 10.0.0.101 maximum-prefix 5 warning-only", "is not a command of"),
    ("ipv4 rt-constraint", "neighbor 10.0.0.101 default-originate route-map M", "is not a command"),
    ("ipv4 mvpn", "no neighbor 10.0.0.101 send-community", "is not a command of"),
    ("ipv4 mdt", "network 10.0.0.0/8", "is not a command of address-family ipv4 mdt"),
    ("rpd", "neighbor 10.0.0.101 route-reflector-client", "Not an internal neighbor"),
    ("rpd", "neighbor 10.0.0.77 activate", "Specify remote-as or peer-group commands first"),
    ("ipv4 rt-constraint", "route-target 65000:1/31", "% route-target 65000:1/31: "),
    ("ipv4 bitmask-constraint", "bitmask-rt 65000:1:0xf", "% bitmask-rt 65000:1:0xf: "),
    ("ipv4 bitmask-constraint", "bitmask-rt 65000:1:0x" + "01" * 250, "the mask is too long"),
], ids=lambda value: value[-30:])
def test_a_line_that_the_family_cannot_take_is_refused_there(router, family, line, message):
    before, lines = router.running_config(), f"router bgp 65000\naddress-family {family}\n{line}"
    for status, output in attempt(router, lines), load(router, lines):
        assert status != 0 and message in output
    assert router.running_config() == before


@pytest.mark.parametrize("family", ["rpd", "ipv4 rt-constraint", "ipv4 mdt"])
def test_no_command_of_ipv4_unicast_falls_through(router, family):
    def first_form(syntax):
        while (shorter := re.sub(r"\[[^][]*\]|[<{]([^<>{}|]*)(\|[^<>{}]*)?[>}]",
                                 lambda found: found[1] or "", syntax)) != syntax:
            syntax = shorter
        syntax = re.sub(r"\((\d+)-\d+\)", r"\1", syntax.replace("A.B.C.D/M", "10.0.0.0/8"))
        return syntax.replace("A.B.C.D", "10.0.0.101").replace("...", "")

    before = router.running_config()
    with Session(router) as session:
        session.type("configure", "router bgp 65000", "address-family ipv4 unicast")
        lines = {first_form(line) for line in session.attempt("list")[1].splitlines()
                 if re.match(r" *(\[no\] )?(neighbor|network|agg|bgp|dist|max|redist|table)", line)}
        assert len(lines) > 40
        session.type("exit")
        for line in lines:
            if not re.search("activate|peer-group|rt-constraint|reflector-client|originate *$"
                             "|prefix 1 *$|allowas-in *$", line):
                session.type(f"address-family {family}")
                for each in line, f"no {line}":
                    assert session.attempt(each)[0] != 0, each
    assert router.running_config() == before


def test_a_command_for_the_whole_neighbor_is_refused_in_a_family(router):
    for line in "neighbor 10.0.0.103 remote-as 65000", "neighbor 10.0.0.101 rpd exempt":
        for status, output in load(router, f"{IN_RPD}\n{line}"), attempt(router, IN_RPD, line):
            assert status != 0 and "is not a command of address-family rpd" in output
        assert line not in router.running_config()


def test_a_neighbor_or_group_that_is_made_again_has_no_settings(router):
    router.configure("router bgp 65000", "neighbor 10.0.0.101 rpd exempt",
                     "neighbor EDGES inside-domain", "no neighbor 10.0.0.101",
                     "no bgp listen range 10.0.1.0/24 peer-group EDGES", "no neighbor EDGES",
                     "neighbor 10.0.0.101 remote-as 65001", "neighbor EDGES peer-group")
    running = router.running_config()
    assert "exempt" not in running and running.count("EDGES") == 1
