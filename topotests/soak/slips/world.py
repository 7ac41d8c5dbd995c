# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs trials on a real router, and judges what its peers are sent."""
import time
from dataclasses import replace
from itertools import product
from typing import Any, Iterator, Optional

from configuration.terminal import VTYSH, attempt, load
from lab.bgp.attributes import Attributes
from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import ANY_PEER, decode_metadata, decode_policy, policy
from lab.network import Lab
from lab.wait import wait_for
from soak.seeds import Note
from soak.slips.edits import Trial, clearing, whole
from soak.slips.model import (CONTROLLER, PREFIXES, RECEIVED, ROUTER, WATCHERS, Guards, Policies,
                              Policy, Route, Sending, no_looser, sent, values_of)

BASE = "\n".join([
    "router bgp 65000", f" neighbor {CONTROLLER} remote-as 65000",
    *(f" neighbor {address} remote-as {asn}" for address, asn in WATCHERS.items()),
    " address-family ipv4 unicast", *(f"  network {prefix}" for prefix in PREFIXES),
    " exit-address-family", " address-family rpd", f"  neighbor {CONTROLLER} activate",
    " exit-address-family", "exit"])

Routes = dict[tuple[str, str], Optional[Route]]


def route_of(attributes: Optional[Attributes]) -> Optional[Route]:
    return Route(attributes.as_path, attributes.med or 0,
                 frozenset(attributes.communities)) if attributes else None


def policy_of(peer: str, attributes: Attributes) -> Policy:
    (rule,) = decode_policy(attributes.containers or b"")
    (routes,) = rule["routes"]
    _, _, expires, description = decode_metadata(attributes.containers or b"") or ("", 0, 0, b"")
    excluded = rule.get("exclude", {})
    fields = {
        "exclude prefix": [text for each in excluded.get("routes", []) for text in each["ranges"]],
        "exclude peer-as": excluded.get("peer_as", []),
        "direction": [rule["direction"]] if "direction" in rule else [],
        "match peer-type": [rule["peer_type"]] if "peer_type" in rule else [],
        "description": [description.decode()] * bool(description),
        "expires": [time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(expires))] * bool(expires),
        "peer": [peer] * (peer != ANY_PEER), "node-target": attributes.node_targets,
        "match prefix": routes["ranges"], "match community": routes.get("communities", []),
        "match as-path": [routes["as_path"]] if "as_path" in routes else [],
        "match peer-as": rule.get("peer_as", []), "set med": [rule["med"]] if "med" in rule else [],
        "set as-path prepend": rule.get("prepend", []), "set community": rule.get("add", []),
        "deny": [""] * (rule["action"] == "deny")}
    return frozenset(f"{keywords} {value}".strip() for keywords, values in fields.items()
                     for value in values)


def sending_of(attributes: Attributes) -> Sending:
    return Sending(attributes.local_pref or 0, bool(decode_metadata(attributes.containers or b"")))


def possible_sendings(trial: Trial) -> list[Sending]:
    """A damaged edit may have lost either line, or the one that was to replace it."""
    old, new = trial.old.sending(), trial.new.sending()
    if not trial.damage:
        return [new]
    return [Sending(*each) for each in product({old.local_pref, new.local_pref, 100},
                                               {old.metadata, new.metadata, False})]


def modelled(policies: Policies, sending: Sending, guards: Guards) -> Routes:
    return {(watcher, prefix): sent(policies, sending.local_pref, guards, watcher, prefix)
            for watcher in WATCHERS for prefix in PREFIXES}


