# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs perf on a daemon, during the measured steps alone."""
import os
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator


class Profiler:
    def __init__(self, pid: int, output: Path):
        commands, self._commands = os.pipe()
        self._replies, replies = os.pipe()
        self._perf = subprocess.Popen(
            ["perf", "record", "--quiet", "--no-buildid-cache", "-e", "cpu-clock", "-F", "5000",
             "-g", "-D", "-1", f"--control=fd:{commands},{replies}", "-p", str(pid), "-o", output],
            pass_fds=[commands, replies], stderr=subprocess.DEVNULL)
        os.close(commands)
        os.close(replies)

    def _tell(self, command: bytes) -> None:
        os.write(self._commands, command + b"\n")
        assert os.read(self._replies, 16), "perf cannot record on this machine"

    @contextmanager
    def recording(self) -> Iterator[None]:
        self._tell(b"enable")
        yield
        self._tell(b"disable")

    def close(self) -> None:
        self._perf.send_signal(signal.SIGINT)
        self._perf.wait()
        os.close(self._commands)
        os.close(self._replies)
