# SPDX-License-Identifier: GPL-2.0-or-later
"""One router among scripted peers, which takes a plan's steps without waiting for any of them."""
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Optional

from lab.bgp.families import EVPN, IPV4, IPV6, RPD, RTC, VPNV4, Family, Key
from lab.bgp.messages import CAP_DYNAMIC, CAP_MULTIPROTOCOL, CAPABILITY, graceful_restart, message
from lab.bgp.octets import u16
from lab.bgp.reports import REPORTS
from lab.bmp import Station, targets
from lab.network import Lab
from lab.quiet import TIMER
from lab.router import Router, quicken
from lab.wait import TIMEOUT, attempts
from soak.plan import AS, OPTIONAL, OURS, ROUTER, Neighbor, Plan, Step
from soak.settings import ALWAYS

FILTERS = """
ip prefix-list LOW seq 5 permit 20.0.0.0/17 le 32
ip prefix-list ONE seq 5 permit 20.0.2.0/24
bgp community-list standard ADDED seq 5 permit 65001:70
access-list LOW seq 5 permit 20.0.0.0/17
bgp as-path access-list SHORT seq 5 deny _100_
bgp as-path access-list SHORT seq 10 permit .*
bgp community-list standard FIRST seq 5 permit 1:1
route-map MARK permit 10
 set metric 9
route-map SOME permit 10
 match community FIRST
 set community 1:3 additive
route-map RETARGET permit 10
 match community FIRST
 set extcommunity rt 65000:3
route-map RETARGET permit 20
route-map CONDITION permit 10
 match ip address prefix-list ONE
exit
"""
SCANNER_SECONDS = 5
MONITORED = [RPD, RTC]

Offers = dict[Neighbor, dict[tuple[Family, Key], dict[str, Any]]]


def neighbor_config(neighbor: Neighbor) -> list[str]:
    name = f"neighbor {neighbor.address}"
    lines = [f"{name} {rest}" for rest in (f"remote-as {neighbor.asn}", "shutdown",
                                           "capability dynamic", "passive")]
    for family in neighbor.families:
        if family is REPORTS:
            lines += ["address-family rpd", f"{name} reports", "exit-address-family"]
            continue
        lines += [f"address-family {family.name}", f"{name} activate"]
        if neighbor.asn == AS and neighbor.number:
            lines.append(f"{name} route-reflector-client")
        if neighbor.add_path and family not in (*OURS, EVPN):
            lines.append(f"{name} addpath-tx-all-paths")
        lines.append("exit-address-family")
    # A session that came up half way through would negotiate less than a fresh start does.
    return [*lines, f"no {name} shutdown"]


def group_config(group: str, members: list[Neighbor]) -> list[str]:
    name, internal = f"neighbor {group}", members[0].asn == AS
    lines = [f"{name} peer-group", *[f"{name} remote-as {AS}"] * internal]
    for family in dict.fromkeys(family for each in members for family in each.families):
        lines += [f"address-family {family.name}", f"{name} activate", "exit-address-family"]
    return lines


def first_config(plan: Plan) -> str:
    lines = [f"router bgp {AS}", "no bgp default ipv4-unicast"]
    lines += [line for line in ALWAYS if " X " not in line]
    if not plan.plain:
        lines.append(targets(MONITORED))
    for group in sorted({each.group for each in plan.neighbors if each.group}):
        lines += group_config(group, [each for each in plan.neighbors if each.group == group])
    for each in plan.neighbors:
        lines += neighbor_config(each)
    return FILTERS + "\n".join(lines)


