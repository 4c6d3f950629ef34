"""The narrowest wall that passes a design code, and the bars that it needs."""

import functools
import math
import os
from dataclasses import dataclass, field
from typing import Any

import scipy

from twlib.errors import keyword_hints
from twlib.results import Result, number
from twlib.twall.description.code import Code, load_code
from twlib.twall.description.parts import US_BARS
from twlib.twall.description.units import convert
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.concrete import CrossSection
from twlib.twall.mechanics.section import inputs_of
from twlib.twall.questions import members
from twlib.twall.questions.code_check import CodeCheck, Verification, verify
from twlib.twall.questions.members import Steel
from twlib.twall.questions.sizing import WIDEST, DesignError, narrowest_base
from twlib.twall.questions.steel import with_trial_bars
from twlib.twall.questions.widths import STEP, Spare, just_enough, peak_width, trial_widths

BAR_SIZES: dict[str, tuple[float | str, ...]] = {"US": (*US_BARS,), "SI": (10, 12, 16, 20, 25, 32, 40, 50)}
"""The bars to choose from, thinnest first."""
SPACINGS = {"US": (4.0, 18.0), "SI": (100.0, 450.0)}
"""The closest and the widest spacing that is chosen, in inches or mm."""
_STEEL_FOR_SHEAR = 0.02
"""EN 1992-1-1 6.2.2: a greater ratio of steel adds nothing to the strength in shear."""
_SPARE = 1 + 1e-6


@dataclass(frozen=True)
class CodeDesign(Result):
    """The narrowest wall that passes a code.

    `governing` is the check that a narrower base would fail, `checked` holds every check, and `steel` holds each
    reinforced member's.
    """

    wall: Wall
    governing: Verification
    steel: dict[str, Steel]
    checked: CodeCheck = field(repr=False)
    note: str = ""

    @property
    def base_width(self) -> float:
        """The width found."""
        return self.wall.base_width

    def rows(self) -> dict[str, Any]:
        check, labels = self.governing, self.wall.labels
        return {
            "code": self.checked.code.name,
            f"base width ({labels.length})": self.base_width,
            "governing check": f"{_words(check)} ({check.combination.name})",
            "its utilisation": round(check.utilisation, 3),
            **{f"{name} steel ({labels.steel})": number(x.provided, 3) for name, x in self.steel.items()},
            **({"note": self.note} if self.note else {}),
        }


def _words(check: Verification) -> str:
    return f"{check.limit_state.replace('_', ' ')} in the case {check.case!r}"


def _error(message: str, limit_state: str | None) -> DesignError:
    error = DesignError(message)
    error.limit_state = limit_state
    return error


def _steel_for_shear(check: Verification, member: str, code: Code) -> float:
    """The steel that lets a member pass in shear; 0 if it needs none, or if no steel would be enough."""
    section, units = CrossSection.of(check.model.inputs, member), check.model.inputs.wall.units
    shear, most = convert(check.demand, "force", units, "SI"), _STEEL_FOR_SHEAR * 1000 * section.depth

    def spare(steel: float) -> float:
        return members.design_shear(section._replace(steel=steel), code) - shear

    return (
        convert(scipy.optimize.brentq(spare, 0, most), "steel", "SI", units)
        if spare(0) < 0 < spare(most)
        else 0
    )


def _bars(wall: Wall, member: str, scale: float, may_be_thinner: bool) -> dict[str, float | str]:
    """Bars with `scale` times the member's steel: its own size if their spacing allows, or else the next."""

    def diameter(bar: float | str) -> float:
        return convert(US_BARS[bar][0], "detail", "US", wall.units) if isinstance(bar, str) else bar

    bars, (closest, widest) = wall.reinforcement[member], SPACINGS[wall.units]
    spacing = bars.spacing / scale
    thicker = [x for x in BAR_SIZES[wall.units] if diameter(x) > diameter(bars.bar)]
    thinner = [x for x in BAR_SIZES[wall.units] if diameter(x) < diameter(bars.bar)]
    if spacing < max(closest, 2 * diameter(bars.bar)):
        return {"bar": thicker[0], "spacing": widest} if thicker else {}
    if spacing > widest and thinner and may_be_thinner:
        return {"bar": thinner[-1], "spacing": widest}
    return {"spacing": min(spacing, widest)}


def _reinforce(wall: Wall, code: Code, below_mean: float) -> CodeCheck:
    """The checks of the wall once it has the least bars, or as many as its members can use."""
    if wall.concrete is None or code.concrete_rule is None:
        return verify(wall, code, below_mean)
    wall = with_trial_bars(wall)
    for turn in range(3 * len(US_BARS)):
        checked, changes = verify(wall, code, below_mean), {}
        for member, steel in checked.steel.items():
            needed = max(steel.needed, _steel_for_shear(checked.governing()[f"{member}_shear"], member, code))
            scale = _SPARE * needed / steel.provided
            if math.isfinite(needed) and not math.isclose(scale, 1, rel_tol=1e-7):
                bars = _bars(wall, member, scale, may_be_thinner=turn < len(US_BARS))
                if not bars.items() <= vars(wall.reinforcement[member]).items():
                    changes[member] = bars
        if not changes:
            return checked
        wall = wall.replace(reinforcement=changes)
    return verify(wall, code, below_mean)


def _worst(checked: CodeCheck) -> Verification:
    return max(checked.verifications, key=lambda each: each.utilisation)


