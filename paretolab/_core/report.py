"""How a fit shows itself. Each model adopts these functions as its methods."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..display import table
from ..ties import is_coarse
from .fit import Fit, require_fit


def summary(self: Fit, level: float = 0.95) -> pd.DataFrame:
    """The parameters and the median, each with its default interval.

    The table's corner says how the intervals were made, and so does its
    ``attrs["methods"]``, row by row. With late entry, the corner also says from which
    age the median is counted.
    """
    require_fit(self)
    estimates = {name: getattr(self, name) for name in self.parameters}
    intervals = {name: self.interval(name, level) for name in self.parameters}
    estimates["median"] = self.quantile(0.5)
    intervals["median"] = self.interval("quantile", level, at=0.5)
    rows = {name: (estimates[name], *intervals[name]) for name in estimates}
    result = pd.DataFrame(rows, index=["estimate", "low", "high"]).T

    result.attrs["methods"] = {name: ends.method for name, ends in intervals.items()}
    exact = intervals["shape"].method == "exact"
    how = "exact intervals (median: profile)" if exact else "profile intervals"
    result.columns.name = f"{100 * level:g}% {how}"
    if self.sample.has_late_entry:
        start = self.sample.first_entry if self.scale == 0 else 0
        result.columns.name += f"; median of the units alive at {start:g}"
    return result


def as_text(fit: Fit) -> str:
    """One line, for a terminal."""
    if np.ndim(fit.shape):
        return (
            f"{fit.model} fits to {len(fit.shape):,} samples, "
            f"{np.count_nonzero(~fit.exists):,} of them with no estimate"
        )
    names = dict.fromkeys([*fit.parameters, "scale"])  # a given scale is shown too
    values = ", ".join(f"{name} {getattr(fit, name):.5g}" for name in names)
    return f"{fit.model} fit{' (Pareto limit)' if fit.scale == 0 else ''}: {values}"


def as_markdown(fit: Fit) -> str | None:
    """The summary for a notebook. A batch has none, and so shows as text."""
    if np.ndim(fit.shape):
        return None
    heading, rows = _heading_and_rows(fit)
    return f"{heading}\n\n{table(rows, '.4g')}"


def as_html(fit: Fit) -> str | None:
    if np.ndim(fit.shape):
        return None
    heading, rows = _heading_and_rows(fit)
    return f"<p>{heading}</p>{rows.to_html(float_format='{:.4g}'.format)}"


def _heading_and_rows(fit: Fit) -> tuple[str, pd.DataFrame]:
    sample, rows = fit.sample, summary(fit)
    how = "profile intervals"
    if rows.attrs["methods"]["shape"] == "exact":
        exact = " and ".join(fit.parameters)
        how = f"intervals, exact for the {exact} and profile for the median"
    heading = (
        f"{fit.model} fit to {sample.n:,} units with {sample.n_failures:,} failures"
        f"{', allowing for late entry' if sample.has_late_entry else ''}. "
        f"Log-likelihood {fit.loglik:.2f}; 95% {how}."
    )
    return " ".join([heading, *_cautions(fit)]), rows.rename_axis(columns=None)


def _cautions(fit: Fit) -> Iterator[str]:
    """What a reader must know so as not to misread the table."""
    sample = fit.sample
    if fit.scale == 0:
        yield (
            "There is no finite maximum: this is the Pareto limit, and the median is "
            f"that of units which reach the first entry, {sample.first_entry:g}."
        )
    elif not fit.exists:
        yield "There is no finite maximum: this is the exponential limit."
    if sample.has_late_entry and fit.scale != 0:
        yield "The median is that of all units, even those that fail before entry."
    if is_coarse(sample):
        yield "The times are coarse, and this fit does not allow for that."
