# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the chosen rows, and prints each figure beside its target."""
import argparse
import gc
import os
import re
from pathlib import Path

from bench.meter import Meter
from bench.rows import ROWS
from lab.network import Lab
from lab.paths import LOGS


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./run bench", formatter_class=argparse.RawDescriptionHelpFormatter,
        description="Fails if a peer is sent the wrong routes. A missed target is only reported.",
        epilog="rows:\n" + "\n".join(f"  {name:<13}{row.__doc__}" for name, row in ROWS.items()))
    parser.add_argument("rows", nargs="*", metavar="ROW", help="by default, all of them")
    parser.add_argument("--scale", type=float, default=1, metavar="FACTOR",
                        help="multiplies every size; the targets are for 1, the default")
    parser.add_argument("--repeats", type=int, default=5, metavar="N",
                        help="samples for each median (default: 5)")
    parser.add_argument("--profile", action="store_true", help="record each step with perf")
    options = parser.parse_args()
    for name in set(options.rows) - set(ROWS):
        parser.error(f"there is no row {name!r}; choose from {', '.join(ROWS)}")
    if not 0 < options.scale <= 2 or options.repeats < 1:
        parser.error("the scale must be above 0 and at most 2, and the repeats at least 1")
    return options


def main() -> None:
    options = parse_arguments()
    gc.disable()  # its passes over millions of routes would outlast a short hold time
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or ["processor"]
    missed = []
    with open(LOGS / "figures.txt", "w") as report:
        def say(line: str) -> None:
            print(line, flush=True)
            print(line, file=report, flush=True)

        say(f"{os.cpu_count()} × {models[0]}, load {os.getloadavg()[0]:.1f}."
            f" Scale {options.scale:g}. Medians, with the lowest and highest sample.")
        for name in options.rows or ROWS:
            say(f"\n{name}: {ROWS[name].__doc__}")
            with Lab(name) as lab:
                for figure in ROWS[name](Meter(lab, options.scale, options.repeats,
                                               options.profile)):
                    say(f"  {figure}")
                    if not figure.is_met():
                        missed.append(figure)
            gc.collect()
        say(f"\nEvery peer received the right routes. Targets missed: {len(missed)}.")
    print(f"Figures, logs and profiles are in {os.environ['LAB_LOGS']}")


if __name__ == "__main__":
    main()
