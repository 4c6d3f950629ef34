"""A Sphinx extension that writes equations as MathML, which a browser draws by itself."""

import html
import re
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

_TAG = re.compile(r"\\tag\{([^}]*)\}")
_TIGHT = 'lspace="0" rspace="0"'
_AS_IN_TEX = {
    # A function's name stands a little apart from its neighbours.
    r"<mi>((?:arc)?(?:sin|cos|tan|cot|sec)h?|ln|log|exp)</mi>": r'<mo lspace="0.17em" rspace="0.17em">\1</mo>',
    # A minus after an opening bracket, an equals sign or a comma is a sign, and not a subtraction.
    r"(&#x000(?:28|5B|3D|2C);</mo>)<mo>(&#x02212;)": rf"\1<mo {_TIGHT}>\2",
    # Bars, slashes and full stops have no space around them.
    r'<mo(?: stretchy="false")?>(&#x0007C;|&#x02016;|&#x0002F;|&#x0002E;)': rf'<mo stretchy="false" {_TIGHT}>\1',
    r"<mi>(&#x000B1;)</mi>": r"<mo>\1</mo>",  # Plus or minus is an operator.
    r"<mi>(&#x003(?:9.|A.);)": r'<mi mathvariant="normal">\1',  # Greek capitals are upright.
    r'<mo stretchy="true">&#x000AF;': '<mo accent="true">&#x02015;',  # A bar spans its letter.
    r"<mi>(&#x0203[23];)": r'<mi class="twlib-prime">\1',
}


def mathml(latex: str, is_block: bool) -> str:
    """LaTeX as MathML, with the spacing that TeX would give it."""
    latex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", latex)
    latex = re.sub(r"(?<=\d)\{,\}(?=\d)", r"\\text{,}", latex)
    markup = convert(latex, display="block" if is_block else "inline")
    for pattern, replacement in _AS_IN_TEX.items():
        markup = re.sub(pattern, replacement, markup)
    return markup


def _visit(writer: HTML5Translator, node: nodes.Element) -> None:
    is_block, latex = isinstance(node, nodes.math_block), node.astext()
    markup = mathml(_TAG.sub("", latex), is_block)
    for command in re.findall(r"\\[A-Za-z]+", markup):
        logging.getLogger(__name__).warning(f"An equation has the unknown command {command}.", location=node)
    if is_block:
        number = "".join(f"<span>({html.escape(tag)})</span>" for tag in _TAG.findall(latex))
        markup = f'<span class="twlib-equation">{markup}{number}</span>'
    writer.body.append(markup)
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, Any]:
    """Offer the renderer that `conf.html_math_renderer` names."""
    app.add_html_math_renderer("mathml", (_visit, None), (_visit, None))
    return {"parallel_read_safe": True, "parallel_write_safe": True}
