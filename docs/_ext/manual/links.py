"""Turn links between the repository's files into links between the site's pages."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

ROOT = Path(__file__).resolve().parents[3]
INCLUDED = {"changelog": "CHANGELOG.md", "datasets": "datasets/README.md", "overview": "README.md"}
"""The pages whose text is a file outside docs/."""
SCHEME = "site:"
"""Marks an address on the site that is not a page of Sphinx's, so that MyST leaves it alone."""
REPOSITORY = "repository"
"""The site's folder for the other files that pages link to."""
LESSONS = {
    r"lessons": "lessons/index.html",
    r"lessons/(\w+)\.ipynb": r"lessons/\1.html",
    r"lessons/slides": "teach.html#the-slides",
    r"lessons/slides/(\w+)\.ipynb": r"lessons/\1.slides.html",
    r"lessons/sheets": "lessons/sheets/index.html",
    r"lessons/sheets/.+": r"\g<0>",
}
CODE_OR_LINK = re.compile(
    r"^ *(?P<fence>`{3,})(?s:.*?)^ *(?P=fence)$|`[^`\n]*`"
    r"|(?P<opening>\]\(|^\[[^\]^\n]+\]: )(?P<address>[^)\s]+)",
    re.MULTILINE,
)


def relinked(text: str, origin: Path, page: str) -> str:
    """Return the Markdown of the file `origin`, with its links as they must be on this page."""

    def replace(match: re.Match[str]) -> str:
        if not match["address"] or re.match(r"#|\w+:", match["address"]):
            return match[0]
        path, hash_sign, anchor = match["address"].partition("#")
        target = (origin.parent / unquote(path)).resolve()
        # The tutorial sheets have no source. `.ci/site --lessons` checks the links to them.
        if not (target.exists() or target.is_relative_to(ROOT / "lessons/sheets")):
            line = text.count("\n", 0, match.start()) + 1
            logging.getLogger(__name__).warning(f"no file {path}", location=f"{origin}:{line}")
            return match[0]
        return f"{match['opening']}{_address(target, page)}{hash_sign}{anchor}"

    return CODE_OR_LINK.sub(replace, text)


def _address(target: Path, page: str) -> str:
    """Return the address by which a page refers to a file or folder of the repository."""
    name, to_top = target.relative_to(ROOT).as_posix(), "../" * page.count("/")
    for pattern, address in LESSONS.items():
        if match := re.fullmatch(pattern, name):
            return SCHEME + to_top + match.expand(address)
    for including_page, included in INCLUDED.items():
        if name == included:
            return f"{to_top}{including_page}.md"
    if (name.startswith("docs/") and target.suffix == ".md") or _is_binary(target):
        return Path(os.path.relpath(target, (ROOT / "docs" / page).parent)).as_posix()
    return f"{SCHEME}{to_top}{repository_page(target)}.html"


def _is_binary(path: Path) -> bool:
    """Return whether this is a file for Sphinx to copy, as an image or a download."""
    return path.is_file() and (path.suffix == ".svg" or b"\0" in path.read_bytes())


def repository_page(target: Path) -> str:
    """Return the name of the page that shows a file. Some hosts hide names that begin with "."."""
    return re.sub(r"/\.", "/dot-", f"{REPOSITORY}/{target.relative_to(ROOT).as_posix()}")


def remove_scheme(app: Sphinx, doctree: nodes.document) -> None:
    """Make ordinary links of those marked with `SCHEME`, and note them in the page's metadata."""
    for link in doctree.findall(nodes.reference):
        if link.get("refuri", "").startswith(SCHEME):
            link["refuri"], link["internal"] = link["refuri"].removeprefix(SCHEME), True
            app.env.metadata[app.env.docname].setdefault("links", []).append(link["refuri"])
