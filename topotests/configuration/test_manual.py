# SPDX-License-Identifier: GPL-2.0-or-later
"""Each configuration and policy file in the manual loads into a real bgpd."""
import re
import textwrap

import pytest

from configuration.terminal import IN_RPD, load
from lab.paths import TOP

PAGES = [*sorted(TOP.glob("*.md")), *sorted(TOP.glob("docs/*.md"))]


def fences(language, containing=""):
    return [pytest.param(textwrap.dedent(found[1]),
                         id=f"{page.name}:{text.count(chr(10), 0, found.start()) + 1}")
            for page in PAGES for text in [page.read_text()]
            for found in re.finditer(rf"^ *```{language}\n(.*?)^ *```", text, re.M | re.S)
            if containing in found[1]]


@pytest.fixture(scope="module")
def router(lab):
    return lab.router("r", "10.0.99.1", "", vrfs=["red"], daemons=["mgmtd", "staticd"])


@pytest.fixture
def policy_file(router):
    """The router has no configuration, and this file has no policy."""
    path = router.directory / "policies.json"
    path.write_text('{"policies": []}')
    router.restart("")
    return path


@pytest.mark.parametrize("config", fences("frr"))
def test_a_configuration_loads(router, policy_file, config):
    status, output = load(router, config)
    # mgmtd has this to say of a static route that an earlier example has left in it.
    output = output.replace("% Configuration applied with notes", "")
    assert status == 0 and "%" not in output, output


@pytest.mark.parametrize("text", fences("json", '{"policies"'))
def test_a_policy_file_loads(router, policy_file, text):
    policy_file.write_text(text)
    assert router.configure(IN_RPD, "policy-file /etc/frr/policies.json") == ""
    assert len(router.json("show bgp rpd")["policies"]) == text.count('"distinguisher"')