def _is_member(limit_state: str) -> bool:
    return limit_state.endswith(("_shear", "_moment"))


def _faults(checked: CodeCheck) -> dict[str, str]:
    """Each limit state of the concrete that the wall fails, with the reason."""
    faults = {
        name: f"its utilisation is {number(check.utilisation, 3)} in the case {check.case!r}"
        for name, check in checked.governing().items()
        if _is_member(name) and check.utilisation > 1 + 1e-9
    }
    return faults | {
        f"{name}_moment": f"it is {x.remarks[0]}" for name, x in checked.steel.items() if x.remarks
    }


@keyword_hints
def reinforced(wall: Wall, code: "str | os.PathLike[str] | Code", below_mean: float = 0.0) -> Wall:
    """The wall with the least bars that a code needs in its stem, its heel and its toe.

    A member keeps its cover, and its size of bar if the spacing is then within `SPACINGS`. The spacing is not
    rounded. A wall with no [concrete], or under a code with no rule for it, is returned as it is. A member that
    is too thin for any bars raises `DesignError`. The wall's stability is not judged.
    """
    inputs_of(wall, None)
    code = load_code(code)
    if wall.concrete is None or code.concrete_rule is None:
        return wall
    checked = _reinforce(wall, code, below_mean)
    for name, reason in _faults(checked).items():
        member, _, action = name.partition("_")
        raise _error(
            f"No bars let the {member} pass {code.name} in {action}: {reason}. Give it more capacity.", name
        )
    return _with_bars_of(checked, wall)


def _with_bars_of(checked: CodeCheck, wall: Wall) -> Wall:
    """The checked wall under its own method, which the code may have put aside."""
    return checked.wall if checked.wall.method == wall.method else checked.wall.replace(method=wall.method)


def _least(spare: Spare, widths: list[float], tolerance: float) -> float:
    """The least width with something to spare; or, if there is none, the width that comes nearest."""
    enough = next((width for width in widths if spare(width) >= 0), None)
    if enough is None:
        enough = peak_width(spare, widths, rtol=0.01)
        if spare(enough) < 0:
            return max(*widths, enough, key=spare)
    if enough == widths[0]:
        return enough
    return just_enough(spare, max(x for x in widths if x < enough), enough, tolerance)


@keyword_hints
def size(wall: Wall, code: "str | os.PathLike[str] | Code", below_mean: float = 0.0) -> CodeDesign:
    """The least base width that just passes a code in every load case, with the steel that it then needs.

    The change goes to the heel, and a key, a cut-off or a line load stays where it is. A wall that has [concrete]
    gets the bars of `reinforced`. `below_mean` lowers the soils' nominal strengths, as in `check`. If no width
    will do, `DesignError` names the check that prevents it.
    """
    inputs_of(wall, None)
    code, height, unit = load_code(code), wall.geometry.height, wall.labels.length
    bare, (narrowest, limit) = wall.replace(reinforcement=None), narrowest_base(wall)
    widest, tolerance = max(WIDEST * height, wall.base_width, STEP * narrowest), 1e-5 * height

    @functools.cache
    def without_bars(width: float) -> CodeCheck:
        return verify(bare.replace(base_width=width), code, below_mean)

    @functools.cache
    def with_bars(width: float) -> CodeCheck:
        if wall.concrete is None:
            return without_bars(width)
        return _reinforce(wall.replace(base_width=width), code, below_mean)

    def spare(checked: CodeCheck) -> float:
        return 1 / max(checked.utilisation, 0.1) - 1

    def spare_with_bars(width: float) -> float:
        checked = with_bars(width)
        return min(spare(checked), -1e-6) if _faults(checked) or not checked.passes else 1e-3

    for name in without_bars(narrowest).unchecked_cases:
        raise _error(f"No combination of {code.name} applies to the case {name!r}, so it cannot pass.", None)
    # Stability is cheaper to check than concrete, and nearly always sets the width.
    stable = width = _least(lambda x: spare(without_bars(x)), trial_widths(narrowest, widest), tolerance)
    if without_bars(width).passes and spare_with_bars(width) < 0 and width < widest:
        width = _least(spare_with_bars, trial_widths(width, widest), 10 * tolerance)
    checked = with_bars(width) if without_bars(width).passes else without_bars(width)
    if not checked.passes or _faults(checked):
        worst = _worst(checked)
        reason = f"its utilisation is {number(worst.utilisation, 3)} in the case {worst.case!r}"
        name = worst.limit_state
        if without_bars(width).passes:
            faults = _faults(checked)
            name = name if name in faults else next(iter(faults))
            reason = faults[name]
        remedy = (
            f"Give the {name.split('_')[0]} more capacity."
            if _is_member(name)
            else "Change more than the width."
        )
        raise _error(
            f"No base width up to {widest:.3g} {unit} passes {code.name}: {name.replace('_', ' ')} prevents it. "
            f"At the best width, {width:.3g} {unit}, {reason}. {remedy}",
            name,
        )
    governing = _worst(without_bars(width))
    if width != stable:
        name = next(iter(_faults(with_bars(max(width - 30 * tolerance, stable)))), governing.limit_state)
        governing = checked.governing()[name]
    note = (
        f"No check sets the width: the narrowest base with room for {limit} passes."
        if width == narrowest
        else ""
    )
    return CodeDesign(_with_bars_of(checked, wall), governing, checked.steel, checked, note)
