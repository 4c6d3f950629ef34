"""Every published value holds at the tolerance that the rule gives it, or is marked and has not moved."""

import math

import numpy as np
import pytest

from twlib import published, twall
from twlib.errors import InputError
from twlib.published import t_wall
from twlib.published.tolerance import (
    RECONSTRUCTION,
    UNITS,
    Computed,
    as_beta,
    as_pup,
    from_printed,
    tolerance,
)
from twlib.resources import DATA
from twlib.studies import monolith

ENTRIES = published.entries()


@pytest.mark.parametrize("topic", ENTRIES["topic"].unique())
def test_topic(topic):
    stored, ledger, parts = published.entries(topic), published.ledger(topic), published.tolerances(topic)
    assert stored["module"].nunique() == 1
    assert stored["item"].is_unique
    faults = []
    for entry, row, sampling in zip(stored.itertuples(), ledger.itertuples(), parts["sampling"], strict=True):
        pinned = entry.status or entry.inputs == "reconstructed"
        moved = not abs(row.computed - entry.pinned) <= sampling + 1e-3 * abs(row.computed) + 1e-9
        checks = {
            f"is stored as {entry.status!r}, but {row.status}": row.status != (entry.status or "matches"),
            "needs a note": entry.status == "misprint" and not entry.note,
            f"has moved from its pinned {entry.pinned}": pinned and moved,
        }
        faults += [
            f"{entry.item}: {row.computed:.7g} against {entry.printed} {why}" for why in checks if checks[why]
        ]
    assert not faults, "\n".join(faults)


def test_a_row_holds_facts_and_no_tolerance():
    for file in (DATA / "published").glob("*.csv"):
        header = file.read_text(encoding="utf-8").splitlines()[0]
        assert header == "topic,item,published,evidence,inputs,rounded,samples,status,note,pinned"
    assert set(ENTRIES["evidence"]) == set(published.EVIDENCE)
    assert set(ENTRIES["inputs"]) == set(RECONSTRUCTION)
    assert set(ENTRIES["rounded"]) == set(UNITS)
    assert set(ENTRIES.query("evidence == 'arithmetic'")["inputs"]) == {"stated"}
    assert "independent" not in set(ENTRIES.query("module == 't_wall'")["evidence"])


@pytest.mark.parametrize(
    ("facts", "parts"),
    [
        (("2.40", "nearest", "stated", 0), (0.005, 0, 0)),
        (("2.4", "down", "stated", 0), (0.1, 0, 0)),
        (("-3", "exact", "reconstructed", 0), (0, 0, 0.06)),
        (("50", "nearest", "stated", 100, Computed(50, error=0.3, spread=4, rounding=0.2)), (0.7, 1.5, 0)),
        (("50", "nearest", "stated", 0, Computed(50, error=0.3, spread=4)), (0.5, 0.9, 0)),
    ],
)
def test_the_rule(facts, parts):
    assert tolerance(*facts) == pytest.approx(parts)


def test_the_rounding_of_printed_inputs_is_carried_through_a_formula():
    found = from_printed(lambda a, b: 2 * a - b, ["1.50", "3"])
    assert (found, found.rounding) == pytest.approx((0, 2 * 0.005 + 0.5))


def test_the_error_of_a_counted_beta_is_its_scatter_over_many_counts():
    pups = np.random.default_rng(1).binomial(10**5, 0.01, 400) / 10**5
    assert np.std(pups) == pytest.approx(as_pup(0.01).spread / 10**2.5, rel=0.12)
    assert np.std([as_beta(p) for p in pups]) == pytest.approx(as_beta(0.01).spread / 10**2.5, rel=0.12)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_walls_sampling_errors_are_the_scatter_of_repeated_runs(weighted):
    """A plain run stands for the report's, and a weighted one for the ledger's."""
    analysis, n = twall.Analysis(twall.example(), "dewatered", as_published=True), 4000
    runs = [analysis.sample("sliding", n, seed, weighted) for seed in range(40)]
    found = [(x.mean_resistance, x.mean_load, x.correlation, x.scale_factors(1.5).rsf) for x in runs]
    means, factors = t_wall.twall_sliding(), t_wall.twall_scale_factors()
    claimed = [means[f"Table 4-2 dewatered {key}"] for key in ("μR", "μL", "correlation")]
    claimed.append(factors["Table 4-2 RSF at β 1.5"])
    errors = [x.error * math.sqrt(200_000 / n) if weighted else x.spread / math.sqrt(n) for x in claimed]
    assert np.std(found, axis=0, ddof=1) == pytest.approx(errors, rel=0.35)


def test_a_note_gives_the_size_and_side_of_every_difference():
    table = published.ledger("twall_scale_factors", "integration_second_case").query("status == 'differs'")
    words = table["note"].str.extract(r"^twlib is \S+ (higher|lower) \(([\d.]+)%\)\. \S").dropna()
    excess = 100 * (table["computed"] / table["published"] - 1)
    assert len(words) == len(table) > 0
    assert (words[0] == "higher").tolist() == (excess > 0).tolist()
    assert words[1].astype(float).tolist() == pytest.approx(excess.abs().tolist(), rel=0.05)


def test_the_notes_that_name_the_monoliths_approximation_are_true():
    rows = monolith.published_results("sliding", corrected=False)
    named = published.entries("monolith_sliding_indices").query("note.str.contains('an approximation')")
    assert len(named) > 0
    for entry in named.itertuples():
        row = rows[(rows["beta"] == entry.published) & (rows["table"] == entry.item.split()[1])].iloc[0]
        beta = math.log(row["mean"]) * row["mean"] / row["sd"]
        assert beta == pytest.approx(entry.published, rel=0.01, abs=0.03)


def test_the_note_on_narrow_bases_is_true():
    printed = published.values("twall_overturning")
    for width in (13, 14):
        sliding = t_wall._analysis("usual", width).sample("sliding", 50_000, seed=1).estimate().pup
        assert sliding == pytest.approx(printed[f"4.4 PUP at {width} ft"], rel=0.3)


def test_counts_add_up_to_the_ledger():
    topics = ("walls_das", "cantilever_targets", "cantilever_moments")
    ledger, both = published.ledger(*topics), published.counts(*topics)
    assert both.loc[("all", "")].tolist() == [
        *(sum(ledger["status"] == x) for x in published.STATUSES),
        len(ledger),
    ]
    assert both.loc[("Smith (1986)", "fitted"), "all"] == sum(ledger["evidence"] == "fitted")
    for by in ("source", "evidence"):
        assert (
            published.counts(*topics, by=by)["all"].drop("all").to_dict()
            == ledger[by].value_counts().to_dict()
        )
    with pytest.raises(InputError, match="Did you mean 'evidence'"):
        published.counts(*topics, by="evidense")


def test_compare_gives_each_cause_once_and_each_gap():
    notes = published.compare("integration_second_case", containing="Ang-Tang")["note"]
    assert notes.str.startswith("twlib is").all()
    assert notes.str.endswith("As above.").tolist() == [False, True, True]


def test_a_table_can_be_changed_without_changing_the_ledger():
    table = published.ledger("walls_jrc")
    table.loc[:, "computed"] = 0.0
    assert published.ledger("walls_jrc")["computed"].all()


def test_unknown_topic_suggests_the_right_one():
    topic = ENTRIES["topic"].iloc[0]
    with pytest.raises(InputError, match=f"Did you mean '{topic}'"):
        published.ledger(topic + "x")
