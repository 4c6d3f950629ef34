"""Telling a log of whole shear curves from a list of results, and finding each curve's peak."""

import dataclasses
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from twlib.arrays import Array
from twlib.soil import laboratory_headings as headings
from twlib.soil.laboratory_headings import Header
from twlib.spreadsheets import Row, noted

FEWEST_READINGS = 4
"""The fewest readings that make a curve."""
NEW_STAGE = 0.2
"""A confining stress that changes by this share between two readings begins another curve."""
_SPECIMEN = r"(specimen|sample|test|stage|spec|id)\b(?!.*(time|date|height|area|length|diam|vol|temp|mass))"
_TRAVEL = (
    r"(horiz|shear|axial|lateral).*(disp|strain|deform|travel|move)",
    r"disp|strain|deform|ε|travel",
    "time",
)
_NOT_TRAVEL = r"rate|peak|fail|max|resid|vert|volum|normal|^shb|^tre"


def _split(order: Sequence[int], held: Array, travel: Array, specimens: Sequence[object]) -> list[list[int]]:
    """The readings of each curve. One ends where the specimen or stress changes, or the travel starts again."""
    curves: list[list[int]] = []
    furthest = 0.0
    for i in order:
        last = curves[-1][-1] if curves else i
        restarts = abs(travel[i]) < furthest / 4 and len(curves[-1]) >= FEWEST_READINGS - 1
        steps = abs(held[i] - held[last]) > NEW_STAGE * min(held[i], held[last])
        if not curves or restarts or steps or specimens[i] != specimens[last]:
            curves.append([])
            furthest = 0.0
        curves[-1].append(i)
        furthest = max(furthest, abs(travel[i]))
    return curves


def _is_curve(ratio: Array, travel: Array | None) -> bool:
    """Whether readings climb from a low stress ratio, as results at failure do not; or are a long, steady log."""
    if len(ratio) < FEWEST_READINGS:
        return False
    if travel is None:
        return bool(ratio[0] < ratio.max() / 2 and ratio[0] <= ratio[1] <= ratio[2])
    advances = np.mean(np.diff(np.abs(travel)) >= 0) >= 0.8 and np.ptp(travel) > 0
    return bool(advances and (ratio[0] < 0.7 * ratio.max() or len(ratio) >= 3 * FEWEST_READINGS))


def _curves(
    strength: Array, confinement: Array, held: Array, travel: Array | None, specimens: Sequence[object]
) -> list[list[int]]:
    """The indices of each curve's readings, or no curves if every row is a test of its own.

    `strength` is the shear or deviator stress, and `confinement` the effective normal or minor stress. `held`
    is a stress that the machine keeps steady during a test. `travel` is the displacement, strain or time.
    """
    ratio, rows = (
        strength / np.maximum(confinement, 1e-9 * np.abs(confinement).max() + 1e-100),
        range(len(held)),
    )
    orders: list[Sequence[int]] = [rows]
    if travel is not None:  # The specimens' readings may be interleaved.
        orders += [sorted(rows, key=lambda i: str(specimens[i])), sorted(rows, key=lambda i: held[i])]
    for order in orders:
        curves = _split(order, held, strength if travel is None else travel, specimens)
        whole = [each for each in curves if _is_curve(ratio[each], None if travel is None else travel[each])]
        if 2 * sum(map(len, whole)) > len(rows):
            return [each for each in curves if len(each) >= FEWEST_READINGS]
    return []


def _travel_column(cells: list[Any]) -> int | None:
    """The column of displacement, strain or time that a log of whole curves has."""
    labels = [
        (i, each) for i, each in enumerate(map(headings.label, cells)) if not re.search(_NOT_TRAVEL, each)
    ]
    return next((i for pattern in _TRAVEL for i, each in labels if re.search(pattern, each)), None)


