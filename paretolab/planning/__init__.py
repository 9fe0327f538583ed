"""Failures that have not happened yet: how long a test lasts, and when the next comes.

Both rest on one fact. On the scale of the cumulative hazard, the spacings between
failures are independent exponentials, whose rates are the numbers at risk (Rényi 1953;
for progressive samples, Viveros and Balakrishnan 1994).

- ``durations`` turns a scheme into those rates. ``hypoexponential`` gives the law of the
  spacings' sum, and the lifetime's quantile function turns that back into time.
- ``prediction`` takes a Pareto sample, and sets the spacings that are still to come
  against those already seen.

Chapters 8 and 9 of the book derive them.
"""

from .durations import Duration, duration
from .prediction import predict_failure

__all__ = ["Duration", "duration", "predict_failure"]
