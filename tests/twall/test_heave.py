"""The limit state of heave, and what a report says of it."""

import numpy as np
import pytest

from twlib import reliability as rel, twall
from twlib.errors import InputError, ModelError
from twlib.soil import flow_net
from twlib.twall.mechanics import heave
from twlib.twall.mechanics.model import Model
from twlib.twall.mechanics.section import inputs_of

WALL = twall.example("floodwall")
RIVER, POOL, GROUND = "case.flood.water_table", "case.flood.pool", "case.flood.buttress"
CRITICAL = (20 - 9.81) / 9.81


def model(wall=WALL, **changes):
    return Model(inputs_of(wall.replace(**changes), "flood"), twall.Rules())


def sides(wall=WALL, **values):
    return twall.Analysis(wall, "flood").resistance_and_load("heave", **values)


def test_only_a_wall_with_a_pervious_layer_has_heave():
    assert list(twall.Analysis(WALL, "flood").limit_states)[-1] == "heave"
    report = twall.Analysis(twall.example())
    assert "heave" not in report.limit_states
    with pytest.raises(InputError, match="heave"):
        report.resistance_and_load("heave")
    with pytest.raises(ModelError, match="pervious_depth"):
        heave.net_under(report.section)
    assert not list(heave.remarks(Model(inputs_of(twall.example(), None), twall.Rules())))


def test_the_gradients_are_those_of_terzaghis_prism():
    net = heave.net_under(twall.Section(WALL, "flood"))
    excess = 2.4 * net.head(np.linspace(-0.75, 0, 2001), 0.0).mean()
    assert sides() == pytest.approx((CRITICAL, excess / 1.5), rel=1e-3)


def test_a_prism_through_two_soils_weighs_both():
    wall = WALL.replace(cutoff_position=0.0, buttress={"saturated_unit_weight": 18.0})
    assert sides(wall)[0] == pytest.approx(((1.5 * 18 + 3 * 20) / 4.5 - 9.81) / 9.81)


def test_flow_goes_either_way_and_no_flow_is_safe():
    even = WALL.replace(toe_length=2.55, cutoff_position=2.8)
    resistance, load = sides(even, **{RIVER: [3.5, 2.5, 2, -1, 1], POOL: [2.5, 3.5, 2, -2, 0]})
    assert resistance == pytest.approx(CRITICAL)
    assert load[0] == pytest.approx(load[1])
    assert load[0] > 0
    assert (load[2:] == 0).all()


def test_the_seepage_fills_the_ground_that_it_leaves():
    assert sides(**{POOL: 0.2}) == pytest.approx(sides())


@pytest.mark.parametrize("conductivity", [1e-5, 1e-3])
def test_fill_above_the_water_errs_on_the_safe_side(conductivity):
    changes = {"case.flood.backfill": 4.5, RIVER: 3.0, "soil.foundation.conductivity": 1e-3}
    wall = WALL.replace(backfill={"conductivity": conductivity}, **changes)
    wet = heave.net_under(twall.Section(wall, "flood")).ground
    bare = wet.replace(heel_embedment=0.0)
    assert flow_net.exit_prism(wet).gradient < sides(wall)[1] / 1.5 < flow_net.exit_prism(bare).gradient


def test_samples_share_the_net_of_the_means():
    river, weight = np.array([2.0, 3.0, 4.4]), np.array([18.0, 20.0, 21.0])
    values = {RIVER: river, "soil.buttress.saturated_unit_weight": weight, "geometry.base_width": river + 3}
    critical, gradient, _ = heave.gradients(model().sampled(values))
    assert critical == pytest.approx(weight / 9.81 - 1)
    assert gradient == pytest.approx(sides()[1] * (river - 1.5) / 2.4)


def test_an_array_of_dimensions_is_so_many_walls():
    depths = np.array([4.0, 0.0, 2.0, 4.0])
    load = sides(**{"geometry.cutoff_depth": depths})[1]
    assert load == pytest.approx([sides(WALL.replace(cutoff_depth=depth))[1] for depth in depths])
    assert load[0] < load[2] < load[1]
    with pytest.raises(ModelError, match="2,000 walls"):
        sides(**{"geometry.cutoff_depth": np.linspace(1, 2, 2000)})


def test_the_units_do_not_matter():
    assert sides(WALL.to_units("US")) == pytest.approx(sides())


def test_the_probability_of_heave_has_a_closed_form_for_a_normal_river():
    analysis = twall.Analysis(WALL.replace(**{GROUND: 0.0, POOL: 0.0}), "flood")
    critical, gradient = analysis.resistance_and_load("heave")

    def margin(h):
        return np.subtract(*analysis.resistance_and_load("heave", **{RIVER: h, "geometry.stem_height": 9.0}))

    beta = rel.form(rel.Problem(margin, {"h": rel.Normal(3.9, sd=0.4)})).beta
    assert beta == pytest.approx((3.9 * critical / gradient - 3.9) / 0.4, rel=1e-3)


def test_a_barrier_must_stop_short_of_the_layers_bottom():
    heave.check_layer(model())
    with pytest.raises(
        ModelError, match=r"cutoff_depth must be below soil.foundation.pervious_depth = 10, got 10"
    ):
        heave.check_layer(model(cutoff_depth=10.0))
    with pytest.raises(ModelError, match=r"geometry.key_depth .* got 11"):
        heave.check_layer(model(key_depth=11.0, key_width=0.5, key_position=2.0))
    with pytest.raises(ModelError, match="got 12"):
        sides(**{"geometry.cutoff_depth": [3.0, 12.0]})
    with pytest.raises(ModelError, match=r"soil.buttress.conductivity"):
        heave.check_layer(model(foundation={"conductivity": 1.0}, buttress={"conductivity": 1e-10}))


def test_the_remarks_give_the_depth_the_convention_and_both_uplifts():
    def said(**changes):
        return " ".join(heave.remarks(model(**changes)))

    assert "1.5 m deep" in said()
    assert "uplift of 133.7 kN/m and the line of seepage gives 127 kN/m" in said()
    assert "convention" not in said()
    assert "convention" in said(**{GROUND: 0.0})
    assert "convention" not in said(cutoff_position=0.0, **{GROUND: 0.0})
    assert "at the heel" in said(**{POOL: 4.2})
    assert "no flow" in said(**{POOL: 3.9})
    assert "filled the buttress" in said(**{POOL: 1.0})
