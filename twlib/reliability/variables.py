"""Random variables, each defined by its own mean and scatter and by its map from a standard normal.

Every map works from the nearer tail, so it stays accurate where Φ(u) rounds to 1.
"""

import math
import numbers
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import scipy
from scipy import special

from twlib.arrays import Array, Seed, Values
from twlib.errors import InputError, check_count, check_number, check_range, keyword_hints, random_generator
from twlib.reliability import distributions
from twlib.results import number


def _standard_deviation(mean: float, cov: float | None, sd: float | None) -> float:
    check_number("mean", mean)
    if sd is not None and cov is None:
        return check_number("sd", sd, at_least=0)
    if cov is not None and sd is None:
        check_number("cov", cov, at_least=0)
        if mean == 0 and cov > 0:
            raise InputError(f"cov = {cov:g} says nothing about a variable of mean 0; give sd instead.")
        return float(cov * abs(mean))
    raise InputError(f"Give exactly one of cov and sd, got cov={cov!r} and sd={sd!r}.")


class Variable(ABC):
    """A random variable. `mean` and `sd` are its own, never those of its logarithm."""

    mean: float
    sd: float
    discrete = False
    """Whether it takes only separate values, as a count does."""
    _shape_fields: tuple[str, ...] = ()
    """What else it takes to tell two variables of this kind apart."""

    @abstractmethod
    def _scipy(self) -> Any:
        """The same distribution as a frozen SciPy one."""

    @property
    def distribution(self) -> Any:
        """The same distribution as a frozen SciPy one."""
        if self.sd == 0:
            raise InputError(f"{self!r} is a constant: it has no density. Give it an sd above 0.")
        if "_frozen" not in vars(self):
            self._frozen = self._scipy()
        return self._frozen

    @property
    def cov(self) -> float:
        """Coefficient of variation, sd / |mean|."""
        return self.sd / abs(self.mean) if self.mean else math.inf

    def from_standard(self, u: Values) -> Values:
        """The value with the same cumulative probability as the standard normal value u."""
        u = np.asarray(u, dtype=float)
        if self.sd == 0:
            return np.full_like(u, self.mean)[()]
        return self._from_standard(u)[()]

    def _from_standard(self, u: Array) -> Array:
        tail, upper = special.ndtr(-np.abs(u)), u > 0
        x = np.empty_like(u)
        x[upper] = self.distribution.isf(np.asarray(tail)[upper])
        x[~upper] = self.distribution.ppf(np.asarray(tail)[~upper])
        return x

    def to_standard(self, x: Values) -> Values:
        """The standard normal value with the same cumulative probability as x; 0 for a constant's own value."""
        x = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            if self.sd == 0:
                return np.where(x == self.mean, 0.0, (x - self.mean) * math.inf)[()]
            return self._to_standard(x)[()]

    def _to_standard(self, x: Array) -> Array:
        below, above = self.distribution.cdf(x), self._above(x)
        return np.where(below < above, special.ndtri(below), -special.ndtri(above))

    def _above(self, x: Array) -> Array:
        return self.distribution.sf(x)

    def pdf(self, x: Values) -> Values:
        """Probability density."""
        return self.distribution.pdf(x)

    def cdf(self, x: Values) -> Values:
        """Probability of a value at or below x."""
        return self.distribution.cdf(x)

    def ppf(self, probability: Values) -> Values:
        """The value that is not exceeded with this probability."""
        check_range("probability", probability, at_least=0, at_most=1)
        with np.errstate(divide="ignore"):
            return self.from_standard(special.ndtri(probability))

    @keyword_hints
    def sample(self, n: int, seed: Seed = None) -> Array:
        """n independent values."""
        return self.from_standard(random_generator(seed).standard_normal(check_count("n", n)))

    def __repr__(self) -> str:
        shape = "".join(f", {name}={number(getattr(self, name))}" for name in self._shape_fields)
        return f"{type(self).__name__}({number(self.mean)}, sd={number(self.sd)}{shape})"


@keyword_hints
class Normal(Variable):
    """Normal variable."""

    def __init__(self, mean: float, *, cov: float | None = None, sd: float | None = None) -> None:
        self.sd = _standard_deviation(mean, cov, sd)
        self.mean = float(mean)

    def _scipy(self) -> Any:
        return scipy.stats.norm(self.mean, self.sd)

    def _from_standard(self, u: Array) -> Array:
        return self.mean + self.sd * u

    def _to_standard(self, x: Array) -> Array:
        return (x - self.mean) / self.sd


