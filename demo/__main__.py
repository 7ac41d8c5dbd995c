# SPDX-License-Identifier: GPL-2.0-or-later
"""Tells the story, and checks each step of it."""
import argparse
import sys
import time
from ipaddress import ip_network
from pathlib import Path
from textwrap import indent
from typing import Any, Iterable

from demo import real_routes
from demo.figure1 import (DRAIN, LAN, MEDS, NEW_MED, PICTURE, POLICY, PREFIX_A, PREFIX_X,
                          policy_for_a)
from demo.network import PACKETS, Change, Network
from lab.dump import Route, read_routes
from lab.network import Lab
from lab.paths import LOGS
from lab.wait import wait_for

KEPT_HOURS = 12
STAGES = ("until A has the policy, through the reflector", "until X receives A's first UPDATE",
          "in X's own path selection and zebra")


class Failure(Exception):
    """The routers did not do what the story says."""


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise Failure(otherwise)


def heading(text: str) -> None:
    print(f"\n\033[1m{text}\033[0m" if sys.stdout.isatty() else f"\n{text}")


def row(title: str, text: str) -> None:
    print(f"  {title:<22}{text}")


def show_packets(goal: str, link: str, counts: dict[str, int], arrived: int) -> None:
    row(f"Packets to {goal}", "   ".join(f"X--{name}: {count}" for name, count in counts.items())
        + f"   ({arrived} of {PACKETS} arrived)")
    require(arrived == counts[link] == sum(counts.values()) == PACKETS,
            f"the traffic should take the link X--{link}")


def show_traffic(network: Network, link: str, med_from_a: int) -> None:
    meds = network.meds()
    row("MEDs at X", "   ".join(f"from {name}: {med}" for name, med in meds.items()))
    row("X's kernel route", network.kernel_route())
    require(meds == {**MEDS, "A": med_from_a}, f"X should have MED {med_from_a} from A alone")
    show_packets("PrefixA", link, *network.send_in())


def networks(prefixes: Iterable[str]) -> list[str]:
    return sorted(str(ip_network(prefix)) for prefix in prefixes)


def show_change(change: Change, prefixes: set[str]) -> None:
    row("The move took", f"{sum(change.milliseconds):.0f} ms, from the command to X's kernel")
    for milliseconds, stage in zip(change.milliseconds, STAGES):
        row("", f"{milliseconds:5.0f} ms {stage}")
    row("Prefixes sent again", "   ".join(f"by {name}: {len(sent)}"
                                          for name, sent in change.sent.items()))
    row("UPDATEs seen by Y", str(change.updates_to_y))
    require(networks(change.sent["A"]) == networks(prefixes),
            "A should send the policy's prefixes, once each, and no others")
    require(not (change.sent["B"] or change.sent["C"] or change.updates_to_y),
            "B and C should send nothing")


def typed(*lines: str) -> None:
    for line in lines:
        print(f"    controller(config-router-af)# {line}")
    print()


def try_out(network: Network, number: int, draft: list[str]) -> Any:
    """Returns A's report."""
    command = f"show bgp rpd policy {number} reports"
    typed(*draft, f"policy {number} trial")
    network.configure_policy(*draft, f"policy {number} trial")
    reports = wait_for(lambda: dict(network.controller.json(command)["routers"]), "the reports",
                       network.patience)
    print(indent(f"controller# {command}\n{network.controller.show(command)}", "    "))
    require(list(reports) == [LAN["A"]], "A alone should report")
    require(network.meds() == MEDS, "a trial should change nothing")
    return reports[LAN["A"]]


def advertise(network: Network, number: int, draft: list[str]) -> Change:
    counted = try_out(network, number, draft)["changed"]
    typed(f"policy {number} advertise")
    change = network.change(f"policy {number} advertise")
    row("The trial counted", f"{counted}, and A changed {len(change.sent['A'])}")
    require(counted == len(change.sent["A"]), "the trial's count should be what happens")
    return change


