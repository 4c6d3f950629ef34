"""Fragility curves and their risk, against closed forms and against sampling the years themselves."""

import dataclasses
import io
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import integrate, stats

from twlib import reliability as rel
from twlib.errors import InputError, ModelError, TwlibWarning
from twlib.resources import DATA

FLOOD = rel.Normal(3, sd=0.7)
CAPACITY = rel.Normal(6, sd=0.5)
PROBLEM = rel.Problem(lambda r, h: r - h, {"r": CAPACITY, "h": FLOOD})
LEVELS = np.linspace(3, 8, 21)
RIVER = DATA / "hazards" / "river-levels.csv"


def exact_curve(levels=LEVELS, pup=CAPACITY.cdf, **more):
    """A curve with no sampling error. Its PUPs of 0 and 1 have the bounds of a million samples."""
    intervals = {0: (0.0, 3e-6), 1: (1 - 3e-6, 1.0)}
    system = [rel.Estimate(p, 0.0, intervals.get(p, (p, p)), 1, "exact") for p in pup(np.asarray(levels))]
    return rel.Fragility("h", np.asarray(levels, dtype=float), tuple(system), **more)


def four_answers(curve):
    survivals = (curve.given_survival(level).annual(FLOOD) for level in (5.0, 5.5))
    return [curve.annual(FLOOD), curve.lifetime(FLOOD, years=100), *survivals]


def by_quadrature(pup, hazard, low, high):
    return integrate.quad(lambda h: pup(h) * hazard.pdf(h), low, high, epsabs=0)[0]


@pytest.fixture(scope="module")
def curve():
    return rel.fragility(PROBLEM, "h", LEVELS, seed=1)


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    with warnings.catch_warnings(action="error", category=TwlibWarning):
        yield


def test_a_normal_capacity_under_a_normal_flood():
    found = four_answers(exact_curve())
    assert [x.pup for x in found] == pytest.approx([2.4384e-4, 0.018737, 1.0410e-4, 2.2418e-5], rel=3e-4)
    assert found[0].pup == pytest.approx(stats.norm.cdf(-3 / np.hypot(0.5, 0.7)), rel=2e-4)
    assert found[1].independent_years == pytest.approx(0.024092, rel=3e-4)


def test_the_stated_errors_are_the_true_scatter():
    truth = np.array([x.pup for x in four_answers(exact_curve())])
    runs = [four_answers(rel.fragility(PROBLEM, "h", LEVELS, seed=seed)) for seed in range(12)]
    scores = np.array([[(x.pup - p) / x.std_error for x, p in zip(run, truth, strict=True)] for run in runs])
    assert np.abs(scores).max() < 3.5
    assert 0.6 < np.sqrt(np.mean(scores**2)) < 1.4


def test_the_table_holds_each_level_within_its_error(curve):
    assert list(curve.table.index) == list(LEVELS)
    assert (abs(curve.table["system"] - CAPACITY.cdf(LEVELS)) < 4 * curve.errors["system"]).all()
    assert curve.betas["system"][5.0] == pytest.approx(2.0, abs=0.03)
    assert curve.table.equals(rel.fragility(PROBLEM, "h", LEVELS[::-1], seed=1).table)


def test_interpolation_is_in_beta_and_stays_on_the_curve():
    coarse = exact_curve([3, 8])
    assert coarse.at([4.2, 6.0]) == pytest.approx(CAPACITY.cdf([4.2, 6.0]))
    with pytest.raises(InputError, match=r"at most 8, got 8\.5"):
        coarse.at(8.5)


def test_a_short_curve_says_how_much_hazard_lies_beyond_it():
    with pytest.warns(TwlibWarning, match=r"known only between 3 and 4\.5.*goes past it with 0\.016"):
        risk = exact_curve([3, 3.75, 4.5]).annual(FLOOD)
    assert (risk.below, risk.beyond) == pytest.approx((0.5, stats.norm.sf(1.5 / 0.7)))
    assert risk.limits[0] < 2.4384e-4 < risk.limits[1] == pytest.approx(risk.beyond, rel=0.01)


