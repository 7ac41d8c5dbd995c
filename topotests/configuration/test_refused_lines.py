# SPDX-License-Identifier: GPL-2.0-or-later
"""A refused line never widens a policy, whoever refuses it and however it arrives."""
import pytest

from configuration.terminal import IN_RPD, Session, Terminal, attempt, block, load
from lab.bgp.families import IPV4
from lab.wait import wait_equal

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
        assert "held back" in terminal.type("policy 40 nod-target 10.0.0.1", PREFIX, DENY,
                                            ADVERTISE)
        lab.settle()
        assert upstream.changes() == []
        terminal.type("policy 40 node-target 10.0.0.1")
        wait_equal(lambda: list(upstream.routes()), [Q])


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


def test_any_other_later_line_edits_the_version_in_force(lab, router, upstream, in_force):
    by_file(router, [PREFIX, SLIPS[0]])
    router.configure(IN_RPD, ADVERTISE, "policy 40 match peer-as 65001")
    lab.settle()
    assert upstream.changes() == []
    assert block(router, "rpd") == [IN_FORCE[0], "policy 40 match peer-as 65001", *IN_FORCE[1:]]
    assert "refused" not in router.vtysh("show bgp rpd").lower()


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
