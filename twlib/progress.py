"""The progress bar of long runs."""

import sys
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")

DELAY = 2.0
"""Seconds before a bar appears, so that quick runs print nothing."""


def _is_watched() -> bool:
    """Whether standard error leads to a terminal, or to a cell of a notebook."""
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel.")
    return is_notebook or (sys.stderr is not None and sys.stderr.isatty())


def progress(steps: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Yield the steps, with a bar on standard error once they have taken `DELAY` seconds.

    Only a terminal or a notebook gets a bar, and never a pipe or a log. ``TQDM_DISABLE=1`` in the environment
    turns every bar off.
    """
    if not _is_watched():
        return steps
    return tqdm(steps, desc=label, total=total, delay=DELAY, leave=False, file=sys.stderr)
