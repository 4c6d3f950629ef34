"""Names and results in the words that charts and tables share."""

import re

from twlib import reliability as rel

NAMES = {
    "phi_backfill": "backfill φ′",
    "phi_foundation": "foundation φ′",
    "phi_buttress": "buttress φ′",
    "weight_backfill": "backfill weight",
    "weight_foundation": "foundation weight",
    "weight_buttress": "buttress weight",
    "cohesion_backfill": "backfill c′",
    "cohesion_buttress": "buttress c′",
}


def label(name: str) -> str:
    """A variable's or a limit state's name as a reader sees it."""
    if re.match(
        r"(model|case|soil|geometry|materials|surcharge|method|stem|concrete|reinforcement)\.\w", name
    ):
        group, *steps = name.split(".")
        if group == "case":  # A result is for one case, so its name says nothing.
            steps = steps[-3:] if steps[-3:-2] == ["load"] else steps[-1:]
        name = " ".join(steps) + " model" * (group == "model")
    return NAMES.get(name, name.replace("_", " "))


def beta_text(result: rel.Estimate) -> str:
    """β to two decimals, or its bound where no sample failed or every one did."""
    return rel.Estimate.rows(result)["β"]
