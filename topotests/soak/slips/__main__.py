# SPDX-License-Identifier: GPL-2.0-or-later
"""Damages one line of random edits, and watches every UPDATE; see docs/developers/soak.md."""
import sys

from soak.seeds import Seed, seed_options, take_seeds
from soak.slips.edits import trials
from soak.slips.world import run

TRIALS_IN_A_SEED = 40


def make(number: int) -> Seed:
    """A trial depends on no other, and a fault prints its own trial, so no steps are shortened."""
    return Seed(f"seed {number}", "the trials above", [],
                lambda steps, note: run(f"slips-{number}", trials(number, TRIALS_IN_A_SEED), note))


if __name__ == "__main__":
    sys.exit(take_seeds(seed_options("./run soak slips", __doc__).parse_args(), make))
