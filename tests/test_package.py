"""The shape of the package: its layers, its import cost, and what a wheel holds."""

import ast
import graphlib
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import coursekit as ck

ROOT = Path(__file__).parent.parent
LAYERS = """
    _common _box _storage _quiet _guard _typeset diagnostics draws
    sampling sampling.density sampling.warmup sampling.kernels
    auditing models data engines plot
    exercises authoring explore.frame explore.scenes explore student
    classroom.course classroom.written_files
    classroom.platforms classroom.store classroom.submissions classroom.execute
    classroom.assign classroom.report classroom.gradescope classroom
    exams pages _arguments cli __main__
""".split()  # noqa: SIM905


def python(*words, **options):
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imports():
    """For each of our modules, the others that it imports, inside functions too."""
    modules = {module_name(path): path for path in (ROOT / "coursekit").rglob("*.py")}
    found = {name: set() for name in modules if name != "coursekit"}
    for name in found:
        for node in ast.walk(ast.parse(modules[name].read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found[name] |= {alias.name for alias in node.names} & set(modules)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{name} has a relative import"
                for whole in (f"{node.module}.{alias.name}" for alias in node.names):
                    if whole != "coursekit.__version__":
                        found[name] |= {whole if whole in modules else node.module} & set(modules)
    return found


def layer(module):
    folders = [each for each in LAYERS if f"{module}.".startswith(f"coursekit.{each}.")]
    return LAYERS.index(max(folders, key=len))


def test_a_folder_imports_only_from_those_before_it():
    pairs = [(name, other) for name, others in imports().items() for other in others]
    assert [(name, other) for name, other in pairs if layer(other) > layer(name)] == []


def test_no_files_import_each_other_in_a_circle():
    graph = imports()
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)


def test_the_tests_mirror_the_package():
    folders = [each.replace(".", "/") for each in LAYERS]
    folders = [each for each in folders if (ROOT / "coursekit" / each).is_dir()]
    assert [each for each in folders if not (ROOT / "tests" / each).is_dir()] == []


def test_importing_loads_numpy_alone():
    script = (
        "import sys, numpy.random; before = set(sys.modules); import coursekit;"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before})"
    )
    assert set(python("-c", script).split()) - sys.stdlib_module_names <= {"coursekit", "numpy"}


def test_every_public_name_is_listed_and_documented():
    assert set(ck.__all__) <= set(dir(ck))
    for module in (ck, ck.proposals, ck.models, ck.datasets, ck.plot, ck.explore, ck.engines):
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
    with pytest.raises(AttributeError, match="no attribute 'plots'"):
        _ = ck.plots


def test_the_wheel_works_away_from_the_checkout(tmp_path):
    python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("mcmc_coursekit-*.whl"))) as wheel:
        wheel.extractall(site)
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"coursekit"}
    python("-m", "coursekit", "init", tmp_path / "course", cwd=site)
    shipped, copied = (
        {path.name: path.read_bytes() for path in folder.glob("*.ipynb")}
        for folder in (ROOT / "lessons", tmp_path / "course")
    )
    assert copied == shipped
    assert "king-step" in python("-m", "coursekit", "exercises", cwd=site)
    assert len(list(site.glob("coursekit/_files/datasets/recorded/*.draws"))) == 6
    script = "import coursekit as ck; print(len(ck.datasets.load('pima')), ck.__file__)"
    assert python("-c", script, cwd=site).startswith(f"532 {site}")
