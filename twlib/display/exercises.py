"""What an exercise needs: a check that does not give the number away, and a folded solution."""

import html
import math
import numbers
from collections.abc import Callable
from typing import Any

from IPython.display import HTML

from twlib.display.markup import as_html


class Working(str):
    """Lines of code or arithmetic in a solution, which are shown as they are laid out."""


def answer(*parts: Any) -> HTML:
    """An exercise's solution, folded until it is clicked: sentences, `Working`, tables or results."""
    shown = (f"<pre>{html.escape(x.strip())}</pre>" if isinstance(x, Working) else as_html(x) for x in parts)
    return HTML(f'<details><summary style="cursor:pointer">Answer</summary>{"".join(shown)}</details>')


def checker(right: float, rtol: float = 0.01) -> Callable[[Any], None]:
    """A function that says whether a reader's number is within `rtol` of the right one, and does not show that."""

    def check(yours: Any = None) -> None:
        yours = yours.item() if getattr(yours, "size", 0) == 1 else yours
        if not isinstance(yours, numbers.Real) or math.isnan(yours):
            print("Put your number in this cell, and run it.")
        elif math.isclose(yours, right, rel_tol=rtol):
            print(f"Right, to within {100 * rtol:g}%.")
        elif math.isclose(-yours, right, rel_tol=rtol):
            print("The size is right. Look at the sign.")
        else:
            print(f"Not yet: that is too {'high' if float(yours) > right else 'low'}.")

    return check
