"""The flow net against closed forms from conformal mapping, and against its own invariants."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.special import ellipk

from twlib.errors import InputError
from twlib.soil.flow_net import Ground, creep_ratio, exit_prism, solve

DEEP = 1000.0
WALL = Ground(
    base=6,
    layer=8,
    toe_embedment=1,
    heel_embedment=2,
    toe_conductivity=0.3,
    heel_conductivity=4,
    slab=0.6,
    toe_length=1.5,
    heel_length=4,
    key_depth=0.7,
    key_width=0.5,
    key_position=2,
    cutoff_depth=3,
    cutoff_position=5,
)


def shape_factor(m):
    return ellipk(1 - m**2) / (2 * ellipk(m**2))


def test_a_flat_base_on_deep_soil():
    net, x = solve(Ground(base=10, layer=DEEP)), np.array([0.5, 2.5, 5, 7.5, 9.5])
    assert net.head_on_base(x) == pytest.approx(np.arccos(1 - x / 5) / np.pi, rel=0.005)
    assert net.uplift() == pytest.approx((10 / 2, 5 * 10**2 / 16), rel=0.002)
    assert net.uplift(3.0, 3.0) == pytest.approx((30, 150))


@pytest.mark.parametrize("base", [1, 10, 50])
def test_the_flow_under_a_flat_base(base):
    exact = shape_factor(np.tanh(np.pi * base / 40))
    assert solve(Ground(base=base, layer=10)).flow == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize("depth", [0.5, 2.5, 5, 9.5])
def test_a_pile_alone(depth):
    net, m = solve(Ground(base=0, layer=10, cutoff_depth=depth)), np.sin(np.pi * depth / 20)
    assert net.flow == pytest.approx(shape_factor(m), rel=0.005)
    assert net.gradient(depth / 200) == pytest.approx(np.pi / (4 * ellipk(m**2) * 10 * m), rel=0.005)


def test_terzaghis_prism_beside_a_pile_in_deep_soil():
    x = np.linspace(0, 0.5, 20_001)[1:]
    exact = np.mean(np.arcsin(1 + 1j * x).real) / np.pi
    assert exit_prism(Ground(base=0, layer=DEEP, cutoff_depth=1)) == pytest.approx((1, exact), rel=0.005)


@pytest.mark.parametrize(("upstream", "downstream"), [(3, 7), (0.5, 9.5), (8, 2)])
def test_khoslas_base_with_a_pile(upstream, downstream):
    net = solve(Ground(base=10, layer=DEEP, cutoff_depth=2, cutoff_position=downstream))
    s1, s2 = np.hypot(1, upstream / 2), np.hypot(1, downstream / 2)
    exact = np.arccos((s1 - s2 + 2 * np.array([-1, 0, 1])) / (s1 + s2)) / np.pi
    assert net.head(downstream + np.array([1e-9, 0, 0]), [0, -2, 0]) == pytest.approx(exact, rel=0.005)


def test_khoslas_exit_gradient_with_a_pile_at_the_toe():
    exact = 1 / (np.pi * 2 * np.sqrt((1 + np.hypot(1, 5)) / 2))
    assert solve(Ground(base=10, layer=DEEP, cutoff_depth=2)).gradient(0.01) == pytest.approx(
        exact, rel=0.005
    )


def test_tight_fills_follow_blanket_theory():
    """Each blanket resists as would its leakage length of base."""
    blankets = {"toe_embedment": 1, "heel_embedment": 2, "toe_conductivity": 1e-4, "heel_conductivity": 1e-6}
    net, lengths = solve(Ground(base=20, layer=5, **blankets)), np.sqrt([5 * 1 / 1e-4, 5 * 2 / 1e-6])
    assert net.flow == pytest.approx(5 / (20 + lengths.sum()), rel=0.01)
    assert net.prism() == pytest.approx((1, lengths[0] / (20 + lengths.sum())), rel=0.01)


def test_refining_the_mesh_converges():
    exact = shape_factor(np.sin(np.pi / 8))
    errors = [solve(Ground(base=0, layer=10, cutoff_depth=2.5), n).flow / exact - 1 for n in (1, 2, 3)]
    assert 0.003 > errors[0] > 2 * errors[1] > 2 * errors[2] > 0
    nets = [solve(WALL, refine) for refine in (1, 2, 3)]
    steps = np.abs(np.diff(np.log([[net.flow, net.prism().gradient] for net in nets]), axis=0))
    assert (steps[0] < 0.003).all()
    assert (steps[1] < steps[0] / 2).all()


def test_the_stream_function_is_conjugate_to_the_head():
    net, step = solve(WALL, 2), 0.05
    for x, z, k in ((3, -2, 1), (-2, -1, 1), (8, -4, 1), (-1, 0.4, 0.3)):
        dh_dx, dh_dz = net.head([x + step, x], [z, z + step]) - net.head([x - step, x], [z, z - step])
        ds_dx, ds_dz = net.stream([x + step, x], [z, z + step]) - net.stream([x - step, x], [z, z - step])
        mismatch = np.hypot(k * dh_dx + net.flow * ds_dz, k * dh_dz - net.flow * ds_dx)
        assert mismatch < 0.05 * k * np.hypot(dh_dx, dh_dz)
    assert net.stream([1, 5, 3], [0, -2, -8]) == pytest.approx([0, 0, 1], abs=1e-9)


def test_there_is_no_head_outside_the_soil():
    assert np.isnan(solve(WALL).head([3, 2.2, -1, 3], [0.3, -0.3, 1.5, -9])).all()


def test_a_mirrored_and_scaled_wall_has_the_same_net():
    mirrored = Ground(
        base=60,
        layer=80,
        toe_embedment=20,
        heel_embedment=10,
        toe_conductivity=4,
        heel_conductivity=0.3,
        slab=6,
        toe_length=40,
        heel_length=15,
        key_depth=7,
        key_width=5,
        key_position=35,
        cutoff_depth=30,
        cutoff_position=10,
    )
    depth, gradient = exit_prism(WALL, "toe")
    assert solve(mirrored).flow == pytest.approx(solve(WALL).flow)
    assert exit_prism(mirrored, "heel") == pytest.approx((10 * depth, gradient / 10))


def test_a_narrow_key_is_a_cutoff():
    key = solve(Ground(base=10, layer=8, key_depth=2, key_width=0.002, key_position=3))
    pile = solve(Ground(base=10, layer=8, cutoff_depth=2, cutoff_position=3))
    assert (key.flow, *key.uplift()) == pytest.approx((pile.flow, *pile.uplift()), rel=0.003)


def test_the_prisms_depth_is_that_of_the_toe_and_has_a_floor():
    flat = Ground(base=10, layer=20)
    grounds = flat, flat.replace(toe_embedment=1.2), flat.replace(toe_embedment=1, cutoff_depth=2)
    assert [exit_prism(each).depth for each in grounds] == [0.5, 1.2, 3]
    assert exit_prism(flat.replace(cutoff_depth=4, cutoff_position=10)).depth == 0.5
    assert solve(flat).gradient(0.125) == pytest.approx(2 * solve(flat).gradient(0.5), rel=0.01)


@pytest.mark.parametrize(("embedment", "k"), [(0, 1), (0.2, 1), (1, 100), (1, 0.01)])
@pytest.mark.parametrize("position", [0, 10])
def test_a_deeper_cutoff_never_raises_the_exit_gradient(embedment, k, position):
    ground = Ground(base=10, layer=8, toe_embedment=embedment, toe_conductivity=k, cutoff_position=position)
    gradients = [exit_prism(ground.replace(cutoff_depth=d)).gradient for d in (0, 0.25, 0.5, 1, 3, 7.5)]
    assert (np.diff(gradients) <= 0).all()
    assert gradients[-1] < 0.7 * gradients[0]


def test_a_short_cutoff_raises_the_prisms_mean_and_lowers_the_gradient_at_the_surface():
    flat, short = (solve(Ground(base=10, layer=8, cutoff_depth=d)) for d in (0, 0.5))
    assert short.prism().gradient > 1.15 * flat.prism().gradient
    assert short.gradient(0.05) < 0.5 * flat.gradient(0.05)


def test_lanes_creep_ratio():
    assert creep_ratio(9, 6, np.array([2, 4])) == pytest.approx([5.5, 2.75])
    assert WALL.creep_ratio(2) == pytest.approx((1 + 2 + 2 * 0.7 + 2 * 3 + 6 / 3) / 2)
    assert WALL.replace(cutoff_position=2.2).creep_ratio(2) == pytest.approx((1 + 2 + 2 * 3 + 6 / 3) / 2)
    with pytest.raises(InputError, match="head must be a number above 0"):
        WALL.creep_ratio(0)


@pytest.mark.parametrize(
    "change",
    [
        {"cutoff_depth": 8},
        {"key_depth": 9},
        {"cutoff_position": 7},
        {"key_width": 0},
        {"layer": np.nan},
        {"toe_embedment": -1},
        {"toe_conductivity": 0},
        {"slab": 0},
        {"toe_length": 2},
    ],
)
def test_an_impossible_ground_is_refused_by_name(change):
    with pytest.raises(InputError, match=next(iter(change))):
        WALL.replace(**change)


def test_a_net_is_solved_once():
    assert solve(WALL) is solve(WALL.replace(base=6.0), refine=1)


def test_scikit_fem_is_not_loaded_until_a_net_is_solved():
    code = "import sys, twlib.twall; print('skfem' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
