# SPDX-License-Identifier: GPL-2.0-or-later
"""Builds Figure 1 in a lab, changes its policies, and reads what happened from the routers."""
import json
import re
import socket
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from demo.figure1 import (AS1, BORDER_LINKS, LAN, MEDS, PLAIN, PREFIX_A, PREFIX_X, SERVER,
                          configurations)
from lab.host import Host
from lab.network import Lab
from lab.wait import TIMEOUT, wait_for

IN_PREFIX_A, IN_PREFIX_X = (each.replace("0/24", "1") for each in (PREFIX_A, PREFIX_X))
PORT = 9
PACKETS = 100
BGP = "186"  # as the kernel numbers the sources of routes
# From `debug bgp updates in`, which logs every prefix, whether it is new, the same or withdrawn.
RECEIVED = re.compile(r"\] ([\d.]+)\(\S+\) rcvd (?:UPDATE about )?([\da-f.:]+/\d+)")


@dataclass
class Change:
    # Between the controller's command, the policy at A, the first UPDATE at X, and the last change
    # in X's kernel.
    milliseconds: list[float]
    sent: dict[str, list[str]]  # the prefixes that A, B and C sent to X
    updates_to_y: int


def logged_at(pattern: str, log: str) -> list[datetime]:
    return [datetime.fromisoformat(found[1].replace("/", "-"))
            for found in re.finditer(rf"^(\S+ \S+) .*{pattern}", log, re.M)]


class Network:
    def __init__(self, lab: Lab):
        self.lab = lab
        self.patience = TIMEOUT
        self.routers = {name: lab.router(name, LAN.get(name, ""), config, module=name not in PLAIN,
                                         quick=False, start=False)
                        for name, config in configurations().items()}
        self.x, self.y, self.controller = (self.routers[name] for name in ("X", "Y", "controller"))
        for index, ((near, far), pair) in enumerate(BORDER_LINKS.items()):
            lab.link(self.routers[near], self.routers[far],
                     *([f"{pair[side]}/30", f"fd01:{index + 1}::{side + 1}/64"] for side in (0, 1)))
        self.server = lab.host("server", SERVER)
        self.server.ip(f"address add {IN_PREFIX_A}/32 dev lo")
        self.x.ip(f"address add {IN_PREFIX_X}/32 dev lo")
        for name in MEDS:
            self.routers[name].ip(f"route add {PREFIX_A} via {SERVER}")
        for router in self.routers.values():
            router.start()
        for router in self.routers.values():
            router.wait_established()
        wait_for(lambda: len(self.meds()) == len(MEDS) and self.exits()[PREFIX_A], "PrefixA at X")
        for router in self.controller, self.routers["A"], self.x:
            router.configure("log timestamp precision 6")
        self.controller.configure("log commands")
        self.settle()

    def settle(self) -> None:
        self.lab.settle(self.patience)

    def meds(self) -> dict[str, int]:
        names = {BORDER_LINKS[name, "X"][0]: name for name in MEDS}
        paths = self.x.json(f"show bgp ipv4 unicast {PREFIX_A}")["paths"]
        return dict(sorted((names[path["peer"]["peerId"]], path["metric"]) for path in paths))

    def kernel_route(self) -> str:
        route = json.loads(self.x.run("ip", "-j", "route", "show", PREFIX_A))[0]
        return f"{route['dst']} via {route['gateway']} dev {route['dev']}"

    def exits(self) -> dict[str, str]:
        """The router to which X's kernel sends each prefix."""
        found = {}
        for option, default, host in ("-4", "0.0.0.0/0", "/32"), ("-6", "::/0", "/128"):
            for route in json.loads(self.x.run("ip", "-j", option, "route", "list", "proto", BGP)):
                prefix = route["dst"].replace("default", default)
                found[prefix + ("" if "/" in prefix else host)] = "+".join(
                    hop["dev"].removeprefix("to-") for hop in route.get("nexthops", [route]))
        return found

    def _forwarded(self) -> dict[str, int]:
        """Each border router's count of forwarded packets, which leaves BGP's own out."""
        counts = {}
        for name in MEDS:
            snmp = Path(f"/proc/{self.routers[name].node.pid}/net/snmp").read_text()
            titles, values = (line.split() for line in snmp.splitlines()[:2])
            counts[name] = int(values[titles.index("ForwDatagrams")])
        return counts

    def send_in(self) -> tuple[dict[str, int], int]:
        return self._send(self.x, self.server, IN_PREFIX_A)

    def send_out(self) -> tuple[dict[str, int], int]:
        return self._send(self.routers["reflector"], self.x, IN_PREFIX_X)

    def _send(self, source: Host, sink: Host, address: str) -> tuple[dict[str, int], int]:
        """Returns how many packets took each link, and how many arrived."""
        before, arrived = self._forwarded(), 0
        with (sink.socket(address, socket.SOCK_DGRAM, PORT) as receiver,
              source.socket("0.0.0.0", socket.SOCK_DGRAM) as sender, suppress(TimeoutError)):
            receiver.settimeout(5)
            for _ in range(PACKETS):
                sender.sendto(b"demo", (address, PORT))
                receiver.recv(100)
                arrived += 1
        return {name: count - before[name] for name, count in self._forwarded().items()}, arrived

    def configure_policy(self, *commands: str) -> None:
        self.controller.configure(f"router bgp {AS1}", "address-family rpd", *commands)

    def _updates_to_y(self) -> int:
        return sum(neighbor["messageStats"]["updatesRecv"]
                   for neighbor in self.y.json("show bgp neighbors").values())

    def change(self, command: str) -> Change:
        """Gives the controller one command, and watches what follows."""
        self.x.show("debug bgp updates in")
        events = self.x.directory / "monitor.out"
        events.write_text("")
        monitor = self.x.spawn("monitor", "ip", "-tshort", "monitor", "route")
        self.settle()
        logged, updates_to_y = len(self.x.log()), self._updates_to_y()

        self.configure_policy(command)
        with suppress(AssertionError):  # the caller sees that nothing moved
            wait_for(lambda: events.stat().st_size)
        self.settle()
        monitor.terminate()
        monitor.wait()
        self.x.show("no debug bgp updates in")

        moments = [logged_at(f"# {command}$", self.controller.log())[-1],
                   *logged_at("RPD policy", self.routers["A"].log())[-1:],
                   *logged_at(RECEIVED.pattern, self.x.log()[logged:])[:1],
                   *map(datetime.fromisoformat,
                        re.findall(r"^\[(\S+)\]", events.read_text(), re.M)[-1:])]
        received = RECEIVED.findall(self.x.log()[logged:])
        return Change([(end - start).total_seconds() * 1000 for start, end in pairwise(moments)],
                      {name: [prefix for peer, prefix in received
                              if peer == BORDER_LINKS[name, "X"][0]] for name in MEDS},
                      self._updates_to_y() - updates_to_y)
