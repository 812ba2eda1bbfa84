"""What a run returns."""

from collections.abc import Collection, Iterator, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from coursekit._box import printable
from coursekit._common import Array, spelling
from coursekit.diagnostics.chains import labels
from coursekit.diagnostics.labelled import by_name, in_order
from coursekit.draws import store

if TYPE_CHECKING:
    import pandas as pd

ARVIZ_NAMES = {
    "accept_probability": "acceptance_rate",
    "diverged": "diverging",
    "hit_max_depth": "reached_max_treedepth",
    "log_density": "lp",
    "steps": "n_steps",
}
"""The stats that ArviZ and PyMC know by another name."""


class Draws(Mapping[str, Array]):
    """A mapping from each parameter's name to its draws, with axes (chain, draw, ...).

    Make one from a dict of such arrays, or from a table like that of `to_dataframe`.

    Attributes
    ----------
    stats
        What happened at each kept step, as (chain, draw) arrays. Every kernel records
        "accepted", and its docstring lists the rest.
    warmup
        The discarded first part, as `Draws` of its own.
    interrupted
        True if Ctrl-C ended the run early.

    Examples
    --------
    >>> Draws({"mu": np.zeros((4, 100)), "theta": np.zeros((4, 100, 8))})
    <Draws: 4 chains of 100 draws; mu, theta[8]>
    """

    def __init__(
        self,
        values: "Mapping[str, ArrayLike] | pd.DataFrame",
        *,
        stats: Mapping[str, ArrayLike] | None = None,
        warmup: "Draws | None" = None,
        interrupted: bool = False,
    ) -> None:
        self._values = {name: np.asarray(x) for name, x in by_name(values).items()}
        self.stats = {name: np.asarray(in_order(x)) for name, x in (stats or {}).items()}
        self._warmup = warmup
        self.interrupted = interrupted
        shapes = {name: x.shape for name, x in [*self.stats.items(), *self._values.items()]}
        sizes = {shape[:2] for shape in shapes.values()}
        if not self._values or len(sizes) > 1 or len(sizes.pop()) < 2:
            raise ValueError(
                "Draws need at least one parameter, and every array must begin with the same "
                f"(chain, draw) axes. The shapes are {shapes}. For one chain, pass x[None]."
            )

    @property
    def warmup(self) -> "Draws":
        """The discarded first part. It is empty if there was none."""
        return self._warmup or Draws({name: x[:, :0] for name, x in self.items()})

    def to_dataframe(self) -> "pd.DataFrame":
        """Make a table with a row for each draw: `chain`, `draw`, and a column for each number.

        A parameter that is itself called `chain` or `draw` becomes `chain_` or `draw_`.

        Examples
        --------
        >>> Draws({"mu": [[0.5, 0.7]], "theta": [[[1, 2], [3, 4]]]}).to_dataframe()
           chain  draw   mu  theta[0]  theta[1]
        0      0     0  0.5         1         2
        1      0     1  0.7         3         4
        """
        import pandas as pd

        chains, length = next(iter(self.values())).shape[:2]
        chain, draw = np.indices((chains, length))
        columns = {"chain": chain.ravel(), "draw": draw.ravel()}
        for name, x in self.items():
            shape = x.shape[2:]
            for label, index in zip(labels(name, shape), np.ndindex(shape), strict=True):
                columns[_unused(label, columns, self)] = x[:, :, *index].ravel()
        table = pd.DataFrame(columns)
        # A column taken alone inherits this, which lets a diagnostic see that it is not one chain.
        table.attrs["draws_per_chain"] = length
        return table

    def to_arviz(self) -> Any:
        """Copy the draws, stats and warm-up into ArviZ's container.

        That is an xarray `DataTree` with ArviZ 1, and an `InferenceData` with ArviZ 0.23.
        Stats take ArviZ's names, such as "diverging" for "diverged". A parameter that is
        called `chain` or `draw` becomes `chain_` or `draw_`.

        Examples
        --------
        >>> data = Draws({"theta": np.zeros((4, 100, 8))}).to_arviz()
        >>> data.posterior["theta"].dims
        ('chain', 'draw', 'theta_dim_0')
        """
        try:
            import arviz
            import xarray
        except ImportError as error:
            raise ImportError(
                "to_arviz needs ArviZ. In a notebook, run %pip install arviz and try again. "
                "To keep these draws meanwhile, use draws.save(path)."
            ) from error

        parts = {"": self}
        if next(iter(self.warmup.values())).shape[1]:
            parts["warmup_"] = self.warmup
        groups = {}
        for prefix, part in parts.items():
            groups[prefix + "posterior"] = _dataset(part)
            if part.stats:
                stats = {ARVIZ_NAMES.get(name, name): x for name, x in part.stats.items()}
                groups[prefix + "sample_stats"] = _dataset(stats)
        if self.interrupted:
            groups["posterior"].attrs["interrupted"] = 1  # netCDF cannot store True
        if arviz.__version__.startswith("0."):
            return arviz.InferenceData(**groups)
        return xarray.DataTree.from_dict(groups)

    def save(self, path: str | PathLike[str]) -> None:
        """Write everything to one file, which `ck.load_draws` reads.

        Parameters
        ----------
        path
            The file's exact name: no suffix is added. A file of draws that is already there
            is replaced, once the new one is complete. Any other file is refused.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "run.draws")
        ...     Draws({"mu": np.zeros((4, 100))}).save(path)
        ...     path.exists()
        True
        """
        saved = store.Saved(
            values=dict(self),
            stats=self.stats,
            warmup_values=dict(self.warmup),
            warmup_stats=self.warmup.stats,
            interrupted=bool(self.interrupted),
        )
        store.write(saved, path)

    def __getitem__(self, name: str) -> Array:
        if name not in self._values:
            name = spelling(name, self._values)
        if name not in self._values:
            raise KeyError(f"No parameter {name!r}. These draws have: {', '.join(self)}.")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping) or set(self) != set(other):
            return False
        return all(np.array_equal(x, other[name], equal_nan=True) for name, x in self.items())

    def __repr__(self) -> str:
        chains, draws = next(iter(self.values())).shape[:2]
        names = [f"{name}{list(x.shape[2:]) or ''}" for name, x in self.items()]
        noun = "chain" if chains == 1 else "chains"
        text = f"{chains} {noun} of {draws} draws; {', '.join(names)}"
        if self.interrupted:
            text += "; interrupted"
        return printable(f"<Draws: {text}>")


