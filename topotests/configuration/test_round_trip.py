# SPDX-License-Identifier: GPL-2.0-or-later
"""A configuration with every command is printed, saved, loaded and reloaded unchanged."""
import re

import pytest

from configuration.every_command import EVERY_COMMAND, lines_of, start_router
from configuration.terminal import load
from lab.bgp.families import BITMASK_CONSTRAINT, IPV4, RPD, RTC, VPNV4
from lab.wait import wait_for

FAMILIES = [IPV4, VPNV4, RPD, RTC, BITMASK_CONSTRAINT]
# Follows the header of the metadata and the originator. A restart counts as an edit.
TIME_OF_EDIT = re.compile(rb"(?<=\0\x07\0\0..\x0a\0\0\x01).{8}", re.S)


@pytest.fixture(scope="module")
def router(lab):
    return start_router(lab, daemons=[])


@pytest.fixture(scope="module")
def peer(lab, router):
    return lab.speaker("10.0.0.100", 65000, router, FAMILIES)


def received(lab, peer):
    lab.settle()
    found = {family: {key: route.values for key, route in peer.routes(family).items()}
             for family in (RPD, RTC, BITMASK_CONSTRAINT)}
    for routes in found.values():
        assert routes
        for values in routes.values():
            values.pop(14, None)  # MP_REACH_NLRI, which differs with the packing
    for values in found[RPD].values():
        values[129] = TIME_OF_EDIT.sub(bytes(8), values[129])
    return found


def test_the_running_configuration_has_every_line_in_its_context(router):
    running = lines_of(router.running_config())
    assert [line for line in lines_of(EVERY_COMMAND) if running.count(line) != 1] == []


def test_reloading_the_running_configuration_does_nothing(lab, router, peer):
    running, sessions = router.running_config(), peer.sessions
    lab.forget()
    plan = router.reload(running, test=True)
    assert "Lines To Delete" not in plan and "Lines To Add" not in plan
    router.reload(running)
    assert load(router, running)[0] == 0
    lab.settle()
    assert router.running_config() == running
    assert peer.changes() == [] and peer.established and peer.sessions == sessions


def test_a_reload_that_replaces_fields_sends_the_policy_once(lab, router, peer):
    running = router.running_config()
    edited = running.replace("community 65000:7", "community 65000:8").replace("+10", "+20")
    for wanted in edited, running:
        lab.forget()
        seen = len(peer.updates)
        router.reload(wanted)
        wait_for(lambda: peer.updates[seen:], "the new policy")
        lab.settle()
        assert peer.changes() == [("+", (10, "2001:db8::1"))]
        assert router.running_config() == wanted


def test_it_survives_write_memory_and_a_restart(lab, router, peer):
    running, before = router.running_config(), received(lab, peer)
    router.config_file.write_text("")
    router.vtysh("write memory")
    router.restart()
    peer.connect()
    assert router.running_config() == running
    assert received(lab, peer) == before


def test_policies_above_the_neighbors_give_the_same_state(lab, router, peer):
    running, before = router.running_config(), received(lab, peer)
    policies = [line[-1] for line in lines_of(running)
                if line[0] == "router bgp 65000" and line[-1].startswith("policy")]
    rest = [text for text in running.splitlines() if text.strip() not in policies]
    router.config_file.write_text("\n".join(
        ["router bgp 65000", "address-family rpd", *reversed(policies), "exit", "exit", *rest, ""]))
    router.restart()
    peer.connect()
    assert router.running_config() == running
    assert received(lab, peer) == before


def test_bgpd_reads_it_from_a_file_of_its_own(lab, router, peer):
    before = received(lab, peer)
    (router.directory / "own.conf").write_text(router.running_config())
    router.bgpd_options = ["-f", "/etc/frr/own.conf"]
    router.restart("")
    router.bgpd_options = []
    peer.connect()
    assert received(lab, peer) == before


def test_a_reload_builds_it_from_nothing(lab, router, peer):
    running, before = router.running_config(), received(lab, peer)
    router.restart("")
    router.reload(running)
    peer.connect()
    assert router.running_config() == running
    assert received(lab, peer) == before
