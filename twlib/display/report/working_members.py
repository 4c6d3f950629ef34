"""The working of the loads on the stem, the heel and the toe, and of the strength of their concrete."""

import numpy as np
import pandas as pd

from twlib.display.report.sheet import Sheet
from twlib.twall import Analysis, Code, Equilibrium, Rules
from twlib.twall.description.units import convert
from twlib.twall.mechanics import concrete, slab, stem
from twlib.twall.mechanics.concrete import CrossSection
from twlib.twall.mechanics.diagrams import Diagram
from twlib.twall.mechanics.model import CAPACITIES
from twlib.twall.questions import members
from twlib.twall.questions.code_check import Verification

_WORDS = {"force": "shear", "moment": "moment"}
_SYMBOLS = (
    "For each load, k is its coefficient times any load factor. Its stress grows at the rate γ1 over the depth h1, "
    "and at a further γ2 over the lowest h2."
)


def _stem(sheet: Sheet, solved: Equilibrium, rules: Rules, kind: str) -> float:
    """The shear or the moment at the stem's foot, which is returned and goes by the symbol F."""
    loads, foot = stem.pressures(solved, rules), solved.section.behind.slab
    terms: list[str] = []
    for name, (factor, profile) in loads.items():
        if not (effect := factor * getattr(profile, kind)(foot)):
            continue
        terms.append(f"F{len(terms) + 1}")
        if not isinstance(profile, Diagram):
            sheet.line(name, terms[-1], effect, kind)
            continue
        parts = []
        for count, (top, rate) in enumerate((x for x in profile.triangles if x[0] > foot and x[1]), start=1):
            sheet.know(f"γ{count}", rate)
            sheet.know(f"h{count}", top - foot)
            parts.append(f"γ{count} × h{count}" + ("² / 2" if kind == "force" else "³ / 6"))
        if profile.uniform:
            sheet.know("q", profile.uniform)
            sheet.know("h", profile.top - foot)
            parts.append("q × h" if kind == "force" else "q × h² / 2")
        sheet.know("k", factor)
        meaning = name if len(terms) > 1 else f"{name}. {_SYMBOLS}"
        sheet.line(meaning, f"{terms[-1]} = k × ({' + '.join(parts)})", effect, kind)
    whole = float(stem.effect(loads, kind, foot))
    sheet.line(
        f"{_WORDS[kind]} at the foot of the stem",
        " = ".join(filter(None, ["F", " + ".join(terms)])),
        whole,
        kind,
    )
    return whole


def _slab(sheet: Sheet, solved: Equilibrium, member: str, kind: str, offset: float = 0.0) -> float:
    """The shear or the moment in the heel or the toe, which is returned and goes by the symbol F."""
    side = solved.section.behind if member == "heel" else solved.section.front
    cut = slab.cut_at(side, offset)
    terms: list[str] = []
    sheet.line(f"length of the {member} beyond the section", "L", abs(side.edge - cut), "length")
    for name, down, about_toe in slab.loads_on(solved, side, cut):
        if down:
            count = len(terms) + 1
            sheet.line(
                f"{name}, positive {'downwards' if side.sign > 0 else 'upwards'}",
                f"W{count}",
                side.sign * down,
                "force",
            )
            sheet.know(f"a{count}", side.sign * (about_toe / down - cut))
            terms.append(f"W{count}" if kind == "force" else f"W{count} × a{count}")
    found = slab.cantilever(solved, side, offset)
    whole = float(found.shear if kind == "force" else found.moment)
    meaning = (
        f"{member} shear"
        if kind == "force"
        else f"{member} moment, with each lever arm a from the stem's face"
    )
    sheet.line(meaning, " = ".join(filter(None, ["F", " + ".join(terms)])), whole, kind)
    return whole


