# SPDX-License-Identifier: GPL-2.0-or-later
"""Closes a race in the topotest library, when it makes a node.

The library goes on once the node's first process is outside the lab's namespaces. That also holds
before the process has entered them, and the node's first mounts then land in the lab's.
"""
import os
from typing import Any

from lib.micronet_compat import Mininet

from lab.wait import wait_for

library_popen = Mininet.popen


def mounts_of(pid: Any) -> str:
    return os.readlink(f"/proc/{pid}/ns/mnt")


def popen(net: Any, command: Any, **options: Any) -> Any:
    process = library_popen(net, command, **options)
    if any(word.endswith("mutini.py") for word in command):
        outer = {mounts_of("self"), mounts_of(net.pid)}
        wait_for(lambda: process.poll() is not None or mounts_of(process.pid) not in outer,
                 "a node's namespaces")
    return process


def wait_for_new_nodes() -> None:
    Mininet.popen = popen
