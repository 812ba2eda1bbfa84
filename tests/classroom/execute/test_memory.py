import sys
from types import SimpleNamespace
from unittest.mock import Mock

import psutil
import pytest

import coursekit as ck
from coursekit.classroom.execute.memory import exceeds_memory
from coursekit.classroom.execute.steps import CheckAnswer, Finished, RunCell, Stopped
from coursekit.classroom.execute.supervisor import Supervisor

SAMPLE = "ck.sample(ck.Metropolis(lambda x: -x**2), {'x': 0}, chains=8, draws=20, warmup=20, "
SAMPLE += "seed=1, workers=8)['x'].sum()"
POOL = """
import multiprocessing, time
def work(megabytes):
    held = b"x" * (megabytes * 10**6)
    time.sleep({seconds})
with multiprocessing.get_context("fork").Pool(8) as pool:
    pool.map(work, [{megabytes}] * 8, chunksize=1)
"""


def process(rss, full):
    """A process whose `memory_full_info` returns these fields, or raises this error."""
    outcome = SimpleNamespace(**full) if isinstance(full, dict) else full
    return Mock(
        memory_info=lambda: SimpleNamespace(rss=rss), memory_full_info=Mock(side_effect=[outcome])
    )


@pytest.mark.parametrize(
    "rss, full, exceeds",
    [
        (60, {"pss": 20, "uss": 10}, False),
        (60, {"pss": 30, "uss": 10}, True),
        (60, {"uss": 10}, False),
        (60, {"uss": 30}, True),
        (101, {"uss": 1}, True),  # USS misses what they share
        (60, {}, True),
        (60, psutil.AccessDenied(), True),
        (20, psutil.AccessDenied(), False),
        (60, psutil.ZombieProcess(1), False),
    ],
)
def test_each_system_gets_the_best_measure_that_it_has(rss, full, exceeds):
    ended = Mock(memory_info=Mock(side_effect=psutil.NoSuchProcess(1)))
    processes = [ended, *(process(rss, full) for _ in range(4))]
    assert exceeds_memory(processes, 100) == exceeds


def outcomes_of(*sources):
    cells = [RunCell(number, source) for number, source in enumerate(sources)]
    outcomes = Supervisor(gigabytes=0.5).run([*cells, CheckAnswer("stay-chance")], "s001")
    return [outcomes[cell] for cell in cells]


def test_workers_take_turns_in_one_process_and_give_the_same_draws():
    small = SAMPLE.replace("workers=8", "workers=2")
    assert outcomes_of(
        f"assert {small} == {float(eval(small, {'ck': ck}))}",
        SAMPLE,
        "import joblib, os\n"
        "pids = joblib.Parallel(n_jobs=-1)(joblib.delayed(os.getpid)() for _ in range(8))\n"
        "assert set(pids) == {os.getpid()}",
        "import psutil; assert not psutil.Process().children()",
    ) == 4 * [Finished()]


@pytest.mark.skipif(sys.platform != "linux", reason="it forks, and needs PSS")
def test_a_pool_pays_once_for_what_it_shares_and_in_full_for_the_rest():
    modest, hog = POOL.format(megabytes=1, seconds=1), POOL.format(megabytes=80, seconds=20)
    assert outcomes_of(modest, hog) == [
        Finished(),
        Stopped("it passed the limit of 0.5 GB of memory"),
    ]
