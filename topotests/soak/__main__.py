# SPDX-License-Identifier: GPL-2.0-or-later
"""Random settings and changes on real daemons; see docs/soak.md."""
import argparse
import random
import sys
import time
from typing import Callable, Optional

from soak.plan import Plan, Step
from soak.trial import run


def failure(plan: Plan, steps: list[Step], audited: bool,
            note: Callable[[str], None] = lambda _: None) -> Optional[str]:
    try:
        run(plan, steps, audited, note)
    except (AssertionError, OSError) as error:
        return str(error)[:3000] or repr(error)
    return None


def shorten(plan: Plan, reason: str, audited: bool, seconds: float) -> tuple[list[Step], str]:
    """Leaves out ever smaller runs of steps, for as long as the rest still fails."""
    steps, size, deadline = plan.steps, len(plan.steps) // 2, time.monotonic() + seconds
    while size:
        at = 0
        while at < len(steps) and time.monotonic() < deadline:
            fewer = steps[:at] + steps[at + size:]
            if still := failure(plan, fewer, audited):
                steps, reason = fewer, still
            else:
                at += size
        size //= 2
    return steps, reason


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run soak", description=__doc__)
    parser.add_argument("--seed", type=int, help="the first seed; by default a random one")
    parser.add_argument("--minutes", type=float,
                        help="how long to take further seeds; by default 5, or 0 with --seed")
    parser.add_argument("--shorten", type=float, default=180, metavar="SECONDS",
                        help="how long to spend on shortening a failure's steps")
    parser.add_argument("--keep-going", action="store_true", help="go on after a failure")
    parser.add_argument("--no-audit", action="store_true", help="for a build that has none")
    options = parser.parse_args()
    minutes = options.minutes if options.minutes is not None else 5 * (options.seed is None)
    seed = first = random.randrange(10 ** 8) if options.seed is None else options.seed
    deadline, failures = time.monotonic() + 60 * minutes, 0

    while seed == first or time.monotonic() < deadline and (options.keep_going or not failures):
        plan = Plan(seed)
        notes: list[str] = []
        reason = failure(plan, plan.steps, not options.no_audit, notes.append)
        print(f"seed {seed}{', beside unpatched FRR' * plan.plain}: "
              + (f"FAILED: {reason}" if reason else "ok"),
              *dict.fromkeys(notes), sep="\n  ", flush=True)
        if reason:
            failures += 1
            steps, reason = shorten(plan, reason, not options.no_audit, options.shorten)
            module = f"with -M {plan.module}" if plan.module else "without the module"
            print(f"  {module}, {len(steps)} of {len(plan.steps)} steps:",
                  *(step.text for step in steps), sep="\n    ")
            if steps is not plan.steps:
                print(f"  these end in: {reason}", flush=True)
        seed += 1
    print(f"{seed - first} seeds from {first}, {failures} failed")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
