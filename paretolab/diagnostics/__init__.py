"""Is the model any good? Comparisons, and tests with a p-value.

``comparison`` takes a sample to a table of four models' AICs.

``significance`` takes a sample or a fit to an `Evidence`. If the times were rounded,
``rounding`` first turns them into a sample that can be taken as exact. Where the
statistic has no known law, ``bootstrap`` draws the samples that give it one.
"""

from .comparison import compare_models
from .significance import Evidence, fit_test, pareto_test, tail_test

__all__ = ["Evidence", "compare_models", "fit_test", "pareto_test", "tail_test"]
