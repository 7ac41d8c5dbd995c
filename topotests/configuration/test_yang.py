# SPDX-License-Identifier: GPL-2.0-or-later
"""The YANG models, and the configuration and state that bgpd gives by them."""
import json

import pytest

from configuration.every_command import start_router
from configuration.terminal import IN_RPD, Session, block
from lab.bgp.families import RPD, RTC, membership
from lab.bgp.rpd import ANY_PEER, decode_policy
from lab.paths import ROOT, TOP
from lab.wait import wait_equal

MODELS = sorted(map(str, (TOP / "yang").glob("*.yang")))
TOP_NODE = "frr-bgp-ext:bgp-ext"


@pytest.fixture(scope="module")
def router(lab):
    return start_router(lab)


def yanglint(router, *arguments):
    return router.run_status(str(ROOT / "bin/yanglint"), "-p", str(ROOT / "share/yang"), *arguments)


def validate(router, kind, data):
    path = router.directory / "data.json"
    path.write_text(json.dumps(data))
    frrs = [str(ROOT / f"share/yang/frr-{name}.yang")
            for name in ("route-map", "bgp-route-map", "filter", "vrf", "interface")]
    return yanglint(router, "-Q", "-t", kind, *frrs, *MODELS, str(path))


def in_policy(**fields):
    return {TOP_NODE: {"instance": [{"vrf": "default",
                                     "rpd": {"policy": [{"distinguisher": 1, **fields}]}}]}}


def test_the_models_pass_yanglint(router):
    assert yanglint(router, *MODELS) == (0, "")


def test_the_running_configuration_is_valid_data(router):
    data = json.loads(router.vtysh("show configuration running json bgpd"))
    assert validate(router, "config", data) == (0, "")
    assert data[TOP_NODE]["code-points"] == {
        "container-attribute": 129, "rpd-set": "0x80000001", "metadata-container": 7,
        "container-length-includes-header": [None], "container-format-wide-12": [None]}
    default, red = data[TOP_NODE]["instance"]
    assert (default["rpd"]["local-preference"], default["rpd"]["send-metadata"]) == (200, [None])
    assert default["rpd"]["policy"][1] == {
        "distinguisher": 20, "vrf": "red", "direction": "both", "deny": [None],
        "match": {"prefix": [{"prefix": "198.51.100.0/24", "ge": "none", "le": "none"}],
                  "peer-group": ["EDGES"], "peer-interface": ["eth1"], "peer-type": "external"},
        "exclude": {"prefix": [{"prefix": "198.51.100.0/24", "ge": 25, "le": "none"}],
                    "peer-as": [65001]},
        "set": {"local-preference": "-10"}}
    assert default["rt-constraint"] == {"route-target": ["65000:0/64", "65000:1"],
                                        "evpn-auto-as": "65002 65001",
                                        "external-paths": 2}
    assert red == {"vrf": "red", "rpd": {"policy": [{"distinguisher": 10, "deny": [None]}]}}


@pytest.mark.parametrize("data, message", [
    (in_policy(match={"prefix": [{"prefix": "10.0.0.0/8", "ge": 24, "le": 16}]}), "ge is above le"),
    (in_policy(**{"node-target": ["0.0.0.0"]}), "cannot be 0.0.0.0"),
    (in_policy(set={"med": "high"}), "does not conform"),
    ({TOP_NODE: {"code-points": {"atom-med": 9}}}, "must differ"),
    ({TOP_NODE: {"code-points": {"bitmask-safi": 255}}}, "255"),
])
def test_the_model_refuses_bad_data(router, data, message):
    status, output = validate(router, "config", data)
    assert status != 0 and message in output