@keyword_hints
class Lognormal(Variable):
    """Variable whose logarithm is normal, with `log_mean` and `log_sd` (TR-21-1 Eq. C.33, C.34)."""

    def __init__(self, mean: float, *, cov: float | None = None, sd: float | None = None) -> None:
        check_number("The mean of a lognormal variable", mean, above=0)
        self.mean, self.sd = float(mean), _standard_deviation(mean, cov, sd)
        self.log_sd = math.sqrt(math.log1p(self.cov**2))
        self.log_mean = math.log(mean) - self.log_sd**2 / 2

    def _scipy(self) -> Any:
        return scipy.stats.lognorm(self.log_sd, scale=math.exp(self.log_mean))

    def _from_standard(self, u: Array) -> Array:
        return np.exp(self.log_mean + self.log_sd * u)

    def _to_standard(self, x: Array) -> Array:
        return (np.log(np.maximum(x, 0)) - self.log_mean) / self.log_sd


@keyword_hints
class BoundedNormal(Variable):
    """A normal variable cut off at `lower` and `upper`, and rescaled to a total probability of 1.

    As in TR-21-1, `mean` and `sd` are those before the cut; `distribution` has the moments after it.
    """

    _shape_fields = ("lower", "upper")

    def __init__(
        self,
        mean: float,
        *,
        cov: float | None = None,
        sd: float | None = None,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> None:
        self.sd = _standard_deviation(mean, cov, sd)
        if not all(isinstance(end, numbers.Real) for end in (lower, upper)):
            raise InputError(f"lower and upper must be numbers, or left out; got {lower!r} and {upper!r}.")
        if not lower <= mean <= upper or (lower == upper and self.sd > 0):
            raise InputError(f"mean must lie between lower ({lower:g}) and upper ({upper:g}), got {mean:g}.")
        self.mean, self.lower, self.upper = float(mean), lower, upper

    def _limits(self) -> tuple[float, float]:
        return (self.lower - self.mean) / self.sd, (self.upper - self.mean) / self.sd

    def _scipy(self) -> Any:
        return scipy.stats.truncnorm(*self._limits(), self.mean, self.sd)

    def _from_standard(self, u: Array) -> Array:
        low, high = self._limits()
        cut_below, cut_above = special.ndtr(low), special.ndtr(-high)
        tail = np.where(u > 0, cut_above, cut_below) + (1 - cut_below - cut_above) * special.ndtr(-np.abs(u))
        z = special.ndtri(tail)
        # The limits only mop up rounding: the quantile is inside them.
        return np.clip(self.mean + self.sd * np.where(u > 0, -z, z), self.lower, self.upper)


@keyword_hints
class Gumbel(Variable):
    """Type I distribution of largest values."""

    def __init__(self, mean: float, *, cov: float | None = None, sd: float | None = None) -> None:
        self.sd = _standard_deviation(mean, cov, sd)
        self.mean = float(mean)
        self.scale = self.sd * math.sqrt(6) / math.pi
        self.mode = self.mean - np.euler_gamma * self.scale

    def _scipy(self) -> Any:
        return scipy.stats.gumbel_r(self.mode, self.scale)

    def _from_standard(self, u: Array) -> Array:
        return self.mode - self.scale * np.log(-special.log_ndtr(u))


@keyword_hints
class Frechet(Variable):
    """Type II distribution of largest values, bounded below at 0."""

    def __init__(self, mean: float, *, cov: float | None = None, sd: float | None = None) -> None:
        check_number("The mean of a Fréchet variable", mean, above=0)
        self.mean, self.sd = float(mean), _standard_deviation(mean, cov, sd)
        check_range("The cov of a Fréchet variable", self.cov, at_most=100)

        def excess(power: float) -> float:
            return special.gammaln(1 - 2 * power) - 2 * special.gammaln(1 - power) - math.log1p(self.cov**2)

        # For a tiny cov, rounding swamps the equation but its first term is enough.
        tiny = self.cov < 1e-5
        power = (
            self.cov * math.sqrt(6) / math.pi
            if tiny
            else scipy.optimize.brentq(excess, 0, 0.5 - 1e-12, xtol=1e-15)
        )
        self.shape = 1 / power if power else math.inf
        self.scale = self.mean / special.gamma(1 - power)

    def _scipy(self) -> Any:
        return scipy.stats.invweibull(self.shape, scale=self.scale)

    def _from_standard(self, u: Array) -> Array:
        return self.scale * (-special.log_ndtr(u)) ** (-1 / self.shape)


@keyword_hints
class Exponential(Variable):
    """Exponential variable that starts at `lower` = mean − sd; with no cov or sd, it starts at 0."""

    def __init__(self, mean: float, *, cov: float | None = None, sd: float | None = None) -> None:
        if cov is None and sd is None:
            check_number("The mean of an exponential variable", mean, above=0)
            sd = mean
        self.sd = _standard_deviation(mean, cov, sd)
        self.mean, self.lower = float(mean), mean - self.sd

    def _scipy(self) -> Any:
        return scipy.stats.expon(self.lower, self.sd)

    def _from_standard(self, u: Array) -> Array:
        return self.lower - self.sd * special.log_ndtr(-u)


def _ends(
    mean: float | None,
    cov: float | None,
    sd: float | None,
    lower: float | None,
    upper: float | None,
    k: float,
) -> tuple[float, float]:
    """The ends of a range: as given, or k standard deviations each side of the mean."""
    if mean is not None and lower is None and upper is None:
        half = k * _standard_deviation(mean, cov, sd)
        return mean - half, mean + half
    if lower is not None and upper is not None and (mean, cov, sd) == (None, None, None):
        check_number("lower", lower)
        check_number("upper", upper, above=lower)
        return float(lower), float(upper)
    raise InputError(
        "Give either a mean with cov or sd, or lower= and upper=; "
        f"got mean={mean}, cov={cov}, sd={sd}, lower={lower}, upper={upper}."
    )


@keyword_hints
class Uniform(Variable):
    """Uniform variable: ``Uniform(2.5, sd=0.3)`` or ``Uniform(lower=2, upper=3)``."""

    def __init__(
        self,
        mean: float | None = None,
        *,
        cov: float | None = None,
        sd: float | None = None,
        lower: float | None = None,
        upper: float | None = None,
    ) -> None:
        self.lower, self.upper = _ends(mean, cov, sd, lower, upper, math.sqrt(3))
        self.mean, self.sd = (self.lower + self.upper) / 2, (self.upper - self.lower) / math.sqrt(12)

    def _scipy(self) -> Any:
        return scipy.stats.uniform(self.lower, self.upper - self.lower)

    def _from_standard(self, u: Array) -> Array:
        inset = (self.upper - self.lower) * special.ndtr(-np.abs(u))
        return np.where(u > 0, self.upper - inset, self.lower + inset)


@keyword_hints
class Triangular(Variable):
    """Triangular variable: symmetric about a mean, or from `lower` through `mode` to `upper`."""

    _shape_fields = ("mode",)

    def __init__(
        self,
        mean: float | None = None,
        *,
        cov: float | None = None,
        sd: float | None = None,
        lower: float | None = None,
        mode: float | None = None,
        upper: float | None = None,
    ) -> None:
        if mean is not None and mode is not None:
            raise InputError(f"mode = {mode:g} goes with lower and upper, not with a mean.")
        a, b = self.lower, self.upper = _ends(mean, cov, sd, lower, upper, math.sqrt(6))
        c = self.mode = (a + b) / 2 if mode is None else mode
        check_number("mode", c, at_least=a, at_most=b)
        self.mean, self.sd = (a + b + c) / 3, math.sqrt((b - a) ** 2 + (c - a) ** 2 + (b - c) ** 2) / 6

    def _scipy(self) -> Any:
        width = self.upper - self.lower
        return scipy.stats.triang((self.mode - self.lower) / width, self.lower, width)

    def _above(self, x: Array) -> Array:
        width = self.upper - self.lower
        return scipy.stats.triang.cdf(-x, (self.upper - self.mode) / width, -self.upper, width)

    def _from_standard(self, u: Array) -> Array:
        width, rise, fall = self.upper - self.lower, self.mode - self.lower, self.upper - self.mode
        below, above = special.ndtr(u), special.ndtr(-u)
        rising = below * width < rise if rise < fall else above * width > fall
        return np.where(
            rising, self.lower + np.sqrt(below * width * rise), self.upper - np.sqrt(above * width * fall)
        )


@keyword_hints
class Beta(Variable):
    """Beta variable between `lower` and `upper`; its shape parameters `a` and `b` fit the moments."""

    _shape_fields = ("lower", "upper")

    def __init__(
        self,
        mean: float,
        *,
        cov: float | None = None,
        sd: float | None = None,
        lower: float = 0.0,
        upper: float = 1.0,
    ) -> None:
        self.sd = _standard_deviation(mean, cov, sd)
        check_number("lower", lower)
        check_number("upper", upper, above=lower)
        check_number("The mean of a beta variable", mean, above=lower, below=upper)
        widest = math.sqrt((mean - lower) * (upper - mean))
        check_range(f"The sd of a beta variable on {lower:g} to {upper:g}", self.sd, below=widest)
        self.mean, self.lower, self.upper = float(mean), lower, upper
        total = (widest / self.sd) ** 2 - 1 if self.sd else math.inf
        self.a, self.b = total * (mean - lower) / (upper - lower), total * (upper - mean) / (upper - lower)

    def _scipy(self) -> Any:
        return scipy.stats.beta(self.a, self.b, self.lower, self.upper - self.lower)

    def _from_standard(self, u: Array) -> Array:
        up = u > 0
        share = special.betaincinv(
            np.where(up, self.b, self.a), np.where(up, self.a, self.b), special.ndtr(-np.abs(u))
        )
        inset = (self.upper - self.lower) * share
        return np.where(up, self.upper - inset, self.lower + inset)


class SciPyVariable(Variable):
    """A ``scipy.stats`` distribution, as a variable. `distribution` has the methods of a frozen one."""

    def __init__(self, frozen: Any) -> None:
        self._frozen = frozen
        self.mean, self.sd = float(frozen.mean()), float(frozen.std())
        self.discrete = distributions.is_discrete(frozen)
        self._listed = distributions.listed_values(frozen)
        self._tails: dict[int, distributions.Tail] = {}

    def _scipy(self) -> Any:
        return self._frozen

    def _from_standard(self, u: Array) -> Array:
        if self._listed is not None:
            values, chances = self._listed
            below = chances.cumsum()[:-1].searchsorted(special.ndtr(u))
            above = chances[::-1].cumsum()[:-1].searchsorted(special.ndtr(-u), side="right")
            return np.where(np.isnan(u), np.nan, np.where(u > 0, values[::-1][above], values[below]))
        x, near = np.empty_like(u), ~(np.abs(u) > distributions.FAR)
        x[near] = super()._from_standard(u[near])
        for side in (-1, 1):
            if (far := side * u > distributions.FAR).any():
                if side not in self._tails:
                    kind = distributions.DiscreteTail if self.discrete else distributions.ContinuousTail
                    self._tails[side] = kind(self._frozen, side)
                x[far] = self._tails[side](side * u[far])
        return x

    def to_standard(self, x: Values) -> Values:
        """The standard normal value with the same cumulative probability as x.

        Each value of a discrete variable has a range of them, and gets the one that halves its probability.
        """
        if not self.discrete or self.sd == 0:
            return super().to_standard(x)
        half = self._frozen.pmf(x) / 2
        below, above = self._frozen.cdf(x) - half, self._frozen.sf(x) + half
        return np.where(below < above, special.ndtri(below), -special.ndtri(above))[()]

    def pdf(self, x: Values) -> Values:
        """Probability density."""
        if self.discrete:
            raise InputError(f"{self!r} is discrete: it has no density.")
        return super().pdf(x)

    def outcomes(self) -> tuple[Array, Array]:
        """A discrete variable's values and their probabilities, out to 12 standard normal deviations."""
        if self._listed is not None:
            return self._listed
        low, high = self.from_standard(np.array([-12.0, 12.0]))
        if high - low > 10**7:
            raise InputError(f"{self!r} has too many values to sum over. Use rel.estimate.")
        values = np.arange(low, high + 1)
        return values, self._frozen.pmf(values)

    def __repr__(self) -> str:
        return f"{distributions.name_of(self._frozen)}(mean={number(self.mean)}, sd={number(self.sd)})"


def as_variable(name: str, value: Any) -> Variable:
    """A variable from a twlib variable, a SciPy distribution of either style or a number (a constant)."""
    if isinstance(value, Variable):
        return value
    if isinstance(value, numbers.Real):
        check_range(name, value)
        return Normal(float(value), sd=0)
    if (frozen := distributions.frozen_form(value)) is None:
        raise InputError(
            f"{name} must be a twlib variable, a frozen scipy.stats distribution such as stats.norm(0, 1), "
            f"one such as stats.Normal(mu=0, sigma=1), or a number; got {value!r}."
        )
    median = frozen.ppf(0.5)
    if np.ndim(median) or np.isnan(median):
        given = f"{value.dist.name} with {value.args} {value.kwds}" if hasattr(value, "dist") else repr(value)
        raise InputError(f"{name} must be one distribution with valid parameters, got {given}.")
    return SciPyVariable(frozen)
