# SPDX-License-Identifier: GPL-2.0-or-later
"""The policy file and "rpd reload"."""
import json
import os
from unittest.mock import ANY

import pytest

from configuration.terminal import IN_RPD, VTYSH, Session, attempt, block
from lab.bgp.families import RPD
from lab.bgp.rpd import ANY_PEER, decode_policy
from lab.wait import wait_equal

FULL = {"distinguisher": 10, "peer": "192.0.2.1", "node-targets": ["10.0.0.1"],
        "match": {"prefixes": [{"prefix": "203.0.113.0/24", "ge": 25, "le": 28}],
                  "as-path": "^65000", "communities": ["65000:7"], "peer-as": [65002],
                  "peer-prefixes": ["192.0.2.0/24"]},
        "set": {"med": "+10", "prepend": [65000, 65000]}}
DENY = {"distinguisher": 20, "match": {"prefixes": [{"prefix": "2001:db8::/32"}]}, "deny": True}
MATCH = '"match": {"prefixes": [{"prefix": "10.0.0.0/8"}]}'


def text_of(*policies):
    return json.dumps({"policies": policies}, indent=2) + "\n"


def with_med(distinguisher, med):
    return {"distinguisher": distinguisher, "set": {"med": med},
            "match": {"prefixes": [{"prefix": "10.0.0.0/8"}]}}


@pytest.fixture(scope="module")
def router(lab):
    return lab.router("r", "10.0.0.1", """
        router bgp 65000
         neighbor 10.0.0.100 remote-as 65000
         address-family rpd
          neighbor 10.0.0.100 activate
          policy-file /etc/frr/policies.json
        """)


@pytest.fixture(scope="module")
def peer(lab, router):
    return lab.speaker("10.0.0.100", 65000, router, [RPD])


@pytest.fixture
def path(lab, router, peer):
    """The file, which holds FULL and DENY, and has been read."""
    found = router.directory / "policies.json"
    found.unlink(missing_ok=True)
    found.write_text(text_of(FULL, DENY))
    router.show("rpd reload")
    lab.forget()
    return found


def reload_fails(lab, router, peer):
    with Session(router) as session:
        status, output = session.attempt("rpd reload")
    lab.settle()
    assert status != 0 and peer.changes() == [] and len(peer.routes(RPD)) == 2
    return output


def test_the_policies_are_sent_and_shown_as_written_but_not_saved(router, peer, path):
    assert {key: decode_policy(route.containers) for key, route in peer.routes(RPD).items()} == {
        (10, "192.0.2.1"): [{
            "action": "set", "source_as": 65000, "context_as": 65000, "med": "+10",
            "prepend": [65000, 65000], "peer_as": [65002], "peer_prefixes": ["192.0.2.0/24"],
            "routes": [{"ranges": ["203.0.113.0/24 ge 25 le 28"], "as_path": "^65000",
                        "communities": ["65000:7"]}]}],
        (20, ANY_PEER): [{"action": "deny", "source_as": 65000, "context_as": 65000,
                          "routes": [{"ranges": ["2001:db8::/32"]}]}]}
    assert peer.routes(RPD)[10, "192.0.2.1"].node_targets == ["10.0.0.1"]
    assert router.json("show bgp rpd")["policies"] == [
        {**each, "from": "file", "status": "applied", "age": ANY,
         "reason": f"but it selects no neighbor {rest}"}
        for each, rest in ((FULL, "here"), (DENY, "here that is up"))]
    assert block(router, "rpd")[1:] == ["policy-file /etc/frr/policies.json"]


