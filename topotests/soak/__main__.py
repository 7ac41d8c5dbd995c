# SPDX-License-Identifier: GPL-2.0-or-later
"""Random settings and changes on one real router; see docs/developers/soak.md."""
import sys

from soak.plan import Plan
from soak.seeds import Seed, seed_options, take_seeds
from soak.trial import run


def main() -> int:
    parser = seed_options("./run soak", __doc__)
    parser.add_argument("--no-audit", action="store_true", help="for a build that has none")
    options = parser.parse_args()

    def make(number: int) -> Seed:
        plan = Plan(number)
        return Seed(f"seed {number}{', beside unpatched FRR' * plan.plain}",
                    f"with -M {plan.module}" if plan.module else "without the module", plan.steps,
                    lambda steps, note: run(plan, steps, not options.no_audit, note))
    return take_seeds(options, make)


if __name__ == "__main__":
    sys.exit(main())
