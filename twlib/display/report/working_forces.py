"""The working behind the table of forces: the weights, the water and the earth pressures, before any load factor."""

import itertools

import numpy as np
import pandas as pd

from twlib.display.report.sheet import Sheet
from twlib.soil.earth_pressure import atand
from twlib.twall import Equilibrium
from twlib.twall.mechanics import earthquake
from twlib.twall.mechanics.outline import Side
from twlib.twall.mechanics.strength import Strength, Wedge
from twlib.twall.mechanics.thrusts import earth_forces
from twlib.twall.mechanics.water import Column


def weights(solved: Equilibrium) -> pd.DataFrame:
    """Each block's area times its unit weight."""
    section, sheet = solved.section, Sheet(solved.section.wall.labels)
    for block, weight in zip(section.blocks, section.weights, strict=True):
        sheet.know("γ", block.unit_weight)
        sheet.know("A", weight.vertical / block.unit_weight)
        sheet.line(f"{block.name}, of area A", "W = γ × A", weight.vertical, "force")
    return sheet.table()


def pressures(solved: Equilibrium, with_water: bool = True) -> pd.DataFrame:
    """The water and the soil on the planes through the heel and the toe, and the uplift between them."""
    section, sheet = solved.section, Sheet(solved.section.wall.labels)
    sheet.know("γw", section.water_weight)
    if section.has_flow and with_water:
        _flow(sheet, solved)
    sides = zip(section.sides, solved.wedges.pair, solved.sample.fills, solved.water.columns, strict=True)
    for side, wedge, strength, column in sides:
        sheet.know("hw", side.water)
        sheet.know("hs", side.wet)
        if side.wet:
            sheet.know("k", side.conductivity)
            formula = f" = {'−' * (side.sign < 0)}flow / k" * (section.has_flow and with_water)
            sheet.line(
                f"{side.soil}: gradient of the seepage, positive downwards", f"i{formula}", column.gradient
            )
        else:
            sheet.know("i", 0.0)
        if side.water and with_water:
            edge = "heel" if side.sign > 0 else "toe"
            pressure, thrust = column.pore_pressure.at(0.0), column.pore_pressure.force()
            meaning = f"water pressure at the {edge}, under hw of water and hs of submerged soil"
            sheet.line(meaning, f"u_{edge} = γw × (hw − i × hs)", pressure, "stress")
            sheet.line(f"water {side.where}", "Hw = γw × (hw² − i × hs²) / 2", thrust, "force")
        if side.level and (wedge.drives or section.passive_share):
            _coefficient(sheet, section.method, side, wedge, strength)
            _thrusts(sheet, solved, side, wedge, column)
    if solved.water.uplift and with_water:
        _uplift(sheet, solved)
    return sheet.table()


def _flow(sheet: Sheet, solved: Equilibrium) -> None:
    """The line of seepage: down the plane through the heel, along the base and round any barrier, and up."""
    section, water = solved.section, solved.water
    behind, front = ((f"submerged {x.soil}", x.wet, x.conductivity) for x in section.sides)
    under = ((x.name, x.length, x.conductivity) for x in water.stretches)
    path = [each for each in (behind, *under, front) if each[1]]
    for count, (name, length, conductivity) in enumerate(path, start=1):
        words = name + ", down one face and up the other" * (name == "cut-off")
        sheet.line(f"seepage path: {words}", f"L{count}", length, "length")
        sheet.know(f"k{count}", conductivity)
    sheet.know("h_behind", section.h6)
    sheet.know("h_front", section.h5)
    resistance = " + ".join(f"L{count} / k{count}" for count in range(1, len(path) + 1))
    flow = water.path.gradients[0] * section.behind.conductivity
    meaning = "flow along the path. Each part loses a head of flow × L / k, where k is its conductivity"
    sheet.line(meaning, f"flow = (h_behind − h_front) / ({resistance})", flow, "conductivity")


def _uplift(sheet: Sheet, solved: Equilibrium) -> None:
    water, base = solved.water, solved.section.base
    places = sorted({float(x) for stretch in water.stretches for x in (stretch.near, stretch.far)})
    terms = []
    for count, (near, far) in enumerate(itertools.pairwise(places), start=1):
        sheet.know(f"b{count}", far - near)
        sheet.know(f"ua{count}", water.pressure_at(near + 1e-12 * base))
        sheet.know(f"ub{count}", water.pressure_at(far - 1e-12 * base))
        terms.append(f"(ua{count} + ub{count}) / 2 × b{count}")
    meaning = "uplift, from γw times the head at the two ends of each stretch b of the base, from the toe on"
    sheet.line(meaning, f"U = {' + '.join(terms)}", water.uplift, "force")


