"""The time and memory that a piece of work takes."""

import os
import time
import timeit
import tracemalloc
from unittest import mock


def seconds(work, repeat=5):
    """The least CPU time of several runs."""
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=repeat))


def on_threads(count, work, repeat=7):
    """The least time by the clock of several runs, with twlib held to so many threads."""
    with mock.patch.dict(os.environ, TWLIB_THREADS=str(count)):
        return min(timeit.repeat(work, number=1, repeat=repeat))


def first_system(analysis, *arguments, **options):
    """`analysis.system` with its search for design points, which an analysis would keep from an earlier call."""
    analysis._searches.clear()
    return analysis.system(*arguments, **options)


def peak_megabytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
