# SPDX-License-Identifier: GPL-2.0-or-later
"""One router among scripted peers, which takes a plan's steps without waiting for any of them."""
import time
from collections import defaultdict
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Optional

from lab.bgp.families import EVPN, RPD, RTC, VPNV4, Family, Key
from lab.bgp.messages import CAP_DYNAMIC, CAPABILITY, graceful_restart, message
from lab.bgp.reports import REPORTS
from lab.bmp import Station, targets
from lab.network import Lab
from lab.wait import TIMEOUT, attempts
from soak.plan import AS, OURS, ROUTER, Neighbor, Plan, Step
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


def first_config(plan: Plan) -> str:
    lines = [f"router bgp {AS}", " no bgp default ipv4-unicast"]
    lines += [f" {line}" for line in ALWAYS if " X " not in line]
    if not plan.plain:
        lines.append(targets(MONITORED))
    for each in plan.neighbors:
        lines += [f" neighbor {each.address} {rest}"
                  for rest in (f"remote-as {each.asn}", "capability dynamic", "passive")]
        for family in each.families:
            if family is REPORTS:
                lines += [" address-family rpd", f"  neighbor {each.address} reports",
                          " exit-address-family"]
                continue
            lines += [f" address-family {family.name}", f"  neighbor {each.address} activate"]
            if each.asn == AS and each.number:
                lines.append(f"  neighbor {each.address} route-reflector-client")
            if each.add_path and family not in (*OURS, EVPN):
                lines.append(f"  neighbor {each.address} addpath-tx-all-paths")
            lines.append(" exit-address-family")
    return FILTERS + "\n".join(lines)


class World:
    def __init__(self, lab: Lab, plan: Plan, audited: bool):
        self.lab, self.plan, self.audited = lab, plan, audited
        self.router = lab.router("dut", ROUTER, first_config(plan), start=False,
                                 bgpd_options=[] if plan.plain else ["-M", "bmp"])
        self.router.audited = False
        self.router.module_spec = plan.module if audited else "ext"
        # A peer that stops reading soon fills the socket.
        self.router.run("sysctl", "-qw", "net.ipv4.tcp_wmem=4096 4096 4096")
        self.router.start()
        self.station: Optional[Station] = None
        self._connect_station()
        self.operator = ThreadPoolExecutor(1)
        self.typed: list[Future[Any]] = []
        self.offers: dict[Neighbor, dict[tuple[Family, Key], dict[str, Any]]] = defaultdict(dict)
        self.without_vpn: set[Neighbor] = set()
        self.speakers = {each: self._speaker(each) for each in plan.neighbors}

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
            self._wait_for_operator()

    def _send(self, neighbor: Neighbor, data: bytes) -> None:
        """What a lost session swallows is sent again with the next."""
        if self.speakers[neighbor].established:
            with suppress(OSError):
                self.speakers[neighbor].send(data)

    def is_spoken(self, neighbor: Neighbor, family: Family) -> bool:
        return (family in self.speakers[neighbor].offered
                and not (family is VPNV4 and neighbor in self.without_vpn))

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
                                if family is not VPNV4 or neighbor not in self.without_vpn]
            if speaker.try_connect():
                speaker.expect(VPNV4)
                self._replay(neighbor, speaker.families)
                with suppress(OSError):
                    speaker.end_of_rib(*filter(speaker.open.offers, speaker.families))
        return acted

    def announce(self, neighbor: Neighbor, family: Family, keys: list[Key], options: Any) -> None:
        self.offers[neighbor].update({(family, key): options for key in keys})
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

    def _wait_for_operator(self) -> None:
        while self.typed:
            self.typed.pop().result()

    def configure(self, head: list[str], lines: list[str]) -> None:
        """Starts once the last command is done, and races with the steps that follow."""
        self._wait_for_operator()
        self._type("configure terminal", *head, *lines)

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

    def capability(self, neighbor: Neighbor, _: Family) -> None:
        """Takes the VPN family out of a running session, or puts it back."""
        if VPNV4 not in neighbor.families or neighbor.add_path:
            return
        self.without_vpn ^= {neighbor}
        removed = neighbor in self.without_vpn
        self._send(neighbor, message(CAPABILITY, bytes([removed, 1, 4, 0, 1, 0, 128])))
        self._replay(neighbor, [VPNV4])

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
        self._wait_for_operator()
        config = self.router.running_config()
        for speaker in self.speakers.values():
            speaker.close()
        self.router.restart(config)
        self._connect_station()

    def rest(self) -> None:
        self._wait_for_operator()
        for speaker in self.speakers.values():
            speaker.resume()
        scans = 2 if "advertise-map" in self.router.running_config() else 0
        for _ in attempts(TIMEOUT + 2 * SCANNER_SECONDS):
            labels_wanted = self.router.json("show bgp labelpool summary")["requests"]
            self.lab.settle()
            if self.attend() or labels_wanted:
                continue
            if not scans:
                return
            scans -= 1
            time.sleep(SCANNER_SECONDS + 0.5)
        down = [each.address for each, speaker in self.speakers.items() if not speaker.established]
        raise AssertionError(f"no rest: {down} are down, and {labels_wanted} labels are wanted")
