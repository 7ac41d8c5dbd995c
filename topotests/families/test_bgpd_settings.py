# SPDX-License-Identifier: GPL-2.0-or-later
"""Each of bgpd's settings acts in the module's families, is refused, or is listed as not acting."""
import re
from contextlib import contextmanager

import pytest

from lab.bgp.families import IPV4, IPV4_MVPN, RPD, RTC, membership
from lab.bgp.rpd import ANY_PEER, policy
from lab.hub import hub_fixtures
from lab.paths import TOP
from lab.wait import wait_equal

GRACEFUL_SHUTDOWN = "65535:0"
ROUTES = {IPV4: "20.0.0.0/24", RPD: (1, ANY_PEER), RTC: membership(65000, "65000:1"),
          IPV4_MVPN: bytes.fromhex("010c 0000fde800000001 0a000001")}
OURS = RPD, RTC, IPV4_MVPN
NODES = "", "ipv4 unicast", "ipv6 unicast", "ipv4 labeled-unicast", "ipv4 vpn", "ipv4 flowspec"
NO_SETTING = re.compile(r"(no|exit\S*|quit|end|list|find|clear|output|address-family)\b")

shared_hub, hub = hub_fixtures(list(ROUTES), "no bgp reject-as-sets")


def forms(syntax):
    """Each choice of alternatives, with the optional parts left out."""
    while (shorter := re.sub(r"!?\[[^][]*\]", "", syntax)) != syntax:
        syntax = shorter
    choice = re.search(r"[<{]([^<>{}]*)[>}]", syntax)
    if not choice:
        return [" ".join(syntax.split())]
    return [form for each in choice[1].split("|")
            for form in forms(syntax[:choice.start()] + each + syntax[choice.end():])]


def commands(router, *context):
    """With X for the neighbor."""
    found = {re.sub(r"^neighbor \S+", "neighbor X", form)
             for syntax in router.configure(*context, "list").splitlines()
             for form in forms(re.sub(r"\$\w+", "", syntax))}
    return {line for line in found if line and not NO_SETTING.match(line)}


def test_the_manual_accounts_for_every_setting(own_lab):
    router = own_lab.router("plain", "10.0.0.1", "router bgp 65000", module=False,
                            bgpd_options=["-M", "bmp"])
    page = (TOP / "docs/bgpd-settings.md").read_text().partition("## Settings that act")[2]
    listed = tuple(f"{name} " for name in re.findall(r"`([^`\n]+)`", page))
    found = {line for line in commands(router) if line.startswith("bgp ")}
    for node in NODES:
        found.update(commands(router, "router bgp 65000", *[f"address-family {node}"] * bool(node)))
    # vtysh knows the module's commands even where bgpd does not.
    ours = re.compile(r"bgp (ext|route-target-list|node-target) |bitmask-rt |"
                      r"neighbor X (rt-constraint|node-target|rpd|inside-domain)\b")
    assert "bgp graceful-shutdown" in found and "neighbor X as-override" in found
    assert sorted(line for line in found
                  if not f"{line} ".startswith(listed) and not ours.match(line)) == []


def announce(speaker, **attributes):
    for family in speaker.families:
        more = {"containers": policy("192.0.2.0/24", deny=True)} if family is RPD else {}
        speaker.announce(family, ROUTES[family], **attributes, **more)


def view(speaker, read):
    """For each family, what `read` makes of the route, or None."""
    found = {family: speaker.routes(family).get(ROUTES[family]) for family in speaker.families}
    return {family: route and read(route) for family, route in found.items()}


def expect(speaker, read, value):
    wait_equal(lambda: view(speaker, read), dict.fromkeys(speaker.families, value))


@contextmanager
def setting(hub, line):
    hub.configure(line)
    try:
        yield
    finally:
        hub.configure(f"no {line}")


def drain(route):
    return route.local_pref, route.communities


def test_graceful_shutdown_drains_every_family_as_it_does_unicast(hub):
    source, outside, inside = hub.join(), hub.join("external"), hub.join("internal")
    announce(source)
    expect(inside, drain, (100, []))
    with setting(hub, "bgp graceful-shutdown"):
        expect(outside, drain, (None, [GRACEFUL_SHUTDOWN]))
        expect(inside, drain, (0, []))
    expect(outside, drain, (None, []))
    expect(inside, drain, (100, []))


