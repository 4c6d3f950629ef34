"""The working of each check, from the sums of the table of forces to a factor of safety or a utilisation."""

import numpy as np
import pandas as pd

from twlib.display.report import working_members
from twlib.display.report.sheet import Sheet
from twlib.soil.earth_pressure import atand
from twlib.twall import Analysis, Code, Equilibrium
from twlib.twall.mechanics import bearing
from twlib.twall.mechanics.sliding import Plane
from twlib.twall.questions.code_check import Verification, sliding_factors, sliding_plane


def _resultant(sheet: Sheet, solved: Equilibrium) -> None:
    forces = solved.forces
    sheet.know("B", solved.section.base)
    sheet.line("sum of the vertical forces", "V", forces.normal, "force")
    sheet.line("resisting moment", "MR", forces.resisting_moment, "moment")
    sheet.line("overturning moment", "MO", forces.driving_moment, "moment")
    if forces.normal > 0:
        offset = abs(solved.section.base / 2 - solved.resultant_position)
        sheet.line("eccentricity", "e = abs(B / 2 − (MR − MO) / V)", offset, "length")


def _plane(sheet: Sheet, plane: Plane) -> None:
    sheet.line(f"push on the plane {plane.name}", "H", plane.push, "force")
    sheet.line("passive resistance, at the share that the wall counts", "P", plane.passive, "force")
    sheet.line("force across the plane", "N", max(plane.normal, 0), "force")
    sheet.line("coefficient of friction, tan δ under the base", "μ", plane.friction)
    if plane.adhesion:
        sheet.line("adhesion times the length in contact", "C", plane.adhesion, "force")
    sheet.line("strength of the plane", "T = N × μ" + " + C" * bool(plane.adhesion), plane.strength, "force")


def _peak_pressure(sheet: Sheet, solved: Equilibrium) -> None:
    load, position = bearing.bearing_load(solved)
    is_whole = abs(solved.section.base / 2 - position) <= solved.section.base / 6
    formula = "V / B × (1 + 6 × e / B)" if is_whole else "2 × V / (3 × (B / 2 − e))"
    sheet.line("largest base pressure", f"qmax = {formula}", load * bearing.peak_pressure(solved), "stress")


def _bearing(sheet: Sheet, solved: Equilibrium, uniform: bool = False) -> None:
    """The load R that the foundation can carry, before any factor."""
    section, width = solved.section, bearing.bearing_width(solved)
    load, position = bearing.bearing_load(solved)
    if section.is_undrained:
        sheet.line("vertical force in total stresses, with no uplift taken off", "V", load, "force")
        sheet.line("its eccentricity", "e", abs(section.base / 2 - position), "length")
    if not width > 0:
        sheet.line("bearing capacity: none, since the resultant is outside the base", "R", 0.0, "force")
        return
    sheet.line("effective width", "B′ = B − 2 × e", width, "length")
    if section.bearing_resistance is None:
        _equation(sheet, solved, width)
    else:
        sheet.line("given ultimate pressure", "qu", section.bearing_resistance, "stress")
        if not uniform:
            _peak_pressure(sheet, solved)
            sheet.line("bearing capacity", "R = V × qu / qmax", bearing.bearing_capacity(solved), "force")
            return
    pressure = section.bearing_resistance or bearing.bearing_pressure(solved).nominal_pressure
    sheet.line("bearing capacity", "R = B′ × qu", width * pressure, "force")


def _equation(sheet: Sheet, solved: Equilibrium, width: float) -> None:
    section, sample, found = solved.section, solved.sample, bearing.bearing_pressure(solved)
    (nc, nq, n_gamma), (ic, iq, i_gamma) = found.factors["bearing"], found.factors["inclination"]
    sheet.line("shear on the base", "H", abs(solved.base_shear), "force")
    sheet.line(
        "overburden: the vertical stress at the level of the base, on the side where it is less",
        "σ",
        bearing.overburden(solved),
        "stress",
    )
    sheet.line("undrained strength" if section.is_undrained else "cohesion", "c", sample.cohesion, "stress")
    if section.is_undrained:
        if ic:
            sheet.line("inclination factor", "ic = (1 + √(1 − H / (B′ × c))) / 2", ic)
        meaning = "ultimate pressure" if ic else "ultimate pressure: none, since H exceeds B′ c"
        sheet.line(meaning, "qu" + " = (π + 2) × c × ic + σ" * bool(ic), found.nominal_pressure, "stress")
        return
    sheet.line("friction angle of the foundation", "φ", sample.foundation_angle, "angle")
    sheet.line(
        "effective unit weight of the foundation, with no seepage, to a depth of B′",
        "γ",
        section.foundation_weight(width),
        "unit_weight",
    )
    sheet.line("bearing factor", "Nq = exp(π × tan(φ)) × tan(45° + φ / 2)²", nq)
    sheet.line("bearing factor", "Nc = (Nq − 1) / tan(φ)" if sample.foundation_angle else "Nc = π + 2", nc)
    if section.bearing_method == "meyerhof":
        dc, dq, _ = found.factors["embedment"]
        sheet.line("bearing factor", "Nγ = (Nq − 1) × tan(1.4 × φ)", n_gamma)
        sheet.line(
            "inclination of the load",
            "δ = atan(H / V)",
            atand(abs(solved.base_shear) / solved.forces.normal),
            "angle",
        )
        sheet.line("inclination factor, for cohesion too", "iq = (1 − δ / 90°)²", iq)
        sheet.line(
            "inclination factor", "iγ" + " = max(1 − δ / φ, 0)²" * bool(sample.foundation_angle), i_gamma
        )
        sheet.line("embedment that counts, at most B′", "D", min(section.h3, section.h4, width), "length")
        sheet.line("embedment factor", "dc = 1 + 0.2 × D / B′ × tan(45° + φ / 2)", dc)
        frictional = " = 1 + 0.1 × D / B′ × tan(45° + φ / 2)" * bool(sample.foundation_angle >= 10)
        sheet.line("embedment factor, for weight too", "dq" + frictional, dq)
        formula = "c × Nc × dc × iq + σ × Nq × dq × iq + γ × B′ / 2 × Nγ × dq × iγ"
    else:
        sign = "+" if section.bearing_method == "vesic" else "−"
        sheet.line("bearing factor", f"Nγ = 2 × (Nq {sign} 1) × tan(φ)", n_gamma)
        strength = (
            solved.forces.normal * np.tan(np.radians(sample.foundation_angle)) + width * sample.cohesion
        )
        is_plain = bool(sample.foundation_angle and abs(solved.base_shear) <= 2 * strength)
        sheet.line("inclination", "r" + " = max(1 − H / (V + B′ × c / tan(φ)), 0)" * is_plain, np.sqrt(iq))
        sheet.line("inclination factor", "ic" + " = max(r² − (1 − r²) / (Nc × tan(φ)), 0)" * is_plain, ic)
        formula = "c × Nc × ic + σ × Nq × r² + γ × B′ / 2 × Nγ × r³"
    sheet.line("ultimate pressure", f"qu = {formula}", found.nominal_pressure, "stress")


