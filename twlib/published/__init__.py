"""Published values beside computed ones, and what their agreement proves.

**Evidence.** Every value is one of three kinds:

- ``independent``: twlib runs a model or a solver on the source's inputs, and nothing was chosen to make the
  two agree. A match is evidence that both calculations are right.
- ``fitted``: the value depends on an input or a rule that was chosen so as to reproduce the source's results,
  whether or not this value was among those aimed at. A match shows that the reconstruction is consistent
  with the source, and no more.
- ``arithmetic``: a mathematical table, or a short formula applied to numbers that the source prints. A match
  checks that formula and the printing, and no model of a structure.

**Tolerance.** No row has a tolerance of its own. One rule, in `twlib.published.tolerance`, adds three parts:

1. Rounding: half a unit in the last printed digit, or a whole unit in a table that is rounded down. A value
   that is worked from printed results also has the effect of their rounding.
2. Sampling: three standard errors of the difference, from twlib's simulation and from the source's.
3. Reconstruction: 2% of the published value, if an input had to be inferred or is known only at second hand.

**Files.** Each file ``data/published/NAME.csv`` lists values from one source, by topic and item. The module
``twlib.published.NAME`` names that `SOURCE`, and has a function for each topic that computes its items with
the package's public functions. The columns of the file are:

- ``topic``, ``item``: the function, and the key in the dictionary that it returns.
- ``published``: the value as printed, with its trailing zeros.
- ``evidence``: one of the three kinds.
- ``inputs``: ``stated`` or ``reconstructed``.
- ``rounded``: ``nearest``, ``down``, or ``exact`` for a target or a definition.
- ``samples``: the size of the source's simulation, where the value comes from one and the size is given.
- ``status``: empty for a value that should match, ``misprint`` where the source contradicts itself, or
  ``differs``.
- ``note``: what is known of the cause. The size and side of a difference are added from the numbers.
- ``pinned``: what twlib computed when the row was last reviewed, for a row that is marked or has reconstructed
  inputs. Only the tests read it, to notice a value that moves.
"""

import functools
import importlib
from collections.abc import Mapping, Sequence

import pandas as pd

from twlib.errors import check_choice, keyword_hints
from twlib.progress import progress
from twlib.published.tolerance import Tolerance, tolerance
from twlib.resources import DATA
from twlib.results import number

COLUMNS = ["source", "item", "published", "computed", "tolerance", "status", "note", "topic", "evidence"]
EVIDENCE = ("independent", "fitted", "arithmetic")
STATUSES = ("matches", "misprint", "differs")
CORE = ("t_wall", "integration", "calibration")
"""The files of the T-wall report, which come first in the ledger."""

_FACTS = ["printed", "rounded", "inputs", "samples"]
"""What the rule reads of a row."""


@functools.cache
def _entries() -> pd.DataFrame:
    files = sorted(
        (DATA / "published").glob("*.csv"),
        key=lambda file: (file.stem not in CORE, file.stem != CORE[0], file.stem),
    )
    table = pd.concat(
        [pd.read_csv(file, dtype=str, keep_default_na=False).assign(module=file.stem) for file in files],
        ignore_index=True,
    )
    table["printed"], table["published"] = table["published"], table["published"].astype(float)
    table["samples"] = table["samples"].replace("", "0").astype(int)
    table["pinned"] = pd.to_numeric(table["pinned"])
    table["tolerance"] = [sum(tolerance(*facts)) for facts in table[_FACTS].to_numpy()]
    return table


@keyword_hints
def entries(topic: str | None = None) -> pd.DataFrame:
    """The published values as they are stored, of one topic or of all.

    Nothing is computed, so `tolerance` lacks the sampling error and the rounding of printed inputs. `ledger`
    has the whole of it.
    """
    table = _entries()
    if topic is None:
        return table.copy()
    check_choice("topic", topic, table["topic"].unique().tolist())
    return table[table["topic"] == topic].copy()


def values(topic: str) -> dict[str, float]:
    """One topic's published values by item, for plotting beside a computed curve."""
    table = entries(topic)
    return dict(zip(table["item"], table["published"], strict=True))


