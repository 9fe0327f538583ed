"""The one idea: a Pareto or Lomax lifetime is an exponential one on another clock.

===========  =====  ========  ====================
model        start  scale     reading at age t
===========  =====  ========  ====================
Pareto I     scale  scale     log(t / scale)
Lomax        0      1 / rate  log(1 + rate * t)
exponential  0      infinite  t
===========  =====  ========  ====================

On its clock a unit's hazard is constant, and equal to the shape. So the shape estimate
is the number of failures over the total time on test, read on that clock.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._core.arguments import Floats, PerReplicate, unboxed
from .sample import Sample


@dataclass(frozen=True, eq=False)
class Clock:
    """A clock that stands until `start`, and then reads log(1 + elapsed / `scale`).

    For a batch the two are columns, with a row for each replicate.

    >>> Clock(start=0, scale=2).after(6)  # a Lomax clock, for units that reach 6
    Clock(start=6, scale=8)
    """

    start: PerReplicate
    scale: PerReplicate

    def reading(self, t: ArrayLike) -> Floats:
        """What the clock shows at the age `t`."""
        # Every step overwrites one array. For a large batch, fresh memory for each step
        # would cost several times as much as the arithmetic.
        reading = np.empty(np.broadcast(t, self.start, self.scale).shape)
        np.subtract(t, self.start, out=reading)
        with np.errstate(divide="ignore", invalid="ignore"):
            reading /= self.scale
        running = reading > 0  # false before the start, and for 0 / 0
        reading[~running] = 0
        np.log1p(reading, out=reading)
        if np.any(ordinary := np.isinf(self.scale)):
            elapsed = np.subtract(t, self.start)
            return np.where(ordinary, np.maximum(elapsed, 0), reading)
        return reading[()]  # a number, if the array has no axes

    def speed(self, t: ArrayLike) -> Floats:
        """How fast it runs at the age `t`."""
        elapsed = np.subtract(t, self.start)
        with np.errstate(divide="ignore"):
            speed = np.where(np.isinf(self.scale), 1, 1 / (self.scale + elapsed))
        return np.where(elapsed < 0, 0, speed)

    def inverse(self, reading: ArrayLike) -> Floats:
        """The age at which it shows `reading`."""
        with np.errstate(over="ignore", invalid="ignore"):
            elapsed = self.scale * np.expm1(reading)
        return self.start + np.where(np.isinf(self.scale), reading, elapsed)

    def after(self, age: ArrayLike) -> "Clock":
        """The same clock, set to zero at `age`: that of a unit which enters then."""
        start = np.maximum(self.start, age)
        return Clock(unboxed(start), unboxed(self.scale + (start - self.start)))

    def time_on_test(self, sample: Sample) -> PerReplicate:
        """The total of the units' readings, each from its entry to its exit."""
        clock = self.after(sample.entry) if sample.has_late_entry else self
        return unboxed(clock.reading(sample.time).sum(axis=-1))
