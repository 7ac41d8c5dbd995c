# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs steps, and compares what the peers then hold with the audit and with a fresh start."""
import re
from collections import Counter
from typing import Any, Iterator

from lab.bgp.attributes import Attributes
from lab.bgp.families import EVPN, IPV4, IPV4_LABELED, IPV6, RPD, RTC, VPNV4, Family
from lab.bgp.reports import REPORTS
from lab.bmp import Station
from lab.network import Lab
from lab.wait import wait_for
from soak.plan import AS, ROUTER, Neighbor, Plan, Step
from soak.world import MONITORED, World

JSON_NAMES = {IPV4: "ipv4Unicast", IPV6: "ipv6Unicast", IPV4_LABELED: "ipv4LabeledUnicast",
              VPNV4: "ipv4Vpn", EVPN: "l2VpnEvpn", RTC: "ipv4RtConstraint", RPD: "rpd",
              REPORTS: "rpdReports"}
NEXT_HOP, AGGREGATOR, COMMUNITIES, MP_REACH, MP_UNREACH = 3, 7, 8, 14, 15
GRACEFUL_SHUTDOWN = "ffff0000"
LIMIT = 3

Holdings = dict[tuple[Neighbor, Family], Counter[str]]


def describe(neighbor: Neighbor, family: Family, key: Any, route: Attributes) -> str:
    """All but what bgpd picks by history: path IDs, its own labels, a third party's next hop."""
    if family is REPORTS:
        assert route.containers
        return f"{key} status and version {route.containers[6:15].hex()}"
    values = {code: value.hex() for code, value in sorted(route.values.items())
              if code not in (NEXT_HOP, MP_REACH, MP_UNREACH)}
    if AGGREGATOR in values:  # it has this community if it was made under "bgp graceful-shutdown"
        values[COMMUNITIES] = values.pop(COMMUNITIES, "").replace(GRACEFUL_SHUTDOWN, "")
    text = f"{key} {values}"
    if neighbor.asn == AS:
        text += f" via {route.next_hop}"
        if family is VPNV4 and route.next_hop != ROUTER:
            text += f" label {route.label}"
    return text


def spoken(world: World) -> Iterator[tuple[Neighbor, Family]]:
    for neighbor in world.speakers:
        for family in neighbor.families:
            if world.is_spoken(neighbor, family):
                yield neighbor, family


def is_limited(config: str, neighbor: Neighbor, family: Family) -> bool:
    block = re.search(f"address-family {family.name}\n(.*?)exit-address-family", config, re.S)
    return bool(block and f"{neighbor.address} maximum-prefix-out {LIMIT}\n" in block[1])


def holdings(world: World) -> Holdings:
    """bgpd sends a peer its own routes unless the peer is alone, so those are left out."""
    config, found = world.router.running_config(), {}
    for neighbor, family in spoken(world):
        speaker = world.speakers[neighbor]
        routes = speaker.routes(family)
        if is_limited(config, neighbor, family):
            # Which routes came first is history. The route of default-originate does not count.
            assert len(routes) <= LIMIT + 1, f"{speaker} holds {len(routes)} routes, over its limit"
            continue
        found[neighbor, family] = Counter(
            describe(neighbor, family, key[0] if speaker.gets_path_ids(family) else key, route)
            for key, route in routes.items() if neighbor.mark not in route.as_path)
    return found


def check_audit(world: World) -> None:
    report = world.router.json("show bgp ext audit")
    assert not report["differences"], f"the audit finds {report['samples'][:3]}"
    for neighbor, family in spoken(world):
        tally = report["neighbors"].get(neighbor.address, {}).get(JSON_NAMES[family], {})
        held = len(world.speakers[neighbor].routes(family))
        assert held == tally.get("routes", 0), (
            f"{neighbor.address} holds {held} routes of {family.name}, and the audit says {tally}")


def check_station(world: World) -> None:
    """A BMP station that has followed every change holds what a new one is sent."""
    if not world.station:
        return
    worn = world.station
    with Station(world.router, MONITORED) as fresh:
        world.lab.settle()
        wait_for(lambda: worn.everything() == fresh.everything(), "equal tables in BMP")


def compare(worn: Holdings, fresh: Holdings) -> None:
    for (neighbor, family), due in fresh.items():
        held = worn.get((neighbor, family), Counter())
        assert held == due, (
            f"{neighbor.address} differs from a fresh start in {family.name}\n"
            f"  extra:   {list(held - due)[:2]}\n  missing: {list(due - held)[:2]}")


def keep_tables(world: World, name: str) -> None:
    """For whoever looks into a failure."""
    commands = ["show running-config", "show bgp update-groups", "show bgp l2vpn evpn route detail",
                *(f"show bgp {family.name} detail-routes" for family in (IPV4, IPV6, VPNV4))]
    (world.router.directory / f"{name}.txt").write_text("".join(map(world.router.show, commands)))


def run(plan: Plan, steps: list[Step], audited: bool = True) -> None:
    """Raises AssertionError. Without any of our features, the fresh start is without the module."""
    with Lab(f"soak-{plan.seed}") as lab:
        world = World(lab, plan, audited)
        for step in steps:
            world.take(step)
        world.rest()
        keep_tables(world, "worn")
        if audited:
            check_audit(world)
        check_station(world)
        worn = holdings(world)

        world.router.module, world.router.module_spec = not plan.plain, "ext"
        world.restart()
        world.rest()
        keep_tables(world, "fresh")
        compare(worn, holdings(world))
