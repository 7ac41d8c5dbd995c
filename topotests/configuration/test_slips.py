# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded pass of the soak of slips: one trial for each way, and a second for three."""
from soak.slips.edits import trials
from soak.slips.world import run


def test_no_slip_widens_a_policy_or_lifts_a_guard_and_no_edit_has_an_in_between():
    run("slips", trials(1, 9), print)
