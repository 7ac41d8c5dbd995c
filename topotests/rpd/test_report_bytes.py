# SPDX-License-Identifier: GPL-2.0-or-later
"""The family of trials and reports, as scripted neighbors see it."""
import hashlib

import pytest

from lab.bgp import messages
from lab.bgp.communities import node_target
from lab.bgp.families import IPV4, RPD
from lab.bgp.reports import REPORTS, REQUESTS, report, report_key, trial_key
from lab.bgp.rpd import policy
from lab.hub import hub_fixtures
from lab.wait import wait_equal, wait_for

POLICY = policy("20.0.0.0/24", deny=True)
ELSEWHERE = [node_target("10.9.9.9")]
shared_hub, hub = hub_fixtures([RPD], "bgp graceful-restart")


def join(hub, *settings, kind="client", requests=False):
    """Without `requests`, the neighbor is of an earlier release."""
    lines = [f"neighbor {{}} {each}" for each in ("reports", *settings)]
    return hub.join(kind, [RPD, REPORTS, *[REQUESTS] * requests],
                    config="\n".join(["address-family rpd", *lines]))


def test_only_a_session_with_reports_is_offered_the_family_and_never_for_a_restart(hub):
    with_it, without = join(hub), hub.join(families=[RPD, REPORTS])
    assert [each.hex() for each in with_it.open.values(messages.CAP_MULTIPROTOCOL)] == [
        "400e004b", "400e00f2", "400e00f3"]
    assert [each.hex() for each in without.open.values(messages.CAP_MULTIPROTOCOL)] == ["400e004b"]
    assert with_it.open.values(messages.CAP_GRACEFUL_RESTART)[0][2:].hex() == "400e4b80"
    with_it.announce(REPORTS, trial_key(10), containers=POLICY)
    hub.lab.settle()
    assert not without.take()


def test_the_bytes_of_a_report(hub):
    controller = join(hub)
    controller.announce(REPORTS, bytes.fromhex("0b 01 09 01 0000000a 00000000"), containers=POLICY)
    (key, route), = wait_for(lambda: controller.routes(REPORTS)).items()
    assert key == bytes.fromhex("0f 03 09 01 0000000a 00000000 0a000001")
    assert route.containers[:15] == (bytes.fromhex("0000 00 00 002e 02")
                                     + hashlib.sha256(POLICY).digest()[:8])
    assert route.containers[23:] == bytes(29)


@pytest.mark.parametrize("kind", ["client", "internal", "external"])
def test_a_report_goes_only_where_its_policy_came_from(hub, kind):
    controller, other = join(hub, kind=kind), join(hub)
    edge = join(hub, "send-only", kind="internal" if kind == "client" else "client")
    key = report_key(10, edge.address)
    edge.announce(REPORTS, key, containers=report(POLICY))
    edge.announce(REPORTS, trial_key(11), containers=POLICY)
    hub.lab.settle()
    assert not controller.routes(REPORTS) and not other.routes(REPORTS)
    controller.announce_policy(10, POLICY, extended=ELSEWHERE)
    hub.lab.settle()
    assert list(controller.routes(REPORTS)) == [key] and not other.routes(REPORTS)
    controller.withdraw_policy(10)
    hub.lab.settle()
    assert not controller.routes(REPORTS)


def test_a_controller_requests_the_reports_on_each_policy_and_trial_of_its_own(hub):
    edge, earlier = join(hub, requests=True), join(hub)
    hub.configure("address-family rpd", *(f"policy 10 {line}" for line in (
        "node-target 10.9.9.9", "match prefix 20.0.0.0/24", "deny", "trial")))
    hub.lab.settle()
    (key, route), = edge.routes(REQUESTS).items()
    assert key == bytes.fromhex("0f 03 09 01 0000000a 00000000 0a000001")
    assert (list(route.extended), route.containers) == (ELSEWHERE, None)
    hub.configure("address-family rpd", "policy 10 advertise")
    wait_equal(lambda: list(edge.routes(REQUESTS)), [report_key(10, "10.0.0.1")])
    hub.configure("address-family rpd", "no policy 10")
    wait_equal(lambda: edge.routes(REQUESTS), {})
    assert earlier.sessions == 1 and not earlier.routes(REPORTS)


