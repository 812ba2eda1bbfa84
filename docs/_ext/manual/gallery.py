"""Draw the gallery's pictures, and list the lessons' explorers and slides."""

import io
import os
import re
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from PIL import Image
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

import coursekit as ck
from coursekit._storage import bundled, write
from coursekit.exercises.catalogue import Notebook, notebooks
from coursekit.explore.frame.canvas import DOTS_PER_INCH
from coursekit.plot.describe import describe
from manual.api import PUBLIC

HEADING_OR_CODE = re.compile(r"(?ms)^#### `(?P<name>\w+)`$|^```py\n(?P<code>.*?)^```$")


def with_plots(app: Sphinx, text: str) -> str:
    """Run the page's code in order, and return the page with each figure under its code."""
    if missing := sorted(set(ck.plot.__all__) - set(re.findall(r"(?m)^#### `(\w+)`$", text))):
        raise ExtensionError(f"docs/gallery.md needs a section for ck.plot.{missing[0]}")
    plt.switch_backend("agg")
    variables: dict[str, Any] = {}
    name = ""

    def replace(match: re.Match[str]) -> str:
        nonlocal name
        if match["name"]:
            name = match["name"]
            return f"(gallery-ck.plot.{name})=\n{match[0]}\n\n{_introduction(f'ck.plot.{name}')}"
        exec(compile(match["code"], f"gallery.md, under {name}", "exec"), variables)
        if not name:  # the code that all the plots share
            return match[0]
        if f"ck.plot.{name}(" not in match["code"]:
            raise ExtensionError(f"The code under `{name}` in docs/gallery.md must call it")
        figure, png = plt.gcf(), io.BytesIO()
        figure.savefig(png, dpi=DOTS_PER_INCH, facecolor="white", bbox_inches="tight")
        plt.close("all")
        return f"{match[0]}\n\n{_image(app, f'plot-{name}', png.getvalue(), describe(figure))}"

    return HEADING_OR_CODE.sub(replace, text)


def explorers(app: Sphinx, page: str) -> str:
    """Return a section for each explorer, in the order of the lessons."""
    names = [*(f"ck.explore.{name}" for name in ck.explore.__all__), "ck.pick_column"]
    sections = []
    for name in sorted(names, key=lambda name: _lesson_of(name).file):
        explorer = PUBLIC[name]()
        if explorer.error:
            raise explorer.error
        sections += [
            f"(gallery-{name})=\n### `{name.rpartition('.')[2]}`",
            f"{_introduction(name)} It is in lesson {_link(_lesson_of(name))}.",
            _image(app, name, explorer._picture.value, f"The opening picture of {name}"),
            explorer._about,
        ]
    return "\n\n".join(sections)


def decks(app: Sphinx, page: str) -> str:
    """Return a list of links to the lectures' slides."""
    slides = bundled("lessons") / "slides"
    return "\n".join(f"- {_link(x, 'slides/')}" for x in notebooks() if (slides / x.file).exists())


def _lesson_of(explorer: str) -> Notebook:
    for lesson in notebooks()[1:]:  # lesson 00 only borrows one, to show the controls
        if any(f"{explorer}(" in source for source in lesson.sources):
            return lesson
    raise ExtensionError(f"No lesson calls {explorer}. Use it in one.")


def _link(lesson: Notebook, folder: str = "") -> str:
    return f"[{lesson.prefix}: {lesson.title}](../lessons/{folder}{lesson.file})"


def _introduction(name: str) -> str:
    """Return a link to a function's reference, and the first line of its docstring."""
    summary = PUBLIC[name].__doc__.partition("\n")[0]
    return f"{{py:func}}`{name}`: {summary}"


def _image(app: Sphinx, stem: str, png: bytes, description: str) -> str:
    """Store a picture among the build's working files, and return the Markdown that shows it."""
    path = Path(app.doctreedir, "gallery", f"{stem}.png")
    write(path, png)
    width = Image.open(path).width * 100 // DOTS_PER_INCH  # as wide as it is in a notebook
    address = Path(os.path.relpath(path, app.srcdir)).as_posix()
    return f"```{{image}} {address}\n:alt: {description}\n:width: {width}\n```"
