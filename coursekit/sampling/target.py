"""The distribution to sample from."""

from collections.abc import Callable, Mapping
from importlib.util import find_spec
from typing import Any, Literal

import numpy as np

from coursekit._common import one_of

CONSTRAINTS = ("simplex", "ordered", "covariance")


class Target:
    """A log density, with what a sampler may need to know about it.

    Parameters
    ----------
    log_density
        Takes the parameters by name and returns one number: the log of the density, up to
        an added constant. Return `-np.inf` where the density is zero.
    gradient
        Takes the same arguments and returns a dict of derivatives by name. Or "auto", for an exact
        gradient by automatic differentiation, which needs the extra `autodiff`. With neither,
        samplers that need a gradient use finite differences.
    bounds
        `(low, high)` by name, with None for an open end. The functions are never called
        outside the bounds.
    vectorized
        If true, each argument has a leading axis with a row for each chain, or for however
        many points the sampler wants at once, and the functions return one result per row.
    constraints
        By name: "simplex" for positive shares that add up to 1, "ordered" for an increasing vector,
        which may have bounds too, or "covariance" for a symmetric, positive definite matrix. Write
        the density of the free entries, as in Stan. The sampler adds the Jacobian.

    Notes
    -----
    A constraint applies along the last axis, or the last two for a covariance. A `scale`, `width`
    or `proposal` that you choose acts on what the sampler moves, which is:

    - for a simplex of K shares, K - 1 contrasts of their logs;
    - for an ordered vector, its first entry and the logs of the gaps, or between two bounds the
      gaps as a simplex;
    - for a covariance, its Cholesky factor, with a log diagonal.

    With `gradient="auto"`, JAX traces a copy of the function, which therefore cannot branch on a
    parameter or call what JAX lacks, such as `solve_ivp`. Declare `bounds` in place of returning
    `-np.inf`. Write `np.where(test, yes, no)` in place of `if` or a mask, and keep both branches
    finite.

    Examples
    --------
    >>> target = Target(lambda rate: 2 * np.log(rate) - rate, bounds={"rate": (0, None)})
    >>> float(target.log_density(rate=1.0))
    -1.0
    """

    def __init__(
        self,
        log_density: Callable[..., Any],
        gradient: Callable[..., Mapping[str, Any]] | Literal["auto"] | None = None,
        bounds: Mapping[str, tuple[Any, Any]] | None = None,
        vectorized: bool = False,
        *,
        constraints: Mapping[str, str] | None = None,
    ) -> None:
        if isinstance(gradient, str):
            one_of("gradient", gradient, ["auto"])
            _require_jax()
        for function in [log_density] if gradient in (None, "auto") else [log_density, gradient]:
            if not callable(function):
                raise TypeError(
                    f"Expected a function but got {type(function).__name__}. Pass the function "
                    "itself, without calling it: log_density, not log_density(...). "
                    "For a model, pass model.target."
                )
        self.log_density = log_density
        self.gradient = gradient
        self.bounds = _read_bounds(bounds or {})
        self.vectorized = vectorized
        self.constraints = _read_constraints(constraints or {})


def as_target(target: Target | Callable[..., Any]) -> Target:
    """Let a bare function stand for a Target."""
    return target if isinstance(target, Target) else Target(target)


def _require_jax() -> None:
    if find_spec("jax") is None:
        raise ImportError(
            'gradient="auto" needs JAX. In your clone, run: pip install -e ".[autodiff]". In a '
            "notebook, run %pip install jax. Or leave out gradient= to use finite differences."
        )


def _read_constraints(constraints: Mapping[str, str]) -> dict[str, str]:
    if not isinstance(constraints, Mapping):
        raise TypeError('Give constraints by name, as in constraints={"w": "simplex"}.')
    for kind in constraints.values():
        one_of("constraint", kind, CONSTRAINTS)
    return dict(constraints)


def _read_bounds(bounds: Mapping[str, tuple[Any, Any]]) -> dict[str, tuple[Any, Any]]:
    """Check a user's bounds, and turn each None into an infinity."""
    if not isinstance(bounds, Mapping):
        raise TypeError('Give bounds by name, as in bounds={"sigma": (0, None)}.')
    found = {}
    for name, pair in bounds.items():
        try:
            low, high = pair
            found[name] = (-np.inf if low is None else low, np.inf if high is None else high)
            ordered = bool(np.all(np.less(*found[name])))
        except (TypeError, ValueError):
            ordered = False
        if not ordered:
            raise ValueError(
                f"The bounds of {name!r} are {pair!r}. Give (low, high) with low below high, "
                "and None for an open end."
            )
    return found
