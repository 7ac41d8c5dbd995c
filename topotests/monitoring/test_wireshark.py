# SPDX-License-Identifier: GPL-2.0-or-later
"""The Wireshark plugin, run by tshark on what a real router sends."""
import re

import pytest

from lab.bgp.families import BITMASK_CONSTRAINT, IPV4, RPD
from lab.bgp.reports import REPORTS
from lab.bgp.rpd import policy
from lab.hub import Hub
from lab.paths import TOP
from lab.tshark import dissect

PLUGIN = TOP / "tools/bgpd_ext.lua"
MATCHES = ["prefix 10.1.0.0/16 ge 17 le 24", "prefix 2001:db8::/32", "as-path ^65000_",
           "community 1:2", "large-community 1:2:3", "peer-as 4200000000",
           "peer-prefix 192.0.2.0/24", "peer-prefix 2001:db8::/64", "peer-group UP",
           "peer-type external"]
CHANGES = ["med +10", "as-path prepend 65000 65000", "community 3:4", "local-preference 50"]
LINES = [*(f"match {each}" for each in MATCHES), *(f"set {each}" for each in CHANGES),
         "exclude peer-as 7", "direction both", "vrf red", "peer 192.0.2.1", "node-target 10.9.0.1",
         "description NOC-1", "expires 2100-01-01T00:00:00Z", "advertise"]
NAMES = ["route", "withdrawn", "peer", "router", "node_target", "action", "match", "exclude", "set",
         "originator", "expires", "description", "status", "withheld", "bitmask_rt", "malformed"]


def decoded(messages, *options):
    """The values of each field, in all the messages."""
    found = {}
    for fields in dissect(messages, *(f"bgpd_ext.{name}" for name in NAMES),
                          options=["-X", f"lua_script:{PLUGIN}", *options]):
        for name, values in fields.items():
            found.setdefault(name.removeprefix("bgpd_ext."), set()).update(values)
    return {name: values for name, values in found.items() if values}


def sent(hub, client):
    hub.lab.settle()
    return [update.raw for update in client.take()]


@pytest.mark.parametrize("settings, preferences", [
    ([], []), (["bgp ext container-format wide-12"], []),
    (["bgp ext code-point container-attribute 129", "bgp ext code-point rpd-extended-set 77"],
     ["-o", "bgpd_ext.container_attribute:129", "-o", "bgpd_ext.rpd_extended_set:0x4d"]),
], ids=["default", "wide-12", "code points"])
def test_a_policy_reads_as_it_was_configured(own_lab, settings, preferences):
    hub = Hub(own_lab, [RPD])
    hub.router.configure(*settings, "router bgp 65000")
    client = hub.join()
    hub.configure("address-family rpd", "send-metadata", *(f"policy 10 {line}" for line in LINES))
    messages = sent(hub, client)
    expected = {
        "route": {"policy 10"}, "peer": {"192.0.2.1"}, "node_target": {"10.9.0.1"},
        "action": {"set"}, "match": {*MATCHES, "direction both", "vrf red"},
        "exclude": {"peer-as 7"}, "set": set(CHANGES), "originator": {"10.0.0.1"},
        "expires": {"2100-01-01T00:00:00Z"}, "description": {"NOC-1"}}
    assert decoded(messages, *preferences) == expected
    assert decoded([messages[0][:60], messages[0][60:]], *preferences) == expected
    hub.configure("address-family rpd", "no policy 10")
    assert decoded(sent(hub, client)) == {"withdrawn": {"policy 10"}, "peer": {"192.0.2.1"}}


def test_a_report(own_lab):
    hub = Hub(own_lab, [IPV4, RPD], "address-family ipv4\nnetwork 20.0.0.0/24\nexit-address-family")
    hub.join("external", [IPV4])
    controller = hub.join(families=[RPD, REPORTS], config="address-family rpd\nneighbor {} reports")
    controller.announce_policy(7, policy("20.0.0.0/24", deny=True))
    found = decoded([each for each in sent(hub, controller) if RPD.code not in each])
    assert found == {"route": {"report on policy 7"}, "peer": {"0.0.0.0"}, "router": {"10.0.0.1"},
                     "status": {"applied"}, "withheld": {"1"}}


def test_the_targets_of_a_route_and_of_a_membership(own_lab):
    hub = Hub(own_lab, [IPV4, BITMASK_CONSTRAINT])
    client, targets = hub.join(), {"65000:1:0x0f", "192.0.2.1:2:0x0100", "[2001:db8::1]:3:0x80"}
    hub.router.configure("route-map T permit 10", f"set bitmask-rt {' '.join(targets)}",
                         "set node-target non-transitive 10.0.1.1")
    hub.configure("address-family ipv4 unicast", "network 20.0.0.0/24 route-map T")
    assert decoded(sent(hub, client)) == {"bitmask_rt": targets, "node_target": {"10.0.1.1"}}
    hub.configure("address-family ipv4 bitmask-constraint", "bitmask-rt 65000:9:0x01")
    assert decoded(sent(hub, client)) == {"route": {"membership"}, "bitmask_rt": {"65000:9:0x01"}}


def test_a_damaged_policy_is_marked_and_raises_no_error_of_lua(own_lab):
    speaker = Hub(own_lab, [RPD]).join()
    whole = policy("20.0.0.0/24", as_path="_1_", med=5, prepend=[1])
    messages = [speaker.announcement(RPD, (1, "0.0.0.0"),
                                     containers=whole[:at] + bytes([value]) + whole[at + 1:])
                for at in range(len(whole)) for value in (0, 255)]
    found = dissect(messages, "_ws.expert.message", options=["-X", f"lua_script:{PLUGIN}"])
    ours = {text for each in found for text in each["_ws.expert.message"]
            if text.startswith("Malformed: ") or "Lua" in text}
    assert ours == {"Malformed: a length runs past what holds it"}


def test_the_preferences_are_the_modules_code_points():
    def rows(pattern, path):
        return {name: int(value, 0) for name, value in re.findall(pattern, path.read_text())}
    module = rows(r'ROW\(\w+, "([\w-]+)", (\w+),', TOP / "bgpd_ext/wire/code_points.c")
    assert rows(r'\{"([\w-]+)", (\d\w*)\}', PLUGIN) == {
        name: value for name, value in module.items() if not name.startswith("membership-paths")}