def test_own_routes_follow_settings_that_changed_before_any_session(own_lab):
    router = own_lab.router("pe", "10.0.0.1", """
        router bgp 65000
         bgp graceful-shutdown
         no bgp default ipv4-unicast
         neighbor 10.0.0.2 remote-as 65000
         neighbor 10.0.0.2 passive
         address-family ipv4 rt-constraint
          neighbor 10.0.0.2 activate
          route-target 65000:1
        """)
    own_lab.settle()
    router.configure("router bgp 65000", "no bgp graceful-shutdown",
                     "bgp default local-preference 150")
    reflector = own_lab.speaker("10.0.0.2", 65000, router, [RTC])
    expect(reflector, drain, (150, []))
    router.configure("router bgp 65000", "bgp graceful-shutdown")
    expect(reflector, drain, (0, [GRACEFUL_SHUTDOWN]))


def test_routes_of_a_drained_session_are_least_preferred(hub):
    source, inside = hub.join("external", config=""), hub.join("internal")
    announce(source, communities=[GRACEFUL_SHUTDOWN])
    expect(inside, drain, (0, [GRACEFUL_SHUTDOWN]))
    announce(source)
    expect(inside, drain, (100, []))
    inside.families = OURS  # the speaker would not answer bgpd's request for its unicast routes
    with setting(hub, f"neighbor {source.address} graceful-shutdown"):
        expect(inside, drain, (0, [GRACEFUL_SHUTDOWN]))
    expect(inside, drain, (100, []))


def test_reject_as_sets(hub):
    with setting(hub, "bgp reject-as-sets"):
        source, inside = hub.join("external", asn=65001), hub.join("internal")
        announce(source, as_path="65001 7")
        expect(inside, lambda route: route.as_path, "65001 7")
        announce(source, as_path="65001 {7,8}")
        expect(inside, bool, None)


def test_sender_side_loop_detection(hub):
    source = hub.join("external", asn=65001)
    outside = hub.join("external", [IPV4, RPD, IPV4_MVPN], asn=65002,
                       config="neighbor {} sender-as-path-loop-detection")
    announce(source, as_path="65001 7")
    expect(outside, lambda route: route.as_path, "65000 65001 7")
    announce(source, as_path="65001 65002")
    expect(outside, bool, None)


@pytest.mark.parametrize("line, first, second", [
    ("bgp bestpath as-path ignore", {"as_path": "1 2"}, {"as_path": "1"}),
    ("bgp bestpath as-path confed", {"as_path": "1", "origin": 2}, {"as_path": "(7) 1"}),
    ("bgp bestpath med missing-as-worst", {"med": 5}, {}),
])
def test_a_setting_of_path_selection_turns_the_choice(hub, line, first, second):
    sources = [hub.join(families=[RPD, IPV4_MVPN]) for _ in range(2)]
    inside = hub.join("internal", [RPD, IPV4_MVPN])
    announce(sources[0], **first)
    announce(sources[1], **second)
    expect(inside, lambda route: route.originator, sources[1].identifier)
    with setting(hub, line):
        expect(inside, lambda route: route.originator, sources[0].identifier)
    expect(inside, lambda route: route.originator, sources[1].identifier)


@pytest.mark.parametrize("family", OURS, ids=str)
def test_allowas_in_counts_our_as(hub, family):
    source = hub.join("external", [family], asn=65001, config="")
    inside = hub.join("internal", [family])
    announce(source, as_path="65001 65000 65000")
    for words, passes in ("allowas-in 2", True), ("allowas-in 1", None), ("allowas-in", True):
        hub.configure(f"address-family {family.name}", f"neighbor {source.address} {words}")
        expect(inside, bool, passes)
        assert f"neighbor {source.address} {words}\n" in hub.router.show("show running-config")
    hub.configure(f"address-family {family.name}", f"no neighbor {source.address} allowas-in")
    expect(inside, bool, None)
    assert source.sessions == 1


def test_memberships_follow_allowas_in_of_mcast_vpn(hub):
    source, inside = hub.join("external", asn=65001, config=""), hub.join("internal", [RTC])
    source.announce(RTC, ROUTES[RTC], as_path="65001 65000")
    hub.lab.settle()
    expect(inside, bool, None)
    hub.configure("address-family ipv4 mvpn", f"neighbor {source.address} allowas-in 1")
    expect(inside, bool, True)
