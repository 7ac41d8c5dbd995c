# SPDX-License-Identifier: GPL-2.0-or-later
"""A router's metrics, and the alerts that Prometheus's own promtool raises for them."""
import json
import re
import subprocess
import tempfile

from lab.paths import ROOT, TOP
from lab.router import Router

PROMTOOL = str(TOP / "build/prometheus/usr/bin/promtool")
RULES = str(TOP / "tools/alerts.yml")
Samples = dict[str, str]


def scrape(router: Router, *options: str) -> Samples:
    text = router.run(f"{ROOT}/bin/frr-bgpd-ext-metrics", *options, "--", f"{ROOT}/bin/vtysh",
                      check=False)
    text = "".join(re.findall(r"^(?:# |bgpd_ext_).*\n", text, re.M))
    subprocess.run([PROMTOOL, "check", "metrics"], input=text, text=True, check=True)
    return dict(re.findall(r"^(bgpd_ext_.*) (\S+)$", text, re.M))


def expect_alerts(before: Samples, after: Samples, *names: str) -> None:
    """Exactly these fire if the metrics are `before` for ten minutes, and `after` for twenty."""
    series = [{"series": name, "values": f"{before.get(name, '_')} " * 10 + f"{value} " * 21}
              for name, value in after.items()]
    firing = {"expr": 'group by (alertname) (ALERTS{alertstate="firing"})', "eval_time": "30m",
              "exp_samples": [{"labels": f'{{alertname="BgpdExt{name}"}}', "value": 1}
                              for name in names]}
    with tempfile.NamedTemporaryFile("w", suffix=".yml") as file:
        json.dump({"rule_files": [RULES], "tests": [
            {"interval": "1m", "input_series": series, "promql_expr_test": [firing]}]}, file)
        file.flush()
        result = subprocess.run([PROMTOOL, "test", "rules", file.name], text=True,
                                capture_output=True)
    assert result.returncode == 0, result.stdout + result.stderr