def stacked(header: Header, body: list[Row]) -> tuple[Header, list[Row]]:
    """Curves that stand side by side, set one beneath another. Any other table is returned as it is."""
    cells, shears, normals = header.cells, header.roles.get("shear", []), header.roles.get("normal", [])
    side_by_side = len(shears) == len(normals) > 1 and _travel_column(cells) is not None
    if not shears or (normals and not side_by_side) or re.search("(?i)resid", str(cells)):
        return header, body
    rows: list[Row] = []
    for number, shear in enumerate(shears):
        normal = cells[normals[number]] if normals else headings.stated_stress(cells[shear])
        own = headings.unit(cells[shear] if normals else cells[shear].replace(normal, ""))
        names = ["specimen", normal if normals else f"normal stress ({headings.unit(_spaced(normal))})"]
        names += [f"shear stress ({own})" if own else "shear stress"]
        if number and list(map(headings.unit, names)) != list(map(headings.unit, header.cells)):
            return dataclasses.replace(header, cells=cells, roles={"shear": shears}), body
        header = Header(header.index, names, {"normal": [1], "shear": [2]})
        for line, row in body:
            if row[shear:] and row[shear] != "":
                stress = (row[normals[number] :] or [""])[0] if normals else normal
                rows.append((line, [f"curve {number + 1}", stress, row[shear]]))
    return header, rows


def _spaced(stress: str) -> str:
    return re.sub(r"^[\d.,]+", r"\g<0> ", stress)


def carried_down(kept: list[Row], header: Header, place: dict[str, int]) -> list[str]:
    """Fill in a stress that a log gives only on each curve's first line, and return a note of that."""
    notes: list[str] = []
    if _travel_column(header.cells) is None:
        return notes
    for i in (place[role] for role in (*headings.CONFINEMENTS, "back") if role in place):
        if 2 * sum(row[i] == "" for _, row in kept) > len(kept):
            for (_, above), (_, row) in pairwise(kept):
                row[i] = above[i] if row[i] == "" else row[i]
            notes.append(f"A blank under {header.cells[i]!r} was read as the value above it.")
    return notes


def _travel(kept: list[Row], header: Header) -> Array | None:
    """The displacement, strain or time of each reading, if every reading has one. Only their order matters."""
    if (i := _travel_column(header.cells)) is None:
        return None
    try:
        return np.array([float(str(row[i]).replace(",", ".").rstrip("% ")) for _, row in kept])
    except ValueError:
        return None


def _specimens(kept: list[Row], header: Header) -> list[tuple[Any, ...]]:
    """What names each reading's specimen. A blank continues the name above it."""
    places = [i for i, cell in enumerate(header.cells) if re.match(_SPECIMEN, headings.label(cell))]
    names = [("",) * len(places)]
    for _, row in kept:
        names.append(tuple(row[i] or above for i, above in zip(places, names[-1], strict=True)))
    return names[1:]


def peaks(
    values: dict[str, Array], held: Array | None, kept: list[Row], header: Header
) -> tuple[list[int], list[str]]:
    """The rows that are tests, with notes: all of them, or the peak of each curve."""
    if "shear" in values:
        strength, confinement = values["shear"], values["normal"]
    else:
        strength, confinement = values["major"] - values["minor"], values["minor"]
    travel, specimens = _travel(kept, header), _specimens(kept, header)
    if held is None:  # σ3′ wanders in an undrained test, so it parts curves only where nothing else can.
        held = confinement if travel is None and len(set(specimens)) == 1 else np.ones(len(kept))
    curves = _curves(strength, confinement, held, travel, specimens)
    if not curves:
        doubt = "Each row was taken as one test at failure, though the column {} suggests whole curves."
        is_long = travel is not None and len(kept) >= 12 and strength.min() < strength.max() / 20
        columns = [repr(header.cells[_travel_column(header.cells) or 0])] if is_long else []
        return list(range(len(kept))), noted((doubt, columns))
    tops = [curve[int(strength[curve].argmax())] for curve in curves]
    rising = [peak for peak, curve in zip(tops, curves, strict=True) if peak == curve[-1]]
    strays = sorted(set(range(len(kept))).difference(*curves))
    return tops, noted(
        (
            f"The {len(kept):,} readings are whole curves, and the peak of each was taken: line {{}}.",
            [kept[i][0] for i in tops],
        ),
        ("A curve is still rising at its last reading: line {}.", [kept[i][0] for i in rising]),
        ("Left out as part of no curve: line {}.", [kept[i][0] for i in strays]),
    )
