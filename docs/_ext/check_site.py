"""Check a built site's links, and that its pages load nothing from another host.

Usage: python docs/_ext/check_site.py FOLDER. If FOLDER has no lessons/, links into it are let be.
"""

import re
import sys
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    """The anchors of an HTML file, and each address in it with the tag that holds it."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.addresses: set[tuple[str, str]] = set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.anchors.add(value)
            elif value and name in ("href", "src") and not value.startswith("data:"):
                self.addresses.add((tag, value))


def faults(site: Path) -> Iterator[str]:
    """Yield a line for each broken link, and for each file that is loaded from another host."""
    # The theme keeps pieces of its templates in _static.
    pages = {x: Page(x) for x in sorted(site.rglob("*.html")) if x.parent != site / "_static"}
    if site / "index.html" not in pages:
        yield f"{site} has no index.html"
    lessons = site / "lessons"
    for path, page in pages.items():
        for tag, address in sorted(page.addresses):
            parts, where = urlsplit(address), path.relative_to(site)
            if parts.scheme or parts.netloc:
                if tag != "a":
                    yield f"{where} loads {address} from another host"
                continue
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            if target.is_relative_to(lessons) and not lessons.exists():
                continue
            if not (target.is_file() and target.is_relative_to(site)):
                yield f"{where} links to {address}, which is not on the site"
            elif target in pages and not _has_anchor(pages[target], target, parts.fragment):
                yield f"{where} links to {address}, whose page has no such anchor"


def _has_anchor(page: Page, path: Path, anchor: str) -> bool:
    is_slide_number = path.name.endswith(".slides.html") and re.fullmatch(r"\d+", anchor)
    return bool(is_slide_number) or unquote(anchor) in page.anchors


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]).resolve())) or None)