class World:
    """`router` is not started yet. Two worlds may share a lab: each has its own sessions."""

    def __init__(self, lab: Lab, plan: Plan, router: Router, audited: bool):
        self.lab, self.plan, self.router, self.audited = lab, plan, router, audited
        router.audited = False
        # A peer that stops reading soon fills the socket.
        router.run("sysctl", "-qw", "net.ipv4.tcp_wmem=4096 4096 4096")
        self.station: Optional[Station] = None
        self.operator = ThreadPoolExecutor(1)
        self.typed: list[Future[Any]] = []
        self.offers: Offers = {each: {} for each in plan.neighbors}
        self.ever_offered: set[tuple[Neighbor, Family, Key]] = set()
        self.taken_out: set[tuple[Neighbor, Family]] = set()
        self.returned: set[tuple[Neighbor, Family]] = set()
        self.speakers = {each: self._speaker(each) for each in plan.neighbors}

    def start(self, config: str) -> None:
        """Starts bgpd afresh. The peers send their routes again when they connect."""
        for speaker in self.speakers.values():
            speaker.close()
        if "bgpd" in self.router.daemons:
            self.router.stop()
        self.router.config_file.write_text(quicken(config, ROUTER) + "\n")
        self.router.start()
        self._connect_station()

    def copy_peers(self, offers: Offers, taken_out: set[tuple[Neighbor, Family]]) -> None:
        """Sets what the peers will offer after the next start."""
        self.offers = {neighbor: dict(routes) for neighbor, routes in offers.items()}
        self.taken_out = set(taken_out)

    def _connect_station(self) -> None:
        if self.station:
            self.station.close()
        self.station = None if self.plan.plain else Station(self.router, MONITORED)

    def _speaker(self, neighbor: Neighbor) -> Any:
        own = [family for family in neighbor.families if family not in OURS]
        capabilities = [(CAP_DYNAMIC, b"")]
        if neighbor.restarts_gracefully:
            capabilities.append(graceful_restart(own, 120))
        return self.lab.speaker(neighbor.address, neighbor.asn, self.router, neighbor.families,
                                connect=False, capabilities=capabilities,
                                add_path=own if neighbor.add_path else ())

    def take(self, step: Step) -> None:
        if not step.first:
            self.attend()
        getattr(self, step.action)(*step.arguments)
        if step.first:
            self.wait_for_operator()

    def _send(self, neighbor: Neighbor, data: bytes) -> None:
        """What a lost session swallows is sent again with the next."""
        if self.speakers[neighbor].established:
            with suppress(OSError):
                self.speakers[neighbor].send(data)

    def is_spoken(self, neighbor: Neighbor, family: Family) -> bool:
        return (family in self.speakers[neighbor].offered
                and (neighbor, family) not in self.taken_out)

    def _path_id(self, neighbor: Neighbor, family: Family) -> Any:
        return 1 if family in self.speakers[neighbor].add_path else None

    def _offer(self, neighbor: Neighbor, family: Family, keys: list[Key], options: Any) -> None:
        if self.is_spoken(neighbor, family):
            self._send(neighbor, self.speakers[neighbor].announcement(
                family, *keys, path_id=self._path_id(neighbor, family), **options))

    def _replay(self, neighbor: Neighbor, families: Any) -> None:
        for (family, key), options in self.offers[neighbor].items():
            if family in families:
                self._offer(neighbor, family, [key], options)

    def attend(self) -> bool:
        """Has each peer connect, or answer a refresh, if it needs to. Returns whether any did."""
        acted = False
        for neighbor, speaker in self.speakers.items():
            asked = {speaker.refreshes.pop()[0] for _ in range(len(speaker.refreshes))}
            asked.update(speaker.added.pop() for _ in range(len(speaker.added)))
            self._replay(neighbor, asked)
            acted |= bool(asked) or not speaker.established
            if speaker.established:
                continue
            speaker.families = [family for family in neighbor.families
                                if (neighbor, family) not in self.taken_out]
            if speaker.try_connect():
                for family in set(OPTIONAL) & set(neighbor.families):
                    speaker.expect(family)
                self._replay(neighbor, speaker.families)
                with suppress(OSError):
                    speaker.end_of_rib(*filter(speaker.open.offers, speaker.families))
        return acted

    def announce(self, neighbor: Neighbor, family: Family, keys: list[Key], options: Any) -> None:
        self.offers[neighbor].update({(family, key): options for key in keys})
        self.ever_offered.update((neighbor, family, key) for key in keys)
        self._offer(neighbor, family, keys, options)

    def withdraw(self, neighbor: Neighbor, family: Family, keys: list[Key]) -> None:
        for key in keys:
            self.offers[neighbor].pop((family, key), None)
        if self.is_spoken(neighbor, family):
            self._send(neighbor, self.speakers[neighbor].withdrawal(
                family, *keys, path_id=self._path_id(neighbor, family)))

    def _type(self, *commands: str) -> None:
        """A command that bgpd refuses is one more thing that an operator does."""
        self.typed.append(self.operator.submit(self.router.vtysh, *commands, check=False))

    def wait_for_operator(self) -> None:
        while self.typed:
            self.typed.pop().result()

    def configure(self, head: list[str], lines: list[str]) -> None:
        """Starts once the last command is done, and races with the steps that follow."""
        self.wait_for_operator()
        self._type("configure terminal", *head, *lines)

    def burst(self, *steps: Step) -> None:
        for step in steps:
            getattr(self, step.action)(*step.arguments)

    def leave(self, neighbor: Neighbor) -> None:
        """bgpd deletes a neighbor that leaves its peer group."""
        self.configure([f"router bgp {AS}"],
                       [f"no neighbor {neighbor.address} peer-group {neighbor.group}",
                        *neighbor_config(neighbor)])

    def refresh(self, neighbor: Neighbor, family: Family) -> None:
        speaker = self.speakers[neighbor]
        if speaker.established and self.is_spoken(neighbor, family):
            speaker.lose_routes(family)
            with suppress(OSError):
                speaker.request_refresh(family)

    def reconnect(self, neighbor: Neighbor, _: Family) -> None:
        self.speakers[neighbor].close()

    def pause(self, neighbor: Neighbor, _: Family) -> None:
        self.speakers[neighbor].pause()

    def resume(self, neighbor: Neighbor, _: Family) -> None:
        self.speakers[neighbor].resume()

    def capability(self, neighbor: Neighbor, family: Family) -> None:
        """Takes a family out of a running session, or puts it back."""
        if family not in OPTIONAL or neighbor.add_path:
            return
        self.taken_out ^= {(neighbor, family)}
        removed = (neighbor, family) in self.taken_out
        if not removed:
            self.returned.add((neighbor, family))
        self.speakers[neighbor].lose_routes(family)
        self._send(neighbor, message(CAPABILITY, bytes([removed, CAP_MULTIPROTOCOL, 4])
                                     + u16(family.afi) + u16(family.safi)))
        self._replay(neighbor, [family])

    def clear_in(self, neighbor: Neighbor, _: Family) -> None:
        self._type(f"clear bgp {neighbor.address} soft in")

    def clear_out(self, neighbor: Neighbor, _: Family) -> None:
        self._type(f"clear bgp {neighbor.address} soft out")

    def audit(self, *_: Any) -> None:
        if self.audited:
            self._type("show bgp ext audit")

    def linger(self, neighbor: Neighbor, _: Family) -> None:
        """Lets the next step meet a later stage of the work."""
        time.sleep(0.01 * neighbor.number)

    def restart(self, *_: Any) -> None:
        self.wait_for_operator()
        self.start(self.router.running_config())

    def seconds_to_scan(self) -> float:
        """Until the scanner of advertise-map next runs; 0 if there is none."""
        timers = TIMER.findall(self.router.show("show event timers"))
        return max((int(seconds) + int(milliseconds) / 1000 + 0.01
                    for name, _, _, seconds, milliseconds in timers
                    if "conditional_adv" in name), default=0)

    def suppressed(self) -> set[tuple[str, Key]]:
        """The source and the prefix of each path that dampening suppresses."""
        return {(path["peerId"], prefix) for family in (IPV4, IPV6)
                for prefix, paths in self.router.json(f"show bgp {family.name}")["routes"].items()
                for path in paths if path.get("damped")}

    def wants_labels(self) -> bool:
        return bool(self.router.json("show bgp labelpool summary")["requests"])


def keep_tables(world: World, name: str) -> None:
    """For whoever looks into a failure."""
    commands = ["show running-config", "show bgp update-groups", "show bgp l2vpn evpn route detail",
                *(f"show bgp {family.name} detail-routes" for family in (IPV4, IPV6, VPNV4))]
    (world.router.directory / f"{name}.txt").write_text("".join(map(world.router.show, commands)))


def rest(*worlds: World, scans: int = 2) -> None:
    """Returns when every session is up, the lab is quiet, and advertise-map has had its scans."""
    for world in worlds:
        world.wait_for_operator()
        for speaker in world.speakers.values():
            speaker.resume()
    for _ in attempts(TIMEOUT + scans * SCANNER_SECONDS):
        labels_wanted = any(world.wants_labels() for world in worlds)
        worlds[0].lab.settle()
        if any([world.attend() for world in worlds]) or labels_wanted:
            continue
        pause = scans and max(world.seconds_to_scan() for world in worlds)
        if not pause:
            return
        scans -= 1
        time.sleep(pause)
    down = [f"{each.address} of {world.router}" for world in worlds
            for each, speaker in world.speakers.items() if not speaker.established]
    raise AssertionError(f"no rest: {down} are down; labels are wanted: {labels_wanted}")
