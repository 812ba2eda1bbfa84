"""The Sphinx extension that makes a site of pages that were written to be read on GitHub too.

Before Sphinx parses a page, each line `<!-- generated: NAME -->` is replaced by what
`GENERATORS[NAME]` returns, and the links are pointed at their places on the site.
"""

import re
from collections.abc import Callable

from sphinx.application import Sphinx

from manual import api, commands, gallery, links, maths, repository

GENERATORS: dict[str, Callable[[Sphinx, str], str]] = {
    "api": api.topic,
    "api-index": api.index,
    "commands": commands.commands,
    "decks": gallery.decks,
    "explorers": gallery.explorers,
}
MARKER = re.compile(r"(?m)^<!-- generated: (\S+) -->$")


def prepare(app: Sphinx, page: str, source: list[str]) -> None:
    """Replace a page's Markdown, which is `source[0]`, by the Markdown for the site."""
    origin = links.ROOT / links.INCLUDED.get(page, f"docs/{page}.md")
    app.env.note_dependency(origin)
    text = origin.read_text(encoding="utf-8")
    if MARKER.search(text):
        for module in (links.ROOT / "coursekit").rglob("*.py"):
            app.env.note_dependency(module)
    if page == "gallery":
        text = gallery.with_plots(app, text)
    text = MARKER.sub(lambda marker: GENERATORS[marker[1]](app, page), text)
    source[0] = links.relinked(text, origin, page)
    if page == "overview":  # it is in no table of contents
        app.env.metadata[page]["orphan"] = True


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the extension to Sphinx."""
    app.connect("source-read", prepare)
    app.connect("doctree-read", links.remove_scheme)
    app.connect("doctree-read", api.set_dashes)
    app.connect("autodoc-process-docstring", api.link_to_gallery)
    app.connect("env-check-consistency", api.warn_of_missing_names)
    app.connect("html-collect-pages", repository.pages)
    app.add_html_math_renderer("mathml", (maths.inline, None), (maths.block, None))
    return {"parallel_read_safe": False, "parallel_write_safe": True}
