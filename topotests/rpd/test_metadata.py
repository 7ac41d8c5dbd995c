# SPDX-License-Identifier: GPL-2.0-or-later
"""Metadata and the history of policies, against literal bytes."""
import hashlib
import json
import time
from unittest.mock import ANY

import pytest

from configuration.terminal import VTYSH
from lab.bgp.families import IPV4, RPD
from lab.bgp.messages import graceful_restart
from lab.bgp.reports import REPORTS, report, report_key, trial_key
from lab.bgp.rpd import ANY_PEER, decode_metadata, metadata, policy
from lab.hub import hub_fixtures
from lab.wait import wait_equal, wait_for

P = "20.0.0.0/24"
TEN = 10, ANY_PEER
DENY, MED = policy(P, deny=True), policy(P, med=5)
OWN = [f"policy 10 match prefix {P}", "policy 10 deny", "policy 10 advertise"]
IN_A_FILE = {"distinguisher": 10, "match": {"prefixes": [{"prefix": P}]}, "deny": True}
shared_hub, hub = hub_fixtures([IPV4, RPD], f"""
    bgp graceful-restart
    address-family ipv4 unicast
     network {P}
    exit-address-family""")


@pytest.fixture
def upstream(hub):
    yield hub.join("external", [IPV4])
    hub.rpd("no policy 10", "no send-metadata", "no policy-file")


def neighbor(hub):
    return hub.join(families=[RPD, REPORTS], capabilities=[graceful_restart([RPD], 600)],
                    config="address-family rpd\nneighbor {} reports")


def shown(hub):
    hub.lab.settle()
    [one] = hub.router.json("show bgp rpd")["policies"]
    return one


def events(hub, number):
    hub.lab.settle()
    return hub.router.json(f"show bgp rpd history policy {number}")["events"]


def test_the_bytes_of_metadata(hub, upstream):
    client, start = neighbor(hub), int(time.time())
    hub.rpd(*OWN, "policy 10 description drain", "policy 10 expires 2100-01-01T00:00:00Z")
    assert client.routes(RPD)[TEN].containers == DENY
    hub.lab.forget()
    hub.rpd("send-metadata")
    sent = client.routes(RPD)[TEN].containers.removeprefix(DENY)
    assert sent[:10] + sent[18:] == bytes.fromhex(
        "ff02 00 00 001a 0a000001 00000000f4865700 05 647261696e")
    assert start <= int.from_bytes(sent[10:18], "big") <= time.time()
    assert not upstream.take()

    hub.router.configure("bgp ext code-point metadata-container 7")
    wait_equal(lambda: client.routes(RPD)[TEN].containers, DENY + b"\0\7" + sent[2:])
    hub.router.configure("no bgp ext code-point metadata-container")
    hub.rpd("no send-metadata")
    assert client.routes(RPD)[TEN].containers == DENY


def test_a_reload_sends_no_policy_again_and_a_large_one_sheds_its_metadata(hub, upstream):
    client = neighbor(hub)
    entries = [{"distinguisher": count, "deny": True, "description": "x" * 255, "match": {
        "prefixes": [{"prefix": f"21.{n // 256}.{n % 256}.0/24"} for n in range(count)]}}
        for count in (1, 480, 495)]
    (hub.router.directory / "p.json").write_text(json.dumps({"policies": entries}))
    hub.rpd("send-metadata", "policy-file /etc/frr/p.json")
    found = [decode_metadata(route.containers) for _, route in sorted(client.routes(RPD).items())]
    assert found == [("10.0.0.1", ANY, 0, b"x" * 255), ("10.0.0.1", ANY, 0, b""), None]
    assert "policy 495 in VRF default is sent without metadata" in hub.router.log()
    wait_for(lambda: time.time() >= found[0][1] + 1)
    hub.lab.forget()
    hub.router.show("rpd reload")
    hub.lab.settle()
    assert not [key for _, key in client.changes() if key in client.routes(RPD)]


