"""What holds for every built-in family. Each one's own test proves its answers."""

import re
from pathlib import Path

import pytest

from coursekit.exams.catalogue import built_in
from coursekit.exams.family import LEVELS

every_family = pytest.mark.parametrize("family", built_in(), ids=lambda family: family.id)


@every_family
def test_it_climbs_through_the_levels_to_twenty_marks(family):
    levels = [part.level for part in family.parts]
    assert levels == sorted(levels, key=LEVELS.index) and set(levels) == set(LEVELS)
    assert family.marks == 20
    assert sum(bool(part.wrong) for part in family.parts) >= 3
    assert any(mark[0] == "M" for part in family.parts for mark, _ in part.working)
    assert Path(__file__).with_name(f"test_{family.id.replace('-', '_')}.py").exists()


@every_family
def test_its_versions_differ_and_are_cleanly_written(family):
    questions = [family.question(f"seed {seed}") for seed in range(12)]
    assert len({question.wording for question in questions}) >= 11
    assert family.question("seed 0").wording == questions[0].wording
    for question in questions:
        parts = question.parts
        lines = [text for part in parts for _, text in part.working]
        lines += [f"{x.answer} {x.cause}" for part in parts for x in part.wrong]
        text = "\n".join([question.wording, *lines])
        assert set(re.findall(r"[^\x00-\x7f]", text)) <= {"–"}, "pdfLaTeX needs symbols as maths"
        prose_and_maths = re.sub(r"(?s)```.*?```|`.*?`|\|[:|-]+\|", "", text)
        assert not re.findall(r"[-+] *[-+] *\d|\^\{1\}|\bnan\b|\de[-+]\d\d", prose_and_maths)
        assert not re.findall(r"(?i)coursekit|\bck\.|\blesson", text)
