from coursekit.classroom.course import Assignment
from coursekit.classroom.store.results import load_results, save_result
from coursekit.exercises.legacy import code_from_label
from tests.release.using import unpack


def test_the_releases_results_are_stored_again_with_the_same_meaning(tmp_path):
    assignment = Assignment(unpack("course", tmp_path) / "course", "hw1")
    results = load_results(assignment)
    assert sorted(results) == ["s001", "s002"]
    for student, graded in results.items():
        expected = assignment.read(f"results/{student}")
        for verdict in expected["results"].values():
            for name, default in [("mistake", None), ("picture", None), ("borrowed", False)]:
                verdict.setdefault(name, default)
            verdict["code"] = verdict["mistake"] and code_from_label(verdict["mistake"])
        save_result(assignment, graded)
        added = {"format": 4, "version": 1, "other_files": {}}
        assert assignment.read(f"results/{student}") == expected | added
    assert load_results(assignment) == results
