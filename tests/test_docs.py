"""The manual's Python examples run, and its links lead somewhere."""

import re
from pathlib import Path

import numpy as np
import pytest

import coursekit as ck
from tests.exercises.bank.attempts import window

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"(?ms)^```python\n(.*?)^```$", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), names)
    assert "ck" in names or "EXERCISES" in names


def test_links_lead_somewhere():
    broken = [
        (page.name, link)
        for page in PAGES
        for link in re.findall(r"\]\(([^:)#]+)[)#]", page.read_text(encoding="utf-8"))
        if not (page.parent / link).exists()
        if not link.startswith("../lessons/sheets/")  # only on the site, whose build checks them
    ]
    assert broken == []


def test_the_readmes_diagnosis_and_audit_are_real_ones():
    quotations = re.findall(r"(?m)(?:^> .*\n)+", PAGES[0].read_text(encoding="utf-8"))
    names = {"np": np, "ck": ck}
    [gibbs] = [each for each in examples(ROOT / "docs" / "audit.md") if "ck.Gibbs" in each]
    exec(gibbs, names)
    results = [ck.check("window-step", window(lambda here, there: 1)), names["result"]]
    for quotation, result in zip(quotations, results, strict=True):
        assert " ".join(quotation.replace("> ", "").split()) in " ".join(result.message.split())
