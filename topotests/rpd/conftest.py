# SPDX-License-Identifier: GPL-2.0-or-later
"""Each file's tests share its `shared_edge`, and leave no policy behind."""
from typing import Iterator

import pytest

from rpd.edge import Edge


@pytest.fixture
def edge(shared_edge: Edge) -> Iterator[Edge]:
    yield shared_edge
    shared_edge.clear()
