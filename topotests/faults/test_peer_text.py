# SPDX-License-Identifier: GPL-2.0-or-later
"""Text from a peer stays text in the terminal, in the log, in JSON and in a saved configuration."""
import json
import re

import pytest

from lab.bgp.containers import PARAMETERS, TARGETS, tlv, wide
from lab.bgp.families import IPV4
from lab.bgp.rpd import (AS_PATH_REGEX, IPV4_RANGES, ROUTE_ATTR, SET, med_change, policy,
                         prefix_range)
from lab.dump import Route
from rpd.edge import CONTROLLER, Edge

P, CARRIER, X = "10.1.1.0/24", "10.1.2.0/24", "10.0.0.101"
UTF8_ATOM = 8
TEXTS = {
    "escape sequences": b"\x1b]0;forged\x07\x1b\\[2J\x08\x7f",
    "new lines": b"\r\nforged\n neighbor 10.0.0.9 remote-as 1\n",
    "format strings": b"forged%s%s%s%n%pFX%99999d",
    "quotes": b'forged", "status": "\\\\',
    "not UTF-8": b"forged\xff\xc0\x9b\xed\xa0\x80",
    "Unicode controls": "forged\u202e\u2028\u009b\u0085".encode(),
    "the longest": b"forged" + b"\x01" * 1010,
}
COMMANDS = ["show bgp rpd", "show bgp rpd policy 10", "show bgp rpd policy 10 preview",
            "show bgp ext summary", f"show bgp neighbors {CONTROLLER}",
            f"show bgp ext explain ipv4 unicast {P} neighbor {X}",
            f"show bgp ext explain ipv4 unicast {CARRIER} neighbor {X}",
            f"show bgp ipv4 unicast {CARRIER}"]


@pytest.fixture(scope="module")
def edge(lab):
    edge = Edge(lab, [Route(P, "100")])
    edge.add_peer("x", X, 65001)
    edge.mark()
    for command in "debug bgp ext rpd", "debug bgp updates":
        edge.router.vtysh(command)
    return edge


def with_expression(text):
    match = tlv(ROUTE_ATTR, tlv(IPV4_RANGES, prefix_range(P)), tlv(AS_PATH_REGEX, text))
    return wide(SET, tlv(TARGETS, match), tlv(PARAMETERS, med_change(160)))


def send_and_read(edge, containers):
    """Sends them as a policy and on a route, and checks all that shows them. Returns the JSON."""
    config, start = edge.router.running_config(), len(edge.router.log())
    edge.send(10, policy(P, med=1))
    edge.source.announce(IPV4, CARRIER, as_path="100", containers=containers)
    edge.send(10, containers)

    shown = {command: edge.router.output_of(command) for command in COMMANDS}
    shown["the log"] = (edge.router.directory / "bgpd.log").read_bytes()[start:]
    for where, text in shown.items():
        assert not re.findall(rb"[^\t\n -~]|^ *forged", text, re.M), where
    assert edge.router.running_config() == config

    found = {}
    for command in COMMANDS:
        text = edge.router.output_of(f"{command} json")
        assert not re.findall(rb"[^\t\n -~]", text), command
        found[command] = json.loads(text)
    return found


@pytest.mark.parametrize("name", TEXTS)
def test_an_expression(edge, name):
    [shown] = send_and_read(edge, with_expression(b"_100$|" + TEXTS[name]))[COMMANDS[0]]["policies"]
    assert shown["status"] == "applied" and "forged" in shown["match"]["as-path"]
    assert edge.peers["x"].routes()[P].med == 160


@pytest.mark.parametrize("text", [b"(" + TEXTS["new lines"], b"[[:\x1b\nforged:]]", b"_100$|\0"],
                         ids=["unbalanced", "class name", "NUL"])
def test_an_expression_that_is_refused(edge, text):
    send_and_read(edge, with_expression(text))
    assert edge.peers["x"].routes()[P].med == 1


@pytest.mark.parametrize("name", TEXTS)
def test_a_utf8_atom(edge, name):
    containers = policy(P, med=160, targets=tlv(UTF8_ATOM, TEXTS[name], b"\0\0\0\0"))
    assert len(send_and_read(edge, containers)[COMMANDS[0]]["policies"]) == 1
    assert edge.peers["x"].routes()[CARRIER].as_path == "65000 100"
