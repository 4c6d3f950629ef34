"""Chores of working on many samples at once, where any value may be one number or a flat array."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import Any, Self, TypeVar

import numpy as np

from twlib.arrays import Array, Values
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.roots import Index

T = TypeVar("T")
Change = Callable[[Array], Any]


class LazyRecord:
    """An object with so many arrays that `mapped` changes each only when it is first read."""

    def changed_by(self, change: Change) -> Self:
        """A copy whose arrays are this object's after the change."""
        copy = object.__new__(type(self))
        vars(copy)["_source"] = self, change
        return copy

    def __getattr__(self, name: str) -> Any:
        if "_source" not in vars(self) or name.startswith("_"):
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}.")
        source, change = vars(self)["_source"]
        vars(self)[name] = value = mapped(getattr(source, name), change)
        return value


def mapped(record: Any, change: Change) -> Any:
    """A nest of records with one change made to each array in it."""
    if isinstance(record, float | str | Wall):
        return record
    if isinstance(record, np.ndarray):
        return change(record) if record.ndim else record
    if isinstance(record, tuple | list):
        parts = [mapped(part, change) for part in record]
        return record._make(parts) if hasattr(record, "_make") else type(record)(parts)
    if isinstance(record, LazyRecord):
        return record.changed_by(change)
    if dataclasses.is_dataclass(record) and not isinstance(record, type):
        fields = dataclasses.fields(record)
        return type(record)(**{field.name: mapped(getattr(record, field.name), change) for field in fields})
    return record


def take(record: T, which: Index) -> T:
    """A nest of records for some of its samples only."""
    return record if isinstance(which, slice) else mapped(record, lambda values: values.take(which))


def reshaped(record: T, shape: tuple[int, ...]) -> T:
    """A nest of records with each flat array given a shape. The empty shape gives plain numbers."""
    return mapped(record, lambda values: values.reshape(shape)[()])


def total(terms: Iterable[Values]) -> Values:
    """The sum of numbers and arrays. The numbers are added first, which spares a pass over an array for each."""
    number, arrays = 0.0, []
    for term in terms:
        if type(term) is np.ndarray:
            arrays.append(term)
        else:
            number += term
    if number or not arrays:
        return sum(arrays, number)
    return sum(arrays[1:], arrays[0])


def some(values: Values) -> bool:
    """Whether any sample is true, or other than 0."""
    return bool(values.any() if type(values) is np.ndarray else values)


def every(values: Values) -> bool:
    """Whether every sample is true, or other than 0."""
    return bool(values.all() if type(values) is np.ndarray else values)


def either(condition: Values, yes: Values, no: Values) -> Values:
    """`np.where`, except that a condition that is one number picks a value as it is."""
    if type(condition) is np.ndarray:
        return np.where(condition, yes, no)
    return yes if condition else no


def quotient(top: Values, bottom: Values, otherwise: float = 0.0) -> Values:
    """top / bottom where the bottom is above 0, and a stated value elsewhere."""
    positive = bottom > 0
    if every(positive):
        return top / bottom
    return either(positive, top / either(positive, bottom, 1.0), otherwise)
