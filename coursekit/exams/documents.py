"""Lay out a paper or its marking scheme, and typeset it as PDF, LaTeX, Word or HTML."""

import io
import re
import textwrap
from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any, NamedTuple

from coursekit._typeset import MATHS, convert, pdf
from coursekit.exams.family import Part, Question
from coursekit.exams.template import FIGURES
from coursekit.student.messages import counted

DOTS_PER_INCH = 250
FIGURE = re.compile(rf"!\[\]\({FIGURES}/(\w+)\.png\)")
# Each format keeps its own piece of these, and drops the others.
FLUSH_RIGHT = (
    r"`#box()#h(1fr)#sym.wj;`{=typst}`\null\nobreak\hfill`{=latex}"
    '`<w:r><w:ptab w:relativeTo="margin" w:alignment="right" w:leader="none"/></w:r>`{=openxml}'
)
NEW_PAGE = (
    "```{=typst}\n#pagebreak(weak: true)\n```\n\n```{=latex}\n\\newpage\n```\n\n"
    '```{=openxml}\n<w:p><w:r><w:br w:type="page"/></w:r></w:p>\n```'
)
PREAMBLE = """
#set document(date: none, keywords: "{keywords}")
#set page(paper: "a4", margin: 24mm, footer: context text(size: 9pt)[
  #"{title}" #h(1fr) Page #counter(page).display("1 of 1", both: true)
])
#set text(font: "Libertinus Serif", size: 11pt, lang: "en", region: "gb")
#set enum(spacing: 1.5em)
#set table(stroke: (x, y) => if y == 0 {{ (bottom: 0.5pt) }}, inset: (x: 7pt, y: 5pt))
#show heading: set block(below: 1em)
#show heading.where(level: 3): set text(size: 11pt, weight: "regular", style: "italic")
#show math.mat: math.display
#set math.mat(column-gap: 1em, row-gap: 0.5em)
#show raw.where(block: true): set block(breakable: false, inset: (left: 1em))
#set raw(theme: none)
#show quote: it => block(stroke: (left: 1pt + gray), inset: (left: 8pt, y: 3pt), it.body)
#show quote: set block(sticky: true)
#let horizontalrule = line(length: 100%)
"""
LATEX_OPTIONS = ["--standalone", "-V", "geometry=a4paper,margin=24mm", "-V", "fontsize=11pt"]
KEY_TO_MARKS = """\
**M** marks are for a correct method, even with an arithmetic slip. **A** marks are for an accurate
result, and need the method. **B** marks are for a statement or a reason. Give part of a line's
marks for part of its content, and full marks for any other correct method.

An error loses marks once: give full marks for later work that correctly uses the earlier, wrong
value. Accept a number that differs only by the rounding of an intermediate value.

Under *Usual mistakes*, the marks are the most that the whole part earns with that mistake."""


class Document(NamedTuple):
    """A title, the Markdown of the whole document, and its images by their relative paths."""

    title: str
    markdown: str
    images: dict[str, bytes]

    def as_pdf(self, keywords: str = "") -> bytes:
        """Return the document as a PDF."""
        preamble = PREAMBLE.format(title=self.title, keywords=keywords)
        return pdf(self.markdown, preamble, self.images)

    def as_latex(self) -> bytes:
        """Return a whole LaTeX document, which needs the `images` beside it."""
        return convert(self.markdown, "latex", [*LATEX_OPTIONS, "--columns=200"], self.images)

    def as_word(self) -> bytes:
        """Return a .docx file, whose formulas can be edited."""
        markdown = MATHS.sub(_for_libreoffice, self.markdown)
        return convert(markdown, "docx", ["--columns=200"], self.images)

    def as_html(self) -> str:
        """Return the body of a web page, with MathML and embedded images."""
        options = ["--mathml", "--embed-resources", "--columns=200"]
        return convert(self.markdown, "html", options, self.images).decode()


