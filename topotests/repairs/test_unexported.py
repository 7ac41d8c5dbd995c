# SPDX-License-Identifier: GPL-2.0-or-later
"""A VRF's route that has no route target after the export route-map."""
import re

from repairs.preload import replace_free

PREFIXES = [f"192.0.2.{host}/32" for host in range(5)]


def exporter(lab, action):
    return lab.router("pe", "10.0.0.1", f"""
        route-map EXPORT permit 10
         match metric 99
         set extcommunity rt 65000:1
        route-map EXPORT permit 20
         set {action}
        router bgp 65000
        router bgp 65000 vrf red
         address-family ipv4 unicast
          rd vpn export 65000:1
          route-map vpn export EXPORT
          export vpn
        """, module=False, vrfs=["red"])


def blocks(router, kind):
    found = re.search(rf"^{kind} *: +(\d+) ", router.show("show memory"), re.M)
    return int(found[1]) if found else 0


def add_and_remove_routes(lab, router):
    for no in "", "no ":
        router.configure("router bgp 65000 vrf red", "address-family ipv4 unicast",
                         *(f"{no}network {prefix}" for prefix in PREFIXES), check=False)
        lab.settle()
        routes = router.json("show bgp vrf red ipv4 unicast").get("routes", {})
        assert list(routes) == ([] if no else PREFIXES)


def test_a_route_without_a_route_target_leaves_no_memory_behind(own_lab):
    router = exporter(own_lab, "community 65000:7")
    own_lab.settle()
    before = blocks(router, "community")
    add_and_remove_routes(own_lab, router)
    assert blocks(router, "community") == before == 1


def test_a_route_without_a_route_target_is_freed_once(own_lab, tmp_path, monkeypatch):
    replace_free("keep_freed", tmp_path, monkeypatch)
    router = exporter(own_lab, "extcommunity soo 65000:7")
    own_lab.settle()
    before = blocks(router, "extcommunity")
    add_and_remove_routes(own_lab, router)
    assert blocks(router, "extcommunity") == before == 2