def by_hand(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The working of each factor of safety of the hand calculation, by caption."""
    worked, at_rest, common = analysis.stability, analysis.at_rest, analysis.at_means
    sheets = {
        name: Sheet(analysis.wall.labels) for name in ("Overturning and base pressure", "Sliding", "Bearing")
    }
    tipping, sliding, ground = sheets.values()

    _resultant(tipping, at_rest)
    if worked.overturning_moment > 0:
        tipping.line("factor of safety against overturning", "FS = MR / MO", worked.fs_overturning)
    if at_rest.exists and not analysis.section.is_undrained:
        _peak_pressure(tipping, at_rest)
    if at_rest.forces.uplift > 0:
        tipping.line(
            "permanent weight, with any water that stands on the wall",
            "W",
            at_rest.forces.permanent_weight,
            "force",
        )
        tipping.line("uplift", "U", at_rest.forces.uplift, "force")
        tipping.line("factor of safety against flotation", "FS = W / U", worked.fs_flotation)

    if worked.method != "wedges":
        _plane(sliding, min(worked.planes, key=lambda plane: plane.factor_of_safety))
        formula = " = (T + P) / H" * bool(0 < worked.fs_sliding < np.inf)
    else:
        share = common.wedges.behind.share
        _plane(sliding, min(worked.planes, key=lambda x: share * x.strength + x.passive - x.push))
        formula = " = T / (H − P)" * bool(common.state == 0 and 0 < worked.fs_sliding < 100)
    sliding.line("factor of safety against sliding", f"FS{formula}", worked.fs_sliding)

    on_ground = at_rest if analysis.section.bearing_resistance else common
    if on_ground.exists:
        _resultant(ground, on_ground)
        _bearing(ground, on_ground)
    ground.line("factor of safety in bearing", "FS" + " = R / V" * bool(on_ground.exists), worked.fs_bearing)

    at_common = ", with the wedges at their common FS" * (worked.method == "wedges")
    captions = [
        f"{name}{at_common * (solved is common)}"
        for name, solved in zip(sheets, (at_rest, common, on_ground), strict=True)
    ]
    shown = {caption: sheet.table() for caption, sheet in zip(captions, sheets.values(), strict=True)}
    return shown | working_members.by_hand(analysis)


def verification(found: Verification, code: Code) -> pd.DataFrame:
    """The working of one check of a design code. Its forces are the factored ones."""
    sheet, solved, combination = Sheet(found.solved.section.wall.labels), found.solved, found.combination
    if found.note:
        sheet.line(f"utilisation. {found.note}", "η", found.utilisation)
        return sheet.table()
    demand, capacity = "Ed", "Rd = f × R"
    if found.limit_state in ("overturning", "bearing", "flotation"):
        sheet.line("factor on the resistance", "f", combination.resistance(found.limit_state))
    match found.limit_state:
        case "sliding" if found.kind == "ratio":
            capacity = "Rd"
        case "sliding":
            _plane(sheet, sliding_plane(combination, solved)[0])
            on_base, on_passive = sliding_factors(combination, solved.planes)
            sheet.line("factor on the plane's strength", "f", on_base)
            sheet.line("factor on the passive resistance", "fp", on_passive)
            demand, capacity = "Ed = H", "Rd = f × T + fp × P"
        case "overturning":
            _resultant(sheet, solved)
            demand, capacity = "Ed = MO", "Rd = f × MR"
        case "eccentricity":
            _resultant(sheet, solved)
            sheet.know("limit", combination.eccentricity)
            demand, capacity = "Ed = e", "Rd = limit × B"
        case "flotation":
            sheet.line(
                "permanent weight, with any water that stands on the wall",
                "R",
                solved.forces.permanent_weight,
                "force",
            )
        case "bearing":
            _resultant(sheet, solved)
            _bearing(sheet, solved, code.uniform_pressure)
            demand = "Ed = V"
        case _:
            demand, capacity = working_members.verification(sheet, found, code)
    names = (
        ("FS that is required", "FS of the three wedges") if found.kind == "ratio" else ("demand", "capacity")
    )
    sheet.line(names[0], demand, found.demand, found.kind)
    sheet.line(names[1], capacity, found.capacity, found.kind)
    sheet.line("utilisation", "η = Ed / Rd" if 0 < found.utilisation < np.inf else "η", found.utilisation)
    return sheet.table()