def test_metadata_is_shown_and_passed_on_and_changes_neither_routes_nor_the_version(hub, upstream):
    controller, client = neighbor(hub), neighbor(hub)
    first = MED + metadata("10.9.0.1", 1801375200, 4102444800, b"K\xc3\xb6ln\x1b")
    controller.announce_policy(10, first)
    assert {"originator": "10.9.0.1", "edited": "2027-01-31T06:00:00Z", "status": "applied",
            "expires": "2100-01-01T00:00:00Z", "description": r"K\xc3\xb6ln\x1b",
            }.items() <= shown(hub).items()
    assert client.routes(RPD)[TEN].containers == first and upstream.routes()[P].med == 5
    upstream.take()
    for other in metadata("10.9.0.2", 2 ** 64 - 1, 2 ** 64 - 1), bytes.fromhex("ff02 0000 0001 07"):
        controller.announce_policy(10, other + MED)
        assert shown(hub)["status"] == "applied" and not upstream.take()
        [own] = controller.routes(REPORTS).values()
        assert own.containers[7:15] == hashlib.sha256(MED).digest()[:8]
    assert "originator" not in shown(hub)


def test_a_policy_expires_while_stale_and_keeps_its_place(hub, upstream):
    backup, primary = neighbor(hub), neighbor(hub)
    expires = int(time.time()) + 4
    backup.announce_policy(11, MED)
    primary.announce_policy(11, DENY + metadata("10.9.0.1", expires=expires), local_pref=200)
    wait_equal(upstream.routes, {})
    backup.close()
    primary.close()
    assert wait_for(lambda: upstream.routes()[P]).med == 0 and time.time() >= expires
    assert (shown(hub)["status"], shown(hub)["stale"]) == ("expired", True)
    assert events(hub, 11)[-1]["event"] == "expired"

    primary.connect().announce_policy(11, DENY + metadata("10.9.0.1", expires=expires + 3600),
                                      local_pref=200)
    wait_equal(upstream.routes, {})


def test_a_policy_or_a_trial_that_arrives_expired_does_nothing_and_is_reported(hub, upstream):
    controller, late = neighbor(hub), DENY + metadata("10.9.0.1", expires=1)
    controller.announce_policy(10, late)
    controller.announce(REPORTS, trial_key(10), containers=late)
    hub.lab.settle()
    assert not upstream.take()
    assert [each.containers[6] for each in controller.routes(REPORTS).values()] == [6, 6]


def test_an_earlier_version_that_stays_in_force_ends_at_its_own_time(hub, upstream):
    controller = neighbor(hub)
    controller.announce_policy(10, DENY + metadata("10.9.0.1", expires=int(time.time()) + 3))
    controller.announce_policy(10, policy(P, as_path="NAME", deny=True))
    wait_equal(upstream.changes, [("-", P)])
    wait_for(upstream.routes)


def test_an_earlier_releases_hash_of_any_equal_copy_is_current(hub, upstream):
    twin, edge = neighbor(hub), neighbor(hub)
    hub.rpd("send-metadata", "policy 10 node-target 10.9.9.9", *OWN)
    equal, other = DENY + metadata("10.9.0.1"), MED + metadata("10.9.0.1")
    for held, hashed, current in ((equal, DENY, True), (equal, equal, True), (other, other, False),
                                  (other, edge.routes(RPD)[TEN].containers, True)):
        twin.announce_policy(10, held, node_targets=["10.9.9.9"], local_pref=200)
        edge.announce(REPORTS, report_key(10, "10.9.9.9"), containers=report(hashed))
        hub.lab.settle()
        assert hub.router.json("show bgp rpd policy 10 reports")["routers"]["10.9.9.9"][
            "current"] == current


