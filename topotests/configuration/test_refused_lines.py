# SPDX-License-Identifier: GPL-2.0-or-later
"""A refused line never widens a policy, whoever refuses it and however it arrives."""
import re

import pytest

from configuration.terminal import IN_RPD, Session, Terminal, attempt, block, load
from lab.bgp.families import IPV4, RPD
from lab.wait import wait_equal, wait_for

P, Q = "192.0.2.0/24", "198.51.100.0/24"
CONFIG = f"""
router bgp 65000
 neighbor 10.0.0.101 remote-as 65001
 address-family ipv4 unicast
  network {P}
  network {Q}
 exit-address-family
"""
PREFIX, DENY, ADVERTISE = (f"policy 40 {rest}"
                           for rest in (f"match prefix {P}", "deny", "advertise"))
IN_FORCE = [f"policy 40 match prefix {Q}", DENY, ADVERTISE]
# Each would have kept the policy off P. vtysh refuses the first five, and bgpd the others.
SLIPS = ["policy 40 node-target 10.0.0.7 10.0.0.256", "policy 40 nod-target 10.0.0.7",
         "policy 40 match", "polcy 40 node-target 10.0.0.7", "policy 4O node-target 10.0.0.7",
         "policy 40 match community 65000:99999", "policy 40 match as-path (65010"]


@pytest.fixture(scope="module")
def router(lab):
    return lab.router("r", "10.0.0.1", CONFIG)


@pytest.fixture(scope="module")
def upstream(lab, router):
    return lab.speaker("10.0.0.101", 65001, router, [IPV4])


@pytest.fixture(autouse=True)
def no_policy(lab, router, upstream):
    router.configure(IN_RPD, "no policy 40")
    wait_equal(lambda: sorted(upstream.routes()), [P, Q])
    lab.forget()


@pytest.fixture
def in_force(lab, router, upstream, no_policy):
    router.configure(IN_RPD, *IN_FORCE)
    wait_equal(lambda: list(upstream.routes()), [P])
    lab.forget()


def by_file(router, lines):
    assert load(router, "\n".join([IN_RPD, *lines]))[0] != 0


def by_call(router, lines):
    assert attempt(router, IN_RPD, *lines)[0] != 0


def by_paste(router, lines):
    with Terminal(router) as terminal:
        terminal.paste("configure", IN_RPD, *lines, "end")


def by_socket(router, lines):
    with Session(router) as session:
        session.type("configure", IN_RPD)
        assert any([session.attempt(line)[0] for line in lines])


WAYS = [by_file, by_call, by_paste, by_socket]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("slip", SLIPS)
def test_a_new_policy_is_not_sent_and_is_saved_as_a_draft(lab, router, upstream, way, slip):
    way(router, [PREFIX, DENY, ADVERTISE, slip])
    lab.settle()
    assert upstream.changes() == []
    assert block(router, "rpd") == [PREFIX, DENY]
    [shown] = router.json("show bgp rpd")["policies"]
    assert (shown["status"], shown["refused"]) == ("draft", [slip])
    assert "no version is in force" in shown["reason"]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("start", [[], ["no policy 40"]], ids=["edited", "rewritten"])
def test_the_version_in_force_stays_and_is_saved(lab, router, upstream, in_force, way, start):
    way(router, [*start, PREFIX, SLIPS[0], DENY, ADVERTISE])
    lab.settle()
    assert upstream.changes() == []
    assert block(router, "rpd") == IN_FORCE
    shown = router.vtysh("show bgp rpd")
    assert f"Refused: {SLIPS[0]}" in shown and "earlier version is in force" in shown


@pytest.mark.parametrize("slip", SLIPS[:4])
def test_a_slip_on_the_first_line_counts_when_each_line_is_a_call(lab, router, upstream, slip):
    for line in slip, PREFIX, DENY:
        attempt(router, IN_RPD, line)
    assert slip in attempt(router, IN_RPD, ADVERTISE)[1]
    lab.settle()
    assert upstream.changes() == []


def test_slow_typing_does_not_get_past_a_slip_and_a_correction_does(lab, router, upstream):
    with Terminal(router) as terminal:
        terminal.paste("configure", IN_RPD)
        assert "held back" in terminal.type("policy 40 node-target 10.0.0.256", PREFIX, DENY,
                                            ADVERTISE)
        lab.settle()
        assert upstream.changes() == []
        terminal.type("policy 40 node-target 10.0.0.1")
        wait_equal(lambda: list(upstream.routes()), [Q])


def test_at_a_terminal_a_stray_line_holds_back_the_line_after_it(lab, router, upstream):
    with Terminal(router) as terminal:
        terminal.paste("configure", IN_RPD)
        terminal.type("node-target 10.0.0.7", "\n".join([PREFIX, DENY, ADVERTISE]))
        lab.settle()
        assert upstream.changes() == []
        terminal.type(ADVERTISE)
        wait_equal(lambda: list(upstream.routes()), [Q])


