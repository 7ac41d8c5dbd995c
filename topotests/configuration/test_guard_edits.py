# SPDX-License-Identifier: GPL-2.0-or-later
"""Guards and their lists change with the policies of an edit, and a refused line loosens none."""
import json

import pytest

from configuration.terminal import IN_RPD, Terminal, attempt, block, load
from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import policy
from lab.wait import wait_equal, wait_for

OPEN, GUARDED, TAGGED = "20.0.0.0/24", "30.0.0.0/24", "40.0.0.0/24"
PROTECTION = f"ip prefix-list OWN seq 5 deny {GUARDED}"
CONFIG = f"""
{PROTECTION}
ip prefix-list OWN seq 10 permit 0.0.0.0/0 le 24
bgp community-list standard ADDED seq 5 deny 65535:666
bgp community-list expanded ANY seq 5 permit .*
router bgp 65000
 neighbor 10.0.0.100 remote-as 65000
 neighbor 10.0.0.101 remote-as 65001
 neighbor 10.0.0.102 remote-as 65002
 neighbor 10.0.0.102 rpd exempt
 address-family ipv4 unicast
  network {OPEN}
  network {GUARDED}
  network {TAGGED}
 exit-address-family
 address-family rpd
  neighbor 10.0.0.100 activate
  restrict prefix-list OWN
  restrict prepend local-as
  allow community-list ADDED
 exit-address-family
exit
"""
SLIP = "ip prefix-list OTHER seq 5 permit 10.0.0.0/244"


@pytest.fixture(scope="module")
def router(lab):
    return lab.router("r", "10.0.0.1", CONFIG)


@pytest.fixture(scope="module")
def peers(lab, router):
    return [lab.speaker(f"10.0.0.{100 + n}", 65000 + n, router, [IPV4 if n else RPD])
            for n in range(3)]


def reconnect(lab, peers):
    controller, upstream, exempt = peers
    controller.connect()
    controller.announce_policy(1, policy(OPEN, GUARDED, deny=True))
    controller.announce_policy(2, policy(TAGGED, add=["65535:666"]))
    controller.announce_policy(3, policy(TAGGED, prepend=[64512]))
    upstream.connect()
    exempt.connect()
    lab.forget()


def seen(peers):
    return [{prefix: (route.values[2], route.values.get(8))
             for prefix, route in peer.routes().items()} for peer in peers[1:]]


@pytest.fixture(scope="module")
def running(lab, router, peers):
    reconnect(lab, peers)
    assert list(map(sorted, seen(peers))) == [[GUARDED, TAGGED], [OPEN, GUARDED, TAGGED]]
    return router.running_config()


@pytest.fixture(autouse=True)
def as_at_the_start(lab, router, running):
    lab.forget()
    yield
    if router.running_config() != running:
        router.reload(running)
        assert router.running_config() == running


def nothing_is_sent(lab, peers):
    lab.settle()
    return [peer.changes() for peer in peers[1:]] == [[], []]


LOOSENING = [
    [f"no {PROTECTION}"], ["ip prefix-list OWN seq 1 permit any"],
    ["bgp community-list standard ADDED seq 1 permit 65535:666"],
    [IN_RPD, "no restrict prefix-list"], [IN_RPD, "no restrict prepend local-as"],
    [IN_RPD, "allow community-list ANY"], ["router bgp 65000", "no neighbor 10.0.0.102 rpd exempt"]]


@pytest.mark.parametrize("lines", LOOSENING, ids=lambda lines: lines[-1])
def test_only_a_clean_edit_loosens_a_guard(lab, router, peers, lines):
    status, output = attempt(router, *lines, SLIP)
    assert status != 0 and "stay as strict" in output
    assert load(router, "\n".join([SLIP, *lines]))[0] != 0
    router.configure(IN_RPD, "policy 9 description another edit", "no policy 9")
    assert nothing_is_sent(lab, peers)

    router.configure(*lines)
    assert not nothing_is_sent(lab, peers)


