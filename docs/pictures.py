"""Make the manual's pictures again, from real output: python docs/pictures.py [NAME ...]

It needs Chromium, and the extras dev and docs. The names are those in `PICTURES`.
"""

import io
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from textwrap import fill

import numpy as np
import pypdfium2
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import Page

import coursekit as ck
from coursekit.classroom.assign.command import assign
from coursekit.classroom.course import Assignment
from coursekit.classroom.grade import grade
from coursekit.exams.documents import document
from coursekit.exams.families.log_scale_proposal import FAMILY
from coursekit.exercises.catalogue import find
from coursekit.pages.recording import pictures
from coursekit.pages.slides.command import build_slides
from coursekit.plot.style import INK

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent))

from tests.browser import find_chromium, open_page  # noqa: E402
from tests.classroom.hand_ins import Paper  # noqa: E402
from tests.test_docs import examples  # noqa: E402

STUDENTS = 24
HOMEWORK = ["king-step", "log-posterior", "window-step"]
# Milliseconds for each week: a few slowly enough to read, and then ever faster to the end.
PAUSES = dict.fromkeys(range(150, 155), 1500)
PAUSES |= dict.fromkeys(range(155, 180), 160)
PAUSES |= dict.fromkeys(range(200, 3000, 70), 100)
PAUSES[3000] = 2500
CAPTION_HEIGHT = 76
FOOTER = 68  # the height of an exam page's bottom margin, in points


def check(scratch: Path) -> None:
    """The failed check with which course.md opens."""
    save("check", first_result("course.md", scratch))


def audit(scratch: Path) -> None:
    """The failed audit with which audit.md opens."""
    save("audit", first_result("audit.md", scratch))


def report(scratch: Path) -> None:
    """The top of the report on a simulated class, who make the exercises' known mistakes."""
    assignment, rng = Assignment(scratch / "course", "hw1"), np.random.default_rng(1)
    assign(assignment, HOMEWORK, [], None)
    for number in range(1, STUDENTS + 1):
        paper = Paper(assignment.course, f"simulated{number:02}")
        for exercise in map(find, HOMEWORK):
            if rng.random() < 0.4:
                mistake = exercise.mistakes[rng.choice(3, p=[0.6, 0.25, 0.15])]
                paper.answer(exercise.id, mistake.source(exercise.reference, exercise.name))
        paper.save(scratch / "hand-ins" / f"simulated{number:02}.ipynb")
    grade(assignment, scratch / "hand-ins")
    with opened(assignment.grades_file("_report.html"), 900, 900) as page:
        bottom = page.get_by_text("An example of each").bounding_box()["y"]
        page.set_viewport_size({"width": 900, "height": round(bottom)})
        save("report", captioned("This class is simulated.", screenshot(page), 48))


def slide(scratch: Path) -> None:
    """The slide of lecture 04 on which its explorer plays."""
    build_slides(scratch, [4], None)
    with opened(next(scratch.glob("04_*.html")), 1120, 630) as page:
        while not page.locator(".slide:not([hidden]) .explorer").count():
            page.keyboard.press("ArrowRight")
        save("slide", screenshot(page))


def exam(scratch: Path) -> None:
    """A page of an exam, down to the end of its question."""
    paper = document("An exam", "", [FAMILY.question("manual")], scheme=False, stem="paper")
    page = pypdfium2.PdfDocument(paper.as_pdf())[1]  # the first is the cover
    blank = min(box.get_bounds()[1] for box in page.get_objects() if box.get_bounds()[1] > FOOTER)
    save("exam", page.render(scale=1.5, crop=(0, blank - 36, 0, 24)).to_pil())


def explorer(scratch: Path) -> None:
    """The animation of the islands explorer."""
    frames = [captioned(*each) for each in pictures(ck.explore.islands(), list(PAUSES))]
    options = {"append_images": frames[1:], "duration": list(PAUSES.values()), "loop": 0}
    frames[0].save(DOCS / "explorer.gif", save_all=True, **options)


@contextmanager
def opened(path: Path, width: int, height: int) -> Iterator[Page]:
    """Open a file in Chromium, in a window of this size."""
    with open_page(find_chromium(), path.as_uri()) as page:
        page.set_viewport_size({"width": width, "height": height})
        yield page


def screenshot(page: Page) -> Image.Image:
    """Return what the window shows."""
    return Image.open(io.BytesIO(page.screenshot()))


def first_result(page_name: str, scratch: Path) -> Image.Image:
    """Return a picture of the `result` of a page's first example, as a notebook shows it."""
    exec(examples(DOCS / page_name)[0], names := {})
    path, html = scratch / "output.html", names["result"]._repr_html_()
    body = f'<body style="margin: 0; padding: 8px; font: 16px/1.45 sans-serif">{html}'
    path.write_text(f'<!doctype html><meta charset="utf-8">{body}', encoding="utf-8")
    with opened(path, 860, 900) as page:
        return Image.open(io.BytesIO(page.locator("body").screenshot()))


def captioned(sentence: str, picture: Image.Image, height: int = CAPTION_HEIGHT) -> Image.Image:
    """Return the picture with a sentence under it."""
    frame = Image.new("RGB", (picture.width, picture.height + height), "white")
    frame.paste(picture)
    font = ImageFont.truetype(findfont("DejaVu Sans"), 18)
    ImageDraw.Draw(frame).text((24, picture.height + 12), fill(sentence, 98), INK, font, spacing=8)
    return frame


def save(name: str, picture: Image.Image) -> None:
    """Write a small PNG in docs/pictures."""
    small = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    small.save(DOCS / "pictures" / f"{name}.png", optimize=True)


PICTURES: dict[str, Callable[[Path], None]] = {
    each.__name__: each for each in (check, audit, report, slide, exam, explorer)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - PICTURES.keys():
        sys.exit(f"There is no picture called {min(unknown)}. Choose from {', '.join(PICTURES)}.")
    for name in sys.argv[1:] or PICTURES:
        with tempfile.TemporaryDirectory() as folder:
            PICTURES[name](Path(folder))
        print(f"Made {name}")
