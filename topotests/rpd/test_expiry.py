# SPDX-License-Identifier: GPL-2.0-or-later
"""A policy ends by itself."""
import json
import time
from datetime import datetime, timedelta, timezone

import pytest

from configuration.terminal import IN_RPD, load
from lab.bgp.families import RPD
from lab.dump import Route
from lab.wait import wait_equal
from rpd.edge import Edge

P = "20.0.0.0/24"
DENIED = {"x": {P: None}}
DENY = [f"policy 10 match prefix {P}", "policy 10 deny"]


@pytest.fixture
def edge(own_lab):
    edge = Edge(own_lab, [Route(P, "")])
    edge.add_peer("x", "10.0.0.101", 65001)
    edge.mark()
    return edge


def test_a_policy_is_withdrawn_at_its_time_and_stays_so_after_a_restart(edge):
    assert edge.rpd(*DENY, "policy 10 expires 9999-12-31T23:59:59Z",
                    "policy 10 advertise") == DENIED
    soon = (datetime.now(timezone(timedelta(hours=-5))) + timedelta(seconds=3)).replace(
        microsecond=0)
    edge.configure("address-family rpd", f"policy 10 expires {soon.isoformat()}")
    wait_equal(edge.statuses, {10: "expired"})
    assert time.time() >= soon.timestamp()
    assert edge.effect() == {} and not edge.controller.routes(RPD)

    edge.router.restart(edge.router.running_config())
    edge.controller.connect()
    edge.lab.settle()
    assert edge.statuses() == {10: "expired"}
    assert not edge.controller.routes(RPD)


def test_a_file_is_not_revived_by_a_reload_but_by_a_later_time(edge):
    path = edge.router.directory / "policies.json"
    path.write_text(json.dumps({"policies": [{
        "distinguisher": 10, "match": {"prefixes": [{"prefix": P}]}, "deny": True,
        "description": "Wartung in Köln", "expires": "2020-02-29T01:00:00.5+01:00"}]}))
    assert edge.rpd("policy-file /etc/frr/policies.json") == {}
    shown, = edge.router.json("show bgp rpd")["policies"]
    assert [shown[key] for key in ("status", "from", "expires", "description")] == [
        "expired", "file", "2020-02-29T00:00:00Z", "Wartung in Köln"]
    path.write_text(json.dumps({"policies": [shown]}))
    edge.router.vtysh("rpd reload")
    assert edge.effect() == {}
    path.write_text(json.dumps({"policies": [shown | {"expires": "2999-01-01T00:00:00Z"}]}))
    edge.router.vtysh("rpd reload")
    assert edge.effect() == DENIED


def test_a_mistyped_time_holds_the_policy_back(edge):
    for text in ("2999-02-30T00:00:00Z", "2999-00-01T00:00:00Z", "2999-01-01T00:00:00",
                 "2999-01-01", "2999-1-1T00:00:00Z", "2999-01-01T24:00:00Z"):
        output = edge.router.configure("router bgp 65000", "address-family rpd", *DENY,
                                       "policy 10 advertise", f"policy 10 expires {text}",
                                       check=False)
        assert "is not a time like" in output and edge.effect() == {}
        edge.rpd("no policy 10")


def test_a_time_from_now_is_saved_as_a_time_and_is_refused_in_a_file(edge):
    start = int(time.time())
    assert edge.rpd(*DENY, "policy 10 expires +2h", "policy 10 advertise") == DENIED
    saved = edge.router.running_config()
    [line] = [line.strip() for line in saved.splitlines() if "expires" in line]
    assert start <= datetime.fromisoformat(line.split()[-1]).timestamp() - 7200 <= time.time()

    status, output = load(edge.router, f"{IN_RPD}\npolicy 10 expires +1d")
    assert status != 0 and "would start again" in output
    assert edge.router.try_reload(saved.replace(line, "policy 10 expires +1d"))[0] != 0
    assert edge.router.running_config() == saved
    edge.rpd("policy 10 expires 2999-01-31 07:00:00+0100")
    assert edge.router.json("show bgp rpd")["policies"][0]["expires"] == "2999-01-31T06:00:00Z"
