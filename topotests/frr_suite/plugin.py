# SPDX-License-Identifier: GPL-2.0-or-later
"""A pytest plugin that runs topotests under FRR's own conftest.py with the module in each bgpd."""
import os
from pathlib import Path
from typing import Any, Iterator

import pytest
from lib import topogen, topotest

from lab.namespaces import wait_for_new_nodes
from lab.paths import LOGS
from lab.router import MODULE_LEAK

# Routers that stay without the module, for a test to add to.
PLAIN_ROUTERS: set[str] = set()

start_daemons = topotest.Router.startRouterDaemons


def start_with_module(router: Any, daemons: Any = None, tgen: Any = None) -> Any:
    options = router.daemons_options.get("bgpd", "")
    wanted = os.environ.get("LAB_MODULE") != "no" and router.name not in PLAIN_ROUTERS
    if wanted and "-M ext" not in options:
        router.daemons_options["bgpd"] = f"{options} -M ext"
    starts_bgpd = router.daemons["bgpd"] and (daemons is None or "bgpd" in daemons)
    result = start_daemons(router, daemons, tgen)
    if wanted and starts_bgpd:
        assert "bgpd_ext" in router.cmd("cat /proc/$(cat /var/run/frr/bgpd.pid)/maps")
    return result


def module_present(module: str, load: bool = True) -> bool:
    return Path("/sys/module", module.replace("-", "_")).exists()


topotest.Router.startRouterDaemons = start_with_module
# The library would load kernel modules, and change the whole machine's sysctls.
topotest.module_present = module_present
topotest.fix_host_limits = lambda: None
# Debian 13's ExaBGP takes neither the library's "-v" nor its "-e FILE".
topogen.get_exabgp_cmd = lambda *_: """sh -c 'exec /usr/sbin/exabgp --env="$2" "$3"' exabgp"""
wait_for_new_nodes()


@pytest.fixture(autouse=True, scope="session")
def no_module_memory_is_left() -> Iterator[None]:
    yield
    leaks = [f"{path}: {leak}" for path in LOGS.rglob("bgpd.err")
             for leak in MODULE_LEAK.findall(path.read_text(errors="replace"))]
    assert not leaks
