"""Make a page for each text file or folder of the repository that the manual links to."""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from pygments.lexers import find_lexer_class_for_filename
from sphinx.application import Sphinx
from sphinx.highlighting import PygmentsBridge

from manual.links import REPOSITORY, ROOT, repository_page

LINK = re.compile(rf"(?:\.\./)*{REPOSITORY}/([^#]+)\.html")


def pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    """Yield the name, the contents and the template of each page."""
    links = [link for page in app.env.metadata.values() for link in page.get("links", [])]
    names = {re.sub(r"(^|/)dot-", r"\1.", match[1]) for match in map(LINK.match, links) if match}
    for name in sorted(names):
        title = escape(name)
        body = f"<h1>{title}</h1><p>This is in coursekit's repository.</p>{_contents(ROOT / name)}"
        yield repository_page(ROOT / name), {"title": title, "body": body}, "page.html"


def _contents(path: Path) -> str:
    """Return a file's text, or the list of a folder's files, as HTML."""
    if path.is_dir():
        text = "\n".join(sorted(each.name for each in path.iterdir() if each.name != "__pycache__"))
    else:
        text = path.read_text(encoding="utf-8")
    lexer = find_lexer_class_for_filename(path.name)
    return PygmentsBridge().highlight_block(text, lexer.aliases[0] if lexer else "text", force=True)
