"""Convert Markdown with LaTeX maths to PDF, LaTeX, Word or HTML, by pandoc and Typst."""

import os
import re
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

INSTALL = 'pip install ".[print]"'
MATHS = re.compile(r"(?s)```.*?```|`[^`]*`|\$\$(.+?)\$\$|\$((?:[^$\n]|\n(?!\n))+)\$")
"""Code, or a formula. Only a formula fills a group: the first if it is displayed."""
FIXED_TIME = "946684800"
"""The date that pandoc puts in a Word file, so that the same text gives the same bytes."""


def can_print() -> bool:
    """Return whether the extra `print` is installed."""
    return all(map(find_spec, ["pypandoc", "typst"]))


def convert(
    markdown: str, to: str, options: Sequence[str] = (), images: Mapping[str, bytes] | None = None
) -> bytes:
    """Return the text in one of pandoc's formats, or raise ValueError with pandoc's reason.

    `images` holds the files that the text refers to, by their relative paths.
    """
    with tempfile.TemporaryDirectory() as scratch:
        return _pandoc(markdown, to, options, images or {}, Path(scratch))


def pdf(markdown: str, preamble: str, images: Mapping[str, bytes] | None = None) -> bytes:
    """Return the text as a PDF, styled by a Typst preamble, or raise ValueError with the reason."""
    import typst

    with tempfile.TemporaryDirectory() as scratch:
        body = _pandoc(markdown, "typst", ["--extract-media=media"], images or {}, Path(scratch))
        source = Path(scratch, "document.typ")
        source.write_bytes(preamble.encode() + body)
        try:
            return bytes(typst.compile(str(source)))
        except RuntimeError as error:
            raise ValueError(f"It cannot be typeset: {error}") from None


def _pandoc(
    markdown: str, to: str, options: Sequence[str], images: Mapping[str, bytes], folder: Path
) -> bytes:
    import pypandoc

    for name, content in images.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    command = [pypandoc.get_pandoc_path(), "--from=commonmark_x", f"--to={to}", *options]
    converted = subprocess.run(
        [*command, "--fail-if-warnings", "--output=converted"],
        input=markdown.encode(),
        cwd=folder,
        env=os.environ | {"SOURCE_DATE_EPOCH": FIXED_TIME},
        capture_output=True,
    )
    if converted.returncode:
        raise ValueError(" ".join(converted.stderr.decode(errors="replace").split()))
    return (folder / "converted").read_bytes()
