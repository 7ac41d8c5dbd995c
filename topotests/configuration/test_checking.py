# SPDX-License-Identifier: GPL-2.0-or-later
"""Checking before loading: "rpd check", the schema, and bgpd's --dryrun."""
import copy
import json
from pathlib import Path

import jsonschema
import pytest

from configuration.every_command import EVERY_COMMAND, lines_of
from configuration.terminal import IN_RPD, Session
from configuration.test_policy_file import DENY, FULL, text_of, with_med
from lab.bgp.families import RPD
from lab.bgp.rpd import ANY_PEER, decode_policy
from lab.paths import ROOT

# The files of each release, under its commit. They never change.
RELEASED = Path(__file__).parent / "released"


@pytest.fixture(scope="module")
def router(lab):
    router = lab.router("r", "10.0.0.1", """
        router bgp 65000
         neighbor 10.0.0.100 remote-as 65000
         address-family rpd
          neighbor 10.0.0.100 activate
          policy-file /etc/frr/policies.json
        """, start=False)
    (router.directory / "policies.json").write_text(text_of(FULL, DENY, with_med(30, 1)))
    router.start()
    return router


@pytest.fixture(scope="module")
def peer(lab, router):
    return lab.speaker("10.0.0.100", 65000, router, [RPD])


def check(router, text, suffix=""):
    (router.directory / "next.json").write_text(text)
    with Session(router) as session:
        return session.attempt(f"rpd check /etc/frr/next.json{suffix}")


def test_a_check_says_what_a_reload_would_do_and_does_nothing(lab, router, peer):
    lab.forget()
    new = with_med(40, 1) | {"match": {"prefixes": [{"prefix": "10.0.0.1/8"}]}}
    text = text_of(DENY, with_med(30, 2), new)
    assert check(router, text) == (0, """\
Warning: policy 40: 10.0.0.1/8 has host bits, and is taken as 10.0.0.0/8
/etc/frr/next.json: 3 policies
  withdraw policy 10 for peer 192.0.2.1
  change policy 30
  add policy 40
A reload would add 1, change 1 and withdraw 1
""")
    assert json.loads(check(router, text, " json")[1])["change"] == [{"distinguisher": 30}]
    status, output = check(router, text_of(with_med(7, "x")))
    assert status != 0 and "Policy 7 (line 3): set.med" in output
    lab.settle()
    assert peer.changes() == []


@pytest.mark.parametrize("entries, said", [
    ([DENY | {"trial": True}], ["withdraw policy 20", "add trial 20"]),
    ([DENY | {"expires": "2020-01-01T00:00:00Z"}], ["withdraw policy 20"]),
    ([DENY | {"status": "draft"}], ["withdraw policy 20"]),
    ([DENY | {"expires": "2999-01-01T00:00:00Z"}], ["change policy 20"]),
    ([DENY | {"trial": True}, DENY], ["add trial 20"]),
], ids=["trial", "expired", "draft", "expiring", "trial beside it"])
def test_a_check_says_withdraw_for_whatever_would_stop_acting(router, entries, said):
    lines = check(router, text_of(*entries))[1].splitlines()
    assert [line.strip() for line in lines if line.endswith(" 20")] == said


@pytest.mark.parametrize("time", [
    "2999-01-31 06:00:00+00:00", "2999-01-31T07:00:00+0100", "2999-01-31T06:00:00,5+00:00",
    "Thu Jan  3 06:00:00 UTC 2999", "Thu, 31 Jan 2999 07:00:00 +0100"])
def test_the_reader_and_the_schema_take_a_time_as_date_prints_it(router, time):
    text = text_of(DENY | {"expires": time})
    [path] = ROOT.glob("share/*/policy-file.schema.json")
    jsonschema.validate(json.loads(text), json.loads(path.read_text()))
    assert check(router, text)[0] == 0


def mutations(value):
    """The value with one part left out, added or replaced, in every way."""
    yield from (None, True, False, 0, 25, -1, 1.5, 2 ** 32, "", "1.10", "+5", "65536:1", "no-peer",
                "10.0.0.1", "10.0.0.256", "10.0.0.0/33", "203.0.0.0/8", [], {})
    if isinstance(value, dict):
        yield value | {"other": 1}
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(
            value, dict) else []:
        for part in (*mutations(value[key]), ...):
            changed = copy.deepcopy(value)
            changed[key] = part
            if part is ...:
                del changed[key]
            yield changed


