# SPDX-License-Identifier: GPL-2.0-or-later
"""Builds a page's network from the page's own text, with no line added.

A configuration that begins "! NAME, ADDRESS" makes that router, and several such are joined by ";".
One that begins "! NAME" is typed into it.
"""
import re
from typing import Any

from lab.network import Lab
from lab.paths import TOP
from lab.router import Router


def fences(page: str, language: str, heading: str = "") -> list[str]:
    text = (TOP / page).read_text()
    if heading:
        text = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


def network_of(lab: Lab, page: str, **options: Any) -> dict[str, Router]:
    """A router dials again only after minutes, so those that listen start first."""
    configs = sorted(fences(page, "frr"), key=lambda config: "listen range" not in config)
    return {name: lab.router(name, address, config, quick=False, **options) for config in configs
            for name, address in re.findall(r"(\w+), ([\d.]+)", config.splitlines()[0])}


def follow(routers: dict[str, Router], page: str, heading: str) -> None:
    for config in fences(page, "frr", heading):
        name, *lines = config.splitlines()
        routers[name.removeprefix("! ")].configure(*lines)