def _coefficient(sheet: Sheet, method: str, side: Side, wedge: Wedge, strength: Strength) -> None:
    name = side.soil
    sheet.know("θ", atand(wedge.tan_slope), "angle")
    sheet.know("φ′", atand(strength.tan_phi), "angle")
    sheet.know("δ", atand(wedge.tan_delta), "angle")
    if method == "wedges" and wedge.share > 1e-3:
        sheet.know("FS", 1 / wedge.share)
        mobilised = "atan(tan(φ′) / FS)"
        equation = f"φ = max({mobilised}, θ)" if wedge.drives and wedge.tan_slope else f"φ = {mobilised}"
        sheet.line(f"{name}: mobilised friction angle", equation, atand(wedge.tan_phi), "angle")
    else:
        sheet.line(f"{name}: friction angle", "φ", atand(wedge.tan_phi), "angle")
    if wedge.tan_delta:
        sheet.line(f"{name}: inclination of the thrust", "δ", atand(wedge.tan_delta), "angle")
    if not wedge.drives:
        is_smooth = method in ("rankine", "at-rest")
        meaning = (
            "passive coefficient"
            if is_smooth
            else "Kp cos δ, from the log-spiral tables of TR-21-1 (2-3, 2-4)"
        )
        equation = "K = tan(45° + φ / 2)²" if is_smooth else "K"
    elif method == "at-rest":
        meaning, equation = "horizontal coefficient at rest", "K = (1 − sin(φ)) × (1 + sin(θ)) × cos(θ)"
    elif wedge.tan_delta or wedge.tan_slope:
        meaning = "horizontal active coefficient, Ka cos δ"
        equation = "K = cos(φ)² / (1 + √(sin(φ + δ) × sin(φ − θ) / (cos(δ) × cos(θ))))²"
    else:
        meaning, equation = "active coefficient", "K = tan(45° − φ / 2)²"
    sheet.line(f"{name}: {meaning}", equation, wedge.coefficient)


def _thrusts(sheet: Sheet, solved: Equilibrium, side: Side, wedge: Wedge, column: Column) -> None:
    section, name = solved.section, side.soil
    known = {"γ": side.moist, "γsat": side.saturated, "q": side.surcharge, "c": wedge.cohesion}
    for symbol, value in (known | {"share": section.passive_share, "kv": section.kv}).items():
        sheet.know(symbol, value)
    sheet.line(
        f"{name}: height on the plane through the {'heel' if side.sign > 0 else 'toe'}",
        "h",
        side.level,
        "length",
    )
    area = "γ × h² / 2"
    if side.wet:
        sheet.line(
            f"{name}: effective unit weight under water",
            "γ′ = γsat − γw × (1 − i)",
            column.submerged_weight,
            "unit_weight",
        )
        area = f"max({area} − (γ − γ′) × hs² / 2, 0)"
    sheet.line(
        f"{name}: area of the diagram of vertical effective stress", f"S = {area}", column.force, "force"
    )

    tilt = earthquake.tan_psi(section, side, column) if earthquake.shakes(section) else None
    if tilt is not None:
        sheet.line(f"{name}: tilt of gravity in the earthquake", "ψ", atand(tilt), "angle")
    for force in earth_forces(section, side, wedge, column, tilt):
        if not wedge.drives:
            equation = "P = share × (K × S + 2 × c × √(K) × h)" if wedge.cohesion else "P = share × K × S"
            if tilt is not None:
                left = earthquake.passive_left(section, wedge, tilt)
                sheet.line(f"{name}: share of the resistance that the earthquake leaves", "r", left)
                equation += " × r"
        elif force.name.startswith("seismic"):
            extra = earthquake.extra_coefficient(section, wedge, tilt)
            sheet.line(
                f"{name}: Mononobe-Okabe's (1 − kv) K_AE cos δ, less the static coefficient", "ΔK", extra
            )
            equation = "ΔE = ΔK × (S + q × h)"
        elif wedge.cohesion:
            sheet.line(
                f"{force.name}: area of max(K σ′ − 2c √K, min(K, 0.25) σ′)",
                "E",
                abs(force.horizontal),
                "force",
            )
            continue
        elif force.name.startswith("surcharge"):
            equation = "Eq = K × q × h"
        elif section.method == "wedges" and side.tan_slope and side.wet:
            sheet.line(f"{name}: inclination of the slip plane", "α", wedge.inclination, "angle")
            equation = "E = K × (γ × h² − (γ − γ′) × hs² × (1 − tan(θ) / tan(α))) / 2"
        else:
            equation = "E = K × S"
        sheet.line(force.name, equation, np.abs(force.horizontal), "force")
