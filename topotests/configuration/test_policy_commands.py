# SPDX-License-Identifier: GPL-2.0-or-later
"""The "policy N" commands: what a peer is sent, and when."""
import re
from unittest.mock import ANY

import pytest

from configuration.terminal import IN_RPD, Session, attempt, block, load
from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import ANY_PEER, decode_policy, policy
from lab.wait import wait_equal, wait_for

KEY = (10, ANY_PEER)
SIMPLE = "policy 10 match prefix 192.0.2.0/24\npolicy 10 set med 160\npolicy 10 advertise"
CONFIG = """
    router bgp 65000
     neighbor 10.0.0.100 remote-as 65000
     neighbor 10.0.0.101 remote-as 65001
     address-family ipv4 unicast
      network 192.0.2.0/24
     address-family rpd
      neighbor 10.0.0.100 activate
    """


@pytest.fixture(scope="module")
def router(lab):
    return lab.router("r", "10.0.0.1", CONFIG, daemons=[])


@pytest.fixture(scope="module")
def peer(lab, router):
    return lab.speaker("10.0.0.100", 65000, router, [RPD])


@pytest.fixture(scope="module")
def customer(lab, router):
    return lab.speaker("10.0.0.101", 65001, router, [IPV4])


@pytest.fixture(autouse=True)
def no_policies(lab, router, peer, customer):
    with Session(router) as session:
        session.type("configure", IN_RPD, "no policy 10", "no policy 20", "end")
    lab.forget()


def sent(peer, key=KEY):
    (rule,) = decode_policy(peer.routes(RPD)[key].containers)
    return rule


def shown(router):
    return router.json("show bgp rpd")["policies"]


def test_a_policy_is_sent_as_these_octets(router, peer):
    router.configure(IN_RPD, "policy 10 match prefix 10.1.1.0/24 ge 26 le 30",
                     "policy 10 set med 160", "policy 10 advertise")
    wait_equal(lambda: peer.routes(RPD)[KEY].containers, bytes.fromhex(
        "0001 00 00 0028 80000018 0000fde8 0000fde8 01 000e 09 000b 0c 0008 30 0a010100 18 1a 1e"
        "03 0008 0a 0005 00 000000a0"))


def test_every_field_is_sent_printed_and_shown(lab, router, peer):
    lines = ["policy 10 peer 2001:db8::7", "policy 10 node-target 10.0.0.1",
             "policy 10 node-target 10.0.0.2", "policy 10 match prefix 10.0.0.0/8 le 24",
             "policy 10 match prefix 2001:db8::/32 ge 48",
             "policy 10 match as-path ^65000 (1|2) [0-9'\"]+$", "policy 10 match community 65000:7",
             "policy 10 match peer-as 4200000000", "policy 10 match peer-prefix 192.0.2.0/24",
             "policy 10 set med -5", "policy 10 set as-path prepend 65000 65000 64512",
             "policy 10 advertise"]
    router.configure(IN_RPD, *reversed(lines))
    lab.settle()
    key = (10, "2001:db8::7")
    assert peer.changes() == [("+", key)]
    assert peer.routes(RPD)[key].node_targets == ["10.0.0.1", "10.0.0.2"]
    assert sent(peer, key) == {
        "action": "set", "source_as": 65000, "context_as": 65000, "med": "-5",
        "prepend": [65000, 65000, 64512], "peer_as": [4200000000],
        "peer_prefixes": ["192.0.2.0/24"],
        "routes": [{"ranges": ["10.0.0.0/8 le 24", "2001:db8::/32 ge 48"],
                    "as_path": "^65000 (1|2) [0-9'\"]+$", "communities": ["65000:7"]}]}
    assert block(router, "rpd")[1:] == lines
    assert shown(router) == [{
        "distinguisher": 10, "peer": "2001:db8::7", "node-targets": ["10.0.0.1", "10.0.0.2"],
        "match": {"prefixes": [{"prefix": "10.0.0.0/8", "le": 24},
                               {"prefix": "2001:db8::/32", "ge": 48}],
                  "as-path": "^65000 (1|2) [0-9'\"]+$", "communities": ["65000:7"],
                  "peer-as": [4200000000], "peer-prefixes": ["192.0.2.0/24"]},
        "set": {"med": "-5", "prepend": [65000, 65000, 64512]},
        "from": "local", "status": "applied", "reason": "but it selects no neighbor here",
        "age": ANY}]

    router.configure(IN_RPD, *(f"no {line}" for line in lines))
    lab.settle()
    assert peer.changes() == [("-", key)]
    assert block(router, "rpd")[1:] == shown(router) == []


