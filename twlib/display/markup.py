"""Sentences, tables and results as HTML, in which a user's text stays text."""

import html
from typing import Any

import pandas as pd

from twlib.results import Result


def as_html(item: Any) -> str:
    """A sentence, a table, a result or a list of those, as HTML in which text stays text."""
    if isinstance(item, list | tuple):
        return "".join(map(as_html, item))
    if isinstance(item, pd.DataFrame | Result):
        table = item.to_html(border=0, na_rep="–") if isinstance(item, pd.DataFrame) else item._repr_html_()
        return f'<div class="jp-RenderedHTMLCommon">{table}</div>'
    return "" if item is None else f'<p style="line-height:1.5;margin:0.4em 0">{html.escape(str(item))}</p>'
