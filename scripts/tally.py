# SPDX-License-Identifier: GPL-2.0-or-later
"""Sums up a test run from its log folder, which has a folder for each suite."""
import re
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def read(path: Path) -> str:
    return path.read_text(errors="replace") if path.exists() else ""


def count(suite: Path) -> Counter[str]:
    """From pytest's results or cmocka's output. Any other suite is one test."""
    counts: Counter[str] = Counter()
    if results := read(suite / "results.xml"):
        for case in ElementTree.fromstring(results).iter("testcase"):
            outcomes = {child.tag: child.get("message") for child in case}
            if outcomes.keys() & {"failure", "error"}:
                counts["failed"] += 1
            elif "skipped" in outcomes:
                counts["skipped"] += 1
                print(f"skipped {case.get('classname')}.{case.get('name')}: {outcomes['skipped']}")
            else:
                counts["passed"] += 1
    else:
        for log in [suite / "output", *suite.glob("*.log")]:
            counts["passed"] += len(re.findall(r"^\[ +OK \]", read(log), re.M))
    if read(suite / "status").strip() != "0":
        counts["failed"] = max(counts["failed"], 1)
    elif not counts.total():
        counts["passed"] = 1
    return counts


def main(logs: Path) -> int:
    total: Counter[str] = Counter()
    for suite in sorted(logs.iterdir()):
        counts = count(suite)
        if counts["failed"] and (output := read(suite / "output")):
            print(f"\n---- {suite.name} ----", *output.splitlines()[-80:], sep="\n")
        total += counts
    print(f"The logs are in {logs}")
    print(f"{total['passed']} passed, {total['failed']} failed")
    return 1 if total["failed"] or not total["passed"] else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