def test_a_step_from_0_to_1_is_bracketed_and_asks_for_more_levels():
    step = rel.fragility(rel.Problem(lambda h: 4.4 - h, {"h": FLOOD}), "h", [0, 3, 4, 5, 9], seed=1)
    assert list(step.table["system"]) == [0, 0, 0, 1, 1]
    with pytest.warns(TwlibWarning, match="Add levels between 4 and 5"):
        assert 1 - FLOOD.cdf(5) < step.annual(FLOOD).pup < 1 - FLOOD.cdf(4)
    with pytest.raises(ModelError, match="cannot be survived"):
        step.given_survival(5)


def test_a_curve_with_no_failure_gives_a_bound():
    with pytest.warns(TwlibWarning, match="Give more levels"):
        risk = exact_curve([0, 7], np.zeros_like).annual(FLOOD)
    assert (risk.pup, risk.levels_of_most_risk()) == (0, None)
    assert str(risk).startswith("PUP < 3.0e-6")


def test_a_load_that_falls_is_the_mirror_image(curve):
    problem = rel.Problem(lambda r, ground: r + ground, {"r": CAPACITY, "ground": -3.0})
    assert rel.fragility(problem, "ground", -LEVELS, seed=1).falls
    mirrored = exact_curve(-LEVELS[::-1], lambda x: CAPACITY.cdf(-x), falls=True)
    lowest = stats.norm(-3, 0.7)
    found = [
        mirrored.annual(lowest),
        mirrored.lifetime(lowest, 100),
        mirrored.given_survival(-5).annual(lowest),
    ]
    assert [x.pup for x in found] == pytest.approx([2.4384e-4, 0.018737, 1.0410e-4], rel=3e-4)
    assert found[0].table["share of the risk"].sum() == pytest.approx(1)
    table = {1: 3.0, 100: 4.6, 1e9: 7.9}
    falling = {period: -level for period, level in table.items()}
    assert mirrored.annual(falling).pup == pytest.approx(exact_curve().annual(table).pup)
    with pytest.raises(InputError, match="must fall as it gets rarer"):
        mirrored.annual({10: -5.0, 100: -4.0})


def test_the_levels_that_bring_the_risk():
    risk = exact_curve().annual(FLOOD)
    for level, share in zip(risk.levels_of_most_risk(0.8), (0.1, 0.9), strict=True):
        assert by_quadrature(CAPACITY.cdf, FLOOD, 0, level) / risk.pup == pytest.approx(share, abs=1e-3)
    assert risk.table.sum().to_numpy() == pytest.approx([1, 1])
    band = by_quadrature(CAPACITY.cdf, FLOOD, 5, 5.25) / risk.pup
    assert risk.table.loc["5 to 5.25", "share of the risk"] == pytest.approx(band, rel=1e-3)


def test_water_over_the_top_is_its_own_share():
    risk = exact_curve(LEVELS[LEVELS <= 5.5], top=5.5).annual(FLOOD)
    assert risk.overtopping == pytest.approx(stats.norm.sf(2.5 / 0.7))
    assert risk.below_top == pytest.approx(by_quadrature(CAPACITY.cdf, FLOOD, 0, 5.5), rel=1e-3)
    assert risk.pup == pytest.approx(risk.overtopping + risk.below_top)


def test_a_yearly_variable_gives_bounds_that_hold_and_refuses_the_update():
    variables = {"r": rel.Normal(5.5, sd=0.5), "h": FLOOD, "wave": rel.Normal(0, sd=0.4)}
    problem = rel.Problem(lambda r, h, wave: r - h - wave, variables)
    curve = rel.fragility(problem, "h", np.linspace(1, 8, 15), seed=1, yearly="wave")
    with pytest.warns(TwlibWarning, match="wave is drawn anew each year"):
        life = curve.lifetime(FLOOD, years=30)
    rng = np.random.default_rng(1)
    worst = rng.normal(3, np.hypot(0.7, 0.4), (30, 100_000)).max(axis=0)
    assert life.bounds[0] < np.mean(rng.normal(5.5, 0.5, 100_000) < worst) < life.bounds[1] == life.pup
    with pytest.raises(ModelError, match="wave is drawn anew each year"):
        curve.given_survival(5)


def test_a_curve_that_dips_is_announced_and_refuses_the_update():
    problem = rel.Problem(lambda r, h: r - abs(h - 4) - 4, {"r": CAPACITY, "h": FLOOD})
    with pytest.warns(TwlibWarning, match="does not grow with the load between 3 and 4"):
        dipping = rel.fragility(problem, "h", [3, 4, 5, 6], seed=1)
    with pytest.raises(ModelError, match="does not grow"):
        dipping.given_survival(5)


