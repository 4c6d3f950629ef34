"""Wolff and Wang's results for all six monoliths, as published. Only M-16 is described well enough to rebuild."""

import pandas as pd

from twlib.errors import check_choice, keyword_hints
from twlib.resources import DATA

SUPERSEDED_PARTS = (6, 9, 10, 13)
"""The parts whose analyses the authors replaced in Supplement No. 1, Contract Report ITL-92-5."""


@keyword_hints
def published_results(mode: str, corrected: bool = True) -> pd.DataFrame:
    """Every ``"sliding"``, ``"overturning"`` or ``"resultant"`` analysis in Wolff and Wang's tables.

    `mean` and `sd` are those of the FS, or of the resultant's distance from the toe in feet. `superseded`
    marks the rows that the authors later replaced. The misprints listed in the `correction` column are
    mended unless `corrected` is False.
    """
    check_choice("mode", mode, ("sliding", "overturning", "resultant"))
    table = pd.read_csv(DATA / "tables" / f"monolith-{mode}.csv", dtype={"table": str}, keep_default_na=False)
    table["superseded"] = table["table"].str.split(".").str[0].astype(int).isin(SUPERSEDED_PARTS)
    for row, corrections in table["correction"].items() if corrected else ():
        for correction in corrections.split():
            column, value = correction.split("=")
            table.loc[row, column] = float(value)
    return table
