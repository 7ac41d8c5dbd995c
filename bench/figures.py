# SPDX-License-Identifier: GPL-2.0-or-later
"""What a row reports, and how that is printed."""
from statistics import median
from typing import NamedTuple, Optional, Sequence

PREFIXES = {"s": ((1, "s"), (1e-3, "ms"), (1e-6, "µs")), "B": ((1e6, "MB"), (1e3, "kB"), (1, "B"))}

LONGEST_EVENT = 0.05  # seconds; the target for any event that the module causes


class Figure(NamedTuple):
    """Its value is the median of its samples."""
    name: str
    samples: Sequence[float]
    unit: str = ""
    at_most: Optional[float] = None
    at_least: Optional[float] = None

    @property
    def value(self) -> float:
        return median(self.samples)

    def is_met(self) -> bool:
        return ((self.at_most is None or self.value <= self.at_most)
                and (self.at_least is None or self.value >= self.at_least))

    def text(self, value: float) -> str:
        steps = PREFIXES.get(self.unit, ((1, self.unit),))
        factor, unit = next((step for step in steps if abs(value) >= step[0]), steps[-1])
        value /= factor
        digits = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.{3 if unit else 4}g}"
        return f"{digits} {unit}".rstrip()

    def __str__(self) -> str:
        low, high = self.text(min(self.samples)), self.text(max(self.samples))
        line = f"{self.name:<66}{self.text(self.value):>10}  "
        line += f"{f'({low} to {high})' if low != high else '':<24}"
        for words, bound in ("at most", self.at_most), ("at least", self.at_least):
            if bound is not None:
                line += f"{words} {self.text(bound)}: {'met' if self.is_met() else 'MISSED'}"
        return line.rstrip()


def ratios(costs: Sequence[float], baselines: Sequence[float]) -> list[float]:
    """Of samples that were taken together, or one after the other."""
    return [cost / baseline for cost, baseline in zip(costs, baselines, strict=True)]
