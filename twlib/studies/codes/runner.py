"""Many independent tasks on any executor, with a journal from which an interrupted run resumes."""

import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol

from twlib import __version__
from twlib.errors import InputError, brief
from twlib.progress import progress


class Executor(Protocol):
    """What a `concurrent.futures` executor and a Dask client have in common."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any:
        """Start a call, and return a future that has `result` and `cancel`."""


class Runner:
    """Calls a function on many tasks, here or on an executor, and answers in the order of the tasks.

    Each answer is added to the file `journal` as a line of JSON, under the function's name and its arguments.
    A task that is already there is not done again.
    """

    def __init__(
        self, executor: Executor | None = None, journal: str | os.PathLike[str] | None = None
    ) -> None:
        if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
            raise InputError(
                f"executor must be a concurrent.futures executor, a Dask client or None, got {brief(executor)}."
            )
        self._executor, self._journal = executor, None if journal is None else Path(journal)
        self._known: dict[str, Any] = {}
        if self._journal is not None:
            self._append("")
            for line in self._journal.read_bytes().splitlines():
                try:
                    key, answer = json.loads(line)
                    self._known[key] = answer
                except (ValueError, TypeError):  # An interruption can cut a line short.
                    continue

    def _append(self, text: str) -> None:
        if self._journal is not None:
            try:
                with open(self._journal, "a", encoding="utf-8") as file:
                    file.write(text)
            except OSError as error:
                raise InputError(f"Cannot write {self._journal}: {error.strerror}.") from None

    def map(self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], label: str) -> list[Any]:
        """``function(*task)`` for each task. The answers must be plain numbers, text, lists and dictionaries."""
        keys = [f"twlib {__version__} {function.__name__}{task!r}" for task in tasks]
        waiting = {key: task for key, task in zip(keys, tasks, strict=True) if key not in self._known}
        futures = {}
        try:
            if self._executor is not None:
                for key, task in waiting.items():
                    futures[key] = self._executor.submit(function, *task)
            for key, task in progress(waiting.items(), label, len(waiting)):
                line = json.dumps([key, futures[key].result() if futures else function(*task)])
                self._append(f"\n{line}")
                self._known[key] = json.loads(line)[1]
        except BaseException:
            for future in futures.values():
                future.cancel()
            raise
        return [self._known[key] for key in keys]
