"""The T-wall results of ERDC/ITL TR-21-1, chapters 4 and 5, computed with the as-published rules."""

import functools
import math
import warnings

import numpy as np

from twlib import lrfd, published, reliability as rel, twall
from twlib.arrays import Values
from twlib.errors import TwlibWarning
from twlib.published.tolerance import Computed, as_beta, as_pup
from twlib.reliability.probability import Z95

SOURCE = "ERDC/ITL TR-21-1"
BETAS = (1.0, 1.5, 2.0, 2.5, 3.0, 3.5)
HIGH_BETAS = (3.6, 3.7, 3.8, 3.9, 4.0)
EXTREME = {"dewatered": "Table 4-2", "soil_at_base": "Table 4-3", "scoured": "Table 4-4"}
RANGES = {"mid": 0.0, "upper": 1.0}

Items = dict[str, float]


@functools.cache
def _analysis(case: str, width: float = 25.0, cov_level: float = 0.0) -> twall.Analysis:
    with warnings.catch_warnings(action="ignore", category=TwlibWarning):
        return twall.Analysis(twall.example().replace(base_width=width), case, cov_level, as_published=True)


@functools.lru_cache(maxsize=8)
def _drawn(name: str, case: str, width: float, cov_level: float) -> twall.Samples:
    return _analysis(case, width, cov_level).sample(name, n=200_000, seed=1, weighted=True)


def _samples(name: str, case: str, width: float = 25.0, cov_level: float = 0.0) -> twall.Samples:
    """The cache is given every argument in order, so that one run is not drawn twice under two spellings."""
    return _drawn(name, case, width, cov_level)


def _statistic(samples: twall.Samples, value: float, influence: Values) -> Computed:
    """A statistic of weighted samples, with the errors that follow from each sample's influence on it."""
    assert samples.weights is not None
    shares = samples.weights / samples.weights.sum()
    parts = shares * influence
    return Computed(value, error=math.sqrt(parts @ parts), spread=math.sqrt(parts @ influence))


def _moments(samples: twall.Samples) -> dict[str, Computed]:
    means = samples.mean_resistance, samples.mean_load
    r, q = samples.resistance - means[0], samples.load - means[1]
    mean_r, mean_q = _statistic(samples, means[0], r), _statistic(samples, means[1], q)
    r, q, rho = r / mean_r.spread, q / mean_q.spread, samples.correlation
    correlation = _statistic(samples, rho, r * q - rho * (r**2 + q**2) / 2)
    return {"μR": mean_r, "μL": mean_q, "correlation": correlation}


def _means(name: str, tables: dict[str, str]) -> Items:
    return {
        f"{table} {case} {key}": value
        for case, table in tables.items()
        for key, value in _moments(_samples(name, case)).items()
    }


@functools.cache
def _scale_factors(name: str, case: str, cov_level: float, beta: float) -> dict[str, Computed]:
    """A quantile's error is that of the share of the samples beyond it, times the slope of the curve."""
    samples, pup = _samples(name, case, 25.0, cov_level), float(rel.pup_from_beta(beta))
    found = samples.scale_factors(beta)
    share = _statistic(samples, pup, (found.rsf * samples.resistance <= samples.load) - pup)
    low, high = found.rsf_interval
    rsf = share.carried(found.rsf, (high - low) / (2 * Z95 * share.error))
    return {"RSF": rsf, "LSF": rsf.carried(found.lsf, found.lsf / found.rsf)}


def _factors(
    table: str, name: str, case: str, cov_level: float = 0.0, betas: tuple[float, ...] = BETAS
) -> Items:
    return {
        f"{table} {kind} at β {beta}": _scale_factors(name, case, cov_level, beta)[kind]
        for kind in ("RSF", "LSF")
        for beta in betas
    }


def twall_scatter() -> Items:
    """Tables 5-2 and 5-3: the standard deviation of each averaged friction angle."""
    items: Items = {}
    for table, level in (("Table 5-2", 0.0), ("Table 5-3", 1.0)):
        analysis = _analysis("dewatered", cov_level=level)
        for soil in analysis.wall.soils:
            sds = {name: analysis.averaging(name)[soil].sd for name in twall.LIMIT_STATES}
            sds["average"] = float(np.mean([sd for name, sd in sds.items() if name != "bearing"]))
            items |= {f"{table} {name} σφ, {soil}": sd for name, sd in sds.items()}
    return items


def twall_safety() -> Items:
    """Section 4.3: the factors of safety against sliding."""
    return {f"4.3 {case} FS": _analysis(case).factor_of_safety for case in ("usual", "dewatered")}


def twall_sliding() -> Items:
    """The captions of Tables 4-1 to 4-4, and the PUP of section 5.5."""
    tables = {"usual": "Table 4-1", **EXTREME}
    betas = {
        f"{table} {case} β": as_beta(_samples("sliding", case).estimate()) for case, table in tables.items()
    }
    pup = {"5.5 dewatered PUP": as_pup(_samples("sliding", "dewatered").estimate())}
    return _means("sliding", tables) | betas | pup


def twall_overturning() -> Items:
    """The captions of Tables 4-5 and 4-6, and the narrow bases of section 4.4."""
    narrow = {
        f"4.4 PUP at {width} ft": as_pup(
            _analysis("usual", width).sample("overturning", 50_000, seed=1).estimate()
        )
        for width in (12, 13, 14, 15)
    }
    return _means("overturning", {"usual": "Table 4-5", "dewatered": "Table 4-6"}) | narrow


def twall_bearing() -> Items:
    """The captions of Tables 4-7 and 4-8."""
    return _means("bearing", {"usual": "Table 4-7", "dewatered": "Table 4-8"})


