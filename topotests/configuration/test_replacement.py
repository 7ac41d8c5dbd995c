# SPDX-License-Identifier: GPL-2.0-or-later
"""frr-reload.py replaces each of the module's lines in one step, or fails and leaves it."""
import json

import pytest

from lab.bgp.communities import route_target
from lab.bgp.containers import bitmask_target
from lab.bgp.families import BITMASK_CONSTRAINT, IPV4, RPD, RTC, VPNV4
from lab.bgp.rpd import ANY_PEER, policy

P, Q, R, S = (f"20.0.{third}.0/24" for third in range(4))
A, B, X = "10.0.0.100", "10.0.0.102", "10.0.0.101"
CONFIG = f"""
bgp ext code-point bitmask-ipv4 20
bgp ext code-point bitmask-ipv6 21
bgp route-target-list SOME seq 5 permit 65000:0/64
bgp route-target-list SOME seq 10 permit default
ip prefix-list OLD seq 5 permit 20.0.0.0/22 le 24
bgp community-list standard ADDED seq 5 permit 1:2 1:3
route-map TAG permit 10
 match node-target any
 set node-target 10.0.0.7
 set bitmask-rt 65000:100:0x01
route-map TAG permit 20
 match bitmask-rt 65000:100:0x10
route-map TAG permit 30
router bgp 65000
 neighbor INSIDE peer-group
 neighbor INSIDE remote-as 65000
 neighbor {A} peer-group INSIDE
 neighbor {B} peer-group INSIDE
 neighbor OUTSIDE peer-group
 neighbor OUTSIDE remote-as 65001
 neighbor {X} peer-group OUTSIDE
 neighbor 10.0.0.103 peer-group OUTSIDE
 neighbor 10.0.0.103 rpd exempt
 address-family ipv4 unicast
  network {P}
  network {Q}
  network {R}
  network {S}
  network 30.0.0.0/24
 address-family ipv4 vpn
  neighbor INSIDE activate
  neighbor INSIDE route-reflector-client
  neighbor INSIDE rt-constraint no-rt send
 address-family rpd
  neighbor INSIDE activate
  neighbor INSIDE maximum-prefix 100
  restrict prefix-list OLD
  allow community-list ADDED
  policy-file /etc/frr/one.json
  policy 10 peer {X}
  policy 10 node-target 10.0.0.1
  policy 10 match prefix {Q}
  policy 10 match as-path ^65000$
  policy 10 match peer-as 65001
  policy 10 match peer-prefix 10.0.0.0/24
  policy 10 set med 160
  policy 10 set as-path prepend 65000
  policy 10 set community 1:2
  policy 10 expires 2999-01-01T00:00:00Z
  policy 10 advertise
  policy 11 match prefix {S}
  policy 11 match community 1:1
  policy 11 deny
  policy 11 advertise
 address-family ipv4 rt-constraint
  neighbor INSIDE activate
  neighbor INSIDE route-target-list SOME out
  route-target 65000:1
  evpn-auto as 65001 65002
 address-family ipv4 bitmask-constraint
  neighbor INSIDE activate
  bitmask-rt 65000:100:0x0f
router bgp 65000 vrf red
 address-family ipv4 unicast
  network 40.0.0.0/24
  rd vpn export 65000:40
  label vpn export 40
  import vpn
  export vpn
  bitmask-rt vpn both 65000:200:0x03
"""
FAMILIES = [VPNV4, RPD, RTC, BITMASK_CONSTRAINT]


@pytest.fixture(scope="module")
def router(lab):
    router = lab.router("r", "10.0.0.1", CONFIG, vrfs=["red"], start=False)
    for name in "one", "two":
        (router.directory / f"{name}.json").write_text(json.dumps({"policies": [
            {"distinguisher": 20, "match": {"prefixes": [{"prefix": R}]}, "deny": True}]}))
    (router.directory / "bad.json").write_text("{")
    router.start()
    return router


