# SPDX-License-Identifier: GPL-2.0-or-later
"""Each field of a policy survives every way in and out: typed, saved, shown, by file, by YANG."""
import json
import re

import jsonschema
import pytest

from configuration.terminal import IN_RPD, Session, block, load
from lab.bgp.families import RPD
from lab.paths import TOP

ROW = re.compile(r'^FIELD\((\w+), [^"]*"([^"]*)", "[^"]*", "([^"]*)", "([^"]*)"', re.M)
TABLE = (TOP / "bgpd_ext/rpd/source/fields.def").read_text()
FIELDS = {name: rest for name, *rest in ROW.findall(TABLE)}
# For each row of the table: its value as it is typed, in JSON, and in YANG.
SAMPLES = {
    "DESCRIPTION": ("a | b", "a | b", "a | b"),
    "PEER": ("2001:db8::7", "2001:db8::7", "2001:db8::7"),
    "NODE_TARGET": ("10.0.0.7", ["10.0.0.7"], ["10.0.0.7"]),
    "VRF": ("red",) * 3,
    "DIRECTION": ("both",) * 3,
    "PREFIX": ("2001:db8::/32 le 48", [{"prefix": "2001:db8::/32", "le": 48}],
               [{"prefix": "2001:db8::/32", "ge": "none", "le": 48}]),
    "AS_PATH": ("^1 (2| 3)?", "^1 (2| 3)?", "^1 (2| 3)?"),
    "COMMUNITY": ("1:2", ["1:2"], ["1:2"]),
    "LARGE_COMMUNITY": ("1:2:3", ["1:2:3"], ["1:2:3"]),
    "PEER_AS": ("4200000000", [4200000000], [4200000000]),
    "PEER_PREFIX": ("192.0.2.0/24", ["192.0.2.0/24"], ["192.0.2.0/24"]),
    "PEER_GROUP": ("transits", ["transits"], ["transits"]),
    "PEER_INTERFACE": ("eth0.7", ["eth0.7"], ["eth0.7"]),
    "PEER_TYPE": ("external",) * 3,
    "LOCAL_PREFERENCE": ("+5",) * 3,
    "MED": ("-5", "-5", "-5"),
    "PREPEND": ("7 7 8", [7, 7, 8], "7 7 8"),
    "ADDED_COMMUNITY": ("3:4 1:2", ["3:4", "1:2"], "3:4 1:2"),
    "ADDED_LARGE_COMMUNITY": ("4:5:6 1:2:3", ["4:5:6", "1:2:3"], "4:5:6 1:2:3"),
    "DENY": ("", True, [None]),
    "EXPIRES": ("2999-01-31T06:00:00Z",) * 3,
    "TRIAL": ("", True, [None]),
    "ADVERTISE": ("", None, [None]),
}
SAMPLES |= {name: SAMPLES[name.removeprefix("EXCLUDED_")] for name in FIELDS}
NEEDS = {"LOCAL_PREFERENCE": "DIRECTION", **dict.fromkeys(
    ["EXCLUDED_AS_PATH", "EXCLUDED_COMMUNITY", "EXCLUDED_LARGE_COMMUNITY"], "EXCLUDED_PREFIX")}
CONFIG = """
    router bgp 65000
     neighbor 10.0.0.{0} remote-as 65000
     address-family rpd
      neighbor 10.0.0.{0} activate
    """


def names_in(name):
    """The fields of a complete policy that has this one."""
    wanted = {name, NEEDS.get(name), "PREFIX", "TRIAL" if name == "TRIAL" else "ADVERTISE",
              "DENY" if name == "DENY" else "MED"}
    return [each for each in FIELDS if each in wanted]


def nested(name, column, separator):
    tree = {"distinguisher": list(FIELDS).index(name)}
    for each in names_in(name):
        *groups, key = FIELDS[each][column].split(separator)
        if key:
            place = tree.setdefault(groups[0], {}) if groups else tree
            place[key] = SAMPLES[each][3 - column]
    return tree