def test_a_draft_is_neither_sent_nor_applied_until_it_is_advertised(lab, router, peer, customer):
    router.configure(IN_RPD, "policy 10 match prefix 192.0.2.0/24", "policy 10 set med 160")
    lab.settle()
    assert peer.changes() == customer.changes() == []
    assert shown(router)[0]["status"] == "draft"

    router.configure(IN_RPD, "policy 10 advertise")
    lab.settle()
    assert peer.changes() == [("+", KEY)]
    assert customer.routes()["192.0.2.0/24"].med == 160

    router.configure(IN_RPD, "no policy 10 advertise")
    lab.settle()
    assert peer.changes() == [("-", KEY)]
    assert customer.routes()["192.0.2.0/24"].med == 0
    assert shown(router)[0]["status"] == "draft"


@pytest.mark.parametrize("line, reason", [("match prefix 192.0.2.0/24", "it has no action"),
                                          ("deny", "it has no prefix")])
def test_an_incomplete_policy_is_not_sent_and_show_says_why(lab, router, peer, line, reason):
    router.configure(IN_RPD, f"policy 10 {line}", "policy 10 advertise")
    lab.settle()
    assert peer.changes() == []
    assert shown(router)[0]["status"] == "incomplete"
    assert f"Policy 10, from local: incomplete, {reason}" in router.vtysh("show bgp rpd policy 10")


def test_one_call_is_one_change_however_slow(lab, router, peer):
    """Each "do show" gives bgpd time to send what it has."""
    router.configure(IN_RPD, SIMPLE, *["do show bgp rpd"] * 300, "policy 10 peer 10.0.0.9",
                     "policy 10 set med 7")
    lab.settle()
    assert peer.changes() == [("+", (10, "10.0.0.9"))]


def test_a_call_with_a_refused_line_sends_none_of_its_edit(lab, router, peer):
    router.configure(IN_RPD, SIMPLE)
    lab.forget()
    router.configure(IN_RPD, "policy 10 deny", "policy 10 match community 1:70000", check=False)
    lab.settle()
    assert peer.changes() == []
    assert "refused line" in shown(router)[0]["reason"]

    router.configure(IN_RPD, "policy 10 match community 1:7")
    lab.settle()
    assert peer.changes() == [("+", KEY)]
    assert (sent(peer)["action"], sent(peer)["routes"][0]["communities"]) == ("deny", ["1:7"])


def test_a_refused_line_in_a_file_holds_back_its_own_policy_alone(lab, router, peer):
    assert load(router, f"{IN_RPD}\npolicy 10 match as-path (\n{SIMPLE}\n"
                + SIMPLE.replace("policy 10", "policy 20"))[0] != 0
    lab.settle()
    assert peer.changes() == [("+", (20, ANY_PEER))]
    router.configure(IN_RPD, "policy 10 advertise")
    lab.settle()
    assert peer.changes() == [("+", KEY)]


def test_an_expression_may_have_a_space_after_a_bar(lab, router, peer):
    line = "policy 10 match as-path ^65000( 65010| 65020)$"
    for enter in router.configure, lambda *lines: load(router, "\n".join(lines)):
        enter(IN_RPD, SIMPLE, line)
        lab.settle()
        assert sent(peer)["routes"][0]["as_path"] == "^65000( 65010| 65020)$"
        assert line in block(router, "rpd")
        router.configure(IN_RPD, f"no {line}")
        wait_for(lambda: "as_path" not in sent(peer)["routes"][0], "the expression to go")
    filtered = router.configure(IN_RPD, "do show bgp rpd | include med")
    assert filtered.split() == ["set", "med", "160"]


def test_one_file_is_one_change(lab, router, peer):
    assert load(router, f"{IN_RPD}\n{SIMPLE}\nexit\nexit\n"
                + "".join(f"ip prefix-list L permit 10.{n}.0.0/16\n" for n in range(100))
                + f"{IN_RPD}\npolicy 10 match community 1:1")[0] == 0
    lab.settle()
    assert peer.changes() == [("+", KEY)]
    assert sent(peer)["routes"][0]["communities"] == ["1:1"]


def test_a_typed_edit_is_sent_while_the_operator_stays_in_configuration_mode(router, peer):
    with Session(router) as session:
        session.type("configure", IN_RPD, SIMPLE)
        wait_equal(lambda: sent(peer)["med"], 160)
        session.type("no policy 10 advertise")
        wait_equal(lambda: peer.routes(RPD), {})