def test_the_installed_schema_agrees_with_the_reader(router):
    [path] = ROOT.glob("share/*/policy-file.schema.json")
    schema = json.loads(path.read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    verdicts = []
    adding = {"distinguisher": 1, "description": "x", "expires": "2027-01-31T06:00:00+01:00",
              "trial": True, "match": DENY["match"] | {"large-communities": ["1:2:3"]},
              "set": {"communities": ["1:2"], "large-communities": ["1:2:3"]}}
    for sample in (FULL, DENY | {"status": "applied"}, DENY | {"set": {"med": 1}, "deny": False},
                   adding):
        for document in mutations({"policies": [sample]}):
            status, output = check(router, json.dumps(document))
            beyond_a_schema = any(words in output for words in (
                "is shorter than", "is above", "not a valid expression"))
            assert validator.is_valid(document) == (status == 0 or beyond_a_schema), (
                document, output)
            verdicts.append(status == 0)
    assert verdicts.count(True) > 50 and verdicts.count(False) > 500


def test_show_output_loads_as_a_file_and_sets_off_no_draft(lab, router, peer):
    router.configure(IN_RPD, "policy 1 match prefix 10.0.0.0/8", "policy 1 match community no-peer",
                     "policy 1 set as-path prepend 1.10", "policy 1 advertise",
                     "policy 2 match prefix 10.0.0.0/8", "policy 2 deny", "policy 3 deny")
    lab.forget()
    (router.directory / "policies.json").write_text(router.vtysh("show bgp rpd json"))
    assert "4 policies, and 2 left out" in router.vtysh("rpd reload")
    router.configure(IN_RPD, "no policy 1", "no policy 2", "no policy 3")
    lab.settle()
    assert peer.changes() == []
    [rule] = decode_policy(peer.routes(RPD)[1, ANY_PEER].containers)
    assert (rule["prepend"], rule["routes"][0]["communities"]) == ([65546], ["65535:65284"])


def test_a_dotted_as_needs_quotes(router):
    assert 'in quotes: "1.10"' in check(router, text_of(with_med(1, 1) | {
        "set": {"prepend": [1.10]}}))[1]


def dry_run(router, config):
    (router.directory / "dry.conf").write_text(config + "\n")
    return router.run_status(str(ROOT / "sbin/bgpd"), "-M", "ext", "-u", "root", "-g", "root",
                             "--dryrun", "-f", "/etc/frr/dry.conf")


@pytest.mark.parametrize("lines", [
    f"{IN_RPD}\npolicy 1 node-target 10.0.0.256", f"{IN_RPD}\npolicy 1 match as-path (",
    f"{IN_RPD}\nrestrict prefx-list A", f"{IN_RPD}\npolicy-file /etc/frr/vtysh.conf",
    "router bgp 65000\npolicy 1 deny", "router bgp 65000\nneighbor 10.9.9.9 rpd exempt",
    "router bgp 65000\nbgp node-targt reflect targeted", "bgp ext code-point atom-med 9",
    "route-map A permit 1\nset bitmask-rt 1:1:1",
    "router bgp 65000\naddress-family ipv4 rt-constraint\nroute-target x",
], ids=lambda lines: lines.splitlines()[-1])
def test_a_dry_run_fails_on_a_line_of_ours(router, lines):
    assert dry_run(router, lines)[0] == 1


def test_a_dry_run_passes_every_command_and_the_lines_of_other_daemons(router):
    status, output = dry_run(router, EVERY_COMMAND + "ip route 10.0.0.0/8 blackhole\n"
                             "router bgp 65000\nno ip forwarding")
    assert status == 0, output


@pytest.mark.parametrize("release", sorted(RELEASED.iterdir()), ids=lambda path: path.name)
def test_the_files_of_a_release_load_whole(own_lab, release):
    config = (release / "frr.conf").read_text()
    router = own_lab.router("old", "10.0.0.1", config, vrfs=["red"], start=False)
    policies = (release / "policies.json").read_text()
    (router.directory / "policies.json").write_text(policies)
    router.start()
    assert set(lines_of(config)) <= set(lines_of(router.running_config()))
    assert [{key: each[key] for key in each.keys() - {"from", "status", "reason", "age", "reports"}}
            for each in router.json("show bgp rpd")["policies"]
            if each["from"] == "file"] == json.loads(policies)["policies"]