@pytest.fixture(scope="module")
def peers(lab, router):
    peers = {address: lab.speaker(address, 65000, router, FAMILIES) for address in (A, B)}
    peers.update({address: lab.speaker(address, 65001, router, [IPV4])
                  for address in (X, "10.0.0.103")})
    for number in 1, 2, 3:
        peers[A].announce_policy(number, policy(P, "30.0.0.0/24", deny=True))
    peers[A].announce(VPNV4, ("65000:1", "50.0.0.0/24"), label=16)
    peers[A].announce(VPNV4, ("65000:1", "50.0.1.0/24"), label=16,
                      extended=[route_target("65000:9")],
                      containers=bitmask_target("65000:200:0x01"))
    for address in A, B:
        for family in FAMILIES:
            peers[address].end_of_rib(family)
    lab.settle()
    assert sorted(peers[X].routes()) == [Q, S, "30.0.0.0/24"]
    return peers


@pytest.fixture(scope="module")
def running(router, peers):
    return router.running_config()


def edited(config, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert old in config
        config = config.replace(old, new)
    return config


def tables(peers):
    return {(address, family.name, key): route.values | {14: None}
            for address, peer in peers.items() for family in peer.families
            for key, route in peer.routes(family).items()}


def reload_exactly(lab, router, peers, config):
    """Each peer is sent what differs between before and after, once, and nothing else."""
    lab.forget()
    before, sessions = tables(peers), [peer.sessions for peer in peers.values()]
    router.reload(config)
    lab.settle()
    after = tables(peers)
    for address, peer in peers.items():
        differing = [key[2] for key in {*before, *after}
                     if key[0] == address and before.get(key) != after.get(key)]
        assert sorted(str(key) for _, key in peer.changes()) == sorted(map(str, differing))
    assert all(peer.established for peer in peers.values())
    assert [peer.sessions for peer in peers.values()] == sessions
    assert "Lines To" not in router.reload(config, test=True)


IN_RPD = " address-family rpd\n"
REPLACEMENTS = {
    "a guard with its list": ["OLD seq 5", "NEW seq 5", "prefix-list OLD", "prefix-list NEW"],
    "an allowance with its list": ["ADDED", "OTHERS"],
    "the communities": ["set community 1:2", "set community 1:2 1:3"],
    "the expiry": ["2999-01", "2999-02"],
    "the file": ["one.json", "two.json"],
    "the file by commands": ["policy-file /etc/frr/one.json", f"policy 20 match prefix {R}\n"
                             "  policy 20 deny\n  policy 20 advertise"],
    "a peer": [f"policy 10 peer {X}", "policy 10 peer 0.0.0.0"],
    "a node target": ["10 node-target 10.0.0.1", "10 node-target 10.0.0.9"],
    "a prefix": [f"match prefix {Q}", f"match prefix {Q} le 25"],
    "an expression": ["^65000$", "^65000"],
    "a community": ["community 1:1", "community no-export"],
    "the peers": ["peer-as 65001", "peer-as 65002", "10.0.0.0/24", "10.0.0.0/25"],
    "the actions": ["med 160", "med 170", "prepend 65000", "prepend 65000 65000"],
    "a limit": ["maximum-prefix 100", "maximum-prefix 50"],
    "a group's limit by its member's": [
        "INSIDE maximum-prefix 100", f"INSIDE maximum-prefix 1\n  neighbor {A} maximum-prefix 9"],
    "a group's family by its members'": [
        f"{IN_RPD}  neighbor INSIDE activate",
        f"{IN_RPD}  neighbor {A} activate\n  neighbor {B} activate"],
    "a member's exemption by its group's": ["10.0.0.103 rpd exempt", "OUTSIDE rpd exempt"],
    "a group's constraint with its member's": [
        "neighbor INSIDE rt-constraint no-rt send",
        f"no neighbor INSIDE rt-constraint\n  neighbor {B} rt-constraint\n"
        f"  neighbor {B} rt-constraint no-rt send"],
    "the rule for no target": ["no-rt send", "no-rt withhold"],
    "a membership": ["route-target 65000:1", "route-target 65000:2"],
    "its spelling": ["route-target 65000:1", "route-target 65000:1/96"],
    "a list": ["route-target-list SOME", "route-target-list OTHER"],
    "a list's entries": ["seq 5 permit 65000:0/64", "seq 7 permit 65000:0/72"],
    "the fabric": ["as 65001 65002", "as 65001 65003"],
    "a mask": ["65000:100:0x0f", "65000:100:0x1f"],
    "a VRF's mask": ["both 65000:200:0x03", "both 65000:200:0x07"],
    "one direction of it": ["both 65000:200:0x03", "import 65000:200:0x03"],
    "two code points": ["ipv4 20", "ipv4 21", "ipv6 21", "ipv6 20"],
    "route-map rules": ["node-target any", "node-target self", "node-target 10.0.0.7",
                        "node-target 10.0.0.8", "100:0x01", "100:0x02", "100:0x10", "100:0x20"],
}


@pytest.mark.parametrize("name", REPLACEMENTS)
def test_there_and_back(lab, router, peers, running, name):
    reload_exactly(lab, router, peers, edited(running, *REPLACEMENTS[name]))
    reload_exactly(lab, router, peers, running)
    assert router.running_config() == running


@pytest.mark.parametrize("old, new", [
    ("one.json", "none.json"), ("one.json", "bad.json"), ("/etc/frr/one.json", "one.json"),
    ("community 1:1", "community 1:99999"), ("^65000$", "(65000"),
    ("10 node-target 10.0.0.1", "10 node-target 10.0.0.256"),
    (f"policy 11 match prefix {S}", f"policy 11 match prefix {S} le 8"),
    ("seq 5 permit 65000:0/64", "seq 7 permit 65000:0/99"),
    ("route-target 65000:1", "route-target 65000:x"), ("100:0x0f", "100:0xf"),
    ("200:0x03", "200:3"), ("100:0x10", "100:0x1"), ("ipv4 20", "ipv4 21"), ("ipv4 20", "ipv4 x"),
    ("10.0.0.103 rpd exempt", "10.0.0.104 rpd exempt"),
])
def test_a_refused_line_leaves_the_old_one(lab, router, peers, running, old, new):
    lab.forget()
    assert router.try_reload(edited(running, old, new))[0] != 0
    lab.settle()
    assert [peer.changes() for peer in peers.values()] == [[]] * len(peers)
    assert router.running_config() == running


def test_the_corrected_file_then_loads(lab, router, peers, running):
    wrong = edited(running, "community 1:1", "community 1:99999")
    assert router.try_reload(wrong)[0] != 0
    router.reload(edited(running, "  policy 11 match community 1:1\n", ""))
    lab.settle()
    assert S not in peers[X].routes() and (11, ANY_PEER) in peers[B].routes(RPD)
    router.reload(running)


@pytest.mark.parametrize("old, typed, printed, warning", [
    ("10 node-target 10.0.0.1", "10 node-target 10.0.0.1 10.0.0.2", "10 node-target 10.0.0.2", ""),
    ("community 1:1", "community 1:1 graceful-shutdown", "community graceful-shutdown", ""),
    ("peer-as 65001", "peer-as 65001 1.10", "peer-as 65546", ""),
    (f"match prefix {Q}", f"match prefix {Q} le 28 ge 24", f"{Q} ge 24 le 28", ""),
    (f"match prefix {Q}", "match prefix 20.0.1.9/24", Q, "20.0.1.9/24 has host bits"),
    ("10.0.0.0/24", "2001:DB8:0::1/32", "2001:db8::/32", "has host bits"),
    (f"10 peer {X}", "10 peer 2001:DB8:0::1", "10 peer 2001:db8::1", ""),
    ("restrict prefix-list OLD", "restr prefix OLD", "restrict prefix-list OLD", ""),
    ("policy 11 match community 1:1", "pol 011 mat comm 1:1", "11 match community 1:1", ""),
    ("10.0.0.103 rpd exempt", "10.0.0.103 rpd exem", "10.0.0.103 rpd exempt", ""),
    ("INSIDE maximum-prefix 100", "INSIDE maximum-pre 0100", "maximum-prefix 100", ""),
    ("restrict prefix-list OLD", "restrict prefix-list NONE", "list NONE", "no prefix list NONE"),
    ("both 65000:200:0x03", "import 65000:200:0x0A\n  bitmask-rt vpn export 65000:200:0x0a",
     "both 65000:200:0x0a", ""),
])
def test_what_people_type_leaves_no_difference(router, running, old, typed, printed, warning):
    config = edited(running, old, typed)
    router.reload(config)
    assert printed in router.running_config()
    assert "Lines To" not in router.reload(config, test=True)
    router.reload(running)
    if warning:
        line = next(line for line in config.splitlines() if typed in line)
        assert warning in router.configure("router bgp 65000", IN_RPD, line)
        router.reload(running)
