"""An executed lesson as a web page."""

import re
from collections.abc import Mapping
from html import escape
from typing import Any

from latex2mathml.converter import convert
from mistune import create_markdown
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from coursekit._typeset import MATHS
from coursekit.classroom.report.webpage import image, page, scrolling, tag
from coursekit.pages import player
from coursekit.pages.hooks import DESCRIPTION, RECORDING

# The default colours have too little contrast.
CODE_STYLE = HtmlFormatter(style="xcode").get_style_defs(".highlight")
PRIME = re.compile(r"<msup>(<mi>[^<]*</mi>)(<mi>&#x02032;</mi>)</msup>")
LONG_FORMULA = 20
"""With more symbols than this, a formula in a line of text may be wider than a phone."""

# Roots and brackets stretch only in a font made for maths. Chromium ignores MathML's columnalign.
STYLE = """
math { font-family: "STIX Two Math", "Cambria Math", "Latin Modern Math", "DejaVu Math TeX Gyre",
                    "Noto Sans Math", math }
math[display=block] { margin: 1rem 0; padding: 0.2rem 0 }
math[tabindex] { max-width: 100%; overflow-x: auto; overflow-y: hidden; padding: 0.2rem 0.1rem }
mtd[columnalign=left] { text-align: left; text-align: -webkit-left }
mtd[columnalign=right] { text-align: right; text-align: -webkit-right; padding-right: 0 }
mtd[columnalign=right] + mtd { padding-left: 0 } menclose { border: 1px solid; padding: 0.4em }
nav { display: flex; justify-content: space-between; margin: 1.5rem 0 }
"""


def render(
    notebook: Any,
    names: list[str],
    index: int,
    recordings: player.Recordings,
    links: Mapping[str, str] | None = None,
) -> str:
    """Return one lesson as a page, linked to its neighbours among `names`.

    `links` has the text of any further links, by their addresses.
    """
    parts = [_menu(names, index, "Lessons")]
    for address, text in (links or {}).items():
        parts.append(f'<p class="aside"><a href="{address}">{text}</a></p>')
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(prose(cell.source, names))
        else:
            parts.append(code(cell.source))
            parts += [output_html(output, names, recordings) for output in cell.outputs]
    parts.append(_menu(names, index, "Lessons, again"))
    style = STYLE + CODE_STYLE
    if recordings.files:
        parts.append(player.script())
        style += player.STYLE
    title = notebook.cells[0].source.splitlines()[0].lstrip("# ")
    return page(title, parts, style)


def code(source: str) -> str:
    """Return Python as highlighted HTML."""
    return str(highlight(source, PythonLexer(), HtmlFormatter()))


def _menu(names: list[str], index: int, label: str) -> str:
    links = [(index - 1, "← Previous"), (0, "Contents"), (index + 1, "Next →")]
    anchors = [
        f'<a href="{names[k]}">{text}</a>' if 0 <= k < len(names) else "<span></span>"
        for k, text in links
    ]
    return f'<nav aria-label="{label}">{"".join(anchors)}</nav>'


def prose(text: str, names: list[str]) -> str:
    """Markdown as HTML. Maths becomes MathML, which a browser sets with no script."""
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if not (latex := match[1] or match[2]):
            return match[0]
        formulas.append(_formula(latex, block=bool(match[1])))
        return f"⟦{len(formulas) - 1}⟧"

    def relink(match: re.Match[str]) -> str:
        return f"[{match[1]}]({match[2]}.html)" if f"{match[2]}.html" in names else match[1]

    text = re.sub(r"\[([^\]]+)\]\((\w+)\.ipynb\)", relink, MATHS.sub(set_aside, text))
    html = str(create_markdown(escape=False, plugins=["table"])(text))
    return fit_to_screen(re.sub(r"⟦(\d+)⟧", lambda match: formulas[int(match[1])], html))


def _formula(latex: str, block: bool) -> str:
    latex = latex.replace("{aligned}", "{align*}")  # the converter knows it only by this name
    mathml = convert(latex, display="block" if block else "inline")
    mathml = mathml.replace("<mi>&#x0007E;</mi>", "<mo>∼</mo>")  # \sim is a relation
    mathml = PRIME.sub(r"<mrow>\1\2</mrow>", mathml)  # many fonts have raised the prime already
    mathml = re.sub(
        r"<mi>(log|exp)</mi>(?=<m[ios][^>]*>[^(])", r'\g<0><mspace width="0.17em"/>', mathml
    )
    return mathml


def fit_to_screen(html: str) -> str:
    """Return the HTML with each table and long formula able to scroll, by keyboard too."""

    def reachable(formula: re.Match[str]) -> str:
        shown = re.sub(r"(?s)<annotation.*?</annotation>|<[^>]*>", "", formula[0])
        if 'display="block"' in formula[0] or len(re.sub(r"&#?\w+;", "x", shown)) > LONG_FORMULA:
            return formula[0].replace("<math ", '<math tabindex="0" ', 1)
        return formula[0]

    html = re.sub(r"(?s)<math .*?</math>", reachable, html)
    return re.sub(r"(?s)<table\b.*?</table>", lambda match: scrolling(match[0]), html)


def output_html(output: Any, names: list[str], recordings: player.Recordings) -> str:
    """Return one output of a code cell as HTML."""
    data = output.get("data", {})
    if RECORDING in data:
        return recordings.add(data[RECORDING], data["image/png"])
    if "image/png" in data:
        if "application/vnd.jupyter.widget-view+json" in data:
            still = image(data["image/png"], data[DESCRIPTION], 800)
            return still + tag("p", player.STILL, "aside")
        return image(data["image/png"], data.get(DESCRIPTION) or data["text/plain"])
    if "text/html" in data:
        return fit_to_screen(data["text/html"])
    if "text/markdown" in data:
        return prose(data["text/markdown"], names)
    text = output_text(output)
    return f'<pre class="output">{escape(text)}</pre>' if text.strip() else ""


def output_text(output: Any) -> str:
    """Return an output as plain text, without any progress bar."""
    lines = output.get("text", output.get("data", {}).get("text/plain", "")).split("\n")
    return "\n".join(line for line in lines if "\r" not in line)
