"""Random series systems with known answers.

Each shape takes a generator and a rough β, and returns a g of two standard normals with its exact PUP.
"""

import numpy as np
from scipy import stats
from scipy.special import ndtr

from tests.reliability.problems import either, standard


def beyond(boundary):
    """The region x > boundary(y)."""
    y = np.linspace(-9, 9, 20_001)
    return lambda x, y: boundary(y) - x, np.trapezoid(stats.norm.pdf(y) * ndtr(-boundary(y)), y)


def plane(_, beta):
    return lambda x, _: beta - x, ndtr(-beta)


def both_tails(_, beta):
    return lambda x, _: beta**2 - x**2, 2 * ndtr(-beta)


def parabola(rng, beta):
    bend = rng.uniform(-0.6, 1)
    return beyond(lambda y: beta + 1.5 * (bend < -0.15) + bend * y**2)


def wave(rng, beta):
    height, frequency, phase = rng.uniform([0.2, 1, 0], [1, 4, 2 * np.pi])
    return beyond(lambda y: beta + height * (0.5 + np.sin(frequency * y + phase)))


def corner(rng, beta):
    angle = rng.uniform(0.2, 1.3)
    a, b = beta * np.cos(angle) - 0.3, beta * np.sin(angle) - 0.3
    return lambda x, y: np.maximum(a - x, b - y), ndtr(-a) * ndtr(-b)


def island(rng, beta):
    radius = rng.uniform(0.6, 2)
    centre = beta + radius - 0.3
    return lambda x, y: (x - centre) ** 2 + y**2 - radius**2, stats.ncx2.cdf(radius**2, 2, centre**2)


SHAPES = [plane, both_tails, parabola, wave, corner, island]


def random_system(seed, dimensions):
    """A problem and its PUP: up to four shapes in series, whose margins differ in scale by up to 100 times.

    The shapes lie in orthogonal planes, which makes them independent, and the whole is rotated at random.
    """
    rng = np.random.default_rng([seed, 1])
    dimension, beta = int(rng.choice(dimensions)), rng.uniform(2, 5.3)
    count = min(rng.integers(1, 5), dimension // 2)
    parts = [rng.choice(SHAPES)(rng, beta + rng.uniform(0, 0.8) * (i > 0)) for i in range(count)]
    scales = 10 ** rng.uniform(-1, 1, count)
    rotation = np.linalg.qr(rng.standard_normal((dimension, 2 * count)))[0].T

    def g(x):
        planes = (rotation @ x).reshape(count, 2, *x.shape[1:])
        return np.min([s * part(*xy) for s, (part, _), xy in zip(scales, parts, planes, strict=True)], axis=0)

    return standard(g, dimension), either(*(pup for _, pup in parts))