LINES = [f"policy {number} {FIELDS[each][0]} {SAMPLES[each][0]}".strip()
         for number, name in enumerate(FIELDS) for each in names_in(name)]
IN_JSON = [nested(name, 2, ".") for name in FIELDS]
IN_YANG = {"frr-bgp-ext:bgp-ext": {"instance": [
    {"vrf": "default", "rpd": {"policy": [nested(name, 1, "/") for name in FIELDS]}}]}}


def shown(router):
    return [{key: each[key] for key in each.keys() - {"from", "status", "reason", "age"}}
            for each in router.json("show bgp rpd")["policies"]]


def sent(lab, peer):
    lab.settle()
    return {key: (route.containers, route.node_targets) for key, route in peer.routes(RPD).items()}


@pytest.fixture(scope="module")
def router(lab):
    return lab.router("r", "10.0.0.1", CONFIG.format(100))


@pytest.fixture(scope="module")
def peer(lab, router):
    return lab.speaker("10.0.0.100", 65000, router, [RPD])


@pytest.fixture(scope="module")
def as_typed(lab, router, peer):
    router.configure(IN_RPD, *reversed(LINES))
    assert len(sent(lab, peer)) == len(FIELDS) - 1
    return sent(lab, peer)


def test_the_schema_has_the_fields_of_the_table():
    schema = json.loads((TOP / "schema/policy-file.schema.json").read_text())
    jsonschema.validate({"policies": IN_JSON}, schema)
    only_shown = {"distinguisher", "from", "status", "reason", "refused", "stale", "age", "reports",
                  "originator", "edited", "lost", "limit-hits"}
    keys = schema["$defs"]["policy"]["properties"].keys() - only_shown
    paths = {f"{key}.{inner}".rstrip(".") for key in keys
             for inner in schema["$defs"].get(key, {}).get("properties", [""])}
    assert paths == {path for _, _, path in FIELDS.values() if path}


def test_typed_then_printed_and_shown(router, as_typed):
    assert block(router, "rpd")[1:] == LINES
    assert shown(router) == IN_JSON
    assert json.loads(router.vtysh("show configuration running json bgpd")) == IN_YANG
    text = [line.strip() for line in router.vtysh("show bgp rpd").splitlines()]
    assert {line.split(" ", 2)[2] for line in LINES} - set(text) == {"trial", "advertise"}


def test_saved_and_loaded(lab, router, peer, as_typed):
    router.vtysh("write memory")
    router.restart()
    peer.connect()
    assert (sent(lab, peer), block(router, "rpd")[1:]) == (as_typed, LINES)
    assert "Lines To" not in router.reload(router.running_config(), test=True)


def test_removed_then_read_from_the_file(lab, router, peer, as_typed):
    assert load(router, "\n".join([IN_RPD, *(f"no {line}" for line in LINES)]))[0] == 0
    assert (sent(lab, peer), block(router, "rpd")[1:]) == ({}, [])
    (router.directory / "p.json").write_text(json.dumps({"policies": IN_JSON}))
    router.configure(IN_RPD, "policy-file /etc/frr/p.json")
    assert (sent(lab, peer), shown(router)) == (as_typed, IN_JSON)


def test_set_through_yang(lab, as_typed):
    router = lab.router("t", "10.0.0.2", CONFIG.format(101), daemons=[], bgpd_options=["--tcli"])
    peer = lab.speaker("10.0.0.101", 65000, router, [RPD])

    def commit(text):
        (router.directory / "data.json").write_text(text)
        with Session(router) as session:
            session.type("configure", "configuration load file json /etc/frr/data.json replace")
            return session.attempt("commit")

    for unsaved in " 1", "1 ", "1  2", r"1\t2":
        assert "could not be saved" in commit(json.dumps(IN_YANG).replace("^1 (2| 3)?", unsaved))[1]
    assert "could not be saved" in commit(json.dumps(IN_YANG).replace("a | b", " "))[1]
    assert commit(json.dumps(IN_YANG))[0] == 0
    assert (sent(lab, peer), block(router, "rpd")[1:], shown(router)) == (as_typed, LINES, IN_JSON)
