"""A fragility curve and its risk as text, and as the files that programs for flood risk take."""

import io
import os
from collections.abc import Sequence
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from twlib import files, reliability as rel
from twlib.display import risk as plots, style
from twlib.display.charts import label
from twlib.errors import InputError
from twlib.reliability.system import REMOTE_BETA
from twlib.results import Result, number, scientific

ENDINGS = (".png", "-probability.csv", "-beta.csv")
"""What follows the chosen name in the three files."""


def curve_table(curve: rel.Fragility) -> pd.DataFrame:
    """The curve for a reader: each limit state's PUP, and the system's with its error and its β."""

    def text(pup: float) -> str:
        return {0.0: "–", 1.0: "1"}.get(pup) or scientific(pup, 3)

    table = curve.table
    shown = table.loc[:, table.any() | (table.columns == "system")].map(text).rename(columns=label)
    errors = zip(table["system"], curve.errors["system"], strict=True)
    shown["standard error"] = [scientific(error, 1) if 0 < pup < 1 else "–" for pup, error in errors]
    shown["system β"] = [f"{beta:.2f}" if np.isfinite(beta) else "–" for beta in curve.betas["system"]]
    return shown.set_axis(pd.Index([f"{level:.6g}" for level in curve.levels], name=curve.heading))


def remarks(curve: rel.Fragility) -> list[str]:
    """What a reader of that table must know."""
    table, said = curve.table, []
    if unseen := [label(name) for name in curve.parts if not table[name].any()]:
        said += [f"No failure was found at any level in: {', '.join(unseen)}."]
    if (table == 0).any(axis=None):
        proven = ", or that the wall has survived that level" * (curve.survived is not None)
        said += [
            f"A dash for a PUP means that no failure was found, so that β is above {REMOTE_BETA}{proven}."
        ]
    if (table == 1).any(axis=None):
        said += [
            "A PUP of 1 means that every sample failed"
            + ", or that water spills" * ("overtopping" in table)
            + "."
        ]
    if curve.survived is not None:
        said += [
            f"The curve is that of a wall that has survived {curve.survived:g} {curve.unit}".strip() + "."
        ]
    return said


def risks(curve: rel.Fragility, hazard: object, years: int) -> list[rel.Risk]:
    """The annual risk and, for more than one year, the lifetime's. With no hazard there is neither."""
    if hazard is None:
        return []
    return [curve.annual(hazard), *([] if years == 1 else [curve.lifetime(hazard, years)])]


def as_text(title: str, curve: rel.Fragility, found: Sequence[rel.Risk] = ()) -> str:
    """The curve and its risks, for a terminal."""
    lines = [
        title,
        "",
        curve_table(curve).reset_index().to_string(index=False),
        "",
        *remarks(curve),
        *curve.notes,
    ]
    for risk in found:
        heading = "One year" if risk.years == 1 else f"{risk.years:,} years"
        lines += ["", heading, "-" * len(heading), Result.__str__(risk)]
    return "\n".join(lines)


def stages(curve: rel.Fragility) -> pd.DataFrame:
    """The system's probability and β at rising stages, as far as the top of the wall.

    Other programs need a curve that never turns back, so a dip that sampling explains is filled in. They also need
    a finite β, so a PUP of 0 or 1 gets a bound.
    """
    line = curve.line
    loads = np.union1d(line.loads, [] if line.survived is None else [line.survived])
    pups = line(loads) if curve.dip else np.maximum.accumulate(line(loads))
    betas = rel.beta_from_pup(pups)
    finite = betas[np.isfinite(betas)]
    betas = betas.clip(finite.min(initial=line.betas.min()), finite.max(initial=REMOTE_BETA))
    return pd.DataFrame({"probability": pups, "beta": betas}, pd.Index(curve.sign * loads + 0.0)).sort_index()


def export_remarks(curve: rel.Fragility, has_datum: bool) -> list[str]:
    """What must be known before the tables are given to another program."""
    table, said = stages(curve), []
    last, pup = table.index[-1], table["probability"].iloc[-1]
    if curve.top is not None:
        said += ["The tables stop at the top of the wall or below it, and leave water over the top out."]
        said += [
            "Their stages are heights above the underside of the base. Give the base's elevation to get elevations."
        ] * (not has_datum)
    if curve.falls or curve.dip:
        said += ["This curve does not rise with the stage, which programs for flood risk expect it to."]
    elif pup < 1:
        short = curve.top is not None and bool(last < curve.top)
        said += [
            f"HEC-FDA pads a curve to certain failure just above its last stage, here {last:g}, where the PUP is "
            f"only {number(pup, 2)}."
            + " Run the curve to the top of the wall before you use it there."
            * short
        ]
    if table["probability"].isin([0, 1]).any():
        said += ["Where the PUP is 0 or 1, the table of β holds a bound, since the true value is not known."]
    return said


def paths(name: str | os.PathLike[str]) -> list[Path]:
    """The three files that go with a name. In a folder, they are called ``fragility``."""
    if not str(name).strip() or "\0" in str(name):
        raise InputError(f"The files need a name, such as fragility, got {str(name)!r}.")
    path = Path(os.path.expanduser(name))
    if os.path.isdir(path) or str(name).endswith(("/", os.sep)):
        path /= "fragility"
    if not os.path.isdir(path.parent):
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
    stem = path.stem if path.suffix.lower() in (".png", ".csv") else path.name
    return [path.with_name(stem + ending) for ending in ENDINGS]


def write(
    name: str | os.PathLike[str], curve: rel.Fragility, risk: rel.Risk | None = None, replace: bool = True
) -> list[Path]:
    """Write the plot, the table of stage against probability, and that of stage against β.

    Unless `replace` is set, nothing is written if any of the three exists.
    """
    targets, table, picture = paths(name), stages(curve), io.BytesIO()
    for path in () if replace else filter(os.path.lexists, targets):
        raise InputError(f"{path} exists, and nothing was written. Choose another name.")
    with mpl.rc_context(style.STYLE):
        plots.draw(curve, risk, figure := Figure())
        figure.savefig(picture, format="png", dpi=150)
    stage = f"Stage ({curve.unit})" if curve.top is not None else curve.heading
    table = table.set_axis(pd.Index([f"{level:.10g}" for level in table.index], name=stage))
    columns = {"probability": "Probability of failure", "beta": "Reliability index"}
    tables = (table[key].rename(words).to_csv(float_format="%.4g").encode() for key, words in columns.items())
    for path, data in zip(targets, (picture.getvalue(), *tables), strict=True):
        (files.write_whole if replace else files.write_new)(path, data)
    return targets