def move_prefix_a(network: Network) -> None:
    heading("Before the policy: X prefers the lowest MED")
    show_traffic(network, "A", MEDS["A"])

    heading("The controller tries a policy for A alone, and then sends it")
    change = advertise(network, 10, POLICY)
    show_traffic(network, "B", NEW_MED)
    show_change(change, {PREFIX_A})

    heading("The controller withdraws it")
    typed("no policy 10 advertise")
    change = network.change("no policy 10 advertise")
    show_traffic(network, "A", MEDS["A"])
    show_change(change, {PREFIX_A})


def drain_link(network: Network) -> None:
    def show_both_ways(link: str) -> None:
        show_packets("PrefixA", link, *network.send_in())
        show_packets("PrefixX", link, *network.send_out())

    heading(f"X announces PrefixX, {PREFIX_X}. The link X--A carries traffic both ways")
    show_both_ways("A")

    heading("One policy drains it in both directions")
    report = try_out(network, 30, DRAIN)
    row("The trial foresees", f"{report['moved']} moved, {report['unreachable']} unreachable")
    require((report["moved"], report["unreachable"]) == (1, 0), "PrefixX alone should move at A")
    typed("policy 30 advertise")
    network.change("policy 30 advertise")
    show_both_ways("B")

    heading("The controller brings the link back")
    typed("no policy 30")
    network.change("no policy 30")
    show_both_ways("A")


def move_real_routes(network: Network, routes: list[Route]) -> None:
    chosen = real_routes.select(routes)
    heading(f"A second policy moves the routes in {chosen.prefix_range} whose path has"
            f" AS {chosen.asn}")
    before = network.exits()
    change = advertise(network, 20, policy_for_a(20, chosen.prefix_range, f"_{chosen.asn}_"))
    after = network.exits()
    moved = [prefix for prefix in before if after.get(prefix) != before[prefix]]
    row("The file has", f"{len(chosen.prefixes):,} such, of {chosen.in_range:,} in the range")
    row("X's kernel moved", f"{len(moved):,} of its {len(before):,} routes")
    show_change(change, chosen.prefixes)
    require(networks(moved) == networks(chosen.prefixes)
            and all((before[prefix], after.get(prefix)) == ("A", "B") for prefix in moved),
            "exactly those routes should move from X--A to X--B")
    print("  Exactly those routes moved from X--A to X--B.")


def stay_up(network: Network) -> None:
    heading(f"The lab stays up, for {KEPT_HOURS} hours at most")
    for name in network.routers:
        row(f"vtysh on {name}", f"./run demo --vtysh {name}")
    row("To stop it", "./run demo --stop")
    (LOGS / "ready").touch()
    deadline = time.monotonic() + KEPT_HOURS * 3600
    while time.monotonic() < deadline and not (LOGS / "stop").exists():
        time.sleep(0.2)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--routes", type=Path)
    parser.add_argument("--keep", action="store_true")
    options = parser.parse_args()
    routes = read_routes(options.routes) if options.routes else []
    if options.routes and not routes:
        raise ValueError(f"{options.routes} holds no routes")

    heading("Figure 1 of draft-ietf-idr-rpd, on real routers. X and Y run without the module.")
    print(f"\n{PICTURE}\n\nStarting the routers ...")
    with Lab("figure1") as lab:
        network = Network(lab)
        if routes:
            print(f"AS1 also announces the {len(routes):,} routes of {options.routes.name} ...")
            routes = real_routes.announce(network, routes)
            print(f"{len(routes):,} of them are in X's kernel.")
        move_prefix_a(network)
        drain_link(network)
        if options.routes:
            move_real_routes(network, routes)
        heading("The traffic moved, and moved back.")
        if options.keep:
            stay_up(network)


if __name__ == "__main__":
    try:
        main()
    except (Failure, AssertionError, ValueError, OSError) as error:
        sys.exit(f"\nThe demo failed: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
