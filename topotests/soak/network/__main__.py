# SPDX-License-Identifier: GPL-2.0-or-later
"""Random changes and failures in random networks of real routers; see docs/developers/soak.md."""
import sys

from soak.network.plan import Plan
from soak.network.trial import run
from soak.seeds import Seed, seed_options, take_seeds


def make(number: int) -> Seed:
    plan = Plan(number)
    return Seed(f"seed {number}, {plan.summary}", plan.description, plan.steps,
                lambda steps, note: run(plan, steps, note))


if __name__ == "__main__":
    sys.exit(take_seeds(seed_options("./run soak network", __doc__).parse_args(), make))