def twall_stem() -> Items:
    """Section 5.6: the usual case's loads on the stem, and the capacities of Table 5-4 that follow."""
    usual = _analysis("usual")
    sized = twall.Analysis(usual.wall, "usual", as_published=twall.Rules(True, True, True, False, True))
    items: Items = {}
    for name in ("stem_shear", "stem_moment"):
        items[f"5.6 usual {name} load"] = usual.resistance_and_load(name)[1]
        items[f"Table 5-4 mean {name} capacity"] = sized.resistance_and_load(name)[0]
    return items


def twall_form() -> Items:
    """Table 5-5, and the direction cosines of section 5.6."""
    items: Items = {}
    for name in twall.LIMIT_STATES[1:]:
        for label, level in RANGES.items():
            if (name, label) == ("bearing", "mid"):
                continue  # Nothing within the bounds of the friction angles fails, so there is no design point.
            result = rel.form(_analysis("dewatered", cov_level=level).limit_states[name], warn=False)
            items[f"Table 5-5 {name} β, {label} range"] = result.beta
            if not level:
                items |= {f"5.6 {name} α, {key}": alpha for key, alpha in result.alpha.items()}
    return items


def twall_scale_factors() -> Items:
    """Tables 4-1 to 4-9, and the sliding columns of Table 5-6."""
    items: Items = {}
    tables = [("sliding", case) for case in ("usual", *EXTREME)]
    tables += [(name, case) for name in ("overturning", "bearing") for case in ("usual", "dewatered")]
    for number, (name, case) in enumerate(tables, start=1):
        items |= _factors(f"Table 4-{number}", name, case)
    for case in EXTREME:
        factors = _scale_factors("sliding", case, 0.0, 3.5)
        factors = factors | {"γL": factors["LSF"].carried(lrfd.load_factor(factors["LSF"], 0.5), 0.5)}
        items |= {f"Table 4-9 {case} {kind}": value for kind, value in factors.items()}
    return items | _factors("Table 5-6", "sliding", "dewatered", 1.0, BETAS + HIGH_BETAS)


def twall_widths() -> Items:
    """Sections 4.6 and 4.9.1: the dewatered wall on other bases."""
    items: dict[str, Computed] = {}
    for width in (22, 28):
        samples = _samples("sliding", "dewatered", width)
        found = _moments(samples) | {"β": as_beta(samples.estimate())}
        items |= {f"4.6 {key} at {width} ft": found[key] for key in ("μR", "μL", "β")}
    for key in ("μR", "μL"):
        a, b = items[f"4.6 {key} at 22 ft"], items[f"4.6 {key} at 28 ft"]
        change = Computed(b - a, math.hypot(a.error, b.error), math.hypot(a.spread, b.spread))
        items[f"4.6 change of {key} per ft"] = change.times(1 / 6)
    design = twall.design(twall.example(), "dewatered", 3.5, as_published=True, limit_state="sliding")
    return {**items, "4.9.1 base width for sliding β 3.5": design.base_width}


def twall_targets() -> Items:
    """Table 5-8, the 100-year targets after it, and the PUP that section 4.7.1 gives for β = 3."""
    items = {f"Table 5-8 β, {level}": lrfd.target_beta(level) for level in ("high", "typical", "low")}
    items |= {f"5.7 100-year β, {level}": lrfd.target_beta(level, 100) for level in ("high", "typical")}
    return items | {"4.7.1 PUP at β 3": rel.pup_from_beta(3.0)}


def twall_system() -> Items:
    """Sections 5.5 and 5.6: the geotechnical limit states together, and all five."""
    wide, narrow, soils = _analysis("dewatered"), _analysis("usual", 15.0), twall.LIMIT_STATES[:3]
    five = wide.largest_density(seed=1)

    def form(analysis: twall.Analysis, name: str) -> float:
        return rel.form(analysis.limit_states[name], warn=False).pup

    return {
        "5.5 three-state β": as_beta(wide.largest_density(seed=1, of=soils)),
        "5.6 five-state PUP": as_pup(five),
        "5.6 five-state β": as_beta(five),
        "5.6 sum of the FORM PUPs": sum(form(wide, x) for x in ("sliding", "stem_shear", "stem_moment")),
        "5.5 three-state β at 15 ft": as_beta(narrow.largest_density(seed=1, of=soils)),
        "5.5 sliding PUP at 15 ft": form(narrow, "sliding"),
        "5.5 bearing PUP at 15 ft": form(narrow, "bearing"),
    }


def twall_system_factors() -> Items:
    """The system columns of Tables 5-6 and 5-7: the printed RSF on all five resistances, at the upper range."""
    analysis, printed = _analysis("dewatered", cov_level=1.0), published.values("twall_scale_factors")
    items: Items = {"Table 5-6 system β, unscaled": as_beta(analysis.largest_density(0.02, seed=1))}
    for beta in BETAS + HIGH_BETAS:
        result = analysis.largest_density(0.02, seed=1, rsf=printed[f"Table 5-6 RSF at β {beta}"])
        items[f"Table 5-6 system β at sliding β {beta}"] = as_beta(result)
        items[f"Table 5-7 PUP over target at β {beta}"] = as_pup(result).times(1 / rel.pup_from_beta(beta))
    return items


def twall_conclusion() -> Items:
    """Sections 4.9.2 and 6.2: the β of dewatered sliding at the upper range, with a resistance factor of 0.5."""
    samples = _samples("sliding", "dewatered", cov_level=1.0)
    items: Items = {}
    for load_factor in (1.4, 1.2):
        rsf = load_factor / 0.5 * samples.mean_load / samples.mean_resistance  # Eq. 4.6 and 4.3
        items[f"4.9.2 β for a load factor of {load_factor}"] = as_beta(samples.estimate(rsf))
    return items
