"""Reliability problems with known answers.

`CHALLENGE` holds ten problems of the TNO black-box reliability challenge (RPrepo) and three classics. Their
probabilities are closed forms or one-dimensional quadratures, except RP8 and RP14, which were integrated
exactly in one variable and with Sobol points in the rest. `OTHERS` are further kinds of trouble, each with
a closed form.
"""

import numpy as np
from scipy import integrate, stats
from scipy.special import ndtr

from twlib import reliability as rel

ROOT2 = np.sqrt(2)


def numbered(g, variables):
    """A problem whose g takes one array, with a row for each variable."""
    return rel.Problem(
        lambda **x: g(np.array(list(x.values()))), {f"x{i + 1}": v for i, v in enumerate(variables)}
    )


NEGATIVE_ROOT = r"ValueError \((math domain error|expected a nonnegative input, got -[\d.e-]+)\)"
"""What `math.sqrt` says of a negative number, before Python 3.14 and since."""


def standard(g, dimension):
    return numbered(g, [rel.Normal(0, sd=1)] * dimension)


def rp8(x):
    return x[0] + 2 * x[1] + 2 * x[2] + x[3] - 5 * x[4] - 5 * x[5]


def rp14(x):
    return x[0] - 32 / (np.pi * x[1] ** 3) * np.sqrt((x[2] * x[3]) ** 2 / 16 + x[4] ** 2)


def rp38(x):
    top = x[3] ** 2 - 4 * x[4] * x[5] * x[6] ** 2 + x[3] * (x[5] + 4 * x[4] + 2 * x[5] * x[6])
    bottom = x[3] * x[4] * (x[3] + x[5] + 2 * x[5] * x[6])
    return 155_900 - x[0] * x[1] ** 3 / (2 * x[2] ** 3) * top / bottom


def rp89(x):
    return np.minimum(8 - x[0] ** 2 - x[1], 6 - x[0] / 5 - x[1])


def four_branch(x):
    along, across = (x[0] + x[1]) / ROOT2, x[0] - x[1]
    return np.minimum(3 + across**2 / 10 - np.abs(along), 7 / ROOT2 - np.abs(across))


RP8_VARIABLES = [rel.Lognormal(120, sd=12)] * 4 + [rel.Lognormal(50, sd=10), rel.Lognormal(40, sd=8)]
RP14_VARIABLES = [
    rel.Uniform(lower=70, upper=80),
    rel.Normal(39, sd=0.1),
    rel.Gumbel(1500, sd=350),
    rel.Normal(400, sd=0.1),
    rel.Normal(250_000, sd=35_000),
]
# RP38 as otbenchmark states it. Its PUP is known only as 0.0081, so it serves for FORM alone.
RP38_VARIABLES = [rel.Normal(mean, cov=0.1) for mean in (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036)]

CHALLENGE = {
    "RP8": (numbered(rp8, RP8_VARIABLES), 7.897905677e-4),
    "RP14": (numbered(rp14, RP14_VARIABLES), 7.729372276e-4),
    "RP22": (standard(lambda x: 2.5 - (x[0] + x[1]) / ROOT2 + (x[0] - x[1]) ** 2 / 10, 2), 4.207305511e-3),
    "RP25": (
        standard(lambda x: np.maximum(x[0] ** 2 - 8 * x[1] + 16, x[1] - 16 * x[0] + 32), 2),
        4.148566294e-5,
    ),
    "RP28": (
        numbered(
            lambda x: x[0] * x[1] - 146.14, [rel.Normal(78064, sd=11710), rel.Normal(0.0104, sd=0.00156)]
        ),
        1.453294655e-7,
    ),
    "RP53": (
        numbered(
            lambda x: np.sin(2.5 * x[0]) + 2 - (x[0] ** 2 + 4) * (x[1] - 1) / 20,
            [rel.Normal(1.5, sd=1), rel.Normal(2.5, sd=1)],
        ),
        3.132048569e-2,
    ),
    "RP54": (numbered(lambda x: x.sum(axis=0) - 8.951, [rel.Exponential(1)] * 20), 9.906030725e-4),
    "RP63": (standard(lambda x: (x[1:] ** 2).sum(axis=0) / 10 - 4.5 - x[0], 100), 3.769436118e-4),
    "RP89": (standard(rp89, 2), 5.471280529e-3),
    "RP107": (standard(lambda x: 5 * np.sqrt(10) - x.sum(axis=0), 10), 2.866515719e-7),
    "four-branch": (standard(four_branch, 2), 2.222795066e-3),
    "R-S": (numbered(lambda x: x[0] - x[1], [rel.Normal(4, sd=1), rel.Normal(2, sd=1)]), 7.864960353e-2),
    "axial-beam": (
        numbered(
            lambda x: x[0] - x[1] / (100 * np.pi), [rel.Lognormal(300, sd=30), rel.Normal(75000, sd=5000)]
        ),
        2.919819462e-2,
    ),
}


