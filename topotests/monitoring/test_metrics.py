# SPDX-License-Identifier: GPL-2.0-or-later
"""The metrics for Prometheus: each alert fires when its fault is made, and no other does."""
import subprocess

import pytest

from lab.bgp.families import IPV4, RPD, RTC, VPNV4
from lab.bgp.messages import graceful_restart
from lab.bgp.rpd import policy
from lab.hub import Hub
from lab.paths import ROOT
from lab.prometheus import PROMTOOL, RULES, expect_alerts, scrape

P = "20.0.0.0/24"
IN_RPD = "address-family rpd"
OWN = [IN_RPD, f"policy 10 match prefix {P}", "policy 10 deny"]


@pytest.fixture
def hub(own_lab):
    made = Hub(own_lab, [IPV4, RPD], "bgp graceful-restart")
    made.controller = made.join(config="", capabilities=[graceful_restart([RPD], 600)])
    made.controller.announce_policy(1, policy(P, med=5))
    own_lab.settle()
    return made


def test_promtool_takes_the_rules():
    subprocess.run([PROMTOOL, "check", "rules", RULES], check=True)


def test_the_values_of_a_healthy_router(hub):
    samples = scrape(hub.router, "--audit")
    session = 'family="rpd",neighbor="10.0.1.1",vrf="default"'
    assert {"bgpd_ext_up": "1.0", f"bgpd_ext_session_up{{{session}}}": "1.0",
            f"bgpd_ext_routes_accepted{{{session}}}": "1.0",
            'bgpd_ext_policies{status="applied",vrf="default"}': "1.0",
            'bgpd_ext_audit_differences{vrf="default"}': "0.0"}.items() <= samples.items()
    expect_alerts(samples, samples)
    expect_alerts(samples, samples | {'bgpd_ext_audit_differences{vrf="default"}': "1"},
                  "WrongRoutes")


def refuse_a_line(hub):
    hub.configure(*OWN, "policy 10 advertise")
    hub.router.configure("router bgp 65000", IN_RPD, "policy 10 set med x", check=False)


def disagree(hub):
    hub.configure(*OWN, "policy 10 advertise")
    hub.controller.announce_policy(10, policy(P, med=7), local_pref=200)


@pytest.mark.parametrize("fault, alerts", [
    (lambda hub: hub.controller.close(), ["SessionDown", "StaleRoutes"]),
    (lambda hub: hub.controller.announce_policy(2, policy(P)), ["FaultyUpdates"]),
    (lambda hub: hub.configure(IN_RPD, "suspend"), ["PolicyDoesNotAct"]),
    (refuse_a_line, ["EditHeldBack"]),
    (disagree, ["ControllersDisagree"]),
], ids=["down", "faulty", "suspended", "held back", "disagreement"])
def test_a_fault_raises_its_alert(hub, fault, alerts):
    before = scrape(hub.router)
    fault(hub)
    hub.lab.settle()
    expect_alerts(before, scrape(hub.router), *alerts)


def test_a_router_without_the_module_is_down_and_replaces_the_file(own_lab):
    router = own_lab.router("r", "10.0.0.1", "router bgp 65000", module=False)
    file = router.directory / "bgpd_ext.prom"
    file.write_text("bgpd_ext_up 1.0\n")
    status, _ = router.run_status(f"{ROOT}/bin/frr-bgpd-ext-metrics", "--output", str(file), "--",
                                  f"{ROOT}/bin/vtysh")
    assert status == 1 and file.read_text().endswith("\nbgpd_ext_up 0.0\n")
    expect_alerts({}, scrape(router), "Down")


def test_a_neighbor_with_a_proxy_raises_no_alert(own_lab):
    hub = Hub(own_lab, [VPNV4, RTC])
    old = hub.join(families=[VPNV4], config="")
    expect_alerts({}, scrape(hub.router), "SessionDown")
    hub.configure("address-family ipv4 rt-constraint",
                  f"neighbor {old.address} proxy route-target 65000:1")
    expect_alerts({}, scrape(hub.router))