def test_a_report_follows_requests_and_also_reaches_a_controller_that_makes_none(hub):
    asking, earlier, beyond = join(hub, requests=True), join(hub), join(hub, requests=True)
    edge, other_edge = (join(hub, "send-only", requests=True) for _ in range(2))
    key = report_key(10, edge.address)
    edge.announce(REPORTS, key, containers=report(POLICY))
    for each in asking, other_edge:
        each.announce(REQUESTS, report_key(10, each.address))
    earlier.announce_policy(10, POLICY, extended=ELSEWHERE)
    # This neighbor reflects the policy of a controller of an earlier release.
    beyond.announce_policy(10, POLICY, extended=ELSEWHERE, originator="10.9.0.1")
    hub.lab.settle()
    everyone = asking, earlier, beyond, other_edge
    assert [list(each.routes(REPORTS)) for each in everyone] == [[key], [key], [key], []]

    asking.withdraw(REQUESTS, report_key(10, asking.address))
    asking.announce(REQUESTS, trial_key(10))
    hub.lab.settle()
    assert not asking.routes(REPORTS)
    assert hub.status(asking, "rpdReportRequests")["ignoredUpdates"] == 1


def test_a_neighbor_with_strict_capabilities_is_not_offered_requests(hub):
    strict = hub.join(families=[RPD, REPORTS], config="\n".join([
        "neighbor {} strict-capability-match", "address-family rpd", "neighbor {} reports"]))
    assert [each.hex() for each in strict.open.values(messages.CAP_MULTIPROTOCOL)] == [
        "400e004b", "400e00f2"]


def test_a_faulty_report_is_a_withdrawal_and_strange_text_is_escaped(hub):
    controller, edge = join(hub), join(hub)
    key = report_key(10, edge.address)
    controller.announce_policy(10, POLICY, extended=ELSEWHERE)
    edge.announce(REPORTS, key, containers=report(POLICY, status=99, reason=b"\x1b[2J"))
    hub.lab.settle()
    shown = hub.router.json("show bgp rpd policy 10 reports")["routers"][edge.address]
    assert (shown["status"], shown["reason"]) == ("unknown", "\\x1b[2J")
    edge.announce(REPORTS, key, containers=bytes.fromhex("0000 00 00 0001 01"))
    edge.announce(REPORTS, b"\x01\x09", containers=report(POLICY))
    hub.lab.settle()
    assert edge.established and not controller.routes(REPORTS)


def test_reports_turned_on_in_a_running_session_cover_its_earlier_policies(hub):
    controller = hub.join(families=[RPD, REPORTS], config="neighbor {} capability dynamic",
                          capabilities=[(messages.CAP_DYNAMIC, b"")])
    controller.announce_policy(10, POLICY)
    hub.lab.settle()
    hub.configure("address-family rpd", f"neighbor {controller.address} reports")
    wait_equal(lambda: list(controller.routes(REPORTS)), [report_key(10, "10.0.0.1")])
    assert controller.sessions == 1


def test_the_limit_ends_the_session(hub):
    edge = join(hub, "reports maximum-prefix 2")
    edge.announce(REPORTS, *(report_key(number, edge.address) for number in range(3)),
                  containers=report(POLICY))
    assert wait_for(lambda: edge.notifications) == [(6, 1, bytes.fromhex("400e f2 00000002"))]


def test_routes_are_counted_again_when_update_delay_ends(own_lab):
    router = own_lab.router("edge", "10.0.0.1", """
        router bgp 65000
         update-delay 600
         neighbor 10.0.0.100 remote-as 65000
         neighbor 10.0.0.101 remote-as 65001
         neighbor 10.0.0.102 remote-as 65002
         address-family ipv4 unicast
          no neighbor 10.0.0.100 activate
         address-family rpd
          neighbor 10.0.0.100 activate
          neighbor 10.0.0.100 reports
        """)

    def counts():
        return [(each["neighbors"], each["withheld"]) for each in
                router.json("show bgp rpd policy 10 reports")["routers"].values()]

    own_lab.speaker("10.0.0.101", 65001, router, [IPV4])
    own_lab.speaker("10.0.0.102", 65002, router, [IPV4]).announce(IPV4, "20.0.0.0/24")
    controller = own_lab.speaker("10.0.0.100", 65000, router, [RPD, REPORTS], connect=False)
    controller.connect(end_of_rib=False).announce_policy(10, POLICY)
    wait_equal(counts, [(2, 0)])
    controller.end_of_rib(RPD, REPORTS)
    wait_for(lambda: counts()[0][1], "the second count", 30)
