# SPDX-License-Identifier: GPL-2.0-or-later
"""A router: zebra and bgpd, with or without the module."""
import json
import os
import re
import signal
import socket
import subprocess
import textwrap
from pathlib import Path
from typing import Any, Optional, Sequence

from lab.host import Host
from lab.paths import ROOT
from lab.wait import TIMEOUT, wait_for

MODULE_LEAK = re.compile(r"^.*allocations in memory group bgpd_ext\n(?:.*memstats: .*\n)*", re.M)
SANITIZER_REPORT = re.compile(r"^.*(?:ERROR: \w+Sanitizer|: runtime error: ).*\n(?:.*\n){0,25}",
                              re.M)
ROUTE_MEMORY = {"BGP attribute", "BGP aspath", "BGP route", "BGP adj out", "BGP peer", "BGP node"}


def quicken(config: str, address: str) -> str:
    """Adds the lines that nearly every lab wants. A line of the test's own comes later and wins."""
    lines = ["bgp route-map delay-timer 1"]
    for line in config.splitlines():
        lines.append(line)
        if re.match(r"\s*router bgp \d", line):
            lines += [" no bgp ebgp-requires-policy", " no bgp network import-check",
                      " coalesce-time 10"]
            if address:
                lines.append(f" bgp router-id {address}")
        elif neighbor := re.match(r"\s*neighbor (\S+) (interface )?remote-as ", line):
            lines.append(f" neighbor {neighbor[1]} timers connect 1")
    return "\n".join(lines)