def test_a_field_that_is_removed_and_replaced_leaves_no_gap(lab, router, peer):
    router.configure(IN_RPD, SIMPLE, "policy 10 match community 1:1")
    lab.forget()
    with Session(router) as session:
        session.type("configure", IN_RPD, "no policy 10 match community 1:1", "end")
        assert shown(router)[0]["match"]["communities"] == ["1:1"]
        session.type("configure", IN_RPD, "policy 10 match community 2:2", "end")
    wait_equal(lambda: sent(peer)["routes"][0]["communities"], ["2:2"])
    assert peer.changes() == [("+", KEY)]


def test_a_removed_field_goes_in_the_end(lab, router, peer):
    router.configure(IN_RPD, SIMPLE, "policy 10 set as-path prepend 65000")
    wait_equal(lambda: sent(peer)["prepend"], [65000])
    router.configure(IN_RPD, "no policy 10 set as-path prepend")
    wait_for(lambda: "prepend" not in sent(peer), "the prepend to go")
    router.configure(IN_RPD, "no policy 10 set med")
    wait_equal(lambda: peer.routes(RPD), {})


@pytest.mark.parametrize("withdrawal", ["no policy 10 advertise", "no policy 10"])
def test_a_withdrawal_does_not_wait_for_a_removed_field(router, withdrawal):
    with Session(router) as session:
        session.type("configure", IN_RPD, SIMPLE, "policy 10 match community 1:1", "end")
        session.type("configure", IN_RPD, "no policy 10 match community 1:1", withdrawal, "end")
    assert "applied" not in [each["status"] for each in shown(router)]


def test_a_new_peer_address_replaces_the_policy(lab, router, peer):
    router.configure(IN_RPD, SIMPLE, "policy 10 peer 10.0.0.8")
    router.configure(IN_RPD, "policy 10 peer 10.0.0.9")
    lab.settle()
    assert list(peer.routes(RPD)) == [(10, "10.0.0.9")]


def test_the_same_lines_again_send_nothing(lab, router, peer):
    router.configure(IN_RPD, SIMPLE)
    lab.forget()
    router.configure(IN_RPD, SIMPLE)
    router.configure(IN_RPD, "no policy 10", SIMPLE)
    lab.settle()
    assert peer.changes() == []


def test_deny_outranks_set_until_it_is_removed(router, peer):
    router.configure(IN_RPD, SIMPLE, "policy 10 deny")
    wait_equal(lambda: (sent(peer)["action"], sent(peer).get("med")), ("deny", None))
    router.configure(IN_RPD, "no policy 10 deny")
    wait_equal(lambda: (sent(peer)["action"], sent(peer).get("med")), ("set", 160))


@pytest.mark.parametrize("line, message", [
    ("match prefix 10.1.1.0/24 le 16", '"le 16" is shorter than 10.1.1.0/24'),
    ("match prefix 10.1.1.0/24 ge 33", '"ge 33" is longer than the address\'s 32 bits'),
    ("match prefix 10.1.1.0/24 ge 30 le 26", '"ge 30" is above "le 26"'),
    ("match as-path (1", '"(1" is not a valid expression'),
    ("match as-path " + "1" * 1025, "the expression has 1025 octets, and the limit is 1024"),
    ("match community 65536:1", '"65536:1" is not a community'),
    ("match community 1:1']", "\"1:1']\" is not a community"),
    ("match as-path 1\x1b", "Invalid character 0x1b"),
    ("peer 224.0.0.5", '"224.0.0.5" is a multicast or broadcast address'),
    ("node-target 0.0.0.0", '"0.0.0.0" is not a router ID'),
], ids=lambda value: value[:30])
def test_a_bad_line_is_refused_and_changes_nothing(lab, router, peer, line, message):
    router.configure(IN_RPD, SIMPLE)
    lab.forget()
    status, output = attempt(router, IN_RPD, f"policy 10 {line}")
    assert status != 0 and output.startswith(f"% Policy 10: {message}")
    lab.settle()
    assert peer.changes() == []
    assert block(router, "rpd")[1:] == SIMPLE.splitlines()


