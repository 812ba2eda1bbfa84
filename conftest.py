"""Settings for the tests and for the examples in docstrings."""

import gc
import os
from collections import defaultdict
from contextlib import closing
from unittest.mock import patch

import matplotlib
import pytest
from hypothesis import settings

# The test processes already fill the cores. They, and the kernels they start, inherit these.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
# The tests start Python over a hundred times, and each would compile the package afresh.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
matplotlib.use("Agg")
settings.register_profile("course", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("course")

# These go first, so that short files fill the end of the run and no core waits for another.
SLOWEST = [
    "tests/classroom/test_grade.py",
    "tests/classroom/test_term.py",
    "tests/pages/slides/test_layout.py",
    "tests/explore/scenes/test_every_explorer.py",
    "tests/exercises/bank/test_bank.py",
    "tests/sampling/kernels/test_kernels.py",
    "tests/authoring/test_mutation.py",
    "tests/test_browser.py",
    "tests/release/",
    "tests/classroom/",
    "tests/sampling/",
    "tests/test_docs.py",
    "lessons/",
    "tests/lessons/",
    "tests/",
]
# `pytest -m quick` runs the tests whose ids start with these, and any that are marked by hand.
QUICK = (
    "coursekit/diagnostics/",
    "coursekit/draws/",
    "coursekit/exercises/",
    "coursekit/sampling/kernels/",
    "lessons/00_",
    "tests/auditing/test_chain.py",
    "tests/auditing/test_grid.py",
    "tests/classroom/assign/test_homeworks.py",
    "tests/classroom/execute/test_like_a_kernel.py::test_odd_cells",
    "tests/classroom/platforms/",
    "tests/data/test_datasets.py",
    "tests/data/test_tables.py",
    "tests/diagnostics/test_exact.py",
    "tests/diagnostics/test_verdict.py",
    "tests/draws/",
    "tests/engines/test_coda.py",
    "tests/engines/test_stan.py",
    "tests/exercises/kinds/code/test_tolerance.py",
    "tests/exercises/running/",
    "tests/exercises/test_",
    "tests/explore/frame/test_playback.py",
    "tests/lessons/test_00.py",
    "tests/lessons/test_every_lesson.py",
    "tests/lessons/test_routes.py",
    "tests/models/test_core_models.py",
    "tests/pages/test_render.py::test_no_markup",
    "tests/plot/test_core_plots.py",
    "tests/release/test_surface.py::test_all",
    "tests/sampling/kernels/test_kernels.py::test_a_step_leaves",
    "tests/sampling/kernels/test_leapfrog.py",
    "tests/sampling/test_sample.py",
    "tests/sampling/warmup/test_tuning.py::test_any_warm_up",
    "tests/student/",
    "tests/test_cli.py",
    "tests/test_docs.py::test_links",
    "tests/test_package.py",
)
# At other versions of the packages, CI runs the quick tests and these, which use them most.
COMPATIBILITY = (
    "coursekit/",
    "tests/auditing/test_audit.py",
    "tests/classroom/report/test_upload.py",
    "tests/classroom/test_term.py::test_every_final_mark",
    "tests/data/",
    "tests/diagnostics/",
    "tests/engines/",
    "tests/exams/families/",
    "tests/exams/test_command.py::test_it_writes",
    "tests/exercises/kinds/code/",
    "tests/explore/scenes/test_every_explorer.py::test_a_run_replays",
    "tests/models/",
    "tests/pages/slides/test_command.py::test_it_writes",
    "tests/plot/",
    "tests/release/test_course_0_2.py::test_grading",
    "tests/sampling/density/",
    "tests/sampling/test_workers.py::test_functions_defined",
)
# A plain run has the first case of each of these slow tests. Their other cases are `thorough`.
FIRST_CASE_ONLY = (
    "test_a_fault_is_pinned_to_its_part",
    "test_a_miss_is_told_which_way_to_go_and_that_way_passes",
    "test_a_walk_is_no_worse_off_for_the_leaps",
    "test_another_correct_way_passes",
    "test_another_way_passes",
    "test_each_setting_changes_the_picture",
    "test_every_kernel_that_takes_bounds_takes_a_constraint",
    "test_grading_gives_the_same_marks_comments_and_upload",
    "test_it_does_the_work_and_passes_as_printed",
    "test_it_meets_an_exact_answer",
    "test_it_weighs_modes_30_sds_apart",
    "test_other_styles_pass",
    "test_the_copy_has_the_same_value_and_the_exact_gradient",
    "test_the_explorer_runs_the_students_function",
    "test_tuning_copes",
    "test_warm_up_brings_mala_to_the_body_of_a_funnel",
    "test_warm_up_finds_the_mass_and_not_the_peak",
    "test_wrong_answers_all_fail_with_the_right_diagnosis",
)
OF_THE_CHECKS = ("tests/authoring/", "tests/exercises/")
"""The same holds for every long simulation in these folders."""


def pytest_configure(config):
    config.option.loadscopereorder = False  # or xdist puts the files with the most tests first


def place_in_queue(item):
    for place, start in enumerate(SLOWEST):
        if item.nodeid.startswith(start):
            return place
    return len(SLOWEST)


def mark_the_quick(items):
    """Mark what `QUICK` and `COMPATIBILITY` list. Each folder has at least one quick test."""
    folders = defaultdict(list)
    for item in items:
        if item.get_closest_marker("thorough"):
            continue
        if item.nodeid.startswith(COMPATIBILITY):
            item.add_marker("compatibility")
        if item.nodeid.startswith(QUICK):
            item.add_marker("quick")
        if item.nodeid.startswith("tests/"):
            folders[item.path.parent].append(item)
    for tests in folders.values():
        if not any(item.get_closest_marker("quick") for item in tests):
            tests[0].add_marker("quick")


def mark_the_further_cases(items):
    """Mark as `thorough` all but the first case of each of the slow tests."""
    seen = set()
    for item in items:
        test = item.nodeid.partition("[")[0]
        is_long_check = item.get_closest_marker("statistical") and test.startswith(OF_THE_CHECKS)
        if test in seen and (is_long_check or test.endswith(FIRST_CASE_ONLY)):
            item.add_marker("thorough")
        seen.add(test)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    mark_the_further_cases(items)  # before -m makes its choice
    mark_the_quick(items)
    yield
    items.sort(key=place_in_queue)


def pytest_collection_finish():
    """Spare the garbage collector from searching all the imported libraries again and again."""
    gc.collect()
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtestloop(session):
    """Share a kernel between the notebooks."""
    if not getattr(session.config.option, "nbval_lax", False):
        return (yield)
    from tests.shared_kernel import KernelLender

    with closing(KernelLender()) as lender, patch("nbval.plugin.RunningKernel", lender):
        return (yield)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
