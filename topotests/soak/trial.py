# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs steps, and compares what the peers then hold with the audit and with a fresh start."""
from typing import Callable

from lab.bgp.families import EVPN, IPV4, IPV4_LABELED, IPV6, RPD, RTC, VPNV4
from lab.bgp.reports import REPORTS
from lab.bmp import Station
from lab.network import Lab
from lab.wait import wait_for
from soak.baseline import Baseline
from soak.configuration import Configuration, without_limits
from soak.holdings import before_and_after_walk, differences, holdings, spoken
from soak.plan import AS, ROUTER, Plan, Step
from soak.world import MONITORED, World, first_config, keep_tables, rest

JSON_NAMES = {IPV4: "ipv4Unicast", IPV6: "ipv6Unicast", IPV4_LABELED: "ipv4LabeledUnicast",
              VPNV4: "ipv4Vpn", EVPN: "l2VpnEvpn", RTC: "ipv4RtConstraint", RPD: "rpd",
              REPORTS: "rpdReports"}


def check_audit(world: World) -> None:
    if not world.audited:
        return
    report = world.router.json("show bgp ext audit")
    assert not report["differences"], f"the audit finds {report['samples'][:3]}"
    for neighbor, family in spoken(world):
        tally = report["neighbors"].get(neighbor.address, {}).get(JSON_NAMES[family], {})
        held = len(world.speakers[neighbor].routes(family))
        assert held == tally.get("routes", 0), (
            f"{neighbor.address} holds {held} routes of {family.name}, and the audit says {tally}")
        if RTC in neighbor.families and family in (VPNV4, EVPN) and held:
            shown = world.router.json(f"show bgp {family.name} summary")["peers"][neighbor.address]
            assert held == shown["pfxSnt"], f"{neighbor.address} holds {held} routes, and {shown}"


def check_station(world: World) -> None:
    """A BMP station that has followed every change holds what a new one is sent."""
    if not world.station:
        return
    worn = world.station
    with Station(world.router, MONITORED) as fresh:
        world.lab.settle()
        wait_for(lambda: worn.everything() == fresh.everything(), "equal tables in BMP")


def drop_late_routes(world: World, config: Configuration) -> None:
    """A peer that took a family out and put it back may since have read an UPDATE from before.

    Nothing withdraws such a route. So the peer asks for the family again, and must get nothing new.
    """
    held = {(neighbor, family): set(world.speakers[neighbor].routes(family))
            for neighbor, family in spoken(world) if (neighbor, family) in world.returned}
    for where in held:
        world.refresh(*where)
    rest(world, scans=0)
    for (neighbor, family), before in held.items():
        new = set(world.speakers[neighbor].routes(family)) - before
        assert not new or config.has(neighbor, family, "maximum-prefix-out"), (
            f"{neighbor.address} lacked {list(new)[:2]} after {family.name} had returned")


def end_dampening(world: World, config: Configuration) -> None:
    """A fresh start has no penalties. So every suppressed path must return, and its history go."""
    for family, lines in config.blocks.items():
        if undo := [f"no {line}" for line in lines if " dampening" in line]:
            world.configure([f"router bgp {AS}", f"address-family {family}"], undo)


def run(plan: Plan, steps: list[Step], audited: bool = True,
        note: Callable[[str], None] = print) -> None:
    """Raises AssertionError. `note` is told where unpatched FRR differs and ours is right."""
    with Lab(f"soak-{plan.seed}") as lab:
        router = lab.router("dut", ROUTER, "", module=bool(plan.module), start=False,
                            bgpd_options=[] if plan.plain else ["-M", "bmp"])
        router.module_spec = plan.module if audited else "ext"
        world = World(lab, plan, router, audited and router.module)
        world.start(first_config(plan))
        for step in steps:
            if not step.single:
                world.take(step)
        world.wait_for_operator()
        config = Configuration(router.running_config())
        rest(world)
        drop_late_routes(world, config)
        if "dampening" in config.text:
            check_audit(world)
            end_dampening(world, config)
            rest(world)
        keep_tables(world, "worn")
        check_audit(world)
        check_station(world)
        worn = before_and_after_walk(world, config)

        router.module_spec = "ext"
        singles = [step for step in steps if step.single]
        if plan.plain and Baseline(world, note).compare(worn, config, singles):
            return
        config = Configuration(without_limits(config.text))
        world.start(config.text)
        rest(world)
        keep_tables(world, "fresh")
        due = holdings(world, config)
        for held in worn:
            found = differences(held, due)
            assert not found, f"a fresh start differs for {found[0]}"
