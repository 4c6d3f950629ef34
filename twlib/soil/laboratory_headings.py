"""What the columns of a laboratory's table hold, and in what units, from their headings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np

from twlib.spreadsheets import Row, is_number, tidy

Columns: TypeAlias = Sequence[str] | Mapping[str, str] | None
"""The headings that the user names, in order or by role."""
Roles: TypeAlias = dict[str, list[int]]
"""The columns that could play each role."""

DEGREES = {"°": 1.0, "o": 1.0, "deg": 1.0, "degree": 1.0, "degrees": 1.0}
ANGLES = DEGREES | dict.fromkeys(("rad", "radians"), 180 / np.pi)
KILOPASCALS = {"Pa": 1e-3, "kPa": 1.0, "kN/m2": 1.0, "MPa": 1e3, "MN/m2": 1e3, "N/mm2": 1e3, "bar": 100.0}
KILOPASCALS |= {"kg/cm2": 98.0665, "kgf/cm2": 98.0665, "psi": 6.894757}
KILOPASCALS |= {"psf": 0.04788026, "ksf": 47.88026, "tsf": 95.76052}
_SPELLING = {unit.lower(): unit for unit in ANGLES | KILOPASCALS}

STRENGTHS = ("angle", "shear", "deviator", "effective_major", "major")
"""The roles of what a test measures."""
CONFINEMENTS = ("normal", "effective_minor", "cell", "consolidation")
PORE_PRESSURES = ("pore", "excess_pore", "back")
ROLES = (*STRENGTHS, *CONFINEMENTS, *PORE_PRESSURES)

_AGS = {"shbt norm": "normal", "shbt peak": "shear", "shbg phi": "angle", "treg phi": "angle"}
_AGS |= {"tret devf": "deviator", "tret cell": "cell", "tret conp": "consolidation"}
_AGS |= {"tret pwpf": "pore", "tret pwpi": "back", "tret back": "back"}
_SIGMA = r"(?:σ|\bsig(?:ma)?|\bs)\W{0,2}"
_PATTERNS = {  # The first that matches a heading gives its role.
    "angle": r"friction|shearing resistance|^angles?( deg\w*| rad\w*| °)?$|\bphi\b|φ|\bø\b",
    "deviator": rf"deviator|stress diff|{_SIGMA}1\W*-\W*{_SIGMA}3|δσ|{_SIGMA}d\b|^(peak |max\w* )?q ?(f|max|peak)?\b",
    "back": r"\bback ?press|initial (pore|pwp)|^u ?[0bi]\b",
    "excess_pore": r"(excess|change in|induced) (pore|pwp)|pore.*change|^(δ|delta |d)u",
    "pore": r"\bpore|\bpwp|^u ?[fw]?\b",
    "major": rf"{_SIGMA}1(?!\d)|\bmajor|\baxial.*stress",
    "consolidation": rf"consolidation (press|stress)|{_SIGMA}3?\W{{0,2}}c\b",
    "cell": rf"{_SIGMA}3(?!\d)|\bminor|\b(cell|chamber|confining|radial|lateral)\b.*(press|stress)|^(cell|confining)\b",
    "normal": r"\bnormal|\bvertical|\bsigma|σ",
    "shear": r"\bshear|\btau\b|τ|^(peak|residual)( stress| strength)?( \S*(pa|sf|psi|2))?$",
}
_SHEAR_BOX = ("angle", "normal", "shear")
_OTHER = (
    r"displ|strain|\brate|ratio|force|\bload|dilat|\btan|coef|\bwall|interface|\b(id|no|box|date|type)\b"
    r"|\btests?$|modulus|\btime\b|[13]\W?/\W?(σ|sig)|3\W*/ ?[23]\b"
)
_OTHER_UNITS = r"[(\[](k?N|lbf?|kips?|kg|mm|in|%)[)\]]"
_EFFECTIVE = r"['′’`]|\beff|prime"
_SUBHEADING = r"peak|residual|ultimate|\bmax|stress|pressure|angle|failure|effective|total|resistance"
_HEADER_WITHIN = 100


@dataclass(frozen=True)
class Header:
    """The headings, joined where they take several rows. `index` is that of the last such row."""

    index: int
    cells: list[Any]
    roles: Roles


def _words(cell: Any) -> list[str]:
    return re.findall(
        r"°|[^\s()\[\],_°]+", re.sub(r"(?i)\b([km]) (?=Pa\b|N/m)", r"\1", str(cell).replace("^", ""))
    )


def label(cell: Any) -> str:
    """A heading's words, in lower case."""
    return " ".join(_words(cell)).lower().replace("–", "-").replace("∆", "δ")


def unit(cell: Any) -> str:
    """The unit that ends a heading, in its usual letter case if it is a known one."""
    words = [word.strip("/.") for word in _words(cell)]
    known = [_SPELLING[word.lower()] for word in words if word.lower() in _SPELLING]
    return (known or [word for word in words[1:] if re.search(r"/\w+2$|Pa$", word)] or [""])[-1]


def is_unit(cell: Any) -> bool:
    """Whether a cell holds a unit and nothing else."""
    return len(_words(cell)) == 1 and bool(unit(cell))


def stated_stress(cell: Any) -> str:
    """The normal stress that heads one curve among several, as in "Shear stress at 50 kPa"; or nothing."""
    found = re.search(rf"(?i)(?<![\w.,/])\d[\d.,]* ?({'|'.join(KILOPASCALS)})\b", str(cell))
    return found[0] if found else ""