def test_variables_that_are_correlated_with_the_load_follow_it():
    problem = rel.Problem(PROBLEM.g, PROBLEM.variables, {("r", "h"): -0.5})
    curve = rel.fragility(problem, "h", np.linspace(3, 7.5, 10), seed=1)
    risk = curve.annual(FLOOD)
    assert risk.pup == pytest.approx(stats.norm.cdf(-3 / np.sqrt(0.74 + 0.35)), abs=4 * risk.std_error)
    assert curve.yearly == ("r",)


def test_named_problems_are_a_system_and_g_may_take_only_scalars():
    other = rel.Problem(lambda s, h: float(s) - float(h), {"s": rel.Normal(6, sd=1), "h": FLOOD})
    table = rel.fragility({"first": PROBLEM, "second": other}, "h", [5.5, 6], seed=1, rtol=0.05).table
    assert list(table) == ["first", "second", "system"]
    assert table.loc[6].to_numpy() == pytest.approx([0.5, 0.5, 0.75], abs=0.06)


def test_a_second_survival_keeps_the_worse_load():
    twice = exact_curve().given_survival(5.5).given_survival(5.0)
    assert twice.at([5.4, 6.0]) == pytest.approx([0, (0.5 - stats.norm.cdf(-1)) / stats.norm.cdf(1)])


def test_a_discrete_hazard_is_summed():
    hazard, counts = stats.poisson(2.0), np.arange(40)
    risk = exact_curve(np.linspace(0, 10, 6)).annual(hazard)
    assert risk.pup == pytest.approx(hazard.pmf(counts) @ CAPACITY.cdf(counts), rel=1e-6)


def test_a_table_is_straight_in_the_logarithm_of_the_return_period():
    hazard = stats.expon(3, 0.4)
    table = {period: hazard.isf(1 / period) for period in (1, 10, 1e6)}
    assert exact_curve().annual(table).pup == pytest.approx(
        by_quadrature(CAPACITY.cdf, hazard, 3, 15), rel=1e-3
    )
    with pytest.warns(TwlibWarning, match="return periods"):
        short = exact_curve().annual({period: hazard.isf(1 / period) for period in (1, 10, 100)})
    assert short.limits[1] == pytest.approx(0.01, rel=0.02)


def workbook(*rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Floods")
    for row in rows:
        sheet.append(row)
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    "source",
    [
        {2: 2.5, 100: 3.25, 1000: 4},
        {0.001: 4, 0.5: 2.5, 0.01: 3.25},
        {"return_period": [2, 100, 1000], "level": [2.5, 3.25, 4]},
        pd.DataFrame({"stage": [2.5, 3.25, 4], "AEP": [0.5, 0.01, 0.001]}),
        pd.DataFrame({"stage": [2.5, 3.25, 4], "AEP": [0.5, 0.01, 0.001]}).set_index("stage"),
        pd.Series([2.5, 3.25, 4], [2, 100, 1000]),
        b"River X, return periods\n\nT;h\n(years);(m)\n2;2,5\n100;3,25\n1.000;4\n",
        b"Annual chance (%),Flow,Water level\n50,120,2.5\n1,480,3.25\n0.1,900,4\n",
        b"Probability\tLevel\n50%\t2.5\n1%\t3.25\n0.1%\t4\n",
        b'AEP,Level\n1 in 2,2.5\n1 in 100,3.25\n"1 in 1,000",4\n',
        b"Return level,Return period\n2.5,2-year\n3.25,100-year\n4,1000-year\n",
        b"Non-exceedance probability,Level\n0.5,2.5\n0.99,3.25\n0.999,4\n",
        workbook(["Floods"], ["Return period", "Stage"], [2, 2.5], [100, 3.25], [1000, 4]),
    ],
    ids=range(13),
)
def test_every_form_of_table_is_the_same_hazard(source):
    hazard = rel.read_hazard(source)
    assert list(hazard.levels) == [2.5, 3.25, 4]
    assert hazard.return_periods == pytest.approx([2, 100, 1000])


def test_a_table_in_feet_is_converted_and_says_so():
    metric = rel.read_hazard(RIVER)
    feet = {"Return period": metric.return_periods, "Level (ft)": metric.levels / 0.3048}
    curve = dataclasses.replace(exact_curve(np.linspace(2, 4.5, 6), top=4.5), unit="m")
    with pytest.warns(TwlibWarning, match="converted from ft to m"):
        assert curve.annual(feet).pup == pytest.approx(curve.annual(RIVER).pup)