def either(*pups):
    return -np.expm1(np.log1p(-np.array(pups)).sum())


def product_exceeds(limit):
    """P(|x1 x2| ≥ limit) for two standard normals."""
    return 4 * integrate.quad(lambda x: stats.norm.pdf(x) * ndtr(-limit / x), 0.1, 30, epsabs=0)[0]


def half_sums(x):
    half = len(x) // 2
    return x[:half].sum(axis=0) / np.sqrt(half), x[half:].sum(axis=0) / np.sqrt(half)


OTHERS = {
    "one variable, 1e-8": (standard(lambda x: 5.6 - x[0], 1), ndtr(-5.6)),
    "both tails": (standard(lambda x: 20 - x[0] ** 2, 1), 2 * ndtr(-np.sqrt(20))),
    "four lobes, no gradient": (standard(lambda x: 12.5 - np.abs(x[0] * x[1]), 2), product_exceeds(12.5)),
    "steep behind shallow": (
        standard(lambda x: np.minimum(0.1 * (5 - x[0]), 50 * (4 - x[1])), 2),
        either(ndtr(-5), ndtr(-4)),
    ),
    "steep behind shallow, 30 variables": (
        standard(lambda x: np.minimum(0.1 * (4.5 - half_sums(x)[0]), 50 * (4 + half_sums(x)[1])), 30),
        either(ndtr(-4.5), ndtr(-4)),
    ),
    "plateau": (standard(lambda x: np.minimum(0.2, 4.5 - x[0]), 3), ndtr(-4.5)),
    "step": (standard(lambda x: np.where(x[0] + x[1] > 4 * ROOT2, -1.0, 1.0), 2), ndtr(-4)),
    "parallel of five": (standard(lambda x: (1.8 - x).max(axis=0), 5), ndtr(-1.8) ** 5),
    "series of ten": (standard(lambda x: (4.5 - x).min(axis=0), 10), either(*[ndtr(-4.5)] * 10)),
    "series of sixty": (standard(lambda x: (5 - np.abs(x)).min(axis=0), 30), either(*[2 * ndtr(-5)] * 30)),
    "series of a hundred": (standard(lambda x: (4.5 - x).min(axis=0), 100), either(*[ndtr(-4.5)] * 100)),
    "outside a sphere": (standard(lambda x: 36 - (x**2).sum(axis=0), 5), stats.chi2.sf(36, 5)),
    "outside a sphere, 50 variables": (
        standard(lambda x: 110 - (x**2).sum(axis=0), 50),
        stats.chi2.sf(110, 50),
    ),
    "plane, 100 variables": (standard(lambda x: 5.5 - x.sum(axis=0) / 10, 100), ndtr(-5.5)),
    "two planes, 100 variables": (standard(lambda x: 4.5 - np.abs(x.sum(axis=0)) / 10, 100), 2 * ndtr(-4.5)),
    "thin strip": (standard(lambda x: np.abs(x[0] - 3) - 0.05, 2), ndtr(-2.95) - ndtr(-3.05)),
    "island": (standard(lambda x: (x[0] - 3) ** 2 + (x[1] - 3) ** 2 - 0.25, 2), stats.ncx2.cdf(0.25, 2, 18)),
    "failing mean": (standard(lambda x: x[0] - 1, 2), ndtr(1)),
    "small failing core": (standard(lambda x: (x**2).sum(axis=0) - 0.01, 3), stats.chi2.cdf(0.01, 3)),
}