def _role(cell: Any, roles: Sequence[str] = tuple(_PATTERNS)) -> str | None:
    words = label(cell)
    if re.match(r"(shb[tg]|tr[ei][tg]) ", words):
        return _AGS.get(words[:9].strip())
    if re.search(_OTHER, words) or re.search(_OTHER_UNITS, str(cell)):
        return None
    if stated_stress(cell) and re.search(r"\bshear|\btau\b|τ", words):
        return "shear"
    if roles == _SHEAR_BOX and re.search(r"(σ|sigma)\W*[13]", words):
        return None
    role = next((role for role in roles if re.search(_PATTERNS[role], words)), None)
    if role == "major" and re.search(_EFFECTIVE, words):
        return "effective_major"
    if role == "cell" and re.search(_EFFECTIVE, words):
        # An effective cell pressure is the one that was set before shearing, unless it says otherwise.
        is_set = re.search(r"initial|consolid|start", words) or not re.search(r"3|minor|fail|peak", words)
        return "consolidation" if is_set else "effective_minor"
    return role


def _by_role(cells: list[Any], among: Sequence[int], roles: Sequence[str]) -> Roles:
    found: Roles = {}
    for i in among:
        if role := _role(cells[i], roles):
            found.setdefault(role, []).append(i)
    return found


def _recognised(cells: list[Any], among: Sequence[int]) -> Roles:
    found = _by_role(cells, among, _SHEAR_BOX)
    if "normal" in found and "shear" in found:
        return {role: found[role] for role in found if role in _SHEAR_BOX}
    if "angle" in found:
        return {"angle": found["angle"]}
    if "shear" in found and all(stated_stress(cells[i]) for i in found["shear"]):
        return {"shear": found["shear"]}
    found = _by_role(cells, among, tuple(_PATTERNS))
    triaxial = {role: places for role, places in found.items() if role not in ("normal", "shear")}
    return triaxial if is_complete(triaxial) else {}


def is_complete(roles: Mapping[str, Any]) -> bool:
    """Whether these roles are enough for a friction angle, and belong to one kind of test."""
    if roles.keys() & set(_SHEAR_BOX):
        return set(roles) in ({"angle"}, {"normal", "shear"})
    return bool(roles.keys() & set(STRENGTHS) and roles.keys() & set(CONFINEMENTS))


def roles_of(cells: list[Any], columns: Columns) -> Roles:
    """The columns that could play each role, if these cells are the headings."""
    if not columns:
        return _recognised(cells, range(len(cells)))
    labels = [label(cell) for cell in cells]
    bare = [" ".join(word for word in each.split() if not is_unit(word)) for each in labels]
    wanted = [label(tidy(each)) for each in (columns.values() if isinstance(columns, Mapping) else columns)]
    places = [[i for i in range(len(cells)) if want in (labels[i], bare[i])] for want in wanted]
    if not all(places):
        return {}
    if isinstance(columns, Mapping):
        return dict(zip(columns, places, strict=True))
    named = _recognised(cells, [i for each in places for i in each])
    if len(named) == len(columns) > 1 and "normal" not in named:
        return named
    in_order = {1: ["angle"], 2: ["normal", "shear"], 3: ["cell", "deviator", "pore"]}[len(columns)]
    return dict(zip(in_order, places, strict=True))


def _joined(upper: list[Any], lower: list[Any]) -> list[Any]:
    """Two rows of headings as one. An upper heading spreads to the right over subheadings, as if merged."""
    joined, spread = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        spread = top or (spread if bottom and _role(bottom) not in CONFINEMENTS else "")
        joined.append(bottom if bottom == spread else f"{spread} {bottom}".strip())
    return joined


def _is_clear(roles: Roles) -> bool:
    return bool(roles) and all(len(places) == 1 for places in roles.values())


def _continues(header: Header, cells: list[Any]) -> bool:
    """Whether a row holds the units or the subheadings of the headings above it."""
    under = [cells[i] for places in header.roles.values() for i in places if cells[i:] and cells[i] != ""]
    return bool(under) and all(is_unit(cell) or re.search(_SUBHEADING, label(cell)) for cell in under)


def find_header(rows: list[Row], columns: Columns) -> Header | None:
    """The last headings that name the columns before the numbers begin: a title may use the same words."""
    header: Header | None = None
    above: list[Any] = []
    for index, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        used = [i for places in header.roles.values() for i in places if i < len(cells)] if header else []
        if any(re.match(r"[-+]?[.,]?\d[\d.,]*(?![-/\d.,])", str(cells[i])) for i in used):
            break
        own, joined = roles_of(cells, columns), _joined(above, cells)
        follows = header is not None and header.index == index - 1
        if own and (_is_clear(own) or sum(map(bool, above)) < 2 or not roles_of(joined, columns)):
            header = Header(index, cells, own)
        elif header and follows and not own:
            if _continues(header, cells):
                header = Header(index, joined, roles_of(joined, columns) or header.roles)
        elif not any(map(is_number, cells)) and (both := roles_of(joined, columns)):
            header = Header(index, joined, both)
        above = (
            header.cells if header and header.index == index else [] if any(map(is_number, cells)) else cells
        )
    return header