def test_a_slip_does_not_keep_a_guard_from_coming(lab, router, peers):
    assert attempt(router, IN_RPD, "suspend", SLIP)[0] != 0
    wait_equal(lambda: sorted(peers[1].routes()), [OPEN, GUARDED, TAGGED])


def test_what_a_slip_has_kept_outlasts_a_restart(lab, router, peers):
    before = seen(peers)
    load(router, "\n".join([SLIP, *(line for lines in LOOSENING for line in lines)]))
    assert block(router, "rpd")[1:] == [
        "restrict prefix-list OWN", f"in-force prefix-list deny {GUARDED}",
        "in-force prefix-list permit 0.0.0.0/0 ge 0 le 24", "restrict prepend local-as",
        "allow community-list ADDED", "in-force community-list standard deny blackhole"]
    router.vtysh("write memory")
    router.restart()
    reconnect(lab, peers)
    assert seen(peers) == before


# zebra refuses this entry before bgpd is sent it, and in a file no daemon does before its commit.
BAD_ENTRY = "ip prefix-list OWN seq 5 deny 30.0.0.0/16 le 8"


def test_a_pasted_entry_that_another_daemon_refuses_is_a_slip(lab, router, peers):
    with Terminal(router) as terminal:
        terminal.paste("configure", f"no {PROTECTION}", BAD_ENTRY, "end")
    assert nothing_is_sent(lab, peers)


def test_an_entry_that_a_files_commit_rejects_is_a_slip(lab, router, peers):
    """For bgpd alone, since mgmtd would keep the entry, and fail its next commit."""
    output = load(router, "\n".join([f"no {PROTECTION}", IN_RPD, "no restrict prepend local-as",
                                     "exit", "exit", BAD_ENTRY]), "-d", "bgpd")[1]
    assert "stay as strict" in output and nothing_is_sent(lab, peers)
    router.configure(PROTECTION)


def test_a_policy_does_not_go_out_without_the_entry_that_came_with_it(lab, router, peers):
    lines = [f"ip prefix-list OWN seq 7 deny {TAGGED}", IN_RPD, f"policy 5 match prefix {TAGGED}",
             "policy 5 deny", "policy 5 advertise", "exit", "exit"]
    assert "Policy 5 is held back" in load(router, "\n".join([*lines, SLIP]))[1]
    assert nothing_is_sent(lab, peers)
    router.configure(*lines)
    assert "policy 5 advertise" in block(router, "rpd") and nothing_is_sent(lab, peers)


def test_a_reload_whose_entry_is_refused_fails_and_keeps_the_old_one(lab, router, peers, running):
    wanted = running.replace(PROTECTION, BAD_ENTRY).replace("coalesce-time 10", "coalesce-time 11")
    assert router.try_reload(wanted)[0] != 0
    assert nothing_is_sent(lab, peers)


def test_a_list_with_no_entry_permits_nothing(router, peers):
    router.configure("ip prefix-list NONE description nothing", IN_RPD, "restrict prefix-list NONE")
    wait_equal(lambda: sorted(peers[1].routes()), [OPEN, GUARDED, TAGGED])
    router.configure("no ip prefix-list NONE")


def test_a_call_has_no_in_between(lab, router, peers):
    """Each "do show" gives bgpd time to act on what it has."""
    wait = ["do show bgp rpd"] * 50
    router.configure(IN_RPD, "suspend", *wait, "no suspend", "no restrict prefix-list", *wait,
                     f"no {PROTECTION}", "restrict prefix-list OWN", *wait, PROTECTION)
    assert nothing_is_sent(lab, peers)


def test_a_guard_waits_for_the_policy_that_lost_a_field(lab, router, peers):
    router.configure(IN_RPD, "suspend", f"policy 5 match prefix {TAGGED}",
                     f"policy 5 match prefix {OPEN}", "policy 5 deny", "policy 5 advertise")
    lab.forget()
    router.configure(IN_RPD, f"no policy 5 match prefix {TAGGED}", "no suspend")
    wait_equal(lambda: sorted(peers[1].routes()), [GUARDED, TAGGED])
    lab.settle()
    assert peers[1].changes() == [("-", OPEN)]