def test_the_history_has_each_version_and_who_sent_it(hub, upstream):
    one, two = neighbor(hub), neighbor(hub)
    one.announce_policy(12, MED + metadata("10.9.0.1", description=b"first"))
    one.announce(REPORTS, trial_key(12), containers=DENY)
    one.announce_policy(12, DENY + metadata("10.9.0.1", description=b"second"))
    hub.lab.settle()
    two.announce_policy(12, DENY + metadata("10.9.0.2", 2, description=b"second"))
    hub.lab.settle()
    one.withdraw_policy(12)
    hub.lab.settle()
    two.withdraw_policy(12)
    assert [(each["event"], each["from"], each["originator"], each["description"],
             each["policy"].get("set", "deny")) for each in events(hub, 12)] == [
        ("added", one.address, "10.9.0.1", "first", {"med": 5}),
        ("changed", one.address, "10.9.0.1", "second", "deny"),
        ("withdrawn", two.address, "10.9.0.2", "second", "deny")]
    assert hub.router.show("show bgp rpd history policy 12").splitlines()[1:5] == [
        "  description first", f"  match prefix {P}", "  set med 5",
        "  Originator: 10.9.0.1, edited 1970-01-01T00:00:01Z"]


def test_the_history_of_an_own_policy_needs_no_metadata(hub, upstream):
    hub.rpd(*(line.replace("policy 10", "policy 13") for line in OWN))
    hub.rpd("policy 13 description why", "policy 13 expires +2s")
    wait_for(upstream.routes)
    assert [(each["event"], each["from"], each.get("description")) for each in events(hub, 13)] == [
        ("added", "local", None), ("changed", "local", "why"), ("expired", "local", "why")]
    hub.rpd("no policy 13")


def test_the_history_keeps_the_last_1000_changes(hub):
    controller = hub.join(families=[RPD])
    for value in range(1200):
        controller.announce_policy(14, policy(P, med=value))
    assert [each["policy"]["set"]["med"] for each in events(hub, 14)] == list(range(200, 1200))
    assert hub.router.json("show bgp rpd history policy 12") == {
        "events": [], "warning": "There is no policy 12 in the history"}


def waited(hub, words):
    status, output = hub.router.run_status(VTYSH, "-c", f"rpd wait policy 10 {words} json")
    answer = json.loads(output)
    assert status == ("warning" in answer)
    return answer.get("warning")


def test_a_wait_ends_with_the_reports_and_fails_unless_all_apply(hub, upstream):
    edge = neighbor(hub)

    def tell(router, on=DENY, status=1):
        edge.announce(REPORTS, report_key(10, router), containers=report(on, status))

    assert waited(hub, "") == "There is no policy 10"
    for command in "", "reports", "preview":
        assert hub.router.json(f"show bgp rpd policy 10 {command}")["warning"] == (
            "There is no policy 10")
    hub.rpd(*OWN)
    assert waited(hub, "timeout 0") == "No other router has reported"
    assert "is not sent as a trial" in waited(hub, "trial")
    hub.rpd("policy 10 node-target 10.9.0.1 10.9.0.2")
    tell("10.9.0.1")
    assert "has not reported" in waited(hub, "timeout 1")
    tell("10.9.0.2", MED)
    assert "another version" in waited(hub, "timeout 0")

    waiting = hub.router.spawn("wait", VTYSH, "-c", "rpd wait policy 10 timeout 600")
    wait_for(lambda: "ext_waiting_answer" in hub.router.show("show event timers"))
    tell("10.9.0.2")
    assert waiting.wait(60) == 0 and "10.9.0.2" in hub.router.output("wait")
    assert waited(hub, "routers 3 timeout 0") == "Too few routers have reported"
    tell("10.9.0.2", status=4)
    assert waited(hub, "timeout 600") == "A router does not apply the policy"


def load(hub, *policies):
    (hub.router.directory / "policies.json").write_text(json.dumps({"policies": policies}))
    hub.rpd("policy-file /etc/frr/policies.json")
    output = hub.router.show("rpd reload")
    hub.lab.settle()
    return output


def report_on(speaker, router, containers, **key):
    speaker.announce(REPORTS, report_key(10, router, **key), containers=report(containers))


