"""Times a peer in a process of its own, so that it can be stopped."""

import multiprocessing
import time
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def _clocked(function: Callable[..., T], arguments: tuple[Any, ...]) -> tuple[T, float]:
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def timed(limit: float, function: Callable[..., T], *arguments: Any) -> tuple[T | None, float]:
    """The answer and its seconds, without start-up or reading; no answer if `limit` passes."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            answer: tuple[T, float] = pool.apply_async(_clocked, (function, arguments)).get(limit)
        except multiprocessing.TimeoutError:
            return None, limit
        return answer
