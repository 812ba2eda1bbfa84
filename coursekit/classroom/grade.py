"""`coursekit grade`: turn a folder or a zip of hand-ins into marks, feedback and a report."""

from pathlib import Path

from coursekit.classroom.course import AssignedQuestion, Assignment, student_key
from coursekit.classroom.execute.batch import Batch
from coursekit.classroom.report.changes import store_marks
from coursekit.classroom.report.outputs import ClassMarks, write_outputs
from coursekit.classroom.report.rows import apply_decisions, read_rows
from coursekit.classroom.store import gradebook, notebooks
from coursekit.classroom.store.credit import Credit, MistakeGroup, credit_for, read_credit
from coursekit.classroom.store.decisions import blaming_decisions, read_decisions, start_decisions
from coursekit.classroom.store.gradebook import WHOLE_HAND_IN
from coursekit.classroom.store.results import GradedHandIn, load_results, save_result
from coursekit.classroom.submissions.choose_file import choose_files, resolve_students
from coursekit.classroom.submissions.collect import collect_hand_ins, store_hand_ins
from coursekit.classroom.submissions.course_roster import course_roster, remember_roster
from coursekit.classroom.submissions.identify import Attribution, identify
from coursekit.classroom.submissions.lateness import record_receipt
from coursekit.classroom.submissions.legacy_matches import keep_stored_matches
from coursekit.classroom.submissions.roster import FileNotes, Roster, read_roster
from coursekit.classroom.submissions.transfer_marks import EarlierMarks


def grade(
    assignment: Assignment,
    submissions: Path | None = None,
    roster_file: Path | None = None,
    *,
    workers: int | None = None,
    seconds: float | None = None,
    gigabytes: float | None = None,
    again: bool = False,
) -> list[str]:
    """Grade the new hand-ins, rewrite every output, and return the lines to print.

    With no `submissions`, the hand-ins of earlier runs are used.
    """
    batch = Batch(assignment, submissions, workers, seconds, gigabytes, again)
    summary, news = write_outputs(update_marks(batch, roster_file))
    if again and assignment.private_if_present():
        news.append(
            "Your own exercises were graded as they were assigned. To use a corrected file, run "
            f"`coursekit assign {assignment.name} --private FILE --replace` with the same --course."
        )
    return summary + news


def refresh(assignment: Assignment) -> list[str]:
    """Bring the outputs up to date, and return only the lines that would not be printed again."""
    return write_outputs(update_marks(Batch(assignment))).news


def update_marks(batch: Batch, roster_file: Path | None = None) -> ClassMarks:
    """Bring the gradebook up to date with the hand-ins, the credit file and the decisions."""
    gradebook.require_nbgrader()
    assignment, questions = batch.assignment, batch.questions
    marked = [each for each in questions if not each.dropped]
    credits, decisions = read_credit(assignment, questions), read_decisions(assignment)
    results = load_results(assignment)
    roster, attributions, notes = _collect(assignment, batch.submissions, roster_file, results)
    with blaming_decisions(assignment):
        decisions = resolve_students(decisions, roster, [each.student for each in attributions])
        counted = choose_files(attributions, roster, decisions, questions)
    start_decisions(assignment)
    in_use = {work.files[name][0].path for work in counted for name in work.names_in_use}
    reinstated = in_use - {each.hand_in.path for each in attributions}
    notes = [(path, note) for path, note in notes if path not in reinstated]
    attributions = [work.attribution for work in counted]
    names = {student_key(student): name for student, name in roster.items()}

    with gradebook.open_gradebook(assignment) as book:
        if assignment.name not in [each.name for each in book.assignments]:
            # gradebook.db was deleted, so rebuild it from the stored records.
            gradebook.register_assignment(
                assignment, notebooks.build_notebook(assignment.name, questions)
            )
        if assignment.read("marks") is None:  # earlier releases kept no such record
            entries = gradebook.entries_by_student(book, assignment)
            store_marks(assignment, list(read_rows(entries, results, marked).values()), [])
        earlier, news = EarlierMarks(book, assignment), []
        changing = [student_key(x.attribution.student) for x in batch.pending(counted, results)]
        earlier.set_aside(results, attributions, changing)
        pending = batch.pending(counted, results)

        def enter(graded: GradedHandIn) -> None:
            name = names.get(student_key(graded.student), "")
            scores = _automatic_scores(graded, questions, credits)
            gradebook.enter_scores(book, assignment, graded.student, name, scores)

        for graded in batch.grade(pending, results):
            enter(graded)
            news += _carry_marks(earlier, results.get(student_key(graded.student)), graded)
            save_result(assignment, graded)  # last, so an interrupted run regrades this one
            results[student_key(graded.student)] = graded
        for student in results.keys() - gradebook.entries_by_student(book, assignment).keys():
            enter(results[student])
        entries = gradebook.entries_by_student(book, assignment)
        for student, graded in results.items():
            scores = _automatic_scores(graded, questions, credits)
            gradebook.update_automatic_scores(book, entries[student], scores)
        raw = read_rows(entries, results, marked)
    rows = apply_decisions(raw, counted, roster, decisions, sum(each.points for each in marked))
    return ClassMarks(
        assignment, marked, rows, roster, credits, decisions, notes, len(pending), news
    )


