# SPDX-License-Identifier: GPL-2.0-or-later
"""Ways to configure a router other than one call of `vtysh -c`."""
import os
import pty
import select
import socket
import textwrap
import time

from lab.paths import ROOT
from lab.router import Router
from lab.wait import TIMEOUT

VTYSH = str(ROOT / "bin/vtysh")
IN_RPD = "router bgp 65000\naddress-family rpd"


def load(router: Router, text: str, *options: str) -> tuple[int, str]:
    """The status and output of `vtysh -f`."""
    path = router.directory / "loaded.conf"
    path.write_text(textwrap.dedent(text) + "\n")
    return router.run_status(VTYSH, *options, "-f", str(path))


def attempt(router: Router, *commands: str) -> tuple[int, str]:
    """The status and output of one call of vtysh, in configuration mode."""
    lines = "\n".join(["configure terminal", *commands]).splitlines()
    return router.run_status(VTYSH, *(word for line in lines for word in ("-c", line)))


def block(router: Router, family: str, instance: str = "router bgp 65000") -> list[str]:
    """The lines of an address family in the running configuration."""
    body = router.running_config().partition(f"\n{instance}\n")[2].partition("\nexit\n")[0]
    lines = body.partition(f" address-family {family}\n")[2].partition(" exit-address-family")[0]
    return [line.strip() for line in lines.splitlines()]


class Session:
    """A connection to bgpd that stays open between commands, as an operator's vtysh does."""

    def __init__(self, router: Router):
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(4 * TIMEOUT)
        self._socket.connect(str(router.directory / "bgpd.vty"))
        self.type("enable")

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *exception: object) -> None:
        self._socket.close()

    def attempt(self, line: str) -> tuple[int, str]:
        self._socket.sendall(line.encode() + b"\0")
        reply = b""
        while reply[-4:-1] != b"\0\0\0":
            data = self._socket.recv(1 << 16)
            assert data, f"bgpd hung up on: {line}"
            reply += data
        return reply[-1], reply[:-4].decode()

    def type(self, *commands: str) -> None:
        for line in "\n".join(commands).splitlines():
            status, output = self.attempt(line)
            assert status == 0, f"{line}: {output}"


class Terminal:
    """vtysh on a terminal, which reads its lines as a person types or pastes them."""

    def __init__(self, router: Router):
        self._ours, theirs = pty.openpty()
        self._process = router.node.popen(["env", "TERM=dumb", "VTYSH_PAGER=cat", VTYSH],
                                          stdin=theirs, stdout=theirs, stderr=theirs)
        os.close(theirs)
        self._read_prompts(1)

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.kill()
        self._process.wait()
        os.close(self._ours)

    def _read_prompts(self, count: int) -> str:
        text = ""
        while text.count("# ") < count:
            assert select.select([self._ours], [], [], TIMEOUT)[0], f"vtysh is silent: {text}"
            text += os.read(self._ours, 1 << 16).decode(errors="replace")
        return text

    def paste(self, *commands: str) -> str:
        lines = "\n".join(commands).splitlines()
        os.write(self._ours, "".join(f"{line}\n" for line in lines).encode())
        return self._read_prompts(len(lines))

    def type(self, *commands: str) -> str:
        """With a pause before each line, longer than the one after which bgpd sends an edit."""
        text = ""
        for line in "\n".join(commands).splitlines():
            time.sleep(0.5)
            text += self.paste(line)
        return text
