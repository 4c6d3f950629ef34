"""What twlib raises and warns of, and the checks that word it."""

import difflib
import functools
import inspect
import math
import numbers
import reprlib
import sys
from collections.abc import Callable, Collection, Iterable
from typing import Any, TypeVar

import numpy as np

from twlib.arrays import Seed, Values

C = TypeVar("C", bound=Callable[..., Any])


class TwlibError(Exception):
    """An error whose message is a sentence for the user; widgets and the command line show only that."""


class InputError(TwlibError, ValueError):
    """A value that is not allowed."""


class KeywordError(TwlibError, TypeError):
    """A keyword that the function does not take."""


class ModelError(TwlibError, ValueError):
    """Valid input to which the mechanical model does not apply."""


class ConvergenceError(TwlibError, RuntimeError):
    """A search that ended without an answer."""


class TwlibWarning(UserWarning):
    """An answer that should not be used without reading the message."""


def brief(value: object) -> str:
    """A value as a message quotes it, cut short if it is long."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to write out an integer of thousands of digits.
        return "a number too long to show"
    return text if len(text) <= 80 else f"{text[:57]}..."


def suggestion(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, if one is near, and lists them all."""
    names = list(known)
    lower = {name.lower(): name for name in names}
    near = difflib.get_close_matches((word if isinstance(word, str) else brief(word)).lower(), lower, n=1)
    hint = f"Did you mean {lower[near[0]]!r}? " if near else ""
    return f"{hint}Allowed: {', '.join(names) or 'none'}."


def check_choice(field: str, value: object, allowed: Collection[str]) -> None:
    """Refuse a name that is not among those allowed."""
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"Unknown {field} {brief(value)}. {suggestion(value, allowed)}")


def check_range(
    field: str,
    value: Values,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    unit: str = "",
) -> None:
    """Refuse a number, or any element of an array, that is not finite or lies outside the limits."""
    limits = [
        ("above", above, np.greater),
        ("at least", at_least, np.greater_equal),
        ("below", below, np.less),
        ("at most", at_most, np.less_equal),
    ]
    try:
        values = np.asarray(value)
    except ValueError:  # Rows of different lengths.
        values = np.asarray(None)
    if values.dtype.kind in "fiu":
        good = np.isfinite(values)
        for _, limit, holds in limits:
            if limit is not None:
                good &= holds(values, limit)
        if good.all():
            return
        bad = values[~good].flat[0]
        looks_like_limit = any(
            f"{bad:g}" == f"{limit:g}" for _, limit, _ in limits if limit not in (None, bad)
        )
        shown = str(bad) if looks_like_limit else f"{bad:g}"
    else:
        shown = brief(value)
    allowed = " and ".join(f"{word} {limit:g}" for word, limit, _ in limits if limit is not None)
    wanted = f"a number {allowed} {unit}".strip() if allowed else "a finite number"
    raise InputError(f"{field} must be {wanted}, got {shown}.")


def check_number(field: str, value: Any, **limits: Any) -> float:
    """One finite number within the limits of `check_range`, as a float. An array is refused."""
    check_range(field, value, **limits)
    if np.ndim(value):
        raise InputError(f"{field} must be one number, got {reprlib.repr(value)}.")
    return float(value)


def check_count(field: str, value: Any, *, at_least: int = 1, at_most: float = math.inf) -> int:
    """A whole number within limits, as an int. 1e6 is accepted; 2.5 is not."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and at_least <= value <= at_most and value % 1 == 0):
        allowed = (
            f"from {at_least:,} to {at_most:,.0f}" if at_most < math.inf else f"of at least {at_least:,}"
        )
        raise InputError(f"{field} must be a whole number {allowed}, got {brief(value)}.")
    if value > sys.float_info.max:
        raise InputError(f"{field} must be a whole number of an ordinary size, got {brief(value)}.")
    return int(value)


def random_generator(seed: Seed) -> np.random.Generator:
    """NumPy's generator for a seed, or the generator given."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"seed must be an integer of at least 0, a NumPy generator or None, got {seed!r}."
        ) from None


def keyword_hints(target: C) -> C:
    """Decorate a function or class so that a misspelt keyword is answered with the right one.

    So is a value given by position that must be given by name, as in ``Normal(10, 2)``.
    """
    function: Any = target.__init__ if isinstance(target, type) else target  # type: ignore[misc]
    parameters = inspect.signature(function).parameters.values()
    kinds = {each.kind for each in parameters}
    known = [each.name for each in parameters if each.name != "self" and each.kind != each.VAR_POSITIONAL]
    by_name = [each.name for each in parameters if each.kind == each.KEYWORD_ONLY]
    by_position = sum(each.kind <= each.POSITIONAL_OR_KEYWORD for each in parameters)
    takes_any = inspect.Parameter.VAR_KEYWORD in kinds
    most = by_position if by_name and inspect.Parameter.VAR_POSITIONAL not in kinds else math.inf

    @functools.wraps(function)
    def checked(*args: Any, **keywords: Any) -> Any:
        if len(args) > most:
            raise KeywordError(
                f"{target.__name__}() needs a name for the value {reprlib.repr(args[by_position])}. "
                f"Give it as one of: {', '.join(name + '=' for name in by_name)}."
            )
        for name in keywords:
            if name not in known and not takes_any:
                raise KeywordError(f"{target.__name__}() has no keyword {name!r}. {suggestion(name, known)}")
        return function(*args, **keywords)

    if isinstance(target, type):
        target.__init__ = checked  # type: ignore[misc]
        return target
    return checked  # type: ignore[return-value]
