# SPDX-License-Identifier: GPL-2.0-or-later
"""A short pass of the network soak, and what its seeds cover."""
from soak.network.plan import Plan
from soak.network.trial import run

PLANS = [Plan(seed) for seed in range(60)]


def test_a_seed_always_gives_the_same_plan():
    again = Plan(7)
    assert (again.description, again.steps) == (PLANS[7].description, PLANS[7].steps)


def test_the_seeds_cover_each_kind_of_network_and_step():
    assert {len(plan.topology.nodes) - 2 for plan in PLANS} == {6, 7, 8, 9, 10}
    for trait in ("1 AS", "4 AS", "confederation", "listen ranges", "graceful restart",
                  "update-delay", "send-only", "deep", "metadata", "redundancy groups"):
        assert 0 < sum(trait in plan.summary for plan in PLANS) < len(PLANS), trait
    clusters = [[node.cluster for node in plan.topology.having("rr")] for plan in PLANS]
    assert any(len(set(each)) < len(each) for each in clusters)
    assert {"cut", "kill", "outage", "renumber_cluster", "set_policy", "set_vrf"} <= {
        step.action for plan in PLANS for step in plan.steps}


def test_one_round_and_an_outage():
    plan = Plan(2, rounds=1)
    assert plan.design.update_delay and plan.steps[-1].action == "outage"
    run(plan, plan.steps)
