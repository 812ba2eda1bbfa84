"""A course in Markov chain Monte Carlo, and the small library that its lessons use.

>>> import coursekit as ck
>>> draws = ck.sample(ck.Metropolis(lambda x: -(x**2) / 2), start={"x": 0}, seed=1)
>>> draws["x"].shape
(4, 1000)
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from coursekit.auditing.audit import audit
from coursekit.data.table.read import read_table
from coursekit.diagnostics.autocorrelation import autocorrelation
from coursekit.diagnostics.comparison import compare_models
from coursekit.diagnostics.criteria import dic, waic
from coursekit.diagnostics.ess import ess, mcse
from coursekit.diagnostics.geweke import geweke
from coursekit.diagnostics.intervals import equal_tailed, hdi
from coursekit.diagnostics.loo import loo
from coursekit.diagnostics.rhat import rhat
from coursekit.diagnostics.summary import compare, summary
from coursekit.draws.derived import derive, predict
from coursekit.draws.draws import Draws, load_draws
from coursekit.exercises.api import check, hint, my_data, progress, solution
from coursekit.exercises.kinds.diagnosis import faulty_run
from coursekit.sampling import proposals
from coursekit.sampling.kernels.gibbs import Gibbs
from coursekit.sampling.kernels.hmc import HMC
from coursekit.sampling.kernels.mala import MALA
from coursekit.sampling.kernels.metropolis import Metropolis
from coursekit.sampling.kernels.nuts import NUTS
from coursekit.sampling.kernels.slice import Slice
from coursekit.sampling.kernels.step import Step
from coursekit.sampling.kernels.tempering import Tempering
from coursekit.sampling.sample import sample
from coursekit.sampling.target import Target

__version__ = "0.3.0"

__all__ = [
    "HMC",
    "MALA",
    "NUTS",
    "Draws",
    "Gibbs",
    "Metropolis",
    "Slice",
    "Step",
    "Target",
    "Tempering",
    "audit",
    "autocorrelation",
    "check",
    "compare",
    "compare_models",
    "datasets",
    "derive",
    "dic",
    "engines",
    "equal_tailed",
    "ess",
    "explore",
    "faulty_run",
    "from_arviz",
    "geweke",
    "hdi",
    "hint",
    "load_draws",
    "loo",
    "mcse",
    "models",
    "my_data",
    "pick_column",
    "plot",
    "predict",
    "progress",
    "proposals",
    "read_coda",
    "read_stan_csv",
    "read_table",
    "rhat",
    "sample",
    "solution",
    "summary",
    "waic",
]

# These load on first use, so that `import coursekit` costs no more than NumPy.
_LAZY = {
    "datasets": "coursekit.data.datasets",
    "engines": "coursekit.engines",
    "explore": "coursekit.explore",
    "models": "coursekit.models",
    "plot": "coursekit.plot",
}
_LAZY_FUNCTIONS = {
    "from_arviz": "coursekit.engines.inference_data",
    "pick_column": "coursekit.explore.picker",
    "read_coda": "coursekit.engines.coda",
    "read_stan_csv": "coursekit.engines.stan_csv",
}

if TYPE_CHECKING:
    from coursekit import engines, explore, models, plot
    from coursekit.data import datasets
    from coursekit.engines.coda import read_coda
    from coursekit.engines.inference_data import from_arviz
    from coursekit.engines.stan_csv import read_stan_csv
    from coursekit.explore.picker import pick_column
else:

    def __getattr__(name: str) -> object:
        if name in _LAZY_FUNCTIONS:
            return getattr(_import_module(_LAZY_FUNCTIONS[name]), name)
        if name not in _LAZY:
            raise AttributeError(f"module 'coursekit' has no attribute {name!r}")
        return _import_module(_LAZY[name])


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
