#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints the state of bgpd_ext as Prometheus metrics, for node_exporter's text file collector."""
import argparse
import json
import subprocess
import sys
from collections import Counter
from typing import Any, Iterator, Sequence

from prometheus_client import CollectorRegistry, generate_latest, write_to_textfile
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

TIMEOUT_SECONDS = 120
STATUSES = ("applied", "not-targeted", "unsupported", "restricted", "suspended", "draft",
            "incomplete", "trial", "expired")
# The kind, name and help of a metric for each key of a family in `show bgp ext summary`.
FAMILY_METRICS = {
    "negotiated": (GaugeMetricFamily, "session_up", "1 if the session is up with the family"),
    "proxy": (GaugeMetricFamily, "session_has_proxy",
              "1 if proxy route-target stands in for the family"),
    "accepted": (GaugeMetricFamily, "routes_accepted", "Routes accepted from the neighbor"),
    "sent": (GaugeMetricFamily, "routes_sent", "Routes that the neighbor was sent"),
    "stale": (GaugeMetricFamily, "routes_stale", "Routes that graceful restart holds"),
    "refused": (CounterMetricFamily, "routes_refused", "Routes refused for a limit"),
    "ignoredUpdates": (CounterMetricFamily, "updates_ignored", "Faulty UPDATEs that were ignored"),
    "treatedAsWithdraw": (CounterMetricFamily, "updates_treated_as_withdraw",
                          "Faulty UPDATEs that withdrew their routes"),
}


def session_metrics(instances: dict[str, Any]) -> Iterator[Metric]:
    for key, (kind, name, text) in FAMILY_METRICS.items():
        metric = kind(f"bgpd_ext_{name}", text, labels=["vrf", "neighbor", "family"])
        for vrf, summary in instances.items():
            for address, neighbor in summary["neighbors"].items():
                for family, status in neighbor["families"].items():
                    if status["activated"]:
                        metric.add_metric([vrf, address, family], status.get(key, 0))
        yield metric


def policy_metrics(instances: dict[str, Any]) -> Iterator[Metric]:
    """Only the controller of a policy has series for it, so an edge router's stay few."""
    counts = GaugeMetricFamily("bgpd_ext_policies", "Policies by their status on this router",
                               labels=["vrf", "status"])
    held = GaugeMetricFamily("bgpd_ext_policies_held_back",
                             "Policies whose edit a refused line holds back", labels=["vrf"])
    labels = ["vrf", "policy", "peer", "trial"]
    routers = GaugeMetricFamily("bgpd_ext_policy_routers",
                                "Routers by what they report on a policy that starts here",
                                labels=[*labels, "status"])
    differs = GaugeMetricFamily("bgpd_ext_policy_lost_to_another_version",
                                "1 if another controller's copy wins and differs", labels=labels)
    for vrf, listing in instances.items():
        policies = listing["policies"]
        statuses = Counter(policy["status"] for policy in policies)
        for status in {**dict.fromkeys(STATUSES), **statuses}:
            counts.add_metric([vrf, status], statuses[status])
        held.add_metric([vrf], sum("refused" in policy for policy in policies))
        for policy in policies:
            values = [vrf, str(policy["distinguisher"]), policy.get("peer", "any"),
                      json.dumps(policy.get("trial", False))]
            if "lost" in policy:
                differs.add_metric(values, policy["lost"]["differs"])
            if "lost" in policy or policy["from"] in ("local", "file"):
                for status, count in policy.get("reports", {}).get("routers", {}).items():
                    routers.add_metric([*values, status], count)
    yield from (counts, held, routers, differs)


class Router(Collector):
    """If bgpd does not answer, the only metric is bgpd_ext_up, at 0."""

    def __init__(self, vtysh: Sequence[str], audit: bool):
        self.vtysh, self.audit = vtysh, audit
        self.has_failed = False

    def show(self, command: str) -> Any:
        return json.loads(subprocess.run(
            [*self.vtysh, "-d", "bgpd", "-c", f"show bgp vrf all {command} json"], check=True,
            stdout=subprocess.PIPE, timeout=TIMEOUT_SECONDS).stdout)

    def _read(self) -> Iterator[Metric]:
        yield from session_metrics(self.show("ext summary"))
        yield from policy_metrics(self.show("rpd"))
        if self.audit:
            metric = GaugeMetricFamily("bgpd_ext_audit_differences",
                                       "Routes that neighbors hold wrongly", labels=["vrf"])
            for vrf, audit in self.show("ext audit").items():
                metric.add_metric([vrf], audit["differences"])
            yield metric

    def collect(self) -> Iterator[Metric]:
        try:
            yield from list(self._read())
        except (OSError, subprocess.SubprocessError, json.JSONDecodeError) as error:
            print(f"bgpd does not answer: {error}", file=sys.stderr)
            self.has_failed = True
        yield GaugeMetricFamily("bgpd_ext_up", "1 if bgpd and the module answer",
                                value=not self.has_failed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", metavar="FILE",
                        help="replace this file in one step, in place of printing")
    parser.add_argument("--audit", action="store_true",
                        help="run `show bgp ext audit` too, which walks every table")
    parser.add_argument("vtysh", nargs="*", default=["vtysh"],
                        help="after --, the vtysh to run and its options")
    options = parser.parse_args()
    router, registry = Router(options.vtysh, options.audit), CollectorRegistry()
    registry.register(router)
    if options.output:
        write_to_textfile(options.output, registry)
    else:
        sys.stdout.buffer.write(generate_latest(registry))
    return router.has_failed


if __name__ == "__main__":
    sys.exit(main())