class Router(Host):
    """Its folder is also its /etc/frr and /run/frr, so that FRR's programs need no options."""

    # "ext:crawl" runs any test with every job interrupted; see module.c.
    module_spec = os.environ.get("LAB_MODULE", "ext")

    def __init__(self, name: str, node: Any, directory: Path, address: str, config: str,
                 module: bool, daemons: Sequence[str], bgpd_options: Sequence[str], vrfs: bool,
                 root: Path = ROOT):
        super().__init__(name, node, directory, address)
        self.root = root
        self.module, self.bgpd_options, self.has_vrfs = module, bgpd_options, vrfs
        self.daemon_names = sorted({"zebra", "bgpd", *daemons},
                                   key=["mgmtd", "zebra", "staticd", "bgpd"].index)
        self.daemons: dict[str, subprocess.Popen[str]] = {}
        self.config_file = directory / "frr.conf"
        self.config_file.write_text(config + "\n")
        (directory / "vtysh.conf").write_text("service integrated-vtysh-config\n")
        self._faults: list[str] = []
        self.audited = module

    def start(self, check: bool = True) -> str:
        """Starts the daemons that are not running and loads `config_file`, as a boot does."""
        # A zebra that has held a restarting bgpd's routes may abort when the next bgpd leaves.
        if ("bgpd" not in self.daemons and "zebra" in self.daemons
                and "graceful-restart" in self.config_file.read_text()):
            self.stop("zebra")
        for name in self.daemon_names:
            if name not in self.daemons:
                self._launch(name)
        output = self.run(str(self.root / "bin/vtysh"), "-b", check=check)
        # A second after its configuration, bgpd drops each dynamic neighbor that is half way up.
        if "listen range" in self.config_file.read_text():
            wait_for(lambda: "bgp_config_finish" not in self.show("show event timers"))
        return output

    def _launch(self, name: str) -> None:
        options = ["-w"] if self.has_vrfs else []
        if name == "bgpd":
            options += [*(["-M", self.module_spec] if self.module else []), *self.bgpd_options]
        daemon = self.daemons[name] = self.spawn(
            name, str(self.root / "sbin" / name), "-u", "root", "-g", "root", "-P", "0",
            "--limit-fds", "4096", "--log", f"file:{self.directory}/{name}.log", "--log-level",
            "debug", *options)

        def answers() -> bool:
            assert daemon.poll() is None, f"{self}: {name} did not start:\n{self.output(name)}"
            try:
                return bool(self.show("show version", name))
            except OSError:
                return False
        wait_for(answers, f"{name} on {self}")

    def stop(self, name: str = "bgpd") -> None:
        """Ends a daemon in good order. One that fails to fails the lab."""
        daemon = self.daemons.pop(name)
        daemon.terminate()
        try:
            status: Any = daemon.wait(TIMEOUT)
        except subprocess.TimeoutExpired:
            daemon.send_signal(signal.SIGABRT)  # for the backtrace
            status = f"{daemon.wait()} after it hung"
        if status != 0:
            self._faults.append(self._obituary(name, status))

    def kill(self, name: str = "bgpd") -> None:
        self.check()
        daemon = self.daemons.pop(name)
        daemon.kill()
        daemon.wait()

    def restart(self, config: Optional[str] = None, kill: bool = False) -> None:
        """Restarts bgpd from `config_file`, which `config` replaces."""
        (self.kill if kill else self.stop)("bgpd")
        if config is not None:
            self.config_file.write_text(quicken(textwrap.dedent(config), self.address) + "\n")
        self.start()

    def vtysh(self, *commands: str, check: bool = True) -> str:
        """One call of vtysh. Each line of each argument is a command."""
        __tracebackhide__ = True
        lines = [line.strip() for text in commands for line in text.splitlines() if line.strip()]
        return self.run(str(self.root / "bin/vtysh"),
                        *(word for line in lines for word in ("-c", line)), check=check)

    def configure(self, *commands: str, check: bool = True) -> str:
        __tracebackhide__ = True
        return self.vtysh("configure terminal", *commands, check=check)

    def show(self, command: str, daemon: str = "bgpd") -> str:
        """One enable-mode command, straight to the daemon: far quicker than starting vtysh."""
        __tracebackhide__ = True
        return self.output_of(command, daemon).decode(errors="backslashreplace")

    def output_of(self, command: str, daemon: str = "bgpd") -> bytes:
        __tracebackhide__ = True
        status, text = self._replies([command], daemon)[-1]
        # 1 is a warning, such as "no such route", which a test may be waiting out.
        assert status in (0, 1), f"{self}: {command}: {text!r}"
        return text

    def configure_bgpd(self, *lines: str) -> None:
        """Like configure(), straight to bgpd, for a caller that cannot afford to start vtysh."""
        __tracebackhide__ = True
        commands = ["configure terminal", *lines, "end"]
        for command, (status, text) in zip(commands, self._replies(commands, "bgpd")):
            assert status == 0, f"{self}: {command}: {text!r}"

    def _replies(self, commands: Sequence[str], daemon: str) -> list[tuple[int, bytes]]:
        """The status and the output of each command."""
        replies = []
        with socket.socket(socket.AF_UNIX) as vty:
            vty.settimeout(4 * TIMEOUT)
            vty.connect(str(self.directory / f"{daemon}.vty"))
            for line in "enable", *commands:
                vty.sendall(line.encode() + b"\0")
                reply = bytearray()
                while reply[-4:-1] != b"\0\0\0":
                    data = vty.recv(1 << 16)
                    if not data:
                        raise ConnectionError(f"{self}: {daemon} hung up on: {line}")
                    reply += data
                replies.append((reply[-1], bytes(reply[:-4])))
        return replies[1:]

    def json(self, command: str, daemon: str = "bgpd") -> Any:
        return json.loads(self.show(command.removesuffix(" json") + " json", daemon))

    def memory(self) -> dict[str, int]:
        """bgpd's count of blocks for each of the module's types, and for routes and attributes.

        The history of policies is left out, since it is meant to outlast them.
        """
        counts, group = {}, ""
        for line in self.show("show memory").splitlines():
            if heading := re.match(r"--- qmem (.*) ---", line):
                group = heading[1]
            elif (row := re.match(r"(.*?) *: +([1-9]\d*) ", line)) and (
                    group == "bgpd_ext" or row[1] in ROUTE_MEMORY):
                counts[row[1]] = int(row[2])
        counts.pop("Policy history", None)
        return counts

    def differences(self) -> list[Any]:
        """The samples of an audit of every instance; none if bgpd is not running."""
        if "bgpd" not in self.daemons:
            return []
        reports = self.json("show bgp vrf all ext audit").values()
        return [sample for report in reports for sample in report["samples"]]

    def running_config(self) -> str:
        return self.vtysh("show running-config").partition("Current configuration:\n")[2]

    def reload(self, config: str, test: bool = False) -> str:
        """Runs frr-reload.py on `config`. With `test` it only prints what it would do."""
        status, output = self.try_reload(config, test)
        assert status == 0, f"{self}: frr-reload.py: {status}:\n{output}"
        return output

    def try_reload(self, config: str, test: bool = False) -> tuple[int, str]:
        wanted = self.directory / "reload.conf"
        wanted.write_text(config)
        return self.run_status("/usr/bin/python3", str(self.root / "sbin/frr-reload.py"),
                               "--stdout", "--bindir", str(self.root / "bin"),
                               "--test" if test else "--reload", str(wanted))

    def wait_established(self, *neighbors: str, vrf: str = "default") -> None:
        """Waits for these neighbors, or for all."""
        states: dict[str, str] = {}

        def all_up() -> bool:
            found = self.json(f"show bgp vrf {vrf} neighbors")
            states.clear()
            states.update((name, found[name]["bgpState"]) for name in neighbors or found
                          if isinstance(found[name], dict))
            return set(states.values()) == {"Established"}
        try:
            wait_for(all_up)
        except AssertionError:
            raise AssertionError(f"the sessions of {self} did not come up: {states}") from None

    def wait_listening_for(self, neighbor: str) -> None:
        """Waits until bgpd has started anew on a passive neighbor whose session ended."""
        wait_for(lambda: "BGP state = Active" in self.show(f"show bgp neighbors {neighbor}"),
                 f"the state Active of {neighbor}")

    def log(self, name: str = "bgpd") -> str:
        return (self.directory / f"{name}.log").read_text(errors="backslashreplace")

    def output(self, name: str = "bgpd") -> str:
        return (self.directory / f"{name}.out").read_text(errors="backslashreplace")

    def _obituary(self, name: str, status: Any) -> str:
        log = self.log(name) if (self.directory / f"{name}.log").exists() else ""
        last = log.splitlines()[-30:] + self.output(name).splitlines()[-30:]
        return f"{self}: {name} ended with status {status}:\n" + "\n".join(last)

    def check(self) -> None:
        """Fails if a daemon has ended by itself."""
        __tracebackhide__ = True
        for name, daemon in self.daemons.items():
            assert daemon.poll() is None, self._obituary(name, daemon.returncode)

    def shut_down(self) -> list[str]:
        for name in reversed(list(self.daemons)):
            self.stop(name)
        for output in self.directory.glob("*.out"):
            for pattern in MODULE_LEAK, SANITIZER_REPORT:
                self._faults += [f"{self}: {found}"
                                 for found in pattern.findall(self.output(output.stem))]
        return self._faults + super().shut_down()
