"""Sphinx's settings for the book."""

import re
from importlib.resources import files

from sphinx.application import Sphinx

project = html_title = "twlib"
author = ""
extensions = ["myst_nb", "sphinx.ext.autodoc", "tools.book.equations"]
exclude_patterns = ["copies"]

nb_execution_mode = "off"
nb_merge_streams = True
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
smartquotes = False  # They would turn a command's "--" into a dash.

default_role = "code"
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,
    "use_fullscreen_button": False,
    "article_header_end": [],
    "navbar_persistent": [],
    "footer_content_items": [],
}
html_context = {"default_mode": "light"}  # The figures are drawn on white.
html_math_renderer = "mathml"
html_static_path = ["static", str(files("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf")]
html_css_files = ["book.css"]
html_js_files = [("book.js", {"defer": "defer"})]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # A summary is fetched, which a page at a file address may not do.


def _keep_bars(
    _app: Sphinx, _kind: str, _name: str, _item: object, _options: object, lines: list[str]
) -> None:
    """In a docstring |x| is an absolute value, which Sphinx would take for something to substitute."""
    lines[:] = [re.sub(r"(`+[^`]*`+)|\|", lambda found: found[1] or r"\|", line) for line in lines]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _keep_bars)
