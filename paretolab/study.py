"""Monte Carlo studies: run them in chunks, and report them with standard errors.

Morris, White and Crowther (2019) is a guide to such studies and their errors.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from tqdm import tqdm

from ._core.arguments import Seed, checked_count

Trial = Callable[[int, np.random.Generator], Mapping[str, ArrayLike]]


def simulate(
    trial: Trial,
    replicates: int,
    *,
    rng: Seed = None,
    chunk: int = 2000,
    executor: Executor | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run a study, and return a table with a row for each replicate.

    Parameters
    ----------
    trial : callable
        ``trial(size, rng)`` draws and fits a batch of `size` replicates, and returns
        a dict of arrays of that length.
    replicates : int
        How many replicates in all.
    rng : seed or numpy.random.Generator, optional
        Each chunk gets its own stream, so the results depend on the seed and on
        `chunk`, but not on `executor`.
    chunk : int, optional
        How many replicates are in memory at once.
    executor : concurrent.futures.Executor, optional
        Runs the chunks in parallel. A process pool needs a `trial` it can import.
    progress : bool, optional
        Show a progress bar once the study has run for two seconds.

    Examples
    --------
    >>> import paretolab as pl
    >>> from scipy import stats
    >>> def trial(size, rng):
    ...     batch = pl.draw_type2(stats.pareto(2), 20, 10, replicates=size, rng=rng)
    ...     return {"shape": pl.fit_pareto(batch).shape}
    >>> simulate(trial, 5000, rng=1).shape
    (5000, 1)
    """
    replicates, chunk = (
        checked_count(replicates, "replicates"),
        checked_count(chunk, "chunk"),
    )
    sizes = [min(chunk, replicates - done) for done in range(0, replicates, chunk)]
    streams = np.random.default_rng(rng).spawn(len(sizes))
    results = (map if executor is None else executor.map)(trial, sizes, streams)
    parts: list[dict[str, Any]] = []
    quiet = {} if progress else {"disable": True}  # left out, TQDM_DISABLE decides
    with tqdm(
        total=replicates, unit=" replicates", delay=2, leave=False, **quiet
    ) as bar:
        for size, result in zip(sizes, results, strict=True):
            _require_columns(result, size)
            if parts and result.keys() != parts[0].keys():
                raise ValueError("trial must return the same names for every chunk.")
            # A copy, because a view would keep the whole chunk's samples in memory.
            parts.append({name: np.array(values) for name, values in result.items()})
            bar.update(size)
    return pd.DataFrame(
        {name: np.concatenate([p[name] for p in parts]) for name in parts[0]}
    )


def _require_columns(result: Any, size: int) -> None:
    if not isinstance(result, Mapping) or any(
        np.shape(values) != (size,) for values in result.values()
    ):
        raise ValueError("trial must return a dict of arrays, each of length size.")


def summarize(
    estimates: Any, truth: float | Mapping[str, float]
) -> pd.DataFrame | pd.Series:
    """Mean, bias, standard deviation, MSE and RMSE, with Monte Carlo errors.

    Parameters
    ----------
    estimates : array_like, or a table or dict of them
        One estimate for each replicate. Those that are NaN or infinite are left out
        of the moments, and counted under ``missing``.
    truth : float or dict
        The true value, or one for each column.

    Returns
    -------
    Series, or a DataFrame with a row for each column of `estimates`
        ``mean``, ``bias``, ``sd``, ``mse`` and ``rmse``, the standard error of each
        (``bias_se`` and so on), ``used`` and ``missing``. The errors of the last
        three can be trusted only if the estimator has a finite fourth moment.
    """
    if not isinstance(estimates, pd.DataFrame | Mapping):
        return _summarize_column(estimates, truth)
    truths = truth if isinstance(truth, Mapping) else dict.fromkeys(estimates, truth)
    for name in estimates:
        if name not in truths:
            raise ValueError(f"truth has no value for {name!r}.")
    rows = {name: summarize(estimates[name], truths[name]) for name in estimates}
    return pd.DataFrame(rows).T


def _summarize_column(estimates: ArrayLike, truth: Any) -> pd.Series:
    """The mean, the variance and the MSE are each an average over the replicates.

    So each has the error sd / √(replicates) of the terms that it averages. For a square
    root, the delta method gives se(√v) = se(v) / (2 √v).
    """
    values = np.asarray(estimates, float)
    found = values[np.isfinite(values)]
    if values.ndim != 1 or found.size < 2:
        raise ValueError("estimates must be one column with two finite values or more.")
    if isinstance(truth, Mapping) or np.ndim(truth) or not np.isfinite(truth):
        raise ValueError(f"truth must be one finite number, not {truth!r}.")
    root = np.sqrt(found.size)
    mean, sd, squares = found.mean(), found.std(ddof=1), (found - truth) ** 2
    mse, mse_se = squares.mean(), squares.std(ddof=1) / root
    variance_se = np.std((found - mean) ** 2, ddof=1) / root
    return pd.Series(
        {
            "mean": mean,
            "mean_se": sd / root,
            "bias": mean - truth,
            "bias_se": sd / root,
            "sd": sd,
            "sd_se": variance_se / (2 * sd) if sd else 0.0,
            "mse": mse,
            "mse_se": mse_se,
            "rmse": np.sqrt(mse),
            "rmse_se": mse_se / (2 * np.sqrt(mse)) if mse else 0.0,
            "used": found.size,
            "missing": values.size - found.size,
        }
    )


def proportion(flags: ArrayLike) -> pd.Series:
    """The ``share`` of replicates in which something happened, and its ``share_se``.

    >>> proportion([True, False, True, True]).round(3).to_dict()
    {'share': 0.75, 'share_se': 0.217}
    """
    happened = np.asarray(flags)
    if happened.ndim != 1 or happened.size == 0 or not np.isin(happened, (0, 1)).all():
        raise ValueError("flags must be one column of true and false values.")
    share = happened.mean()
    return pd.Series(
        {"share": share, "share_se": np.sqrt(share * (1 - share) / happened.size)}
    )


def coverage(interval: tuple[ArrayLike, ArrayLike], truth: float) -> pd.Series:
    """The ``share`` of a batch's intervals that hold the truth, and its ``share_se``.

    A replicate with no interval counts as a miss, and also under ``missing``.
    """
    low, high = np.asarray(interval, float)
    result = proportion((low <= truth) & (truth <= high))
    result["missing"] = np.count_nonzero(np.isnan(low) | np.isnan(high))
    return result