def _carry_marks(earlier: EarlierMarks, old: GradedHandIn | None, new: GradedHandIn) -> list[str]:
    """Restore any marks that new work once had, and return a line on each that it only inherits."""
    if old is None:
        earlier.restore(new)
        return []
    same = {x for x in [*new.verdicts, WHOLE_HAND_IN] if new.answer_hash(x) == old.answer_hash(x)}
    restored = earlier.restore(new, keep=same)
    changed = new.verdicts.keys() - same - restored
    new.rewritten = sorted({*old.rewritten, *changed} - restored)
    entry = earlier.book.find_submission(earlier.assignment.name, student_key(new.student))
    return [
        f"{earlier.assignment.name}, {new.student}: the answer to {question} has changed, but "
        f"keeps its mark by hand of {mark.score:g}. Mark it again."
        for question, mark in gradebook.read_by_hand(entry).items()
        if question in changed and mark.score is not None
    ]


def _collect(
    assignment: Assignment,
    submissions: Path | None,
    roster_file: Path | None,
    results: dict[str, GradedHandIn],
) -> tuple[Roster, list[Attribution], FileNotes]:
    """Return the roster, each hand-in's student, and notes. New input is stored first."""
    stored = assignment.read("class")
    if roster_file:
        roster, roster_notes = read_roster(roster_file)
    elif stored and (stored["roster"] or results):
        roster, roster_notes = Roster.from_record(stored), stored["lines"]
    else:
        roster = course_roster(assignment.course)
        note = "uses the last roster that the course was given. For another, add --roster"
        roster_notes = [(assignment.name, note)] if roster else []
    hand_ins, unused = collect_hand_ins(assignment, submissions)
    record_receipt(hand_ins, roster, assignment.name)
    store_hand_ins(assignment, hand_ins, unused)
    graded = {(student, each.file) for student, each in results.items()}
    attributions, match_notes = identify(hand_ins, roster, assignment.name, graded)
    if roster_file:
        remember_roster(assignment.course, roster)
    if submissions or roster_file:
        assignment.write("class", roster.as_record() | {"lines": roster_notes})
    elif stored and stored["format"] == 1 and results:
        attributions, match_notes = keep_stored_matches(
            results, hand_ins, attributions, match_notes
        )
    unused_notes = dict.fromkeys((name, why) for lines in unused.values() for name, why in lines)
    return roster, attributions, [*roster_notes, *match_notes, *unused_notes]


def _automatic_scores(
    graded: GradedHandIn, questions: list[AssignedQuestion], credits: dict[MistakeGroup, Credit]
) -> dict[str, float | None]:
    """Return each answer's score with any partial credit, or None if a person must mark it."""
    credit, scores = credit_for(graded, credits), dict[str, float | None]()
    for each in questions:
        status = graded.verdicts[each.id].status
        if status == "passed" or each.dropped:
            scores[each.id] = each.points
        else:
            scores[each.id] = None if status == "written" else credit.get(each.id, Credit()).points
    return scores