def test_a_stray_line_holds_back_its_two_neighbors_and_no_other(lab, router, upstream):
    def deny(number, prefix):
        return [f"policy {number} {rest}"
                for rest in (f"match prefix {prefix}", "deny", "advertise")]

    by_file(router, [*deny(40, P), "\u00a0policy 41 peer 10.0.0.9", *deny(41, P), *deny(42, Q)])
    lab.settle()
    assert upstream.changes() == [("-", Q)]
    router.configure(IN_RPD, "no policy 41", "no policy 42")


def test_the_next_line_of_a_paste_is_no_correction(lab, router, upstream):
    by_paste(router, ["policy 40 node-target 10.0.0.256", "policy 40 node-target 10.0.0.1", PREFIX,
                      DENY, ADVERTISE])
    lab.settle()
    assert upstream.changes() == []


def test_each_refused_line_needs_its_correction(lab, router, upstream, in_force):
    by_file(router, [PREFIX, "policy 40 match peer-as 0", "policy 40 peer 10.0.0"])
    router.configure(IN_RPD, "policy 40 match peer-as 65001")
    lab.settle()
    assert upstream.changes() == []
    router.configure(IN_RPD, "policy 40 peer 10.0.0.101")
    wait_equal(lambda: list(upstream.routes()), [])


def test_only_a_second_advertise_sends_an_edit_without_its_line(lab, router, upstream, in_force):
    by_file(router, [PREFIX, "policy 40 match aspath 65010"])
    output = router.configure(IN_RPD, "policy 40 match as-path 6", ADVERTISE, ADVERTISE)
    assert "held back" in output
    lab.settle()
    assert upstream.changes() == [] and block(router, "rpd") == IN_FORCE
    assert router.configure(IN_RPD, ADVERTISE) == ""
    wait_equal(lambda: list(upstream.routes()), [])


def test_a_trial_is_not_saved_as_the_version_in_force(router):
    router.configure(IN_RPD, PREFIX, DENY, "policy 40 trial")
    by_file(router, [SLIPS[0], ADVERTISE])
    assert block(router, "rpd") == [PREFIX, DENY]
    assert "no version is in force" in router.vtysh("show bgp rpd")


@pytest.mark.parametrize("stop", [["policy 41 match community 1:99999"], ["exit", "timers bgp x"],
                                  ["end", "show bgp nonsense"]], ids=lambda lines: lines[-1])
def test_a_call_that_stops_sends_nothing_until_it_is_run_again(lab, router, upstream, in_force,
                                                               stop):
    by_call(router, [PREFIX, *stop])
    router.configure(IN_RPD, "policy 41 match community 1:9", "no policy 41")
    lab.settle()
    assert upstream.changes() == [] and block(router, "rpd") == IN_FORCE
    router.configure(IN_RPD, PREFIX)
    wait_equal(lambda: list(upstream.routes()), [])


def test_a_script_that_dies_sends_nothing(lab, router, upstream, in_force):
    with Session(router) as session:
        session.type("XEXT_edit script", "configure", IN_RPD, "no policy 40")
    lab.settle()
    assert upstream.changes() == [] and block(router, "rpd") == IN_FORCE


def test_an_open_script_holds_up_only_the_edits_that_it_overlaps(lab, router, upstream):
    other = [line.replace("40", "41") for line in IN_FORCE]
    with Session(router) as session:
        session.type("configure", "XEXT_edit script", IN_RPD, PREFIX, DENY)
        router.configure(IN_RPD, *other)
        wait_equal(lambda: list(upstream.routes()), [P])
        lab.forget()
        router.configure(IN_RPD, "no policy 41", f"policy 40 match prefix {Q}", ADVERTISE)
        lab.settle()
        assert upstream.changes() == []
        session.type("XEXT_edit end")
    lab.settle()
    assert upstream.changes() == [("-", P)]


def test_a_stray_line_stands_among_the_lines_of_its_own_session(lab, router, upstream):
    with Session(router) as session:
        session.type("configure", "XEXT_edit script", IN_RPD, PREFIX, DENY, ADVERTISE)
        router.configure(IN_RPD, "policy 41 description between")
        assert session.attempt(SLIPS[3])[0]
        router.configure(IN_RPD, *(line.replace("40", "41") for line in IN_FORCE))
        session.type("XEXT_edit end")
    lab.settle()
    assert upstream.changes() == [("-", Q)]
    router.configure(IN_RPD, "no policy 41")


def test_a_call_that_stops_short_of_the_block_may_have_had_the_successor(lab, router, upstream):
    router.configure(IN_RPD, PREFIX, "policy 40 node-target 10.0.0.7", DENY, ADVERTISE)
    removal, successor = "no policy 40 node-target 10.0.0.7", "policy 40 node-target 10.0.0.8"
    router.configure_bgpd(*IN_RPD.splitlines(), removal)
    assert attempt(router, "router bgp 65000", "address-family rdp", successor)[0]
    assert "earlier version is in force" in router.show("show bgp rpd")
    router.configure_bgpd(*IN_RPD.splitlines(), removal)
    router.configure(IN_RPD, successor)
    wait_for(lambda: "node-target 10.0.0.8" in router.show("show bgp rpd"))
    lab.settle()
    assert upstream.changes() == []


