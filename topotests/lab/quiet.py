# SPDX-License-Identifier: GPL-2.0-or-later
"""Tells when a lab has nothing left to do, so that a test can say that nothing was sent.

A lab is quiet when every daemon's threads sleep, no bgpd or zebra has a timer about to start work,
no BGP connection has octets under way, and no TCP data moved while all that was being read.
"""
import re
from contextlib import suppress
from pathlib import Path
from typing import Iterator, Sequence

from lab.bgp.octets import chunks, packed
from lab.host import Host
from lab.router import Router
from lab.speaker import Speaker

# Long enough for the route-map delay, and for a session's first announcement.
HORIZON_MS = 1500
# Timers that are always running, and announce nothing, or as for dampening only after minutes.
IDLE_TIMERS = re.compile(r"bgp_(connect|start|holdtime|reconnect)_timer|bgp_connect_check"
                         r"|zclient_connect|bgp_sync_label_manager|bgp_start_label_manager"
                         r"|wheel_timer_thread|vty_timeout|_msg_client_|msg_client_connect"
                         r"|bgp_reuse_timer")
TIMER = re.compile(r"^\s+(\S+)\s+(\d+):(\d\d):(\d\d)\.(\d{3})", re.M)


def running_threads(host: Host) -> Iterator[str]:
    for process in host.processes:
        with suppress(FileNotFoundError, ProcessLookupError):
            for stat in Path(f"/proc/{process.pid}/task").glob("*/stat"):
                name, _, rest = stat.read_text().partition("(")[2].rpartition(") ")
                if rest[0] in "RD":
                    yield f"{host}: {name} is running"


def due_timers(router: Router) -> Iterator[str]:
    for name, *clock in TIMER.findall(router.show("show event timers")):
        hours, minutes, seconds, milliseconds = map(int, clock)
        left = ((hours * 60 + minutes) * 60 + seconds) * 1000 + milliseconds
        if left < HORIZON_MS and not IDLE_TIMERS.search(name):
            yield f"{router}: {name} is due"


def waiting_routes(router: Router) -> Iterator[str]:
    """zebra gathers routes for 10 ms before it installs them. A test may have stopped zebra."""
    state = Path(f"/proc/{router.daemons['zebra'].pid}/stat").read_text().rpartition(") ")[2][0]
    if state != "T" and "work_queue_run" in router.show("show event timers", "zebra"):
        yield f"{router}: zebra has routes to install"


def connections(host: Host) -> Iterator[str]:
    """The lines of the kernel's tables of TCP sockets, those of its VRFs included."""
    for table in "tcp", "tcp6":
        yield from Path(f"/proc/{host.node.pid}/net/{table}").read_text().splitlines()[1:]
    for vrf in host.attached_vrfs:
        tables = host.run("ip", "netns", "exec", vrf, "cat", "/proc/net/tcp", "/proc/net/tcp6",
                          check=False)
        yield from re.findall(r"^ *\d+: .*", tables, re.M)


def queued_octets(host: Host, speakers: Sequence[Speaker]) -> Iterator[str]:
    deaf = {b"".join(word[::-1] for word in chunks(packed(speaker.address), 4)).hex().upper()
            for speaker in speakers if speaker.paused or not speaker.established}
    for line in connections(host):
        _, local, remote, state, queues, *_ = line.split()
        addresses, ports = zip(local.split(":"), remote.split(":"))
        if (state == "01" and "00B3" in ports and queues != "00000000:00000000"
                and deaf.isdisjoint(addresses)):
            yield f"{host}: octets are queued between {local} and {remote}"


def segments(hosts: Sequence[Host]) -> list[str]:
    """Each namespace's counters of data and connections. Dialling an absent neighbor moves none."""
    counters = []
    for host in hosts:
        for table in "snmp", "netstat":
            lines = Path(f"/proc/{host.node.pid}/net/{table}").read_text().splitlines()
            for names, values in zip(lines[::2], lines[1::2]):
                counters += [value for name, value in zip(names.split(), values.split())
                             if name in ("PassiveOpens", "EstabResets", "TCPOrigDataSent")]
    return counters


def activity(hosts: Sequence[Host], speakers: Sequence[Speaker]) -> Iterator[str]:
    """What shows that the lab is not quiet, cheapest first."""
    before = segments(hosts)
    # Work that moves from a thread to a timer or back during one pass is seen by the next.
    for _ in range(3):
        for host in hosts:
            yield from running_threads(host)
        for host in hosts:
            if isinstance(host, Router) and "bgpd" in host.daemons:
                yield from due_timers(host)
            if isinstance(host, Router) and "zebra" in host.daemons:
                yield from waiting_routes(host)
        for host in hosts:
            yield from queued_octets(host, speakers)
        yield from (f"{speaker} is reading" for speaker in speakers if speaker.is_digesting())
    if segments(hosts) != before:
        yield "TCP segments are moving"
