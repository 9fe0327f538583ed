import numpy as np
import pytest
from pytest import approx
from scipy import stats

import paretolab as pl


@pytest.mark.parametrize("level", [0.8, 0.99])
def test_greenwoods_interval_is_scipys(level):
    """Ten units, so that the interval is cut off at both 0 and 1."""
    sample = pl.Sample(
        [1, 2, 2, 3, 5, 5, 8, 12, 20, 21], [1, 1, 1, 0, 1, 0, 0, 1, 1, 0]
    )
    steps = pl.kaplan_meier(sample, level)
    band = stats.ecdf(sample.to_scipy()).sf.confidence_interval(level)
    assert steps["low"].to_numpy() == approx(band.low.evaluate(steps["time"]))
    assert steps["high"].to_numpy() == approx(band.high.evaluate(steps["time"]))
    assert steps["low"].min() == 0 and np.max(steps["high"]) == 1
