"""A deck as a PDF handout, by pandoc and Typst. It leaves out the notes and the answers."""

import re
from base64 import b64decode, b64encode
from typing import Any

from coursekit._typeset import pdf
from coursekit.pages.files import PDF_SIGNATURE
from coursekit.pages.hooks import RECORDING, SVG
from coursekit.pages.render import output_text
from coursekit.pages.slides.deck import ANSWER, HIDE_CODE, Deck, Slide, has_tag

PREAMBLE = f"""
#set document(keywords: "{PDF_SIGNATURE}")
#set page(paper: "a4", margin: 18mm, numbering: "1")
#set text(size: 10.5pt)
#set table(stroke: (x, y) => if y == 0 {{ (bottom: 0.5pt) }})
#set image(width: 100%, height: 48mm, fit: "contain")
#let horizontalrule = line(length: 100%)
#let slide(number, body) = block(
  breakable: false, width: 100%, inset: 9pt, stroke: 0.5pt + gray,
  [#place(top + right, text(size: 8pt, [#number])) #body],
)
"""
BOX = re.compile(r'(?s)<div class="algorithm"[^>]*>(.*?)</div>')


def handout(deck: Deck) -> bytes:
    """Return the PDF."""
    try:
        return _pdf(deck.slides)
    except ValueError:
        for slide in deck.slides:  # to name the slide that is at fault
            with deck.naming(slide):
                _pdf([slide])
        raise


def markdown(slide: Slide) -> str:
    """Return what the handout shows of a slide, as Markdown with a few lines of Typst."""
    cells = [_cell(cell) for cell in slide.cells if not has_tag(cell, ANSWER)]
    if not cells:
        return ""
    return "\n\n".join([_typst(f"#slide({slide.number})["), *cells, _typst("]")])


def _typst(source: str) -> str:
    return f"```{{=typst}}\n{source}\n```"


def _cell(cell: Any) -> str:
    if cell.cell_type == "markdown":
        opening = _typst("#block(width: 100%, inset: 7pt, stroke: 1pt)[")
        return BOX.sub(lambda box: f"{opening}\n{box[1]}\n{_typst(']')}", cell.source)
    parts = [] if has_tag(cell, HIDE_CODE) else [f"````python\n{cell.source}\n````"]
    return "\n\n".join(parts + [_output(output) for output in cell.outputs])


def _output(output: Any) -> str:
    data = output.get("data", {})
    if SVG in data:
        return f"![](data:{SVG};base64,{b64encode(data[SVG].encode()).decode()})"
    if "image/png" in data:
        still = f"![](data:image/png;base64,{b64encode(b64decode(data['image/png'])).decode()})"
        if RECORDING not in data:
            return still
        frames = data[RECORDING]["runs"][0]["frames"]
        sentence = frames[data[RECORDING]["opening"]]["sentence"]
        return still + "\n\n" + re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", sentence)
    return str(data.get("text/markdown") or f"````\n{output_text(output).rstrip()}\n````")


def _pdf(slides: list[Slide]) -> bytes:
    """Return these slides as a PDF, or raise ValueError with the typesetter's reason."""
    return pdf("\n\n".join(map(markdown, slides)), PREAMBLE)
