# SPDX-License-Identifier: GPL-2.0-or-later
"""A network namespace with its own folder, on the topotest library's Node."""
import ctypes
import json
import os
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Optional, Sequence

from lab.wait import TIMEOUT, wait_for

CLONE_NEWNET = 0x40000000
SYSCTLS = ("net.ipv4.conf.all.forwarding=1", "net.ipv6.conf.all.forwarding=1",
           "net.ipv4.conf.all.rp_filter=0", "net.ipv4.conf.default.rp_filter=0",
           "net.ipv6.conf.all.accept_dad=0", "net.ipv6.conf.default.accept_dad=0",
           "net.ipv4.tcp_child_ehash_entries=4096")  # see scripts/sandbox.sh


def twin(address: str) -> str:
    """The IPv6 address that goes with one on the LAN: fd00::7 for 10.0.0.7, fd00::1:7 for .1.7."""
    third, fourth = address.split(".")[2:]
    return f"fd00::{fourth}" if third == "0" else f"fd00::{third}:{fourth}"


def lan_addresses(address: str) -> list[str]:
    return [f"{address}/16", f"{twin(address)}/64"]


class Host:
    def __init__(self, name: str, node: Any, directory: Path, address: str = ""):
        self.name, self.node, self.directory, self.address = name, node, directory, address
        self.address6 = twin(address) if address else ""
        self.attached_vrfs: list[str] = []  # the namespaces that have an address on the LAN
        self.processes: list[subprocess.Popen[str]] = []
        self.run("sysctl", "-qew", *SYSCTLS)

    def __repr__(self) -> str:
        return self.name

    def run(self, *command: str, check: bool = True, stdin: Optional[str] = None) -> str:
        """Runs a program here, with no shell, and returns its output and errors together."""
        __tracebackhide__ = True
        status, output = self.run_status(*command, stdin=stdin)
        assert status == 0 or not check, f"{self}: {' '.join(command)}: {status}:\n{output}"
        return output

    def run_status(self, *command: str, stdin: Optional[str] = None) -> tuple[int, str]:
        process = self.node.popen(list(command), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT, errors="backslashreplace")
        try:
            output = process.communicate(stdin, timeout=4 * TIMEOUT)[0]
        finally:
            process.kill()
        return process.returncode, output

    def spawn(self, name: str, *command: str) -> "subprocess.Popen[str]":
        """Starts a program that writes to NAME.out and ends with the lab at the latest."""
        with open(self.directory / f"{name}.out", "a") as output:
            process: subprocess.Popen[str] = self.node.popen(
                list(command), stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        self.processes.append(process)
        return process

    def ip(self, *commands: str, vrf: Optional[str] = None) -> None:
        self.run("ip", *(["-n", vrf] if vrf else []), "-batch", "-", stdin="\n".join(commands))

    def bring_up(self, interface: str, addresses: Sequence[str], vrf: Optional[str] = None) -> None:
        self.ip(f"link set {interface} up",
                *(f"address replace {each} dev {interface}" + (" nodad" if ":" in each else "")
                  for each in addresses), vrf=vrf)

    def link_local(self, interface: str) -> str:
        def read() -> Any:
            found = json.loads(self.run("ip", "-j", "-6", "address", "show", "dev", interface))
            return [each["local"] for each in found[0]["addr_info"]
                    if each["scope"] == "link" and not each.get("tentative")][0]
        return str(wait_for(read, f"a link-local address on {interface}"))

    def kernel_routes(self, ipv6: bool = False, vrf: Optional[str] = None) -> dict[str, list[str]]:
        """The gateways of each prefix that BGP has installed."""
        routes = json.loads(self.run("ip", *(["-n", vrf] if vrf else []), "-j",
                                     "-6" if ipv6 else "-4", "route", "show", "proto", "186"))
        found = {}
        for route in routes:
            prefix = route["dst"].replace("default", "::/0" if ipv6 else "0.0.0.0/0")
            if "/" not in prefix:
                prefix += "/128" if ipv6 else "/32"
            found[prefix] = sorted(hop.get("gateway") or hop.get("via", {}).get("host", "")
                                   for hop in route.get("nexthops", [route]))
        return found

    def socket(self, address: str, kind: int = socket.SOCK_STREAM, port: int = 0) -> socket.socket:
        """A socket in this namespace, bound to one of its addresses."""
        def create() -> socket.socket:
            with open(f"/proc/{self.node.pid}/ns/net") as namespace:
                if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), CLONE_NEWNET):
                    raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
            family, *_, where = socket.getaddrinfo(address, port, flags=socket.AI_NUMERICHOST)[0]
            created = socket.socket(family, kind)
            created.bind(where)
            return created

        # A thread of its own, since it stays in the namespace.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(create).result()

    def shut_down(self) -> list[str]:
        """Ends what was started here, and returns what went wrong."""
        for process in self.processes:
            process.kill()
            process.wait()
        return []
