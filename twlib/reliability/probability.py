"""PUP and β, and the result that every simulation returns."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from twlib.arrays import Array, Mask, Values
from twlib.errors import InputError, TwlibWarning, check_range
from twlib.results import Result, number, scientific

Z95 = float(special.ndtri(0.975))
MAX_SAMPLES = 10**10
"""The most samples that any method accepts: hours of work for the cheapest g."""
NEGLIGIBLE = 1e-5
"""An undefined g needs no remark while it holds less than this share of the PUP."""


def beta_from_pup(pup: Values) -> Values:
    """Reliability index β = −Φ⁻¹(PUP) (TR-21-1 Eq. 5.14). It is negative for a PUP above one half."""
    check_range("pup", pup, at_least=0, at_most=1)
    return -special.ndtri(pup) + 0.0


def pup_from_beta(beta: Values) -> Values:
    """Probability of unsatisfactory performance, Φ(−β). β may be infinite."""
    values = np.asarray(beta)
    if values.dtype.kind not in "fiu" or np.isnan(values).any():
        raise InputError(f"beta must be a number, or an array of them without NaN; got {beta!r}.")
    return special.ndtr(np.multiply(beta, -1.0))


def failed(margins: Array) -> Mask:
    """Where g ≤ 0. An undefined g (NaN) counts as failed, never as safe."""
    return ~(margins > 0)


def _probability_text(value: float) -> str:
    """Three significant digits, or as many more as tell the value from 1."""
    return number(value, max(3, 2 - math.ceil(math.log10(1 - value)))) if value < 1 else "1"


@dataclass(frozen=True)
class Estimate(Result):
    """A simulated probability of unsatisfactory performance, with its error.

    `interval` holds the PUP with 95% confidence. When no failure was seen `pup` is 0, and the interval's
    upper end is the answer. `undefined` is the part of `pup` where g was NaN or raised. `converged` is False when
    the number should not be relied on, and `notes` then says why.
    """

    pup: float
    std_error: float
    interval: tuple[float, float]
    calls: int
    method: str
    undefined: float = 0.0
    converged: bool = True
    notes: tuple[str, ...] = ()

    @property
    def beta(self) -> float:
        """The reliability index with the same PUP; infinite when no failure was seen."""
        return float(beta_from_pup(self.pup))

    @property
    def relative_error(self) -> float:
        """Standard error over PUP."""
        return self.std_error / self.pup if self.pup else math.inf

    def rows(self) -> dict[str, Any]:
        low, high = self.interval
        rows: dict[str, Any] = {"PUP": self._pup_text(), "β": self._beta_text()}
        if self.pup:
            rows["95% interval"] = f"{_probability_text(low)} to {_probability_text(high)}"
        rows |= {"calls of g": self.calls, "method": self.method}
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})

    def _pup_text(self) -> str:
        if self.pup == 1:
            return f"> {_probability_text(self.interval[0])} at 95%"
        if self.pup:
            return f"{_probability_text(self.pup)} ± {number(self.std_error, 2)}"
        return f"< {scientific(self.interval[1])} at 95%"

    def _beta_text(self) -> str:
        if self.pup == 0:
            return f"> {beta_from_pup(self.interval[1]):.2f}"
        return f"< {beta_from_pup(self.interval[0]):.2f}" if self.pup == 1 else f"{self.beta:.2f}"

    def __str__(self) -> str:
        parts = [("PUP", self._pup_text()), ("β", self._beta_text())]
        return ", ".join(f"{name} {text if text[0] in '<>' else '= ' + text}" for name, text in parts)

    def doubted(self, note: str) -> Self:
        """This result, marked as not to be relied on for the reason given."""
        return replace(self, converged=False, notes=(*self.notes, note))

    def announced(self) -> Self:
        """This result, after its notes have been raised as one warning."""
        if self.notes:
            warnings.warn(" ".join(self.notes), TwlibWarning, stacklevel=4)
        return self


def undefined_notes(undefined: float, pup: float, cause: str = "") -> tuple[str, ...]:
    """A remark on where g was NaN, unless that is too small a part of the PUP to show in any digit.

    `cause` is a sentence on why it was.
    """
    if undefined <= NEGLIGIBLE * pup:
        return ()
    note = (
        f"g was NaN at {number(100 * undefined, 2)}% of points (by probability); they are counted as failed. "
        f"If they are safe, the PUP is {number(pup - undefined if undefined < (1 - 1e-9) * pup else 0, 3)}."
    )
    return (f"{note} {cause}".strip(),)


def estimate_from_count(
    failures: int, n: int, calls: int, method: str, undefined: int = 0, cause: str = ""
) -> Estimate:
    """The estimate from n equally likely samples, with the exact (Clopper-Pearson) interval."""
    pup, notes = failures / n, undefined_notes(undefined / n, failures / n, cause)
    if failures in (0, n):
        bound = -math.expm1(math.log(0.05) / n)
        if failures:
            return Estimate(1.0, bound / Z95, (1 - bound, 1.0), calls, method, undefined / n, True, notes)
        note = f"No failure found in {n:,} samples: PUP < {scientific(bound)} at 95%."
        return Estimate(0.0, bound / Z95, (0.0, bound), calls, method, 0.0, False, (note,))
    low = float(special.betaincinv(failures, n - failures + 1, 0.025))
    high = float(special.betaincinv(failures + 1, n - failures, 0.975))
    return Estimate(
        pup, math.sqrt(pup * (1 - pup) / n), (low, high), calls, method, undefined / n, True, notes
    )


def estimate_from_mean(
    pup: float, std_error: float, calls: int, method: str, undefined: float = 0.0, cause: str = ""
) -> Estimate:
    """The estimate from a weighted mean above 0. Its interval is symmetric in the logarithm of the PUP."""
    pup = min(float(pup), 1.0)  # Weights can carry a mean a little past 1; the error covers the difference.
    spread = math.exp(Z95 * min(std_error / pup, 10))
    interval = (pup / spread, min(pup * spread, 1.0))
    return Estimate(
        pup,
        float(std_error),
        interval,
        calls,
        method,
        undefined,
        True,
        undefined_notes(undefined, pup, cause),
    )
