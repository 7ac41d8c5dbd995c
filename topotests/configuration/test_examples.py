# SPDX-License-Identifier: GPL-2.0-or-later
"""The files in examples/ do what their README says."""
from configuration.every_command import lines_of
from lab.bgp.families import IPV4, IPV6
from lab.paths import TOP
from lab.wait import wait_equal

EXAMPLES = TOP / "examples"


def test_the_controller_steers_what_the_upstream_is_sent(lab):
    def start(name, address):
        config = (EXAMPLES / f"{name}.conf").read_text()
        router = lab.router(name, address, config, quick=False, start=False)
        (router.directory / "policies.json").write_text((EXAMPLES / "policies.json").read_text())
        router.start()
        assert set(lines_of(config)) <= set(lines_of(router.running_config()))
        return router

    def sent():
        return {prefix: (route.med, route.as_path) for family in (IPV4, IPV6)
                for prefix, route in upstream.routes(family).items()}

    edge = start("edge", "10.0.0.1")
    upstream = lab.speaker("10.0.0.101", 65001, edge, [IPV4, IPV6])
    unchanged = dict.fromkeys(["203.0.113.0/25", "203.0.113.128/25", "2001:db8:1::/48"],
                              (50, "65000"))
    wait_equal(sent, unchanged)

    start("reflector", "10.0.0.2")
    controller = start("controller", "10.0.0.10")
    wait_equal(sent, {"203.0.113.0/25": (160, "65000"),
                      "203.0.113.128/25": (50, "65000 65000 65000")}, 150)

    (controller.directory / "policies.json").write_text('{"policies": []}')
    controller.vtysh("rpd reload")
    wait_equal(sent, unchanged)