def test_a_call_that_corrects_and_saves_saves_what_it_sends(router, upstream):
    by_call(router, ["policy 40 something else"])
    assert ADVERTISE in router.configure(IN_RPD, PREFIX, DENY, ADVERTISE, "end", "write terminal")
    wait_equal(lambda: list(upstream.routes()), [Q])


def test_a_question_mark_after_a_value_is_a_slip(lab, router, upstream):
    by_call(router, ["policy 40 description why?", "policy 40 node-target 10.0.0.7?", PREFIX, DENY,
                     ADVERTISE])
    assert block(router, "rpd") == ["policy 40 description why?"]


def test_a_clean_reload_drops_what_an_earlier_edit_left(lab, router, upstream, in_force):
    running = router.running_config()
    by_file(router, [PREFIX, SLIPS[0], "policy 41 nonsense"])
    router.reload(running)
    assert "efused" not in router.vtysh("show bgp rpd")
    router.configure(IN_RPD, ADVERTISE, "policy 40 description edited")
    lab.settle()
    assert upstream.changes() == []


def test_an_expression_that_matches_no_path_leaves_the_version_in_force(lab, router, upstream,
                                                                        in_force):
    assert "no AS path can match" in router.configure(IN_RPD, "policy 40 match as-path LEAKS")
    lab.settle()
    assert upstream.changes() == [] and block(router, "rpd") == IN_FORCE
    assert "only the empty" in router.configure(IN_RPD, "policy 40 match as-path ^$")
    wait_equal(lambda: sorted(upstream.routes()), [P, Q])


@pytest.mark.parametrize("line", ["no policy 40 advertise", "no policy 40"])
def test_a_held_policy_can_be_withdrawn(router, upstream, in_force, line):
    by_call(router, ["no policy 40", SLIPS[0]])
    router.configure(IN_RPD, line)
    wait_equal(lambda: sorted(upstream.routes()), [P, Q])
    assert ADVERTISE not in block(router, "rpd")


def test_the_whole_policy_again_is_sent(router, upstream):
    by_call(router, ["policy 40 something else"])
    router.configure(IN_RPD, PREFIX, DENY, ADVERTISE)
    wait_equal(lambda: list(upstream.routes()), [Q])


def test_a_line_that_a_slip_has_left_outside_the_family_counts(lab, router, upstream):
    by_file(router, [PREFIX, DENY, ADVERTISE, "exit", "exit", "policy 40 node-target 10.0.0.7"])
    lab.settle()
    assert upstream.changes() == []


def test_an_expression_that_ends_in_a_question_mark_is_no_call_for_help(lab, router, upstream):
    router.configure(IN_RPD, PREFIX, "policy 40 match as-path _65010( 1)?", DENY, ADVERTISE)
    lab.settle()
    assert upstream.changes() == []
    assert "policy 40 match as-path _65010( 1)?" in block(router, "rpd")


@pytest.mark.parametrize("slip", [SLIPS[0], SLIPS[-1]])
@pytest.mark.parametrize("own_file", [False, True], ids=["vtysh -b", "bgpd -f"])
def test_at_boot_and_after_saving_and_another_boot(lab, router, upstream, slip, own_file):
    config = "\n".join([router.running_config().removesuffix("end\n"), IN_RPD, PREFIX, slip, DENY,
                        ADVERTISE, ""])
    router.stop()
    (router.directory / "own.conf").write_text(config)
    router.config_file.write_text("" if own_file else config)
    router.bgpd_options = ["-f", "/etc/frr/own.conf"] if own_file else []
    router.start(check=False)
    router.bgpd_options = []
    for _ in "boot", "saved":
        upstream.connect()
        wait_equal(lambda: sorted(upstream.routes()), [P, Q])
        assert block(router, "rpd") == [PREFIX, DENY]
        router.vtysh("write memory")
        router.restart()
    upstream.connect()


@pytest.mark.parametrize("lines, cure", [
    ([PREFIX, SLIPS[0], DENY, ADVERTISE], "policy 40 node-target 10.0.0.7"),
    (["policy-file /etc/frr/none.json"], "no policy-file")], ids=["a slip", "a missing file"])
def test_end_of_rib_waits_for_what_the_start_has_not_loaded(own_lab, lines, cure):
    router = own_lab.router("late", "10.0.0.2", "\n".join([
        "router bgp 65000", "neighbor 10.0.0.100 remote-as 65000", "address-family rpd",
        "neighbor 10.0.0.100 activate", *lines]), daemons=[], start=False)
    router.start(check=False)
    peer = own_lab.speaker("10.0.0.100", 65000, router, [RPD])
    wait_for(lambda: re.search("waiting for (a|the) policy", router.show("show bgp ext summary")))
    assert not peer.has_end_of_rib(RPD)
    router.configure(IN_RPD, cure)
    wait_for(lambda: peer.has_end_of_rib(RPD))
    assert len(peer.routes(RPD)) == (ADVERTISE in lines)
