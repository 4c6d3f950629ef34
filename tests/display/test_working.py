"""Every line of a report's working gives its result on a calculator."""

import math
import re

import pytest
from hypothesis import given, settings

from tests.twall.walls import EVERYTHING, analyse, any_walls, applicable
from twlib import twall
from twlib.display.report import codes, working_checks, working_forces

KEYS = {"×": "*", "−": "-", "²": "**2", "³": "**3", "^": "**", "√": "sqrt", "π": "pi", "°": ""}
FUNCTIONS = {"sqrt": math.sqrt, "pi": math.pi, "exp": math.exp, "min": min, "max": max, "abs": abs}
FUNCTIONS |= {f.__name__: lambda x, f=f: f(math.radians(x)) for f in (math.sin, math.cos, math.tan)}
FUNCTIONS["atan"] = lambda x: math.degrees(math.atan(x))
NUMBER = r"\d+\.?\d*(?:e-?\d+)?"


def on_a_calculator(text):
    """The value, and how far it could move if each number were off in its fifth digit."""
    text = re.sub(r"(?<=\d),(?=\d)", "", text).translate(str.maketrans(KEYS))
    value, slack = eval(text, dict(FUNCTIONS)), 0.0
    for found in re.finditer(NUMBER, text):
        if not text[: found.start()].endswith("**"):
            nudged = float(found[0]) * (1.005 if "e" in found[0] else 1.0001)
            moved = f"{text[: found.start()]}{nudged}{text[found.end() :]}"
            try:
                slack += abs(eval(moved, dict(FUNCTIONS)) - value)
            except ValueError:  # A root of something that was just 0.
                slack += 0.01 * abs(value)
    return value, slack


def assert_recomputes(analysis, names):
    tables = {
        "weights": working_forces.weights(analysis.at_rest),
        "pressures": working_forces.pressures(analysis.at_means),
    }
    tables |= working_checks.by_hand(analysis)
    for name in names:
        tables |= codes.working(twall.verify(analysis.wall, name))
    lines = [
        (caption, *row)
        for caption, table in tables.items()
        if "formula" in table
        for row in table.itertuples()
    ]
    worked = [line for line in lines if line[3]]
    assert len(worked) > 10
    for *where, numbers, result, _ in worked:
        value, slack = on_a_calculator(numbers)
        assert value == pytest.approx(result.value, rel=2e-4, abs=slack + 1e-9), (where, numbers)


@pytest.mark.parametrize(
    "wall",
    [EVERYTHING, twall.example(), twall.example("das"), twall.example("floodwall")],
    ids=lambda x: x.name,
)
def test_examples(wall):
    assert_recomputes(analyse(wall), twall.CODES)


@settings(max_examples=25)
@given(any_walls())
def test_any_wall(wall):
    assert_recomputes(applicable(wall, by_hand=True), ["usace", "eurocode7-da1"])
