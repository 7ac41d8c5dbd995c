# SPDX-License-Identifier: GPL-2.0-or-later
"""Small C libraries that a test puts in front of a daemon's own functions."""
import os
import subprocess
from pathlib import Path

import pytest


def preload(name: str, directory: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Compiles NAME.c of this folder, for each program that the test starts from now on."""
    library = directory / f"{name}.so"
    subprocess.run(["gcc", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-o", library,
                    Path(__file__).with_name(f"{name}.c")], check=True)
    monkeypatch.setenv("LD_PRELOAD", str(library))
    monkeypatch.setenv("ASAN_OPTIONS",
                       os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0")


def replace_free(name: str, directory: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Preloads a free() that exposes a use after free, unless AddressSanitizer does that job."""
    if "ASAN_OPTIONS" not in os.environ:
        preload(name, directory, monkeypatch)
