# SPDX-License-Identifier: GPL-2.0-or-later
"""A neighbor that never ends its memberships. A file of its own, since it idles for a minute."""
from lab.bgp.families import IPV4_MVPN, RTC, VPNV4
from lab.hub import Hub
from lab.wait import TIMEOUT, wait_for


def test_our_end_of_rib_does_not_wait_forever(lab):
    pe = Hub(lab, [VPNV4, IPV4_MVPN, RTC]).join(connect=False).connect(end_of_rib=False)
    wait_for(lambda: pe.has_end_of_rib(VPNV4) and pe.has_end_of_rib(IPV4_MVPN),
             timeout=60 + TIMEOUT)
