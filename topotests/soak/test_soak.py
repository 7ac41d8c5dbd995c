# SPDX-License-Identifier: GPL-2.0-or-later
"""A short pass of the soak."""
from collections import Counter
from pathlib import Path

import pytest

from lab.bgp.families import IPV4, IPV6
from lab.paths import TOP
from soak.configuration import Configuration
from soak.excuses import EXCUSES
from soak.holdings import Holding, differences
from soak.plan import Plan
from soak.settings import unaccounted
from soak.trial import run

# None has an advertise-map, whose scans would double its time.
SEEDS = 2, 5, 12, 18, 19, 23


def test_every_command_of_router_bgp_is_mixed_or_left_out_for_a_reason(own_lab):
    router = own_lab.router("dut", "10.0.0.1", "router bgp 65000")
    for family in "", "ipv4 unicast", "ipv4 labeled-unicast", "ipv4 vpn", "l2vpn evpn":
        listing = router.configure("router bgp 65000", *[f"address-family {family}"] * bool(family),
                                   "list")
        assert "neighbor" in listing
        assert list(unaccounted(listing)) == []
    assert list(unaccounted("bgp new-setting")) == ["bgp new-setting"]


def test_every_excuse_names_a_patch_of_the_series():
    lines = [line for series in TOP.glob("frr/patches*/series")
             for line in series.read_text().splitlines() if not line.startswith("#")]
    assert {each.repair for each in EXCUSES} - {Path(line).stem for line in lines} == set()


def test_a_member_has_its_groups_limit_unless_it_has_its_own():
    config = Configuration("""
        neighbor 10.0.1.1 peer-group INSIDE
        neighbor 10.0.1.2 peer-group INSIDE
        address-family ipv4 unicast
         neighbor INSIDE maximum-prefix-out 5
         neighbor 10.0.1.2 maximum-prefix-out 7
        exit-address-family
        """)
    assert [config.value(each, family, "maximum-prefix-out") for family in (IPV4, IPV6)
            for each in Plan(1).neighbors[:3]] == ["5", "7", None, None, None, None]


@pytest.mark.parametrize("held, limit, after_walk, extra, missing", [
    ("ab", None, False, "", "c"),
    ("a", 2, False, "", ""),
    ("a", 2, True, "", "bc"),
    ("ac", 2, True, "", ""),
    ("ax", 2, False, "x", ""),
    ("abc", 5, True, "", ""),
])
def test_a_limit_excuses_only_what_it_can_keep_back(held, limit, after_walk, extra, missing):
    def routes(keys):
        return Counter((key, ()) for key in keys)

    where = Plan(1).neighbors[0], IPV4
    found = differences({where: Holding(routes(held), limit, len(held) == limit, after_walk)},
                        {where: Holding(routes("abc"), None, False, False)})
    assert [(each.extra, each.missing) for each in found] == (
        [(routes(extra), routes(missing))] if extra or missing else [])


def test_the_seeds_cover_each_kind():
    plans = [Plan(seed) for seed in SEEDS]
    assert {plan.plain for plan in plans} == {False, True}
    assert any(plan.grouped for plan in plans) and any(plan.dampens for plan in plans)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_seed(seed):
    plan = Plan(seed)
    run(plan, plan.steps)
