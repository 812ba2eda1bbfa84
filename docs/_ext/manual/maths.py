"""Write formulas as MathML, which a browser sets with no script."""

from docutils import nodes
from sphinx.writers.html5 import HTML5Translator

from coursekit.pages.render import prose


def inline(writer: HTML5Translator, formula: nodes.math) -> None:
    """Write a formula within a line."""
    html = prose(f"${' '.join(formula.astext().split())}$", [])
    writer.body.append(html.strip().removeprefix("<p>").removesuffix("</p>"))
    raise nodes.SkipNode


def block(writer: HTML5Translator, formula: nodes.math_block) -> None:
    """Write a formula on a line of its own."""
    writer.body.append(prose(f"$${formula.astext()}$$", []))
    raise nodes.SkipNode
