# SPDX-License-Identifier: GPL-2.0-or-later
"""The labels that bgpd asks zebra for."""
from lab.router import Router
from lab.wait import wait_for


def wait_for_local_label(router: Router) -> None:
    """FRR 10.3 can abort if it is stopped while a request for a label is pending."""
    wait_for(lambda: bool(router.json("show bgp labelpool summary")["inUse"]), "a local label")
