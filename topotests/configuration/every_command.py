# SPDX-License-Identifier: GPL-2.0-or-later
"""A router that is configured with every command, and configurations as lists of lines."""
from pathlib import Path
from typing import Any
from typing import Iterator

from lab.network import Lab
from lab.router import Router

EVERY_COMMAND = Path(__file__).with_suffix(".conf").read_text()
POLICY_FILE = """{"policies": [
    {"distinguisher": 30, "match": {"prefixes": [{"prefix": "10.0.0.0/8"}]}, "deny": true}]}"""

# A command, after the lines that open its context.
Line = tuple[str, ...]


def start_router(lab: Lab, **options: Any) -> Router:
    router = lab.router("r", "10.0.0.1", EVERY_COMMAND, vrfs=["red"], start=False, **options)
    (router.directory / "policies.json").write_text(POLICY_FILE)
    router.start()
    return router


def numbered_lines(config: str) -> Iterator[tuple[int, Line]]:
    context: list[str] = []
    for number, text in enumerate(config.splitlines()):
        command = text.strip()
        if command and not command.startswith(("!", "exit", "end")):
            context[len(text) - len(command):] = [command]
            if not command.startswith("address-family"):
                yield number, tuple(context)


def lines_of(config: str) -> list[Line]:
    return [line for _, line in numbered_lines(config)]


def without(config: str, unwanted: Line) -> str:
    (found,) = [number for number, line in numbered_lines(config) if line == unwanted]
    return "".join(f"{text}\n" for number, text in enumerate(config.splitlines())
                   if number != found)
