"""The figures of a calculation report."""

import base64
import io
from collections.abc import Callable
from typing import NamedTuple

import matplotlib as mpl
from matplotlib.figure import Figure

from twlib import twall
from twlib.display import charts, style, wall as drawings
from twlib.display.wall.concrete import draw_concrete, draw_slab_diagrams
from twlib.display.wall.members import draw_stem_diagrams
from twlib.twall.mechanics import stem


class Picture(NamedTuple):
    """A figure: what it shows, its size in inches, and how to draw it."""

    description: str
    size: tuple[float, float]
    draw: Callable[[Figure], object]

    def encoded(self) -> str:
        """The PNG, in base 64."""
        with mpl.rc_context(style.STYLE):
            figure, image = Figure(self.size), io.BytesIO()
            self.draw(figure)
            figure.savefig(image, format="png", dpi=110)
        return base64.b64encode(image.getvalue()).decode()


def of_the_wall(wall: twall.Wall) -> Picture:
    """The concrete with its dimensions."""
    return Picture(
        "The dimensioned section", (9.0, 4.4), lambda x: draw_concrete(twall.Section(wall), x.subplots())
    )


def of_a_case(case: twall.CaseResult, target: float) -> list[Picture]:
    """The ground and water, the free body and its pressures, and the diagrams of the three members."""
    analysis = case.analysis

    def ground(figure: Figure) -> None:
        ax = figure.subplot_mosaic("sssb" if case.system else "s")
        drawings.draw_dimensions(analysis.section, ax["s"])
        if case.system:
            charts.plot_betas(case.system, target, ax["b"])

    def forces(figure: Figure) -> None:
        top, bottom = figure.subplots(2, 1, height_ratios=(1.4, 1))
        drawings.draw_free_body(analysis.at_rest, top, lever_arms=True)
        drawings.draw_pressures(analysis.at_rest, bottom, base=True)

    def diagrams(figure: Figure) -> None:
        ax = figure.subplot_mosaic("aabbcc;dddeee")
        solved = (
            analysis.at_means if stem.follows_sliding(analysis.section, analysis.rules) else analysis.at_rest
        )
        draw_stem_diagrams(solved, analysis.rules, [ax[name] for name in "abc"])
        ax["a"].set_ylabel(f"Height up the stem ({analysis.wall.labels.length})")
        draw_slab_diagrams(analysis.at_rest, [ax["d"], ax["e"]])

    return [
        Picture("The ground and the water, and each limit state's β", (10.5, 3.6), ground),
        Picture("The free body, and the pressures on it", (10.0, 8.2), forces),
        Picture("Shear and moment in the stem, the heel and the toe", (9.5, 5.0), diagrams),
    ]