def test_a_policy_too_large_for_an_update_is_refused_at_the_line_that_makes_it_so(router, peer):
    status, output = load(router, f"{IN_RPD}\npolicy 20 deny\npolicy 20 advertise\n" + "".join(
        f"policy 20 match prefix 2001:db8:{n:x}::/48\n" for n in range(1, 211)) + SIMPLE)
    sizes = re.findall(r"% Policy 20: too large: its UPDATE would have (\d+) octets, "
                       r"and the limit is 4096", output)
    assert status != 0 and 4096 < int(sizes[0]) <= 4096 + 20
    wait_equal(lambda: sent(peer)["med"], 160)
    assert list(peer.routes(RPD)) == [KEY]
    assert "held back" in router.configure(IN_RPD, "policy 20 advertise")
    router.configure(IN_RPD, "policy 20 advertise")
    wait_equal(lambda: len(sent(peer, (20, ANY_PEER))["routes"][0]["ranges"]), 210 - len(sizes))


def test_text_from_a_peer_is_escaped_and_never_saved(lab, router, peer):
    before = router.running_config()
    peer.announce_policy(30, policy("10.0.0.0/8", as_path='1\x1b2J\n no router bgp\n"é', med=1))
    escaped = '1\\x1b2J\\x0a no router bgp\\x0a"\\xc3\\xa9'
    wait_equal(lambda: shown(router)[0]["match"]["as-path"], escaped)
    assert router.vtysh("show bgp rpd").partition("  Age: ")[0] == (
        "Policy 30, from 10.0.0.100: restricted, no AS path can match its expression\n"
        "  match prefix 10.0.0.0/8\n"
        f"  match as-path {escaped}\n  set med 1\n")
    router.vtysh("write memory")
    assert router.running_config() == before
    assert "no router bgp" not in router.config_file.read_text()
    assert "\x1b" not in router.log()
    peer.withdraw_policy(30)


def test_new_code_points_are_sent_at_once_and_reset_no_session(lab, router, peer):
    router.configure(IN_RPD, SIMPLE)
    sessions, lines = peer.sessions, ["bgp ext code-point container-attribute 129",
                                      "bgp ext code-point rpd-set 0x80000001",
                                      "bgp ext code-point atom-med 200",
                                      "bgp ext container-length includes-header"]
    router.configure(*lines)
    wait_equal(lambda: peer.routes(RPD)[KEY].values[129], bytes.fromhex(
        "0001 00 00 002e 80000001 0000fde8 0000fde8 01 000e 09 000b 0c 0008 00 c0000200 18 00 00"
        "03 0008 c8 0005 00 000000a0"))
    assert re.findall("^bgp ext .*", router.running_config(), re.M) == lines
    router.configure(*(f"no {line}" for line in lines))
    lab.settle()
    assert sent(peer)["med"] == 160
    assert "bgp ext" not in router.running_config()
    assert peer.established and peer.sessions == sessions


@pytest.mark.parametrize("line, message", [
    ("atom-med 9", "atom-med cannot be 9: atom-route, atom-med and atom-as-path must all differ"),
    ("container-attribute 8", "container-attribute cannot be 8: container-attribute must not be"),
    ("bitmask-safi 0x100", 'bitmask-safi: "0x100" is not a number from 1 to 254'),
])
def test_a_bad_code_point_is_refused(router, line, message):
    status, output = attempt(router, f"bgp ext code-point {line}")
    assert status != 0 and output.startswith(f"% Code point {message}")
    assert "bgp ext" not in router.running_config()


def test_thousands_of_policies_arrive_in_the_way_that_frr_reload_adds_them(lab, router, peer):
    """With a commit of the whole configuration for each line, this would not end in time."""
    lines = [f"{IN_RPD}\npolicy {1000 + n} {line}\nexit\nexit" for n in range(2000)
             for line in (f"match prefix 10.{n >> 8}.{n & 255}.0/24", "deny", "advertise")]
    assert load(router, "\n".join(lines))[0] == 0
    wait_equal(lambda: len(peer.routes(RPD)), 2000)


def test_a_policy_acts_again_when_it_is_typed_after_no_router_bgp(lab, router, peer, customer):
    router.configure(IN_RPD, SIMPLE)
    router.configure("no router bgp")
    assert "policy" not in router.running_config()
    router.configure(CONFIG, "exit", "bgp router-id 10.0.0.1", "no bgp ebgp-requires-policy",
                     "no bgp network import-check")
    assert shown(router) == []
    router.configure(IN_RPD, SIMPLE)
    peer.connect()
    customer.connect()
    wait_equal(lambda: customer.routes()["192.0.2.0/24"].med, 160)
    wait_equal(lambda: sent(peer)["med"], 160)
