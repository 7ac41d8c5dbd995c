# SPDX-License-Identifier: GPL-2.0-or-later
"""The fixtures that every topotest shares."""
from pathlib import Path
from typing import Callable, Iterator

import pytest

pytest.register_assert_rewrite("lab.wait")

from lab.network import Lab  # noqa: E402
from lab.paths import DATA, RELEASED  # noqa: E402


@pytest.fixture(scope="module")
def lab(request: pytest.FixtureRequest) -> Iterator[Lab]:
    """One lab for all the tests of a file."""
    with Lab(request.path.stem) as made:
        yield made


@pytest.fixture
def own_lab(request: pytest.FixtureRequest) -> Iterator[Lab]:
    """A lab for one test."""
    with Lab(request.function.__name__) as made:
        yield made


@pytest.fixture(autouse=True)
def nothing_crashes(request: pytest.FixtureRequest) -> Iterator[None]:
    shared = request.getfixturevalue("lab") if "lab" in request.fixturenames else None
    yield
    if shared:
        shared.check()


@pytest.fixture(scope="session")
def data_file() -> Callable[[str], Path]:
    """Finds a file of the optional outside data, or skips the test."""
    def find(name: str) -> Path:
        if not (DATA / name).exists():
            pytest.skip(f"the optional data file {DATA / name} is absent")
        return DATA / name
    return find


@pytest.fixture(scope="session")
def released() -> Path:
    """The installation of the last release, for `lab.router(root=...)`, or skips the test."""
    if not (RELEASED / "lib/frr/modules/bgpd_ext.so").exists():
        pytest.skip(f"the last release is not in {RELEASED}: scripts/released.sh builds it")
    return RELEASED.resolve()
