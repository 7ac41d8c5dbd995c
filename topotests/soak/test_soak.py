# SPDX-License-Identifier: GPL-2.0-or-later
"""A short pass of the soak."""
import pytest

from soak.plan import Plan
from soak.settings import unaccounted
from soak.trial import run


def test_every_command_of_router_bgp_is_mixed_or_left_out_for_a_reason(own_lab):
    router = own_lab.router("dut", "10.0.0.1", "router bgp 65000")
    for family in "", "ipv4 unicast", "ipv4 labeled-unicast", "ipv4 vpn", "l2vpn evpn":
        listing = router.configure("router bgp 65000", *[f"address-family {family}"] * bool(family),
                                   "list")
        assert "neighbor" in listing
        assert list(unaccounted(listing)) == []
    assert list(unaccounted("bgp new-setting")) == ["bgp new-setting"]


@pytest.mark.parametrize("seed", range(1, 7))
def test_a_seed(seed):
    plan = Plan(seed)
    run(plan, plan.steps)