def by_hand(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The unfactored moment in each member, by caption."""
    sheets = {name: Sheet(analysis.wall.labels) for name in ("stem", "heel", "toe")}
    follows = stem.follows_sliding(analysis.section, analysis.rules)
    _stem(sheets["stem"], analysis.at_means if follows else analysis.at_rest, analysis.rules, "moment")
    for member in ("heel", "toe"):
        _slab(sheets[member], analysis.at_rest, member, "moment")
    return {f"Moment in the {name}": sheet.table() for name, sheet in sheets.items()}


def verification(sheet: Sheet, found: Verification, code: Code) -> tuple[str, str]:
    """The lines of a member's check. Returns the equations of its demand and its capacity."""
    key, (_, kind, member) = next(x for x in CAPACITIES.items() if x[1].limit_state == found.limit_state)
    solved, inputs, factor = found.solved, found.model.inputs, found.combination.member_factor
    if member == "stem":
        effect = _stem(sheet, solved, found.model.rules, kind)
    else:
        offset = (
            slab.shear_offset(solved, member, found.model.effective_depth(member)) if kind == "force" else 0.0
        )
        effect = _slab(sheet, solved, member, kind, offset)
    if not np.isclose(abs(effect) * factor, found.demand):
        sheet.line(
            "the worst section is above the foot; as severe as this at the foot",
            "F",
            found.demand / factor,
            kind,
        )
    sheet.know("factor", factor)
    demand = "Ed = abs(F)" if factor == 1 else "Ed = factor × abs(F)"
    if member == "stem" and inputs[f"stem.{key}"] is not None:
        sheet.line("given nominal capacity", "R", inputs[f"stem.{key}"], kind)
        sheet.line("factor on it", "f", members.factor_on_given(code, kind))
        return demand, "Rd = f × R"
    return demand, _concrete(sheet, CrossSection.of(inputs, member), code, kind, inputs.wall.units)


def _concrete(sheet: Sheet, section: CrossSection, code: Code, kind: str, units: str) -> str:
    """A section's strength. EN 1992's shear holds only in MPa and mm, so it is always worked in those."""
    is_aci, factors = code.concrete_rule == "aci", code.concrete_factors
    shown = units if is_aci or kind == "moment" else "SI"
    stress, size, area, width = ("psi", "in", "in²", 12) if shown == "US" else ("MPa", "mm", "mm²", 1000)

    def line(meaning: str, equation: str, in_si: float, its_kind: str) -> None:
        unit = {"strength": stress, "detail": size, "steel": area}[its_kind]
        sheet.line(meaning, equation, convert(in_si, its_kind, "SI", shown), f"{unit} ")

    sheet.line("width of the strip", "b", width, size)
    line("thickness", "h", section.thickness, "detail")
    line("thickness, less the cover and half a bar", "d", section.depth, "detail")
    line("steel in the strip: one bar's area, times b over the spacing", "As", section.steel, "steel")
    line("strength of the concrete", "fc", section.strength, "strength")
    sheet.know("γc", factors.get("concrete", 1.0))
    if kind == "force" and is_aci:
        sheet.line("strength reduction factor", "φ", factors["shear"])
        root = 0.17 / np.sqrt(convert(1.0, "strength", shown, "SI"))
        sheet.line(f"the coefficient of the shear rule, which is 0.17 in MPa, in {stress}", "C", root)
        return "Rd = φ × C × √(fc) × b × d" + " / 1000" * (shown == "SI")
    if kind == "force":
        k, rho = concrete.eurocode_shear_terms(section)
        sheet.line("size factor", "k = min(1 + √(200 / d), 2)", k)
        sheet.line("ratio of steel", "ρ = min(As / (b × d), 0.02)", rho)
        formula = "max(0.18 / γc × k × (100 × ρ × fc)^(1 / 3), 0.035 × k^1.5 × √(fc)) × b × d / 1000"
        sheet.line("design shear strength", f"R = {formula}", members.design_shear(section, code), "kN/m")
        if units == "US":
            sheet.line("lb/ft in one kN/m", "C", convert(1.0, "force", "SI", "US"))
        return "Rd = R" + " × C" * (units == "US")
    bending, phi = members.flexure(section, code)
    line(
        "stress in the steel: its "
        + ("yield strength" if is_aci else "yield strength over γs")
        + ", or less if it does not yield",
        "fs",
        bending.steel_stress,
        "strength",
    )
    block = "0.85 × fc" if is_aci else "fc / γc" if section.strength <= 50 else ""
    line(
        "stress in the concrete's block",
        " = ".join(filter(None, ["σc", block])),
        bending.block_stress,
        "strength",
    )
    line("depth of the block", "a = As × fs / (σc × b)", bending.block_depth, "detail")
    if is_aci:
        sheet.line("strength reduction factor", "φ", phi)
    return f"Rd = {'φ × ' * is_aci}As × fs × (d − a / 2) / {'12' if shown == 'US' else '1,000,000'}"
