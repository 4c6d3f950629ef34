"""The cheapest wall: its cost, its smooth constraint, its search, its command and its controls."""

import numpy as np
import pytest
from scipy import special

from twlib import cli, reliability as rel, twall
from twlib.display.design_form import DesignControls
from twlib.display.widgets import Panel
from twlib.errors import InputError, ModelError
from twlib.reliability.lines import Lines
from twlib.twall.mechanics.forces import Role
from twlib.twall.questions.costs import quantities
from twlib.twall.questions.design_space import DesignSpace

WALL = twall.loads(twall.template())
KEYED = WALL.replace(key_depth=0.4, key_width=0.4, key_position=1.0)
PLAIN = WALL.replace(reinforcement=None, concrete=None, uncertainty=None)
BASE = {"base_width": (2.0, 6.0)}
QUICK = {"rtol": 0.03, "seed": 1}


@pytest.fixture(scope="module")
def best():
    return twall.optimise(WALL, 3.5, BASE | {"toe_length": (0.1, 2.0)}, seed=1)


@pytest.mark.parametrize("wall", [KEYED, twall.example("highway"), twall.example()], ids=lambda x: x.name)
def test_the_cost_is_the_area_that_the_mechanics_weigh(wall):
    weight = sum(x.vertical for x in twall.Section(wall).weights if x.role == Role.CONCRETE)
    assert twall.cost(wall) == pytest.approx(weight / wall.materials.concrete_unit_weight)


def test_prices_by_hand_and_in_either_system_of_units():
    bars = np.pi / 4 * (0.02**2 / 0.17 * (4.85 + 2.9) + 0.016**2 / 0.2 * 1.35)
    by_hand = 300 * (3.8 + 4.4) * 0.45 + 1.5 * 7850 * bars + 20 * (0.9 * 1.1 + 2.9 * 4.85)
    assert twall.cost(WALL, {"concrete": 300, "steel": 1.5, "excavation": 20}) == pytest.approx(by_hand)
    si, us = quantities(WALL), quantities(WALL.to_units("US"))
    assert us["concrete"] * 0.9144**3 / 0.3048 == pytest.approx(si["concrete"])
    assert us["steel"] * 0.45359237 / 0.3048 == pytest.approx(si["steel"], rel=1e-3)


def planes(first, second, angle):
    normals = np.array([[1, 0, 0], [np.cos(angle), np.sin(angle), 0]])
    return lambda u, names: (np.array([[first], [second]]) - normals @ u.T)[["ab".index(x) for x in names]]


@pytest.mark.parametrize(
    ("angle", "pup"), [(0.0, special.ndtr(-3)), (np.pi, special.ndtr(-3) + special.ndtr(-3.2))]
)
def test_lines_count_an_overlap_once(angle, pup):
    margins = planes(3.0, 3.2, angle)
    lines = Lines(margins, ["a", "b"], 3, seed=1)
    assert lines.betas(margins(lines.points, lines.names))[0] == pytest.approx(-special.ndtri(pup), abs=1e-6)


def test_lines_give_a_smooth_beta_far_from_where_they_were_aimed():
    lines, distances = Lines(planes(3.0, 6.0, 1.5), ["a", "b"], 3, seed=1), np.linspace(-2, 4, 61)
    betas = [lines.betas(planes(x, 6.0, 1.5)(lines.points, lines.names))[0] for x in distances]
    assert betas == pytest.approx(distances, abs=1e-4)


def test_the_optimum_is_confirmed_and_says_what_holds_it(best):
    again = twall.Analysis(best.wall).system(0.01, seed=7)
    assert 3.5 <= best.beta < 3.53
    assert abs(again.beta - best.beta) < 6 * best.beta_error < 0.03
    assert best.cost == twall.cost(best.wall) < twall.cost(WALL)
    assert set(best.limit_states) == {"bearing", "sliding"}
    assert "bearing in the case usual" in str(best)


@pytest.mark.parametrize("change", [-0.3, 0.0, 0.3])
def test_no_neighbour_that_is_one_percent_cheaper_reaches_the_target(best, change):
    narrower = best.wall.base_width - 0.01 * best.cost / WALL.geometry.slab_thickness
    wall = best.wall.replace(base_width=narrower, toe_length=best.wall.geometry.toe_length + change)
    assert twall.Analysis(wall).system(0.02, seed=2).beta < 3.5


