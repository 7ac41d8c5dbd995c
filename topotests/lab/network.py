# SPDX-License-Identifier: GPL-2.0-or-later
"""A lab: routers, hosts and speakers on one LAN, and further links between them."""
import itertools
import logging
import os
import textwrap
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence, Union

from lib.micronet_compat import Mininet

from lab.bgp.families import IPV4, Family
from lab.host import Host, lan_addresses, twin
from lab.namespaces import wait_for_new_nodes
from lab.paths import LOGS, ROOT
from lab.quiet import activity
from lab.router import Router, quicken
from lab.speaker import Speaker
from lab.wait import TIMEOUT, attempts


class Lab:
    """Use it in a `with` block. Leaving it fails if a daemon crashed or the module leaked."""

    def __init__(self, name: str):
        assert os.environ.get("LAB_SANDBOX"), "a lab runs only inside scripts/sandbox.sh"
        self.directory = next(path for path in (LOGS / f"{name[:48]}{suffix or ''}"
                                                for suffix in itertools.count())
                              if not path.exists())
        self.directory.mkdir()
        logging.getLogger("munet").setLevel(logging.ERROR)
        wait_for_new_nodes()
        Mininet.g_mnet_inst = None  # or it would stop any other lab of this process
        self.net = Mininet(rundir=self.directory)
        # The LAN's bridge and the speakers live in the namespace that holds all the others.
        self.lan = Host("lan", self.net, self.directory)
        self.lan.ip("link add lan address 02:00:00:00:00:01 type bridge mcast_snooping 0",
                    "link set lan up")
        self.hosts: dict[str, Host] = {}
        self.speakers: list[Speaker] = []
        self._ports = itertools.count()

    def __enter__(self) -> "Lab":
        return self

    def __exit__(self, failure: Any, *details: Any) -> None:
        try:
            if failure is None:
                self.audit()
        finally:
            self.close()

    def _node(self, name: str, *mounts: str) -> Any:
        directory = self.directory / name
        directory.mkdir()
        self.net.add_host(name, private_mounts=[each.format(directory) for each in mounts])
        return self.net[name]

    def _add(self, host: Host) -> None:
        self.hosts[host.name] = host
        if host.address:
            self.attach(host, "eth0", lan_addresses(host.address))

    def attach(self, host: Host, interface: str, addresses: Sequence[str],
               vrf: Optional[str] = None) -> None:
        """Gives the host a further interface on the LAN."""
        port = f"port{next(self._ports)}"
        self.lan.ip(f"link add {port} up master lan type veth"
                    f" peer name {interface} netns {host.node.pid}")
        if vrf:
            host.ip(f"link set {interface} netns {vrf}")
        host.bring_up(interface, addresses, vrf)

    def host(self, name: str, address: str = "") -> Host:
        host = Host(name, self._node(name), self.directory / name, address)
        self._add(host)
        return host

    def router(self, name: str, address: str, config: str, *, module: bool = True,
               vrfs: Union[Sequence[str], Mapping[str, str]] = (),
               daemons: Sequence[str] = ("mgmtd",), bgpd_options: Sequence[str] = (),
               quick: bool = True, start: bool = True, root: Path = ROOT) -> Router:
        """`address` is in 10.0.0.0/16, or empty for a router that is not on the LAN.

        `vrfs` are names, or names with an address on the LAN. `daemons` run beside zebra and bgpd.
        Without mgmtd, zebra 10.3 tries every 10 ms to tell it about the interfaces.
        """
        config = textwrap.dedent(config)
        node = self._node(name, "{}:/etc/frr", "{}:/run/frr", *(["/run/netns"] if vrfs else []))
        router = Router(name, node, self.directory / name, address,
                        quicken(config, address) if quick else config, module, daemons,
                        bgpd_options, bool(vrfs), root)
        self._add(router)
        for vrf in vrfs:
            self.add_vrf(router, vrf, vrfs[vrf] if isinstance(vrfs, Mapping) else "")
        if start:
            router.start()
        return router

    def add_vrf(self, router: Router, name: str, address: str = "") -> None:
        """A VRF as a namespace. The router must have been made with at least one."""
        router.ip(f"netns add {name}")
        router.ip("link set lo up", vrf=name)
        if address:
            self.attach(router, f"{name}0", lan_addresses(address), name)
            router.attached_vrfs.append(name)

    def link(self, left: Host, right: Host, left_addresses: Sequence[str] = (),
             right_addresses: Sequence[str] = ()) -> None:
        """A point-to-point link. Each end is named for the other: "to-r2" on r1."""
        self.net.add_link(left.name, right.name, f"to-{right}", f"to-{left}")
        left.bring_up(f"to-{right}", left_addresses)
        right.bring_up(f"to-{left}", right_addresses)

    def speaker(self, address: str, asn: int, router: Union[Host, str],
                families: Sequence[Family] = (IPV4,), *, connect: bool = True,
                **options: Any) -> Speaker:
        """A speaker at 10.0.X.Y or fd00::X:Y, with a session to `router`. See Speaker for options.

        It has both addresses. The IPv4 one is its identifier, unless `identifier` is given.
        """
        ipv4 = address
        if ":" in address:
            ipv4 = "10.0." + ".".join(["0", *address.removeprefix("fd00::").split(":")][-2:])
        if isinstance(router, Host):
            router = router.address6 if ":" in address else router.address
        self.lan.bring_up("lan", lan_addresses(ipv4))
        options.setdefault("identifier", ipv4)
        speaker = Speaker(lambda: self.lan.socket(address), address, asn, router, families,
                          next_hops=(ipv4, twin(ipv4)), **options)
        self.speakers.append(speaker)
        return speaker.connect() if connect else speaker

    def settle(self, timeout: float = 2 * TIMEOUT) -> None:
        """Returns once all that has happened so far has had all its effects; see quiet.py.

        It does not wait for sessions to come up, nor for timers of more than 1.5 s.
        """
        __tracebackhide__ = True
        reason = None
        for _ in attempts(timeout):
            self.check()
            reason = next(activity([self.lan, *self.hosts.values()], self.speakers), None)
            if reason is None:
                return
        raise AssertionError(f"the lab did not settle in {timeout:g} s: {reason}")

    def forget(self) -> None:
        """Settles, and drops what the speakers' take() and changes() would return."""
        self.settle()
        for speaker in self.speakers:
            speaker.take()

    def check(self) -> None:
        """Fails if a daemon has crashed, or a speaker was sent something that it cannot read."""
        __tracebackhide__ = True
        for host in self.hosts.values():
            if isinstance(host, Router):
                host.check()
        for speaker in self.speakers:
            faults, speaker.faults = speaker.faults, []
            assert not faults, faults

    def audit(self) -> None:
        """Fails if a router that runs the module finds a neighbor with the wrong routes."""
        __tracebackhide__ = True
        for host in self.hosts.values():
            if isinstance(host, Router) and host.audited:
                assert not host.differences(), (host.name, host.differences())

    def close(self) -> None:
        __tracebackhide__ = True
        faults = [fault for host in [*self.hosts.values(), self.lan] for fault in host.shut_down()]
        for speaker in self.speakers:
            speaker.close()
            faults += speaker.faults
        self.net.stop()
        assert not faults, "\n".join(faults)