def document(
    title: str,
    opening: str,
    questions: Sequence[Question],
    *,
    scheme: bool,
    stem: str,
    name_lessons: bool = False,
) -> Document:
    """Return a paper, or with `scheme` its marking scheme. `stem` begins each image's name.

    A paper is made from the questions' text and prompts alone, so it can hold no answer.
    """
    sections, images = [f"# {_literal(title)}", opening], {}
    for number, question in enumerate(questions, 1):
        heading = f"## Question {number} ({counted(question.family.marks, 'mark')})"
        if name_lessons:
            heading += f", on lesson {question.family.lesson:02}"
        parts = [
            _item(f"({letter})", _marked(part) if scheme else _ending(part.prompt, str(part.marks)))
            for letter, part in zip(ascii_lowercase, question.parts, strict=False)
        ]
        text = "\n\n".join([heading, question.text, *parts])
        for name in set(FIGURE.findall(text)):
            path = f"{FIGURES}/{stem}_q{number}_{name}.png"
            images[path] = _grey_png(question.values[name]())
            link = f"![Figure for question {number}]({path}){{width=100%}}"
            text = text.replace(f"![]({FIGURES}/{name}.png)", f"{link}&nbsp;")
        sections += [NEW_PAGE, text] if number > 1 or not name_lessons else [text]
    return Document(title, "\n\n".join(sections), images)


def _marked(part: Part) -> str:
    """Return a part of the scheme: its prompt, answer, working and usual mistakes."""
    blocks = [textwrap.indent(_ending(part.prompt, str(part.marks)), "> ", lambda line: True)]
    blocks.append(f"**Answer.** {part.answer}")
    blocks += [_ending(text, mark) for mark, text in part.working]
    if part.wrong:
        blocks.append("### Usual mistakes")
        lines = [
            f"{each.answer} ({each.cause}): **{counted(each.marks, 'mark')}**."
            for each in part.wrong
        ]
        blocks.append("\n".join(_item("-", line) for line in lines))
    return "\n\n".join(blocks)


def _ending(text: str, marks: str) -> str:
    """Return the text with its marks at the right, on a new line unless it ends in a sentence."""
    gap = " " if text.endswith((".", "?")) else "\n\n"
    return rf"{text}{gap}{FLUSH_RIGHT}[&nbsp;**\[{marks}\]**]{{.marks}}"


def _item(label: str, text: str) -> str:
    indent = " " * (len(label) + 1)
    return f"{label} {textwrap.indent(text, indent).lstrip()}"


def _for_libreoffice(match: re.Match[str]) -> str:
    """Return a formula in a form that LibreOffice can show. It fails on (x)^2 and on x^*."""
    formula = match[0]
    if not (match[1] or match[2]):
        return formula
    for opening, closing in [("(", ")"), ("[", "]")]:
        if formula.count(opening) == formula.count(closing) and "\\sqrt[" not in formula:
            formula = re.sub(rf"(\\left|\\[bB]igg?l?)?\{opening}", rf"\\left{opening}", formula)
            formula = re.sub(rf"(\\right|\\[bB]igg?r?)?\{closing}", rf"\\right{closing}", formula)
    formula = re.sub(r"(?<=[_^])\*", r"{\\text{*}}", formula)
    return re.sub(r"\\bar\b", r"\\overline", formula)


def _literal(text: str) -> str:
    return text.replace("_", r"\_")


def _grey_png(figure: Any) -> bytes:
    from matplotlib.figure import Figure
    from PIL import Image

    if not isinstance(figure, Figure):
        raise ValueError("a function among the values must return a matplotlib figure")
    coloured, grey = io.BytesIO(), io.BytesIO()
    figure.savefig(coloured, format="png", dpi=DOTS_PER_INCH, facecolor="white")
    Image.open(coloured).convert("L").save(grey, "png", dpi=(DOTS_PER_INCH, DOTS_PER_INCH))
    return grey.getvalue()
