# SPDX-License-Identifier: GPL-2.0-or-later
"""What both soaks do with seeds: take one after another, and shorten the steps of a failure."""
import argparse
import random
import time
from dataclasses import dataclass
from typing import Any, Callable, Optional

Note = Callable[[str], None]


@dataclass(frozen=True)
class Seed:
    """`run` takes any selection of `steps`, each of which has a `text`, and raises on a fault."""
    title: str
    setup: str  # printed before the steps of a failure
    steps: list[Any]
    run: Callable[[list[Any], Note], None]

    def failure(self, steps: list[Any], note: Note = lambda _: None) -> Optional[str]:
        try:
            self.run(steps, note)
        except (AssertionError, OSError) as error:
            return str(error)[:3000] or repr(error)
        return None


def shorten(seed: Seed, reason: str, seconds: float) -> tuple[list[Any], str]:
    """Leaves out ever smaller runs of steps, for as long as the rest still fails."""
    steps, size, deadline = seed.steps, len(seed.steps) // 2, time.monotonic() + seconds
    while size:
        at = 0
        while at < len(steps) and time.monotonic() < deadline:
            fewer = steps[:at] + steps[at + size:]
            if still := seed.failure(fewer):
                steps, reason = fewer, still
            else:
                at += size
        size //= 2
    return steps, reason


def seed_options(command: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=command, description=description)
    parser.add_argument("--seed", type=int, help="the first seed; by default a random one")
    parser.add_argument("--minutes", type=float,
                        help="how long to take further seeds; by default 5, or 0 with --seed")
    parser.add_argument("--shorten", type=float, default=180, metavar="SECONDS",
                        help="how long to spend on shortening a failure's steps")
    parser.add_argument("--keep-going", action="store_true", help="go on after a failure")
    return parser


def take_seeds(options: argparse.Namespace, make: Callable[[int], Seed]) -> int:
    """Returns the exit status."""
    minutes = options.minutes if options.minutes is not None else 5 * (options.seed is None)
    number = first = random.randrange(10 ** 8) if options.seed is None else options.seed
    deadline, failures = time.monotonic() + 60 * minutes, 0

    while number == first or time.monotonic() < deadline and (options.keep_going or not failures):
        seed = make(number)
        notes: list[str] = []
        reason = seed.failure(seed.steps, notes.append)
        print(f"{seed.title}: " + (f"FAILED: {reason}" if reason else "ok"),
              *dict.fromkeys(notes), sep="\n  ", flush=True)
        if reason:
            failures += 1
            steps, reason = shorten(seed, reason, options.shorten)
            print(f"  {seed.setup}, {len(steps)} of {len(seed.steps)} steps:",
                  *(step.text for step in steps), sep="\n    ", flush=True)
            if steps is not seed.steps:
                print(f"  these end in: {reason}", flush=True)
        number += 1
    print(f"{number - first} seeds from {first}, {failures} failed")
    return bool(failures)
