"""The hypoexponential law, of a sum of independent exponentials, accurate in both tails.

The `rates` of the terms are in falling order, as numbers at risk are.
"""

import numpy as np
from scipy import optimize, special
from scipy.optimize import elementwise

from .._core.arguments import Floats

# The upper half of a hyperbola that leaves 0 straight up, and then leans to the right.
_NODES = np.linspace(0, 6.5, 100)
_PATH = np.sin(np.pi / 8 + 1j * _NODES) - np.sin(np.pi / 8)
_SLOPE = 1j * np.cos(np.pi / 8 + 1j * _NODES)


def quantile(q: Floats, rates: Floats) -> Floats:
    """The quantiles at the chances `q`, which lie strictly between 0 and 1."""
    # The sum lies between its slowest term and as many copies of that as it has terms.
    low = np.log(-np.log1p(-q)) - np.log(rates[-1]) - 1
    high = np.log(special.gammaincinv(len(rates), q)) - np.log(rates[-1]) + 1
    root = elementwise.find_root(
        lambda log_h, target: log_odds(np.exp(log_h), rates) - target,
        (low, high),
        args=(special.logit(q),),
        tolerances={"xatol": 1e-13},
    )
    return np.exp(root.x)


def log_odds(total: Floats, rates: Floats) -> Floats:
    """The log odds that the sum is at most `total`."""
    odds = np.where(total > 0, np.inf, -np.inf)
    for index in np.ndindex(odds.shape):
        if 0 < total[index] < 1e12 / rates[-1]:
            below = bool(total[index] < np.sum(1 / rates))
            tail = _log_tail(rates * total[index], below)
            odds[index] = (tail - np.log1p(-np.exp(tail))) * (1 if below else -1)
    return odds


def _log_tail(rates: Floats, below: bool) -> float:
    """The log of the chance that the sum is below 1, or above it.

    Inverting the Laplace transform, the chance is the integral of
    ``M(s) exp(-s) / (2 pi i s)`` up the complex plane, where the moment generating
    function is ``M(s) = Π rate / (rate - s)``. The path passes to the right of 0 for
    the upper tail, and to the left, with a change of sign, for the lower.

    Summing the residues gives the usual alternating sum. Along a path through the
    saddle point nothing cancels, and the trapezoid rule gives about twelve digits with
    a hundred points.
    """
    poles = np.append(rates, 0)
    # The log of the integrand has the derivative Σ 1 / (pole - s) - 1.
    ends = (-len(poles) - 1, -0.5) if below else (1e-3, rates[-1] - 1e-3)
    saddle = optimize.brentq(lambda s: np.sum(1 / (poles - s)) - 1, *ends, xtol=1e-3)
    inverse_gaps = 1 / (poles - saddle)
    # Its curvature there is the sum of their squares, and sets the width of the peak.
    width = 2 / np.linalg.norm(inverse_gaps)
    steps = width * _PATH
    log_ratio = -steps  # of the integrand on the path, to that at the saddle
    for start in range(0, len(poles), 64):  # a longer product could overflow
        factors = 1 - np.outer(inverse_gaps[start : start + 64], steps)
        log_ratio -= np.log(factors.prod(axis=0))
    # The lower half of the path mirrors the upper, and doubles the imaginary part.
    area = width * np.trapezoid(np.exp(log_ratio) * _SLOPE, _NODES).imag / np.pi
    log_mgf = np.sum(np.log(rates) + np.log(inverse_gaps[:-1]))
    return log_mgf - saddle - np.log(abs(saddle)) + np.log(area)