def test_a_code_that_governs_gives_the_width_of_sizing_to_it():
    found = twall.optimise(PLAIN, 1.0, BASE, code="eurocode7-da1", **QUICK)
    sized = twall.size(PLAIN, "eurocode7-da1")
    assert sized.base_width <= found.wall.base_width < 1.005 * sized.base_width
    assert found.checks[0].passes
    assert found.limit_states == (sized.governing.limit_state,)


def test_every_case_is_held_to_the_target_unless_one_is_named():
    wall = PLAIN.replace(cases={"trench": {"buttress": 0.45}})
    every, one = (twall.optimise(wall, 3.0, BASE, case, **QUICK) for case in (None, "usual"))
    assert every.estimates["usual"].beta > every.estimates["trench"].beta == every.beta >= 3
    assert list(one.estimates) == ["usual"]
    assert one.cost < every.cost


def test_a_bound_that_holds_the_optimum_is_named():
    found = twall.optimise(WALL, 3.0, {"base_width": (3.7, 6)}, **QUICK)
    assert found.held_by == ("the lower bound of base_width, 3.7 m",)
    assert found.dimensions == {"base_width": 3.7}


def test_the_limit_state_that_no_wall_can_satisfy_is_named():
    weak = PLAIN.replace(stem={"moment_capacity": 110.0})
    with pytest.raises(twall.DesignError, match=r"stem moment prevents it.*Give the stem more") as caught:
        twall.optimise(weak, 3.5, BASE, **QUICK)
    assert caught.value.limit_state == "stem_moment"


def test_a_lifetime_target_is_reached_by_a_fragility_curve_of_its_own():
    traffic = rel.Gumbel(10.0, sd=3.0)
    life = {"hazard": traffic, "years": 50, "over": "surcharge.pressure"}
    found = twall.optimise(PLAIN, 2.5, BASE, **life, **QUICK)
    curve = twall.fragility(found.wall, over=life["over"], values=np.linspace(10, 70, 9), seed=3)
    assert curve.lifetime(traffic, 50).beta == pytest.approx(2.54, abs=0.05)
    assert list(found.estimates) == ["usual over 50 years"]


def test_a_thinner_slab_keeps_the_top_and_a_load_on_the_stem_moves_with_it():
    loads = [{"vertical": 5.0, "position": 1.125}, {"vertical": 5.0, "position": 2.5}]
    space = DesignSpace(
        WALL.replace(cases={"usual": {"load": loads}}), {"slab_thickness": (0.3, 1), "toe_length": (0, 1)}
    )
    wall = space.wall_at(np.zeros(2))
    assert wall.geometry.height == pytest.approx(WALL.geometry.height)
    assert [load.position for load in wall.cases["usual"].load] == pytest.approx([0.225, 2.5])
    assert "toe" not in wall.reinforcement


def test_a_key_is_sought_on_both_sides_of_the_depth_at_which_it_is_trusted():
    deep, shallow = DesignSpace(KEYED, {"key_depth": (0, 1)}).parts()
    assert deep.nearest(np.zeros(1)) == pytest.approx(1.1 * 0.225, abs=1e-4)
    assert 0.22 < shallow.nearest(np.ones(1))[0] < 0.225