def load_draws(path: str | PathLike[str]) -> Draws:
    """Read a file that `Draws.save` wrote. Nothing in the file is ever run as code.

    Parameters
    ----------
    path
        The name under which the draws were saved.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "run.draws")
    ...     Draws({"mu": np.zeros((4, 100))}).save(path)
    ...     load_draws(path)
    <Draws: 4 chains of 100 draws; mu>
    """
    saved = store.read(path)
    try:
        warmup = Draws(saved.warmup_values, stats=saved.warmup_stats)
        return Draws(saved.values, stats=saved.stats, warmup=warmup, interrupted=saved.interrupted)
    except (TypeError, ValueError) as error:  # the arrays do not fit together
        raise store.damaged(path) from error


def _unused(name: str, taken: Collection[str], others: Collection[str]) -> str:
    """Add underscores to a name that is taken, without landing on one of the others."""
    new = name
    while new in taken or (new != name and new in others):
        new += "_"
    return new


def _dataset(arrays: Mapping[str, Array]) -> Any:
    """Name every axis as ArviZ does. xarray needs the arrays' names to differ from those."""
    import xarray

    axes = {
        name: ["chain", "draw", *(f"{name}_dim_{axis}" for axis in range(x.ndim - 2))]
        for name, x in arrays.items()
    }
    sizes = {a: n for name, x in arrays.items() for a, n in zip(axes[name], x.shape, strict=True)}
    return xarray.Dataset(
        {_unused(name, sizes, arrays): (axes[name], x.copy()) for name, x in arrays.items()},
        coords={axis: np.arange(size) for axis, size in sizes.items()},
    )
