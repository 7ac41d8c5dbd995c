# SPDX-License-Identifier: GPL-2.0-or-later
"""Other code points, and the other way to count a container's length, on ordinary routes."""
from types import SimpleNamespace

import pytest

from lab.bgp.attributes import attribute
from lab.bgp.families import IPV4, VPNV4

OWN, LEARNED = "198.51.100.0/24", "192.0.2.0/24"
STANDARD = bytes.fromhex("ff01 03 00 000c 01 04 0000fde8 00000064 01 0f")


@pytest.fixture(scope="module")
def net(lab):
    router = lab.router("r1", "10.0.0.1", f"""
        route-map mark permit 10
         set bitmask-rt 65000:100:0x0f
        router bgp 65000
         neighbor 10.0.1.1 remote-as 65000
         address-family ipv4 unicast
          network {OWN} route-map mark
         address-family ipv4 vpn
          neighbor 10.0.1.1 activate
        router bgp 65000 vrf red
         address-family ipv4 unicast
          network {OWN}
          rd vpn export 65000:1
          bitmask-rt vpn both 65000:100:0x0f
          import vpn
          export vpn
        """, vrfs=["red"])
    return SimpleNamespace(router=router,
                           peer=lab.speaker("10.0.1.1", 65000, router, [IPV4, VPNV4]))


@pytest.mark.parametrize("line, code, value", [
    ("code-point container-attribute 129", 129, STANDARD),
    ("code-point bitmask-container 7", 34, b"\x00\x07" + STANDARD[2:]),
    ("code-point bitmask-as 9", 34, STANDARD[:6] + b"\x09" + STANDARD[7:]),
    ("container-length includes-header", 34, STANDARD[:5] + b"\x12" + STANDARD[6:]),
], ids=["attribute", "container", "administrator", "length"])
def test_a_change_takes_effect_at_once_in_both_directions(lab, net, line, code, value):
    def sent():
        lab.settle()
        routes = net.peer.routes()[OWN], net.peer.routes(VPNV4)["65000:1", OWN]
        return [{each: route.values[each] for each in (34, 129) if each in route.values}
                for route in routes]

    def is_imported(raw=None):
        if raw:
            net.peer.announce(VPNV4, ("65000:9", LEARNED), raw=raw)
        lab.settle()
        return LEARNED in net.router.json("show bgp vrf red ipv4 unicast")["routes"]

    assert is_imported(attribute(34, STANDARD))
    net.peer.refreshes.clear()
    net.router.configure(f"bgp ext {line}")
    assert sent() == [{code: value}] * 2
    assert (VPNV4, 0) in net.peer.refreshes
    is_read_too = line.startswith("container-length")
    assert is_imported() == is_read_too
    assert is_imported(attribute(code, value))
    assert is_imported(attribute(34, STANDARD)) == is_read_too

    net.router.configure(f"no bgp ext {line}")
    assert sent() == [{34: STANDARD}] * 2
    assert net.peer.sessions == 1 and net.peer.established


@pytest.mark.parametrize("values", [{"rpd-set": "0x80000019", "rpd-deny": "0x80000018"},
                                    {"atom-route": 20, "atom-med": 9, "atom-as-path": 10}],
                         ids=["swapped", "shifted"])
def test_a_reload_undoes_code_points_that_took_each_others_defaults(net, values):
    before = net.router.running_config()
    lines = [f"bgp ext code-point {name} {value}" for name, value in values.items()]
    net.router.reload("\n".join([*lines, before]))
    assert set(lines) <= set(net.router.running_config().splitlines())
    net.router.reload(before)
    assert net.router.running_config() == before
