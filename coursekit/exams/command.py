"""`coursekit exam`: write each version of a paper, with its marking scheme."""

from collections.abc import Callable, Sequence
from pathlib import Path

from joblib import Parallel, delayed

from coursekit._typeset import INSTALL, can_print
from coursekit.classroom.course import stored_name
from coursekit.classroom.report.tables import as_csv
from coursekit.classroom.written_files import WrittenFiles
from coursekit.exams.catalogue import blaming, built_in, private_families
from coursekit.exams.documents import Document, document
from coursekit.exams.family import Family, Question
from coursekit.exams.paper import (
    choose_families,
    coverage,
    draw_questions,
    exam_paper,
    marking_scheme,
    minutes_for,
)
from coursekit.exams.sheets import published
from coursekit.student.messages import CommandError, counted

FORMATS: dict[str, Callable[[Document], bytes]] = {
    "pdf": Document.as_pdf,
    "tex": Document.as_latex,
    "docx": Document.as_word,
}
MAX_VERSIONS = 1000


def write_exam(
    course: Path,
    name: str,
    *,
    lessons: Sequence[int],
    minutes: int,
    versions: int,
    seed: str,
    ids: Sequence[str] = (),
    private: Path | None = None,
) -> list[str]:
    """Write the papers and schemes to `course/exams/name`, and return the lines to print."""
    if not can_print():
        raise CommandError(f"This command needs pandoc and Typst. In your clone, run: {INSTALL}")
    if not seed.strip():
        raise CommandError("The seed is empty. Give a word or phrase that nobody could guess.")
    if not 1 <= versions <= MAX_VERSIONS:
        raise CommandError(f"Ask for 1 to {MAX_VERSIONS} versions, not {versions}.")
    course = course.resolve()
    name = stored_name(name, course / "exams")
    families = choose_families(lessons, _required(ids, private), minutes, seed)
    used = published(families)
    papers = [draw_questions(families, f"{seed} {n}", used) for n in range(1, versions + 1)]

    files = {"coverage.csv": as_csv(coverage(families))}
    # Figures are drawn in this thread, since matplotlib cannot be shared between threads.
    documents = [_documents(name, minutes, *each) for each in enumerate(papers, 1)]
    for typeset in Parallel(-1, backend="threading")(map(delayed(_files), documents, papers)):
        files |= typeset
    folder = course / "exams" / name
    kept = _save(folder, {folder / each: content for each, content in files.items()}, course)
    marks = sum(family.marks for family in families)
    return [
        f"Wrote {counted(versions, 'version')} of {name}, with {marks} marks, on: "
        f"{', '.join(family.id for family in families)}.",
        f"Give out only these: {folder / 'papers'}",
        f"Marking schemes: {folder / 'schemes'}",
        "The seed is not stored. Keep it, to make the same papers again.",
        *_warnings(families, papers, lessons, minutes),
        *kept,
    ]


def _required(ids: Sequence[str], private: Path | None) -> list[Family]:
    """Return the families that were named, with every private one unless some were named."""
    own = private_families(private) if private else []
    known = {family.id: family for family in [*built_in(), *own]}
    if unknown := [each for each in ids if each not in known]:
        raise CommandError(f"There is no family {unknown[0]!r}. Choose from: {', '.join(known)}.")
    named = [known[each] for each in dict.fromkeys(ids)]
    return named if any(family in named for family in own) else named + own


def _documents(
    name: str, minutes: int, version: int, questions: list[Question]
) -> dict[str, Document]:
    """Return one version's paper and scheme, by their paths without a suffix."""
    title, stem = f"{name}, version {version}", f"{name}_{version:02}"
    with blaming(f"a figure of version {version}"):
        return {
            f"papers/{stem}": exam_paper(title, minutes, questions, stem),
            f"schemes/{stem}_scheme": marking_scheme(title, questions, stem),
        }


def _files(documents: dict[str, Document], questions: list[Question]) -> dict[str, bytes]:
    """Return the documents in every format, with the images that the LaTeX needs."""
    files: dict[str, bytes] = {}
    try:
        for stem, each in documents.items():
            files |= {f"{stem}.{suffix}": typeset(each) for suffix, typeset in FORMATS.items()}
            files |= {f"{Path(stem).parent}/{path}": png for path, png in each.images.items()}
    except ValueError:
        for question in questions:  # to name the family that is at fault
            with blaming(f"the family {question.family.id}"):
                alone = document("Trial", "", [question], scheme=True, stem="trial")
                for typeset in FORMATS.values():
                    typeset(alone)
        raise
    return files


def _save(folder: Path, files: dict[Path, bytes], course: Path) -> list[str]:
    """Write the files, and return a line on each edited one, which is left as it is.

    If an edited file would be out of date, nothing is written, so that no paper is left beside the
    scheme of another.
    """
    written = WrittenFiles(course)
    earlier = written.within(folder)
    edited = [path for path in {*earlier, *files} if written.is_edited(path)]
    edited = sorted(path for path in edited if path.read_bytes() != files.get(path))
    if outdated := [x for x in edited if not written.was_written_as(x, files.get(x, b""))]:
        raise CommandError(
            f"Nothing was written, since {outdated[0]} has been edited, and these papers differ "
            "from those that it came with. Give the exam a new name, or move that file away."
        )
    for path in set(earlier) - files.keys():
        written.remove(path)
    for path in files.keys() - edited:
        written.write(path, files[path])
    return [f"{path.name} has been edited, so it was left as it is." for path in edited]


def _warnings(
    families: list[Family], papers: list[list[Question]], lessons: Sequence[int], minutes: int
) -> list[str]:
    lines = []
    if left_out := sorted(set(lessons) - {family.lesson for family in families}):
        numbers = ", ".join(map(str, left_out))
        lines.append(f"There was no time for a question on these lessons: {numbers}.")
    if minutes_for(families) < minutes:
        lines.append(f"The questions should take {minutes_for(families)} of the {minutes} minutes.")
    for family, questions in zip(families, zip(*papers, strict=True), strict=True):
        if (distinct := len({question.wording for question in questions})) < len(papers):
            lines.append(f"{family.id} gave only {counted(distinct, 'different question')}.")
    return lines