def _gap(published: float, computed: float) -> str:
    """By how much, and on which side, a computed value misses the published one."""
    gap, side = abs(computed - published), "higher" if computed > published else "lower"
    if published and computed / published >= 3:
        return f"twlib is {number(gap, 2)} {side} ({number(computed / published, 2)} times as large)."
    share = f" ({number(100 * gap / abs(published), 2)}%)" if published else ""
    return f"twlib is {number(gap, 2)} {side}{share}."


@functools.cache
def _compared(topic: str) -> pd.DataFrame:
    table = entries(topic)
    source = importlib.import_module(f"{__name__}.{table['module'].iloc[0]}")
    found: Mapping[str, float] = getattr(source, topic)()
    computed = [found[item] for item in table["item"]]
    parts = [*map(tolerance, *(table[fact] for fact in _FACTS), computed)]
    table[list(Tolerance._fields)] = parts
    table = table.assign(source=source.SOURCE, computed=[*map(float, computed)], tolerance=[*map(sum, parts)])
    holds = (table["computed"] - table["published"]).abs() <= table["tolerance"] * (1 + 1e-9)
    table["status"] = holds.map({True: "matches", False: "differs"}).mask(
        table["status"] == "misprint", "misprint"
    )
    table["cause"] = table["note"].mask(~holds & (table["note"] == ""), "Not explained.")
    table["gap"] = [
        "" if within else _gap(published, ours)
        for within, published, ours in zip(holds, table["published"], table["computed"], strict=True)
    ]
    return table.assign(note=(table["gap"] + " " + table["cause"]).str.strip())


def _gathered(topics: Sequence[str]) -> pd.DataFrame:
    known = _entries()["topic"].unique().tolist()
    for topic in topics:
        check_choice("topic", topic, known)
    return pd.concat([_compared(topic) for topic in progress(topics or known, "Ledger")], ignore_index=True)


@keyword_hints
def ledger(*topics: str) -> pd.DataFrame:
    """Every published value beside the computed one, or those of some topics.

    `tolerance` is absolute. `status` is ``matches``, ``misprint`` or ``differs``. `evidence` is
    ``independent``, ``fitted`` or ``arithmetic``.
    """
    return _gathered(topics)[COLUMNS]


@keyword_hints
def tolerances(*topics: str) -> pd.DataFrame:
    """The three parts of each tolerance, and their sum, in the rows of `ledger`."""
    return _gathered(topics)[["item", *Tolerance._fields, "tolerance"]]


@keyword_hints
def counts(*topics: str, by: str | Sequence[str] = ("source", "evidence")) -> pd.DataFrame:
    """How many values match, are misprints and differ, `by` ``"evidence"``, ``"source"`` or both, with totals."""
    keys = [by] if isinstance(by, str) else list(by)
    for key in keys or [""]:
        check_choice("by", key, ("source", "evidence", "topic"))
    table = ledger(*topics)
    orders = {"evidence": EVIDENCE, "status": STATUSES}
    for key in (*keys, "status"):
        table[key] = pd.Categorical(table[key], orders.get(key, table[key].unique()))
    found = table.groupby([*keys, "status"], observed=True).size().unstack(fill_value=0)
    found = found.reindex(columns=list(STATUSES), fill_value=0).sort_index()
    labels = [*found.index, ("all", *[""] * (len(keys) - 1)) if len(keys) > 1 else "all"]
    found = pd.DataFrame([*found.to_numpy(), found.sum().to_numpy()], pd.Index(labels), list(STATUSES))
    return found.assign(all=found.sum(axis=1))


@keyword_hints
def compare(*topics: str, containing: str = "") -> pd.DataFrame:
    """The ledger of some topics as a chapter shows it: by item, with each cause given once.

    `containing` keeps only the items whose names hold that text.
    """
    table = _gathered(topics)
    table = table[table["item"].str.contains(containing, regex=False)].set_index("item").rename_axis(None)
    causes = table["cause"]
    repeated = (causes == causes.shift()) & ~causes.isin(["", "Not explained."])
    table["note"] = (table["gap"] + " " + causes.mask(repeated, "As above.")).str.strip()
    shown = ["published", "computed", "tolerance", "status", "evidence"]
    return table[[*shown, *(["note"] if table["note"].any() else [])]]