def test_a_reload_sends_only_what_differs(lab, router, peer, path):
    path.write_text(text_of(with_med(30, 1), with_med(40, 1), FULL))
    assert router.vtysh("rpd reload") == """\
/etc/frr/policies.json: 3 policies
  withdraw policy 20
  add policy 30
  add policy 40
Added 2, changed 0 and withdrew 1
"""
    lab.settle()
    assert sorted(peer.changes()) == [("+", (30, ANY_PEER)), ("+", (40, ANY_PEER)),
                                      ("-", (20, ANY_PEER))]
    path.write_text(text_of(FULL, with_med(30, 1), with_med(40, 2)))
    assert router.json("rpd reload") == {"added": 0, "changed": 1, "withdrawn": 0}
    lab.settle()
    assert peer.changes() == [("+", (40, ANY_PEER))]
    path.write_text('{"policies": []}')
    router.vtysh("rpd reload")
    wait_equal(lambda: peer.routes(RPD), {})


@pytest.mark.parametrize("encoding, mark, newline", [
    ("utf-8", "\ufeff", "\n"), ("utf-8", "", "\r\n"), ("utf-8", "", "\r"),
    ("utf-16-le", "\ufeff", "\r\n"), ("utf-16-be", "\ufeff", "\n"), ("utf-16-le", "", "\r\n"),
    ("utf-16-be", "", "\n"), ("utf-32-le", "\ufeff", "\n"), ("utf-32-be", "\ufeff", "\n")])
def test_a_file_reads_the_same_however_it_was_saved(lab, router, peer, path, encoding, mark,
                                                    newline):
    text = mark + text_of(FULL, DENY, with_med(30.0, 1.0)).replace("\n", newline)
    path.write_bytes(text.encode(encoding))
    router.show("rpd reload")
    lab.settle()
    assert peer.changes() == [("+", (30, ANY_PEER))]


@pytest.mark.parametrize("fields, message", [
    (f'{MATCH}, "deny": true, "colour": 1', "colour: unknown key; the keys here are"),
    (f'{MATCH}, "set": {{"metric": 1}}',
     "set.metric: unknown key; the keys here are local-preference, med, prepend"),
    (f'{MATCH}, "set": {{"med": "10"}}', "set.med: must be a number such as 10, or a string"),
    (f'{MATCH}, "set": {{"med": -10}}', "set.med: must be a number such as 10, or a string"),
    (f'{MATCH}, "set": {{"med": 1.5}}', "set.med: must be a whole number from 0 to"),
    (f'{MATCH}, "set": {{"med": 4294967296}}', "set.med: must be a whole number from 0 to"),
    (f'{MATCH}, "set": {{"prepend": [0]}}', 'set.prepend: "0" is not a list of AS numbers'),
    (f'{MATCH}, "set": {{"med": 1}}, "deny": true', 'deny: cannot be used with "set"'),
    (f'{MATCH}, "deny": true, "expires": "+2h"', 'expires: "+2h" would start again each time'),
    (f'{MATCH}, "deny": true, "peer": null', "peer: must be a string"),
    (f'{MATCH}, "deny": true, "peer": "10.0.0"', 'peer: "10.0.0" is not an IPv4 or IPv6 address'),
    (f'{MATCH}, "deny": true, "node-targets": "10.0.0.1"', "node-targets: must be a list"),
    (f'{MATCH}, "deny": false, "deny": true', "one of its objects has the same key twice"),
    ('"deny": true, "match": {"peer-groups": []}', "match.peer-groups: is empty"),
    (MATCH, "set: it has no action"),
    ('"deny": true', "match.prefixes: it has no prefix"),
    ('"deny": true, "match": {"prefixes": [{"prefix": "10.1.1.0/24", "le": 16}]}',
     'match.prefixes[0]: "le 16" is shorter than 10.1.1.0/24'),
    ('"deny": true, "match": {"as-path": "(\\u001b"}', 'match.as-path: "(\\x1b" is not a valid'),
], ids=lambda value: value[-30:])
def test_an_error_names_the_policy_and_the_field(lab, router, peer, path, fields, message):
    path.write_text(f'{{"policies": [{json.dumps(with_med(5, 1))},\n'
                    f'{{"distinguisher": 7, {fields}}}]}}')
    assert f"policies.json: Policy 7 (line 2): {message}" in reload_fails(lab, router, peer)


