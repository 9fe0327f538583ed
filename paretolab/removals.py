"""Binomial removals: at each failure, each spare unit leaves with probability p.

Of n units, m must fail, which leaves n - m to spare. Those still there at the last
failure leave then. The scheme is that of Al-Zahrani (2012), who traces it to Yuen and
Tse (1996). Its likelihood is p ** left * (1 - p) ** stayed, whatever the lifetimes.
"""

from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special
from scipy.optimize import elementwise

from ._core.arguments import (
    Floats,
    PerReplicate,
    Seed,
    checked_count,
    checked_removals,
    checked_tail_area,
    require_one_of,
    unboxed,
)
from .intervals import Ends, allowed_drop, wald
from .sample import Sample


def draw_removals(
    n: int, m: int, p: float, *, replicates: int | None = None, rng: Seed = None
) -> NDArray[np.int64]:
    """Draw a progressive scheme, or one for each replicate, for `draw_progressive`.

    >>> draw_removals(15, 4, 1.0)
    array([11,  0,  0,  0])
    """
    n, m = checked_count(n, "n"), checked_count(m, "m")
    if m > n:
        raise ValueError(f"m must be at most n = {n}, not {m}.")
    if not (isinstance(p, Real) and 0 <= float(p) <= 1):
        raise ValueError(f"p must lie between 0 and 1, not {p!r}.")
    rng = np.random.default_rng(rng)
    batch = () if replicates is None else (checked_count(replicates, "replicates"),)
    scheme, spare = np.zeros((*batch, m), np.int64), np.full(batch, n - m)
    for stage in range(m - 1):
        scheme[..., stage] = rng.binomial(spare, p)
        spare -= scheme[..., stage]
    scheme[..., -1] = spare
    return scheme


@dataclass(frozen=True, eq=False)
class RemovalFit:
    """The result of :func:`fit_removals`.

    Attributes
    ----------
    p : float
        The estimate, ``left / (left + stayed)``.
    left : int
        How often a spare unit left, before the last failure.
    stayed : int
        How often one stayed.
    """

    p: PerReplicate
    left: PerReplicate
    stayed: PerReplicate

    def interval(
        self, level: float = 0.95, method: str = "profile"
    ) -> tuple[PerReplicate, PerReplicate]:
        """A ``"profile"`` or ``"wald"`` interval for p.

        Where the estimate is 0 or 1, only the profile interval exists. There is no
        exact method, because the number of trials is itself random.
        """
        require_one_of(method, "method", ("profile", "wald"))
        tail = checked_tail_area(level)
        p, left, stayed = map(np.asarray, (self.p, self.left, self.stayed))
        ends = _wald_ends if method == "wald" else _profile_ends
        low, high = ends(p, left, stayed, tail)
        return unboxed(low), unboxed(high)


def _wald_ends(p: Floats, left: Floats, stayed: Floats, tail: float) -> Ends:
    inside = (left > 0) & (stayed > 0)
    if p.ndim == 0 and not inside:
        raise ValueError("method 'wald' fails where p is 0 or 1; use method='profile'.")
    error = np.sqrt(np.where(inside, p * (1 - p), np.nan) / (left + stayed))
    return wald(p, error, tail)


def _profile_ends(p: Floats, left: Floats, stayed: Floats, tail: float) -> Ends:
    def margin(q: Floats, left: Floats, stayed: Floats) -> Floats:
        """At q the log-likelihood has dropped by Σ observed log(observed / expected)."""
        trials = left + stayed
        drop = special.rel_entr(left, trials * q)
        drop = drop + special.rel_entr(stayed, trials * (1 - q))
        return np.maximum(allowed_drop(tail) - drop, -1e6)  # finite at q = 0 and 1

    low = elementwise.find_root(margin, (0.0, p), args=(left, stayed)).x
    high = elementwise.find_root(margin, (p, 1.0), args=(left, stayed)).x
    return np.where(p == 0, 0, low), np.where(p == 1, 1, high)


def fit_removals(removals: Sample | ArrayLike) -> RemovalFit:
    """Estimate p from a scheme, a batch of schemes, or a progressive sample.

    >>> fit_removals([6, 4, 2])
    RemovalFit(p=0.5555555555555556, left=10, stayed=8)
    """
    if isinstance(removals, Sample):
        if removals.removals is None:
            raise ValueError(
                "removals must be a scheme, or a sample made by Sample.progressive."
            )
        removals = removals.removals
    scheme = checked_removals(removals)
    left = scheme[..., :-1].sum(axis=-1)
    # A unit that leaves at stage i, counted from 0, has stayed i times.
    stayed = scheme @ np.arange(scheme.shape[-1])
    if scheme.ndim == 1 and left + stayed == 0:
        raise ValueError(
            "removals say nothing about p without a spare unit and two failures."
        )
    with np.errstate(invalid="ignore"):
        return RemovalFit(
            unboxed(left / (left + stayed)), unboxed(left), unboxed(stayed)
        )
