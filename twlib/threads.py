"""Blocks of samples on several cores, with the same numbers as on one.

NumPy releases Python's lock while it works on a large array, so threads are enough. Random numbers are always drawn
in order from one generator, and results are always taken in order.
"""

import contextlib
import contextvars
import functools
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from twlib.errors import InputError

S = TypeVar("S")
T = TypeVar("T")

MOST = 4
"""Threads that are used unless more are asked for. Each holds a block of samples in memory."""


def thread_count() -> int:
    """``TWLIB_THREADS`` from the environment, or else the cores that this process may use, up to `MOST`."""
    if not (asked := os.environ.get("TWLIB_THREADS", "").strip()):
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, MOST)
    if not asked.isdecimal() or int(asked) < 1:
        raise InputError(f"TWLIB_THREADS must be a whole number of at least 1, got {asked!r}.")
    return int(asked)


def _ahead(function: Callable[[S], T], items: Iterable[S], threads: int) -> Iterator[T]:
    """The function of each item, worked out on other threads a few items ahead of the caller."""
    pool, waiting = ThreadPoolExecutor(threads), deque[Future[T]]()
    try:
        for item in items:
            # The context holds NumPy's error state.
            waiting.append(pool.submit(contextvars.copy_context().run, function, item))
            if len(waiting) > threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def in_order(function: Callable[[S], T], blocks: Iterable[S], are_large: bool) -> Iterator[T]:
    """The function of each block, on every core if the blocks are large enough to repay starting threads."""
    threads = thread_count() if are_large else 1
    return _ahead(function, blocks, threads) if threads > 1 else map(function, blocks)


def one_at_a_time(function: Callable[[S], T], blocks: Iterable[S], are_large: bool) -> Iterator[T]:
    """The function of each block in turn, on one other thread, while the caller works on the block before."""
    return _ahead(function, blocks, 1) if are_large and thread_count() > 1 else map(function, blocks)


class cached_property(functools.cached_property[T]):
    """In Python 3.11 all instances share a cached property's lock, so that threads would have to take turns."""

    def __init__(self, function: Callable[[Any], T]) -> None:
        super().__init__(function)
        self.lock = contextlib.nullcontext()