@pytest.mark.parametrize(
    ("wall", "arguments", "message"),
    [
        (twall.example(), {"vary": ["stem_thickness"]}, "Give reinforcement.stem"),
        (twall.example(), {"vary": ["slab_thickness"]}, "reinforcement.heel and reinforcement.toe"),
        (
            WALL.replace(stem={"shear_capacity": 300.0}),
            {"vary": ["stem_thickness"]},
            "whatever its thickness",
        ),
        (KEYED, {"vary": ["key_width"]}, "not checked"),
        (WALL, {"vary": ["stem_height"]}, "ground behind would drop"),
        (WALL, {"vary": ["key_depth"]}, "no key"),
        (WALL, {"vary": {"base_widht": (2, 3)}}, "base_width"),
        (WALL, {"vary": {}}, "at least one"),
        (WALL, {"vary": {"base_width": 3}}, "pair"),
        (WALL, {"vary": {"base_width": (4, 3)}}, "upper bound of base_width"),
        (WALL, {"vary": {"base_width": (0.5, 1.2)}}, "room for a heel"),
        (WALL, {"vary": {"stem_thickness": (0.05, 1)}}, "room for the bars"),
        (WALL, {"vary": {"slab_thickness": (0.1, 0.6)}}, r"lower bound of slab_thickness must be above 0\.1"),
        (WALL, {"vary": {"slab_thickness": (0.3, 6)}}, "upper bound of slab_thickness.*below 4.85"),
        (WALL, {"vary": {"base_width": (2, 1000)}}, "upper bound of base_width.*304.8"),
        (WALL, {"below_mean": 1}, "Give code too"),
        (WALL, {"over": "kh"}, "Give hazard and years too"),
        (WALL, {"base_elevation": 100}, "Give hazard and years too"),
        (WALL, {"prices": {"steel": 1}}, "concrete is missing"),
        (WALL, {"prices": {"concrete": 1, "steel": -1}}, "price of steel"),
        (WALL, {"years": 50}, "both hazard and years"),
        (WALL, {"target_beta": 9}, "target_beta"),
        (twall.example("floodwall"), {"hazard": rel.Gumbel(2, sd=0.3), "years": 50}, "Give the case"),
    ],
)
def test_bad_input_is_refused(wall, arguments, message):
    with pytest.raises(InputError, match=message):
        twall.optimise(wall, **arguments)


def test_a_wall_with_no_cov_is_refused():
    with pytest.raises(ModelError, match="no COV"):
        twall.optimise(PLAIN.replace(**{f"soil.{name}.cov": None for name in WALL.soils}))


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "wall.toml").write_text(twall.template(), encoding="utf-8")
    return path


def test_the_command_writes_the_wall_that_it_prints(source, capsys):
    options = "--vary base_width=2:6 --target-beta 3 --concrete-price 300 --steel-price 1.5"
    assert cli.main(["design", "wall.toml", "-o", "new.toml", *options.split()]) == 0
    wall, printed = twall.load("new.toml"), capsys.readouterr().out
    assert wall == WALL.replace(base_width=wall.base_width) != WALL
    assert f"{wall.base_width:.4g}" in printed
    assert "kg at 1.5" in printed
    assert (
        cli.main(["design", "wall.toml", "-o", "new.toml", "--overwrite", "--code", "aashto", "--code-only"])
        == 0
    )
    assert twall.verify(twall.load("new.toml"), "aashto").utilisation == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o wall.toml", "one of the inputs"),
        ("-o ./link.toml --overwrite", "one of the inputs"),
        ("-o other.toml", "exists"),
        ("-o nowhere/new.toml", "folder"),
        ("--vary base_width=3", "must be like"),
        ("--code-only", "needs --code"),
        ("--years 5", "needs --hazard"),
        ("--code aashto --code-only --target-beta 3", "no effect"),
        ("--code aashto --code-only --seed -1", "--seed would have no effect"),
        ("--code aashto --code-only --cov-level 7", "--cov-level would have no effect"),
        ("--overwrite", "needs --output"),
    ],
)
def test_the_command_refuses_and_loses_no_file(source, capsys, options, message):
    source.with_name("link.toml").hardlink_to(source)
    source.with_name("other.toml").write_text("mine")
    assert cli.main(["design", "wall.toml", *options.split()]) == 1
    assert message in capsys.readouterr().err
    assert source.read_text(encoding="utf-8") == twall.template()
    assert source.with_name("other.toml").read_text() == "mine"


def test_the_controls_find_a_wall_and_adopt_it():
    walls, panel = [WALL], Panel()
    controls = DesignControls(lambda: walls[-1], lambda: 3.0, lambda: 0.0, list, walls.append, panel.show)
    assert controls.take.disabled
    assert controls.rows["key_depth"].layout.display == "none"
    controls.rows["toe_length"].varies.value = False
    controls.rows["base_width"].low.value = 3.5
    controls.find.click()
    assert panel.picture.value
    controls.take.click()
    assert walls[1:] == [WALL.replace(base_width=3.5)]
    assert controls.take.disabled
    assert controls.rows["base_width"].low.value == 3.5
    walls.append(twall.example())
    controls.refresh()
    assert controls.rows["base_width"].low.value == 9
    assert controls.rows["stem_thickness"].layout.display == "none"
