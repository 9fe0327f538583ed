"""How often each test of a model rejects at 5%, with 100 times exact or in whole days.

Where the model is true that share is the test's size, and has a target. Where it is false
the share is the test's power.
"""

import numpy as np
from scipy import stats

import paretolab as pl

SAMPLES, UNITS, REPLICATES = 500, 100, 39
LOMAX, PARETO = stats.lomax(1.5, scale=10), stats.pareto(2, scale=10.3)
FROM_TWO = stats.lomax(1.5, loc=2, scale=12)  # LOMAX, given that it reaches 2
RISING, FALLING = (stats.weibull_min(shape, scale=10) for shape in (1.4, 0.6))
WEIBULL_FROM_TEN = stats.weibull_min(1.4, loc=10.3, scale=10)


def lomax(time, entry=None, **options):
    return pl.fit_test(pl.fit_lomax(pl.Sample(time, entry=entry)), **options)


def lomax_with_entry(time, **options):
    return lomax(time, entry=2, **options)


def pareto(time, **options):
    return pl.fit_test(pl.fit_pareto(pl.Sample(time)), **options)


def tail(time, **options):
    return pl.tail_test(pl.Sample(time), **options)


def spacings(time, rounded, **_):
    return pl.pareto_test(pl.Sample(time), rounded=rounded)


TRUE = [
    ("fit_test of a Lomax", lomax, LOMAX),
    ("fit_test of a Lomax, entering at day 2", lomax_with_entry, FROM_TWO),
    ("fit_test of a Pareto", pareto, PARETO),
    ("tail_test", tail, stats.expon(scale=8)),
    ("pareto_test", spacings, PARETO),
]
FALSE = [
    ("fit_test of a Lomax, with an entry at day 2 left out", lomax, FROM_TWO),
    ("fit_test of a Lomax, on a Weibull of shape 1.4", lomax, RISING),
    ("fit_test of a Lomax, on a Weibull of shape 0.6", lomax, FALLING),
    ("fit_test of a Pareto, on a shifted Weibull", pareto, WEIBULL_FROM_TEN),
    ("tail_test, on a Lomax of shape 4", tail, stats.lomax(4, scale=30)),
    ("pareto_test, on a shifted Weibull", spacings, WEIBULL_FROM_TEN),
]


def rejected(test, law, at_face_value):
    """The share of samples rejected, for each way of recording and reading them."""
    rng = np.random.default_rng(3)
    exact = law.rvs((SAMPLES, UNITS), random_state=rng)
    days = np.ceil(exact)
    ways = {"exact": (exact, None), "days": (days, None), "'up'": (days, "up")}
    if at_face_value:
        ways["False"] = days, False
    shares = {}
    for way, (times, rounded) in ways.items():
        options = {"rounded": rounded, "replicates": REPLICATES, "rng": rng}
        shares[way] = np.mean([test(time, **options).pvalue <= 0.05 for time in times])
    return shares


def listed(shares):
    return ", ".join(f"{way} {share:.1%}" for way, share in shares.items())


def measure():
    most = 0.05 + 3 * np.sqrt(0.05 * 0.95 / SAMPLES)
    for name, test, law in TRUE:
        # pareto_test refuses to take a tie at face value.
        shares = rejected(test, law, at_face_value=test is not spacings)
        met = all(share < most for way, share in shares.items() if way != "False")
        yield f"Size of {name}", listed(shares), "5%", met
    for name, test, law in FALSE:
        yield f"Power of {name}", listed(rejected(test, law, False)), "", True