class World:
    def __init__(self, lab: Lab):
        self.lab, self.router = lab, lab.router("r", ROUTER, BASE)
        self.base = self.router.running_config().removesuffix("end\n")
        self.controller = lab.speaker(CONTROLLER, 65000, self.router, [RPD], connect=False)
        self.watchers = [lab.speaker(address, asn, self.router, [IPV4], connect=False)
                         for address, asn in WATCHERS.items()]
        self.connect()

    def connect(self) -> None:
        self.controller.connect()
        for number, lines in RECEIVED.items():
            self.controller.announce_policy(number, policy(
                *values_of(lines, "match prefix"), deny="deny" in lines,
                direction="both" if "direction both" in lines else "out",
                add=values_of(lines, "set community"),
                med=next(map(int, values_of(lines, "set med")), None),
                prepend=[int(each) for each in values_of(lines, "set as-path prepend")]))
        self.lab.settle()
        for watcher in self.watchers:
            watcher.connect()

    def rest(self) -> tuple[Policies, Routes]:
        """An edit that removes a field waits for longer than the lab looks ahead."""
        wait_for(lambda: "settled" not in self.router.show("show event timers"))
        self.lab.settle()
        return ({number: policy_of(peer, attributes)
                 for (number, peer), attributes in self.controller.routes(RPD).items()},
                {(watcher.address, prefix): route_of(watcher.routes().get(prefix))
                 for watcher in self.watchers for prefix in PREFIXES})

    def boot(self, text: str) -> int:
        self.router.stop()
        self.router.config_file.write_text(text)
        self.lab.forget()
        status = "failure" in self.router.start(check=False)
        self.connect()
        return status

    def edit(self, trial: Trial) -> Optional[int]:
        """Returns the exit status, which vtysh does not give for its standard input."""
        text = "".join(f"{line}\n" for line in trial.lines)
        if trial.way == "input":
            self.router.run(VTYSH, stdin=f"configure terminal\n{text}", check=False)
            return None
        if trial.way == "boot":
            return self.boot(self.base + text)
        if trial.way == "reload":
            return self.router.try_reload(self.base + text)[0]
        if trial.way == "file":
            return load(self.router, text)[0]
        return attempt(self.router, text)[0]

    def possible_guards(self, trial: Trial) -> list[Guards]:
        if not trial.damage:
            return [trial.new.guards()]
        if trial.way != "boot":
            return no_looser(trial.old.guards(), trial.new.guards())
        loaded = trial.new.without(trial.lost).guards()
        return [loaded, replace(loaded, suspend=True)]

    def faults_of_updates(self, trial: Trial, before: Routes, after: Routes) -> Iterator[str]:
        for update in self.controller.take():
            for _, (number, peer), attributes in update.announced:
                found, sending = policy_of(peer, attributes), sending_of(attributes)
                sides = [trial.new, *[trial.old] * bool(trial.damage)]
                if found not in (side.sent_policies(sending).get(number) for side in sides):
                    yield f"widened: policy {number} was sent as {sorted(found)}"
                if sending not in possible_sendings(trial):
                    yield f"in between: policy {number} was sent with {sending}"
        for watcher in self.watchers:
            for update in watcher.take():
                routes: list[tuple[Any, Optional[Route]]] = [
                    *((key, None) for _, key in update.withdrawn),
                    *((key, route_of(each)) for _, key, each in update.announced)]
                for prefix, route in routes:
                    if route not in (side[watcher.address, prefix] for side in (before, after)):
                        yield f"in between: {watcher.address} was sent {prefix} as {route}"

    def faults(self, trial: Trial) -> Iterator[str]:
        self.router.vtysh("clear bgp rpd refused", check=False)
        self.router.configure(*clearing(), *whole(trial.old))
        policies, before = self.rest()
        if (policies != trial.old.sent_policies(trial.old.sending())
                or before != modelled(policies, trial.old.sending(), trial.old.guards())):
            yield f"wrong: the first configuration gives {policies}, {before}"
            return
        self.lab.forget()

        status = self.edit(trial)
        policies, after = self.rest()
        yield from self.faults_of_updates(trial, after if trial.way == "boot" else before, after)
        if status is not None and bool(status) != bool(trial.damage):
            yield f"wrong: the exit status is {status}"
        if not trial.damage and policies != trial.new.sent_policies(trial.new.sending()):
            yield f"wrong: the policies are {policies}"
        possible = [modelled(policies, sending, guards) for guards in self.possible_guards(trial)
                    for sending in possible_sendings(trial)]
        for key, route in after.items():
            if all(route != routes[key] for routes in possible):
                yield f"{'lifted' if trial.damage else 'wrong'}: {key[0]} holds {key[1]} as {route}"
        if trial.restarts:
            self.boot(self.router.running_config())
            if self.rest() != (policies, after):
                yield f"saved: after a restart the peers hold {self.rest()}"


def run(name: str, trials: list[Trial], note: Note) -> None:
    failed = 0
    with Lab(name) as lab:
        world = World(lab)
        for trial in trials:
            if faults := {fault.partition(":")[0]: fault for fault in world.faults(trial)}:
                failed += 1
                note("\n    ".join([*faults.values(), str(trial)]))
    assert not failed, f"{failed} of {len(trials)} trials"
