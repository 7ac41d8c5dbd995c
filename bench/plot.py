# SPDX-License-Identifier: GPL-2.0-or-later
"""Plots the cost of a change against the size of the table."""
import subprocess
from pathlib import Path
from typing import Mapping

SCRIPT = """
set terminal svg size 680,400 font "sans-serif,13" background "white"
set title "Changing one prefix's MED"
set xlabel "Routes in the table"
set ylabel "bgpd's processor time"
set logscale xy
set format x "%.0s%c"
set format y "%.0s %cs"
set encoding utf8
set micro
set offsets graph 0.05, graph 0.05
set grid
set key top left
"""


def plot_changes(series: Mapping[str, Mapping[int, float]], output: Path) -> None:
    """Each series maps the size of a table to seconds."""
    curves = ", ".join(f'"-" with linespoints lw 2 pt 7 title "{title}"' for title in series)
    data = "".join("".join(f"{size} {seconds}\n" for size, seconds in points.items()) + "e\n"
                   for points in series.values())
    with open(output, "w") as svg:
        subprocess.run(["gnuplot"], input=f"{SCRIPT}plot {curves}\n{data}".encode(), stdout=svg,
                       check=True)