def test_a_later_policy_does_not_overtake_a_guard_that_waits(lab, router, peers):
    router.configure(IN_RPD, f"policy 5 match prefix {OPEN}", "policy 5 match community 1:1",
                     "policy 5 deny", "policy 5 advertise")
    for lines in ([f"ip prefix-list OWN seq 7 deny {TAGGED}", "no policy 5 match community 1:1"],
                  [f"policy 6 match prefix {TAGGED}", "policy 6 deny", "policy 6 advertise"]):
        router.configure_bgpd(*IN_RPD.splitlines(), *lines)
    wait_for(lambda: "waits to be sent" not in router.show("show bgp rpd"))
    assert nothing_is_sent(lab, peers)


def test_the_policy_file_changes_with_the_guards(lab, router, peers):
    (router.directory / "p.json").write_text(json.dumps({"policies": [
        {"distinguisher": 7, "match": {"prefixes": [{"prefix": TAGGED}]}, "deny": True}]}))
    router.configure(IN_RPD, "policy-file /etc/frr/p.json", *["do show bgp rpd"] * 50,
                     f"ip prefix-list OWN seq 7 deny {TAGGED}")
    assert nothing_is_sent(lab, peers)


def test_a_line_of_another_block_does_not_end_the_rpd_block(router):
    text = f"{IN_RPD}\nneighbor 10.0.0.101 rpd exempt\nip prefix-list A seq 5 permit any\nsuspend"
    status, output = load(router, text)
    assert status != 0 and "is not a command of address-family rpd" in output
    running = router.running_config()
    assert "suspend" in running and "prefix-list A" in running and "101 rpd exempt" not in running
    assert "incomplete" in attempt(router, IN_RPD, "restrict")[1]


@pytest.mark.parametrize("cure", ["clear", "file", "reload"])
def test_a_slip_in_the_block_at_the_start_restricts_every_policy(lab, router, peers, running, cure):
    before = seen(peers)
    router.stop()
    router.config_file.write_text(running.replace("restrict prepend", "restrcit prepend"))
    router.start(check=False)
    if cure == "clear":
        router.configure(IN_RPD, "restrict prepend local-as")
        router.vtysh("write memory")
        router.restart()
    reconnect(lab, peers)
    assert seen(peers) == [before[1]] * 2
    assert {(each["status"], each["reason"]) for each in router.json("show bgp rpd")["policies"]} \
        == {("restricted", "a line was refused at the start: restrcit prepend local-as")}

    {"clear": lambda: router.vtysh("clear bgp rpd refused"), "file": lambda: load(router, running),
     "reload": lambda: router.reload(running)}[cure]()
    wait_equal(lambda: seen(peers), before)
    assert router.running_config() == running


def test_an_instance_that_an_edit_makes_again_is_at_its_start(router):
    vrf = "router bgp 65000 vrf red\naddress-family rpd"
    router.configure(vrf, "suspend")
    assert load(router, f"no router bgp 65000 vrf red\n{vrf}\nsuspnd")[0] != 0
    assert block(router, "rpd", "router bgp 65000 vrf red") == ["restrict refused suspnd"]
    assert not any("refused" in line for line in block(router, "rpd"))


def test_a_slip_outside_the_block_at_the_start_restricts_nothing(lab, router, peers, running):
    before = seen(peers)
    router.stop()
    router.config_file.write_text(running.replace(
        "address-family rpd", "address-family ipv7\nexit-address-family\naddress-family rpd"))
    router.start(check=False)
    reconnect(lab, peers)
    assert seen(peers) == before


def test_update_delay_holds_the_routes_while_the_start_restricts(lab, router, peers, running):
    before = seen(peers)
    router.stop()
    router.config_file.write_text(running.replace("restrict prepend", "restrcit prepend").replace(
        " coalesce-time", " update-delay 600\n coalesce-time"))
    router.start(check=False)
    reconnect(lab, peers)
    assert seen(peers) == [{}, {}]
    router.configure(IN_RPD, "restrict prepend local-as", "do clear bgp rpd refused")
    wait_equal(lambda: seen(peers), before)
