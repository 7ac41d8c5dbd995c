# SPDX-License-Identifier: GPL-2.0-or-later
"""Other people's tools: Prometheus's FRR exporter, pmacct, tshark and ExaBGP."""
import json
import re

import pytest

from lab.bgp.communities import node_target
from lab.bgp.families import IPV4, IPV6_MVPN, RPD, RTC, membership
from lab.bgp.rpd import policy
from lab.bmp import PRE_POLICY, Station, targets
from lab.hub import hub_fixtures
from lab.paths import TOP
from lab.tshark import dissect
from lab.wait import wait_equal, wait_for

FETCH = """from urllib.request import urlopen
print(urlopen("http://127.0.0.1:9342/metrics").read().decode())"""
FAMILIES = [IPV4, RPD, RTC, IPV6_MVPN]

shared_hub, hub = hub_fixtures(FAMILIES, targets([RPD, RTC]), bgpd_options=["-M", "bmp"])


@pytest.mark.parametrize("suite, counts", [
    ("bookworm", {"unicast": "1"}), ("trixie", {"unicast": "1", "rtconstraint": "2", "mvpn": "0"})])
def test_the_exporter_reads_the_families_that_it_asks_for(hub, suite, counts):
    client = hub.join()
    client.announce(IPV4, "20.0.0.0/24")
    client.announce(RTC, membership(65000, "65000:1"), membership(65000, "65000:2"))
    client.announce_policy(1, policy("192.0.2.0/24", deny=True))
    hub.lab.settle()
    exporter = hub.router.spawn(
        "exporter", f"{TOP}/build/exporter-{suite}/usr/bin/prometheus-frr-exporter",
        "--web.listen-address=127.0.0.1:9342", "--collector.bgp6",
        "--no-collector.bfd", "--no-collector.ospf", "--frr.socket.dir-path=/run/frr")
    wait_for(lambda: hub.router.run_status("/usr/bin/python3", "-c", FETCH)[0] == 0)
    metrics = hub.router.run("/usr/bin/python3", "-c", FETCH)
    exporter.kill()
    exporter.wait()
    for collector in "bgp", "bgp6":
        assert f'frr_collector_up{{collector="{collector}"}} 1' in metrics
    assert dict(re.findall(r'^frr_bgp_peer_prefixes_received_count_total.*safi="(\w+)".* (\d+)$',
                           metrics, re.M)) == counts


def test_pmacct_takes_a_stream_that_has_the_families(hub):
    log, config = hub.router.directory / "pmacct.json", hub.router.directory / "pmacct.conf"
    config.write_text("bmp_daemon_ip: 127.0.0.1\nbmp_daemon_port: 1791\n"
                      f"bmp_daemon_msglog_file: {log}\n")
    collector = hub.router.spawn("pmacct", f"{TOP}/build/pmacct/usr/sbin/pmbmpd", "-f", str(config))
    hub.configure("bmp targets pmacct", "bmp monitor ipv4 unicast post-policy",
                  "bmp monitor rpd post-policy", "bmp monitor ipv4 rt-constraint post-policy",
                  "bmp connect 127.0.0.1 port 1791 min-retry 100 max-retry 1000")

    def logged(kind, key):
        lines = log.read_text().split("\n")[:-1] if log.exists() else []
        return [each.get(key) for each in map(json.loads, lines)
                if each.get("bmp_msg_type") == kind]
    wait_for(lambda: logged("init", "bmp_router"))
    client = hub.join()
    client.announce_policy(1, policy("192.0.2.0/24", deny=True))
    client.announce(RTC, membership(65000, "65000:1"))
    hub.lab.settle()
    client.announce(IPV4, "20.0.0.0/24")
    wait_for(lambda: "20.0.0.0/24" in logged("route_monitor", "ip_prefix"))
    assert client.address in logged("peer_up", "peer_ip")
    assert len(logged("init", "bmp_router")) == 1 and collector.poll() is None
    hub.configure("no bmp targets pmacct")


def test_tshark_reads_a_membership_in_the_stream(hub):
    client = hub.join()
    with Station(hub.router, FAMILIES) as station:
        client.announce(RTC, membership(65000, "65000:1"))
        wait_for(lambda: station.routes(client.address, PRE_POLICY, RTC))
    assert {"bmp.peer.ip.addr": [client.address], "bgp.community_prefix": ["65000:1"]} in dissect(
        station.messages, "bmp.peer.ip.addr", "bgp.community_prefix", protocol="bmp")


def test_exabgp_sends_a_node_target_as_the_manual_shows(own_lab):
    (config,) = re.findall("```exabgp\n(.*?)```", (TOP / "docs/node-target.md").read_text(), re.S)
    neighbors = """
        router bgp 65000
         neighbor 10.0.0.100 remote-as 65000
         neighbor 10.0.0.101 remote-as 65000
         address-family ipv4 unicast
          neighbor 10.0.0.101 route-reflector-client
        """
    router = own_lab.router("r", "10.0.0.1", neighbors)
    client = own_lab.speaker("10.0.0.101", 65000, router)
    sender = own_lab.host("exabgp", "10.0.0.100")
    (sender.directory / "exabgp.conf").write_text(config)
    sender.spawn("exabgp", "env", "exabgp.daemon.user=root", "exabgp.api.cli=false", "exabgp",
                 str(sender.directory / "exabgp.conf"))
    wait_equal(lambda: set(client.routes()), {"203.0.113.0/24", "198.51.100.0/24"})
    assert client.routes()["198.51.100.0/24"].values[16] == node_target("10.0.0.7")
    wait_equal(router.kernel_routes, {"203.0.113.0/24": ["10.0.0.100"]})
