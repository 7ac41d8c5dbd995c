# SPDX-License-Identifier: GPL-2.0-or-later
"""What a patch series can get wrong without the compiler noticing."""
import re
from collections import Counter

import pytest

from lab.paths import BUILD, TOP


def hooks(series):
    added = "\n".join(line[1:] for patch in (TOP / "frr" / series).glob("*.patch")
                      for line in patch.read_text().splitlines() if line.startswith("+"))
    return {" ".join(each.split()) for each in re.findall(r"DECLARE_HOOK\((.*?)\);", added, re.S)}


def test_both_series_declare_the_same_hooks():
    assert len(hooks("patches")) > 50
    assert hooks("patches") == hooks("patches-10.7")


@pytest.mark.parametrize("header, prefix, ours", [
    ("bgp_table.h", "BGP_NODE_", "ANNOUNCE"), ("bgp_route.h", "BGP_PATH_", "NOT_LOCAL"),
    ("bgp_updgrp.h", "SUBGRP_STATUS_", "LIMITED")])
def test_no_flag_shares_its_bit(header, prefix, ours):
    bits = dict(re.findall(rf"#define {prefix}(\w+)\s+\(1 << (\d+)\)",
                           (BUILD / "frr/bgpd" / header).read_text()))
    assert ours in bits
    assert [bit for bit, count in Counter(bits.values()).items() if count > 1] == []