def test_the_operational_state_is_valid_data(lab, router):
    peer = lab.speaker("10.0.0.100", 65000, router, [RPD, RTC])
    peer.announce(RTC, membership(65009, "65009:9"))
    lab.settle()
    data = json.loads(router.vtysh(f"show yang operational-data /{TOP_NODE} bgpd"))
    assert validate(router, "data", data) == (0, "")

    default, red = data[TOP_NODE]["state"]["instance"]
    assert [(each["distinguisher"], each["from"], each["status"]) for each in default["policy"]] \
        == [(10, "local", "suspended"), (20, "local", "draft"), (30, "file", "suspended")]
    assert default["policy"][0]["description"] == "NOC-7 | AS65001"
    assert default["policy"][0]["report"] == [
        {"router": router_id, "status": "silent"} for router_id in ("10.0.0.1", "10.0.0.2")]
    assert red["policy"][0]["status"] == "incomplete"
    assert default["rpd-restrict-prefix-list"] == "OURS"

    (neighbor,) = [each for each in default["neighbor"] if each["name"] == "10.0.0.100"]
    families = {each["name"]: each for each in neighbor["family"]}
    assert neighbor["node-target-transit"] and not neighbor["rpd-exempt"]
    assert {name: each["negotiated"] for name, each in families.items()} == {
        "rpd": True, "rpd-reports": False, "rpd-report-requests": False,
        "ipv4 rt-constraint": True, "ipv4 bitmask-constraint": False}
    assert [families["rpd"][leaf] for leaf in ("sent", "maximum-prefix", "send-only")] \
        == ["2", 1000, True]
    assert families["ipv4 rt-constraint"]["received"] == "1"
    assert {("65009:9", 65009, "10.0.0.100"), ("65000:1", 65000, "local")} <= {
        (each["target"], each["origin-as"], each["from"]) for each in default["membership"]}


def test_one_leaf_of_the_state_can_be_asked_for(router):
    path = (f"/{TOP_NODE}/state/instance[vrf='red']"
            "/policy[distinguisher='10'][peer='0.0.0.0'][from='local']/status")
    data = json.loads(router.vtysh(f"show yang operational-data {path} bgpd"))
    assert data[TOP_NODE]["state"]["instance"] == [{"vrf": "red", "policy": [
        {"distinguisher": 10, "peer": "0.0.0.0", "from": "local", "status": "incomplete"}]}]


def test_data_is_committed_as_one_transaction(lab):
    router = lab.router("transactional", "10.0.0.2", """
        router bgp 65000
         neighbor 10.0.0.103 remote-as 65000
         address-family rpd
          neighbor 10.0.0.103 activate
        """, bgpd_options=["--tcli"])
    peer = lab.speaker("10.0.0.103", 65000, router, [RPD])

    def load(session, le):
        (router.directory / "data.json").write_text(json.dumps(in_policy(
            match={"prefix": [{"prefix": "10.0.0.0/8", "ge": "none", "le": le}]},
            set={"med": "7"}, advertise=[None])))
        session.type("configuration load file json /etc/frr/data.json replace")

    def med():
        return decode_policy(peer.routes(RPD)[1, ANY_PEER].containers)[0]["med"]

    with Session(router) as session:
        session.type("configure")
        load(session, 4)
        assert 'Policy 1: "le 4" is shorter than 10.0.0.0/8' in session.attempt("commit")[1]
        load(session, 24)
        session.type("commit")
        wait_equal(med, 7)
        assert "policy 1 match prefix 10.0.0.0/8 le 24" in block(router, "rpd")

        session.type(IN_RPD, "policy 1 set med 8")
        lab.settle()
        assert med() == 7
        session.type("commit")
        wait_equal(med, 8)

        # Only a change to the field of a refused line corrects that line.
        session.type("policy 1 set med 9")
        assert session.attempt("policy 1 node-target 10.0.0.256")[0]
        for word in "one", "two":
            session.type(f"policy 1 description {word}", "commit", "end", "configure", IN_RPD)
        lab.settle()
        assert med() == 8
        session.type("policy 1 node-target 10.0.0.7", "commit")
        wait_equal(med, 9)
        session.type("no policy 1", "commit")
        wait_equal(lambda: peer.routes(RPD), {})
