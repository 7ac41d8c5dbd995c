# SPDX-License-Identifier: GPL-2.0-or-later
"""Waiting for a condition."""
import os
import time
from typing import Any, Callable, Iterator, TypeVar

T = TypeVar("T")

# Only a failing test waits this long.
TIMEOUT = float(os.environ.get("LAB_TIMEOUT", 60))


def attempts(timeout: float = TIMEOUT) -> Iterator[None]:
    """Yields at growing intervals, and once more after the timeout."""
    deadline = time.monotonic() + timeout
    pause = 0.005
    while time.monotonic() < deadline:
        yield
        time.sleep(pause)
        pause = min(pause * 1.5, 0.2)
    yield


def wait_for(condition: Callable[[], T], what: str = "", timeout: float = TIMEOUT) -> T:
    """Returns the first true value of `condition`. A missing key or index counts as false."""
    __tracebackhide__ = True
    last: Any = None
    for _ in attempts(timeout):
        try:
            value = last = condition()
        except LookupError as error:
            last = error
            continue
        if value:
            return value
    raise AssertionError(f"waited {timeout:g} s for {what or 'a condition'}; last: {last!r}")


def wait_equal(read: Callable[[], Any], expected: Any, timeout: float = TIMEOUT) -> None:
    """Waits until `read` returns `expected`, and otherwise fails with the difference."""
    __tracebackhide__ = True
    actual: Any = None
    for _ in attempts(timeout):
        try:
            actual = read()
        except LookupError as error:
            actual = error
        if actual == expected:
            return
    assert actual == expected
