"""TR-21-1 Appendix C: the factors and the β of a beam under a dead load moment of 200 kip-ft."""

import functools

import numpy as np
import pandas as pd

from twlib.errors import check_choice
from twlib.lrfd.calibration import calibrate, partial_factor
from twlib.lrfd.iterations import interference_pup, iterate_beta, iterate_factors, iterate_nowak, nowak_beta
from twlib.lrfd.scaling import load_factor, nominal_lsf
from twlib.lrfd.superposition import GaussianSum, fit_gaussians, margin_histogram
from twlib.published.tolerance import as_beta, as_pup, from_printed
from twlib.reliability import Lognormal, Normal
from twlib.resources import DATA

SOURCE = "ERDC/ITL TR-21-1"

NOMINAL_LOAD = 200.0
RESISTANCE_BIAS, LOAD_BIAS = Lognormal(1.12, cov=0.14), Normal(1.05, cov=0.1)
LOAD = Normal(NOMINAL_LOAD * LOAD_BIAS.mean, cov=LOAD_BIAS.cov)


def printed_fit(table: str) -> GaussianSum:
    """The seven terms that the report fits to the beam's margin in Table ``C-7`` or ``C-8``."""
    check_choice("table", table, ("C-7", "C-8"))
    terms = pd.read_csv(DATA / "tables" / "margin-fits.csv", comment="#", index_col="table").loc[table]
    return GaussianSum(*terms.to_numpy().T)


@functools.cache
def _factors() -> dict[str, tuple[float, float]]:
    """The load and resistance factor of each of Table C-9's methods. It rounds the last one."""
    found = iterate_factors(RESISTANCE_BIAS, LOAD_BIAS, beta=3, warn=False).factors
    return {
        "ACI": (1.4, 0.9),
        "C.2": (found.load_factors["load"], found.resistance_factor),
        "C.3": (load_factor(found.factor_of_safety, 0.9), 0.9),
        "C.5": (
            partial_factor(2, LOAD_BIAS.cov, bias=LOAD_BIAS.mean),
            round(partial_factor(-2, RESISTANCE_BIAS.cov, bias=RESISTANCE_BIAS.mean), 3),
        ),
    }


def _resistance(method: str, bias: float = RESISTANCE_BIAS.mean) -> Lognormal:
    gamma, phi = _factors()[method]
    return Lognormal(bias * NOMINAL_LOAD * gamma / phi, cov=RESISTANCE_BIAS.cov)


def _steps(table: str, history: pd.DataFrame) -> dict[str, float]:
    return {f"Table {table} {name}, iteration {i}": history[name][i] for name in history for i in range(5)}


def calibration_factors() -> dict[str, float]:
    found = iterate_factors(RESISTANCE_BIAS, LOAD_BIAS, beta=3, warn=False)
    exact = calibrate(RESISTANCE_BIAS, LOAD_BIAS, beta=3)
    lsf = found.factors.factor_of_safety
    biased_again = nominal_lsf(lsf, LOAD_BIAS.mean, RESISTANCE_BIAS.mean)
    items = _steps("C-1", found.history) | {
        "Example C.1 load factor": found.factors.load_factors["load"],
        "Example C.1 resistance factor": found.factors.resistance_factor,
        "Example C.1 LSF": lsf,
        "Example C.1 load factor, against exact FORM": exact.load_factors["load"],
        "Example C.1 resistance factor, against exact FORM": exact.resistance_factor,
        "Eq. C.30 load factor for a resistance factor of 0.9": load_factor(biased_again, 0.9),
        "Eq. C.31 nominal LSF": biased_again,
    }
    for method, (gamma, phi) in _factors().items():
        mean = _resistance(method).mean
        if method != "ACI":
            items[f"Table C-9 {method} load factor"] = gamma
        if method in ("C.2", "C.5"):
            items[f"Table C-9 {method} resistance factor"] = phi
        items[f"Table C-9 {method} ratio of factors"] = gamma / phi
        items[f"Table C-9 {method} nominal resistance"] = mean / RESISTANCE_BIAS.mean
        items[f"Table C-9 {method} mean resistance"] = mean
    return items


def calibration_beta() -> dict[str, float]:
    # Example C.2 applies the factors to the mean load, which gives R the load's bias in place of its own.
    aci, on_means = _resistance("ACI"), _resistance("C.2", bias=LOAD_BIAS.mean)
    items = _steps("C-2", iterate_beta(on_means, LOAD).history) | _steps(
        "C-3", iterate_beta(aci, LOAD).history
    )
    for name, r in (("USACE", aci), ("LRFD", Lognormal(LOAD.mean * 1.216 / 0.72, cov=aci.cov))):
        pup = interference_pup(r, LOAD)
        values = {"mean R": r.mean, "sd of R": r.sd, "mean of ln R": r.log_mean, "sd of ln R": r.log_sd}
        values |= {"PUP": as_pup(pup), "β": as_beta(pup)}
        items |= {f"Table C-4 {name} {label}": value for label, value in values.items()}
    for method in _factors():
        pup = interference_pup(_resistance(method), LOAD)
        items[f"Table C-10 {method} β"] = iterate_beta(_resistance(method), LOAD).beta
        items[f"Table C-12 {method} PUP"], items[f"Table C-12 {method} β"] = as_pup(pup), as_beta(pup)
    return items


def calibration_nowak() -> dict[str, float]:
    items = {
        f"Table {table} β at k {k}": nowak_beta(_resistance(method), LOAD, k)
        for table, method in (("C-5", "ACI"), ("C-6", "C.2"))
        for k in (1.8, 2.0, 2.1)
    }
    for method in ("ACI", "C.2", "C.5"):
        found = iterate_nowak(_resistance(method), LOAD)
        items[f"Table C-11 {method} β"], items[f"Table C-11 {method} k"] = found.beta, found.k
    beam = _resistance("C.2")
    items["C.5 second nominal resistance"] = beam.mean / RESISTANCE_BIAS.mean
    items["C.5 second mean resistance"] = beam.mean
    return items


def _sum(*numbers: float) -> GaussianSum:
    """The sum that has these weights, then means, then standard deviations."""
    return GaussianSum(*np.reshape(numbers, (3, -1)))


def calibration_superposition() -> dict[str, float]:
    items: dict[str, float] = {}
    for table, method in (("C-7", "ACI"), ("C-8", "C.2")):
        fit = printed_fit(table)
        terms = [[f"{x:.6f}" for x in column] for column in (fit.weights, fit.means, fit.sds)]
        for i, term in enumerate(zip(*terms[1:], strict=True), 1):
            items[f"Table {table} β of term {i}"] = from_printed(lambda *x: _sum(1.0, *x).betas[0], term)
        items[f"Table {table} sum of weights"] = from_printed(lambda *weights: sum(weights), terms[0])
        averaged = from_printed(lambda *x: _sum(*x).averaged_beta, [x for column in terms for x in column])
        items[f"Table {table} β by Eq. C.56"] = items[f"Table C-13 {method} β"] = averaged
    items["Table C-13 C.5 β"] = fit_gaussians(*margin_histogram(_resistance("C.5"), LOAD)).averaged_beta
    return items