@pytest.mark.parametrize(
    ("headings", "unit", "top"),
    [
        ("Stage (ft) at 100 m gauge,Note", "ft", 3),
        ("Level mAOD,Note", "m", 3),
        ("PGA (m/s²),Note", "g", 3 / 9.80665),
        ("PGA (%g),Note", "g", 0.03),
        ("Water discharge (m3/s),River (m)", "m", 5),
        ("Years,Level", "", 5),
    ],
)
def test_a_heading_gives_its_column_and_its_unit(headings, unit, top):
    rows = "10,2,\n100,3," if "Note" in headings else "10,2,4\n100,3,5"
    with warnings.catch_warnings(action="ignore"):
        hazard = rel.read_hazard(f"Return period,{headings}\n{rows}".encode())
    assert (hazard.unit, hazard.levels[-1]) == (unit, pytest.approx(top))
    assert "'Return period' was read as return periods in years" in hazard.reading


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Return period,Level (m)\n10,2,70\n100,3,43", "line 2 has more values than the header has names"),
        ("Return period,Level (m)\n10,2.7\n1,000,4.06", "line 3 has more values"),
        ("Return period (months),Level\n120,3\n1200,4", "not by the year"),
        ("Probability of exceedance in 50 years,Level\n0.1,3\n0.02,4", "not by the year"),
        ("Years,Peak stage\n1990,3\n1991,4\n1992,5", "years of a record"),
        ("Return period,Lower 5%,Median,Upper 95% level\n10,1,2,3\n100,2,3,4", "3 columns of levels"),
        ("Return period,Stage (ft or m)\n10,3\n100,4", "unit in doubt: ft, m"),
        ("Return period,Discharge (m3/s)\n10,3\n100,4", "are in m3/s, and must be in m"),
        ("Return period,Level (0.1 m)\n10,3\n100,4", "unit in doubt"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        exact_curve(unit="m").annual(text.encode())


@pytest.mark.parametrize(
    ("hazard", "message"),
    [
        (
            {10: 4.0, 100: 3.5},
            "must rise as it gets rarer, but its 10-year level is 4 and its 100-year level is 3.5",
        ),
        ({10: 4.0}, "at least two"),
        ({0.5: 3.0, 100: 4.0}, "all return periods or all yearly probabilities"),
        ({10: 104.0, 100: 105.0}, "same unit and datum"),
        (rel.Normal(103, sd=0.7), "same unit and datum"),
        (b"Year,Level\n1990,3\n1991,4\n", "headed 'return period'.*'Year', 'Level'"),
        (b"Probability,Level\n50,3\n1,4\n", "line 2.*percentages"),
        (b"Return period,Level\n0.5,3\n10,4\n", "line 2: a return period must be a number at least 1"),
        (b"Return period,Level\n10,3\n100,\n500,5\n", "line 3: '' is not a number"),
        (b"Return period,Level\n10,3\n10,4\n", "10-year level twice"),
        (b"Return period,Level 2020,Level 2100\n10,3,4\n100,4,5\n", "2 columns of levels"),
        (b"", "headings are: none"),
        (pd.DataFrame({"return period": [10, 100], "level": [3, np.nan]}), "finite"),
        (4.0, "distribution of a year's worst load"),
        ("no-such-file.csv", "Cannot read no-such-file.csv"),
    ],
    ids=range(15),
)
def test_a_bad_hazard_is_named(hazard, message):
    with pytest.raises(InputError, match=message):
        exact_curve().annual(hazard)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rel.fragility(PROBLEM, "H", LEVELS), "Did you mean 'h'"),
        (lambda: rel.fragility(PROBLEM, "h", [4, 4]), "from 2 to 1,000 different levels"),
        (lambda: rel.fragility(PROBLEM, "h", [4, np.nan]), "got nan"),
        (lambda: rel.fragility(PROBLEM, "h", LEVELS, yearly=["q"]), "Unknown yearly variable 'q'"),
        (lambda: exact_curve().lifetime(FLOOD, years=2.5), "years must be a whole number"),
        (lambda: exact_curve().given_survival(9), "level survived must be a number at least 3 and at most 8"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
