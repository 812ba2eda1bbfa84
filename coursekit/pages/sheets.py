"""The tutorial sheets and the mock exam as web pages and PDFs, with their solutions apart."""

from collections.abc import Collection

from coursekit.classroom.report.webpage import page, tag
from coursekit.exams.documents import Document
from coursekit.exams.sheets import Sheet, sheets
from coursekit.pages.files import PDF_SIGNATURE
from coursekit.pages.render import STYLE, fit_to_screen

FOLDER = "sheets"
INDEX = f"{FOLDER}/index.html"
PATTERNS = [INDEX] + [
    f"{FOLDER}/{name}{kind}.{suffix}"
    for name in ("sheet_[0-9][0-9]", "mock_exam")
    for kind in ("", "_solutions")
    for suffix in ("html", "pdf")
]
TITLE = "Tutorial sheets and a mock exam"
INTRODUCTION = (
    "These questions need only paper and a calculator. There is a sheet for each week of the "
    "term. Try a whole question before you open its solution, and then mark yourself."
)
SHEET_STYLE = """
ol[type=a] > li { margin-bottom: 1.2rem } li::marker { font-weight: bold }
h3 { font-size: 1rem } .marks { float: right; margin-left: 1rem }
li p { display: flow-root } pre { white-space: pre; overflow-x: auto }
@media (max-width: 600px) { math[display=block] { font-size: 0.8rem } ol { padding-left: 1.4rem } }
"""


def sheet_files(lessons: Collection[int]) -> dict[str, str | bytes]:
    """Return the files by their paths: all the sheets, or those wholly on these lessons."""
    chosen = [x for x in sheets() if not lessons or {f.lesson for f in x.families} <= set(lessons)]
    files: dict[str, str | bytes] = {}
    for sheet in chosen:
        questions, solutions = sheet.documents()
        for name, document in [(sheet.name, questions), (f"{sheet.name}_solutions", solutions)]:
            files[f"{FOLDER}/{name}.html"] = _page(name, document)
            files[f"{FOLDER}/{name}.pdf"] = document.as_pdf(PDF_SIGNATURE)
    if not chosen:
        return {}
    parts = ['<nav><a href="../index.html">The lessons</a></nav>', tag("h1", TITLE)]
    parts += [tag("p", INTRODUCTION), *map(_entry, chosen)]
    return files | {INDEX: page(TITLE, parts, STYLE)}


def _page(name: str, document: Document) -> str:
    menu = f'<nav><a href="index.html">All the sheets</a><a href="{name}.pdf">PDF</a></nav>'
    return page(document.title, [menu, fit_to_screen(document.as_html())], STYLE + SHEET_STYLE)


def _entry(sheet: Sheet) -> str:
    lessons = ", ".join(dict.fromkeys(f"{family.lesson:02}" for family in sheet.families))
    links = [
        f'<a href="{name}.html">{text}</a> (<a href="{name}.pdf">PDF</a>)'
        for name, text in [(sheet.name, "Questions"), (f"{sheet.name}_solutions", "Solutions")]
    ]
    return f"{tag('h2', sheet.title)}<p>Lessons: {lessons}. {' · '.join(links)}</p>"