def test_a_wait_heeds_only_the_routers_that_this_copy_names(hub, upstream):
    client = neighbor(hub)
    hub.rpd("policy 10 node-target 10.9.0.1", *OWN)
    report_on(client, "10.9.0.1", DENY)
    report_on(client, "10.9.0.2", MED)
    assert waited(hub, "timeout 5") is None
    assert shown(hub)["reports"]["routers"] == {"applied": 1}


def test_a_wait_needs_a_routers_report_on_each_policy_with_the_number(hub, upstream):
    client = neighbor(hub)
    load(hub, IN_A_FILE, IN_A_FILE | {"peer": "192.0.2.1"})
    report_on(client, "10.9.0.1", DENY)
    assert "only some of the policies" in waited(hub, "timeout 1")
    report_on(client, "10.9.0.1", DENY, peer="192.0.2.1")
    assert waited(hub, "timeout 5") is None


@pytest.mark.parametrize("policies, words", [
    ([IN_A_FILE | {"match": IN_A_FILE["match"] | {"as-path": "NAME"}}], "edit is held back"),
    ([IN_A_FILE | {"expires": "2020-01-01T00:00:00Z"}, IN_A_FILE | {"trial": True}], "has expired"),
], ids=["an expression that matches no path", "an expired policy beside its trial"])
def test_a_wait_fails_if_the_files_live_policy_is_not_in_force(hub, upstream, policies, words):
    client = neighbor(hub)
    load(hub, IN_A_FILE)
    report_on(client, "10.9.0.1", DENY)
    assert waited(hub, "timeout 5") is None
    load(hub, *policies)
    assert words in waited(hub, "timeout 1")


def test_a_controller_says_what_will_not_end_as_its_file_says(hub, upstream):
    hub.rpd("send-metadata")
    load(hub)
    ranges = [{"prefix": f"21.{n // 256}.{n % 256}.0/24"} for n in range(495)]
    load(hub, IN_A_FILE | {"match": {"prefixes": ranges}, "expires": "2100-01-01T00:00:00Z"})
    assert "sent without metadata" in shown(hub)["reason"]
    assert "add policy 11, whose expiry has passed" in load(
        hub, IN_A_FILE | {"distinguisher": 11, "expires": "2020-01-01T00:00:00Z"})


def test_an_equal_copy_is_no_event_though_its_description_is_shown_escaped(hub, upstream):
    load(hub, IN_A_FILE | {"distinguisher": 12, "description": "Köln"})
    twin = neighbor(hub)
    twin.announce_policy(12, DENY + metadata("10.9.0.1", 1, 0, "Köln".encode()), local_pref=200)
    assert shown(hub)["from"] == twin.address
    assert [each["event"] for each in events(hub, 12)] == ["added"]


def test_a_wait_is_not_satisfied_by_the_version_before_an_edit(hub, upstream):
    edge = neighbor(hub)
    hub.rpd("policy 10 node-target 10.9.0.1", "policy 10 match peer-as 65001", *OWN)
    edge.announce(REPORTS, report_key(10, "10.9.0.1"),
                  containers=report(edge.routes(RPD)[TEN].containers))
    assert waited(hub, "") is None
    hub.configure("address-family rpd", "no policy 10 match peer-as 65001")
    assert waited(hub, "timeout 0")
    hub.router.configure("router bgp 65000", "address-family rpd", "policy 10 set med x",
                         check=False)
    assert waited(hub, "timeout 600") == "The policy's edit is held back"


def test_a_wait_ends_with_its_vtysh_and_fails_if_its_instance_goes(hub):
    hub.router.configure("router bgp 65000 vrf other", "address-family rpd", *OWN)
    for has_hung_up in True, False:
        waiting = hub.router.spawn("wait", VTYSH, "-c", "rpd wait policy 10 vrf other timeout 600")
        wait_for(lambda: "Wait for reports" in hub.router.memory())
        if has_hung_up:
            waiting.kill()
        else:
            hub.router.configure("no router bgp 65000 vrf other")
            assert waiting.wait(60) == 1
        wait_for(lambda: "Wait for reports" not in hub.router.memory())