@pytest.mark.parametrize("text, message", [
    ("", "Line 1: the file ends too early"),
    (text_of(FULL, DENY)[:-40], "the file ends too early"),
    (text_of(FULL) + text_of(DENY), "text follows the closing brace"),
    ('// ours\n{"policies": []}', "Line 1: JSON has no comments"),
    ('{"policies": [{\n"deny": true /* all */}]}', "Line 2: JSON has no comments"),
    ('{"policies": [{"deny": true,\n}]}', "Line 2: JSON allows no comma after the last item"),
    (f'{{"policies": [{json.dumps(DENY)},]}}', "Line 1: JSON allows no comma after the last item"),
    ('{"policy": []}', 'Line 1: unknown key "policy"'),
    ('{"policies": [], "version": 1}', 'Line 1: unknown key "version"'),
    ('{"policies": [\n{"deny": true}]}', "Policy on line 2: distinguisher: is missing"),
    ('{"policies": [{"distinguisher": 1, "match": ' + "[" * 5000, "nesting too deep"),
    (text_of(DENY, *[DENY | {"trial": True}] * 2), "Policy 20: this distinguisher is given twice"),
    (text_of(DENY, FULL, DENY), "Policy 20: this distinguisher is given twice for peer 0.0.0.0"),
    (text_of({**DENY, "match": {"prefixes": [{"prefix": f"2001:db8:{n}::/48"}
                                             for n in range(250)]}}),
     "Policy 20: too large: its UPDATE would have 5"),
], ids=lambda value: value[-30:])
def test_a_broken_file_changes_nothing(lab, router, peer, path, text, message):
    path.write_text(text)
    assert message in reload_fails(lab, router, peer)


def test_what_is_not_a_readable_file_of_64_mb_at_most_is_refused(lab, router, peer, path):
    os.truncate(path, (64 << 20) + 1)
    assert "it has 67108865 octets, and the limit is 64 MB" in reload_fails(lab, router, peer)
    path.unlink()
    assert "No such file or directory" in reload_fails(lab, router, peer)
    assert router.run_status(VTYSH, "-c", "rpd reload")[0] != 0
    status, output = router.run_status(VTYSH, "-c", "rpd reload json")
    assert status == 1 and "No such file" in json.loads(output)["errors"][0]
    os.mkfifo(path)
    assert "not a regular file" in reload_fails(lab, router, peer)


def test_one_distinguisher_may_serve_two_peers(router, peer, path):
    path.write_text(text_of(DENY, {**DENY, "peer": "2001:db8::1"}))
    router.show("rpd reload")
    wait_equal(lambda: set(peer.routes(RPD)), {(20, ANY_PEER), (20, "2001:db8::1")})


def test_a_configured_policy_outranks_the_files_until_it_is_removed(router, peer, path):
    def action():
        return decode_policy(peer.routes(RPD)[20, ANY_PEER].containers)[0]["action"]

    router.configure(IN_RPD, "policy 20 match prefix 10.0.0.0/8", "policy 20 set med 1",
                     "policy 20 advertise")
    wait_equal(action, "set")
    assert "1 not sent" in router.vtysh("rpd reload")
    router.configure(IN_RPD, "no policy 20")
    wait_equal(action, "deny")


def test_the_policies_go_with_the_line_and_come_with_it(router, peer, path):
    router.configure(IN_RPD, "no policy-file /etc/frr/policies.json")
    wait_equal(lambda: peer.routes(RPD), {})
    assert "There is no policy file" in router.vtysh("rpd reload", check=False)
    assert "is not an absolute path" in attempt(router, IN_RPD, "policy-file policies.json")[1]
    router.configure(IN_RPD, "policy-file /etc/frr/policies.json")
    wait_equal(lambda: len(peer.routes(RPD)), 2)


def test_the_file_is_read_at_boot(router, peer, path):
    router.restart()
    peer.connect()
    wait_equal(lambda: len(peer.routes(RPD)), 2)
