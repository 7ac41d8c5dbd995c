# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs steps, brings the network to rest among them, and watches it during an outage."""
import time
from typing import Callable, Union

from lab.network import Lab
from lab.quiet import HORIZON_MS
from lab.wait import TIMEOUT
from soak.network.expectations import Fault, Snapshot, sessions_down, unfinished, updates_sent
from soak.network.plan import Plan, Step
from soak.network.state import STANDING, policy_prefix
from soak.network.topology import Link, Node
from soak.network.world import World

# A look at every router is costly, and timers of a second or more are what rest waits for.
LOOK_SECONDS = 0.5
# Longer than any wait for End-of-RIB that is not meant to last until a timer ends.
LATE_SECONDS = 7
TABLES = ("show bgp summary", "show bgp ext summary", "show bgp ipv4 unicast", "show bgp ipv4 vpn",
          "show bgp ipv4 rt-constraint", "show bgp rpd", "show bgp vrf all ipv4 unicast",
          "show bgp neighbors", "show event timers")


def faults_at_rest(world: World) -> list[Fault]:
    world.lab.check()
    world.attend()
    if faults := list(sessions_down(world)):
        world.redial()
        return faults
    if faults := list(unfinished(world)):
        return faults
    # lab.settle() cannot serve: the neighbors of a dead router never stop dialing.
    before = updates_sent(world)
    time.sleep(HORIZON_MS / 1000)
    faults = list(Snapshot(world).faults())
    return faults + [("UPDATEs flow", f"from {node} to {address}")
                     for (node, address), count in updates_sent(world).items()
                     if count != before.get((node, address))]


def rest(world: World) -> None:
    """Waits until every expectation holds, and otherwise fails with some faults of each kind."""
    if world.design.graceful_restart or world.design.update_delay:
        # With a part missing, the others would rightly wait for it, or hold its routes.
        world.mend()
        world.revive()
    deadline, pause = time.monotonic() + TIMEOUT, LOOK_SECONDS
    while (faults := faults_at_rest(world)) and time.monotonic() < deadline:
        time.sleep(pause)
        pause = min(pause * 1.4, 4)
    if not faults:
        return
    for node in world.alive:
        router = world.routers[node]
        (router.directory / "tables.txt").write_text(
            "".join(f"# {each}\n{router.show(each)}\n" for each in TABLES))
    raise AssertionError("".join(
        f"\n  {kind}: " + "; ".join([text for each, text in faults if each == kind][:3])
        for kind in dict(faults)))


def guarded(world: World, killed: set[Node]) -> set[Node]:
    """The PEs that must go on withholding the standing deny's route while `killed` restart."""
    design, state = world.design, world.state
    if design.feeders is None:
        return set()
    feeders = {node: [link.other(node) for link in world.topology.links_of(node)
                      if link not in state.shut and link.other(node) in design.feeders[node]]
               for node in world.topology.nodes}

    def keeps(node: Node) -> bool:
        """The router never loses the policy, since a way to a controller survives."""
        return node not in killed and (node.role == "controller" or any(map(keeps, feeders[node])))

    def is_reliable(node: Node) -> bool:
        """The router has the policy whenever it has sent End-of-RIB."""
        if node.role == "controller":
            return True
        if node not in killed and not design.graceful_restart:
            return keeps(node)
        return bool(feeders[node]) and all(map(is_reliable, feeders[node]))

    return {node for node in world.watchers
            if is_reliable(node) and (design.update_delay or node not in killed)}


def outage(world: World, *failing: Union[Node, Link]) -> None:
    """From rest, routers and links fail at once, and then return one after another."""
    killed = {each for each in failing if isinstance(each, Node)}
    watched = sorted(guarded(world, killed))
    for watcher in world.watchers.values():
        watcher.take()
    world.kill(*sorted(killed))
    world.cut(*(each for each in failing if isinstance(each, Link)))
    for each in failing:
        if isinstance(each, Link):
            world.mend(each)
            continue
        if watched and world.state.dead == set(world.topology.having("controller")):
            # No condition tells that a router will never give up waiting for the controllers.
            world.redial()
            time.sleep(LATE_SECONDS)
        world.revive(each)
    rest(world)
    leaking = [node for node in watched
               if ("+", policy_prefix(STANDING)) in world.watchers[node].changes()]
    assert not leaking, f"\n  denied route leaks: from {leaking}"


def run(plan: Plan, steps: list[Step], note: Callable[[str], None] = print) -> None:
    """Raises AssertionError. `note` is told the step at which that happened."""
    with Lab(f"network-{plan.seed}") as lab:
        world = World(lab, plan)
        at_rest = False
        for number, step in enumerate([*steps, Step("rest")], 1):
            try:
                if step.action not in ("rest", "outage"):
                    getattr(world, step.action)(*step.arguments)
                    world.attend()
                elif not at_rest:
                    rest(world)
                if step.action == "outage":
                    outage(world, *step.arguments)
                at_rest = step.action in ("rest", "outage")
            except AssertionError:
                note(f"at step {number}: {step.text}")
                raise
