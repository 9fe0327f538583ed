"""Measure paretolab beside its peers, in one run. Usage: make bench

The two sides of a ratio run by turns, and each has its best time. scipy's fitter is a
general optimiser that serves a hundred distributions, and is called with its defaults.

Each part yields rows ``(work, measured, target, met)``. A file bench_NAME.py beside this
one adds the part NAME, by its function ``measure``. To run only some parts, name them:
``python tests/benchmarks/bench.py lomax book``.
"""

import os
import pickle
import platform
import resource
import subprocess
import sys
import tempfile
import time
import timeit
import warnings
from importlib import import_module
from pathlib import Path

import numpy as np
import scipy
from scipy import optimize, stats

import paretolab as pl

ROOT = Path(__file__).parents[2]
sys.path += [str(ROOT / "tests" / part) for part in ("core", "symbolic", "browser")]
from oracles import dense_lomax_search, loglik, lomax_loglik  # noqa: E402

SCHEME = [6, 2, 1, 2] + [0] * 15  # Al-Zahrani's scheme for n = 30, m = 19


def best(work, repeat=5):
    return min(timeit.repeat(work, number=1, repeat=repeat))


def best_by_turns(ours, theirs, rounds=10):
    """The best time of each. Taking turns, both meet the machine's slow spells."""
    times = [(best(ours, 1), best(theirs, 1)) for _ in range(rounds)]
    return np.min(times, axis=0)


def scipy_fit(data):
    return stats.lomax.fit(data, floc=0)


def race(work, ours, theirs, target):
    ratio = theirs / ours
    measured = (
        f"{ours * 1e6:,.1f} µs against {theirs * 1e3:,.1f} ms: {ratio:,.0f}× faster"
    )
    return work, measured, f"{target:,}×", ratio >= target


def lomax_speed():
    batch = pl.draw_progressive(stats.lomax(1), SCHEME, replicates=10_000, rng=1)
    some = [sample.to_scipy() for sample in batch[:50]]
    ours, theirs = best_by_turns(
        lambda: pl.fit_lomax(batch), lambda: [scipy_fit(data) for data in some]
    )
    work = "Lomax, 10,000 progressive samples, per fit"
    yield race(work, ours / len(batch.time), theirs / len(some), 4000)
    for n, count, target in [(30, 20, 40), (300, 20, 30), (100_000, 1, 10)]:
        work = f"One Lomax fit, 30% censored, n = {n:,}"
        yield race(work, *single_fits(n, 3 / 7, count, seed=n), target)
    work = "The same, censored by a Lomax of shape 0.43, over 5 samples"
    yield race(work, *single_fits(100_000, 0.43, 5, seed=1), 10)
    yield late_entry(100_000)


def single_fits(n, censor_shape, count, seed):
    """Our time and scipy's, for each fit to randomly censored samples."""
    life, censor = stats.lomax(1), stats.lomax(censor_shape)
    samples = list(pl.draw_random(life, n, censor, replicates=count, rng=seed))
    data = [sample.to_scipy() for sample in samples]
    ours, theirs = best_by_turns(
        lambda: [pl.fit_lomax(sample) for sample in samples],
        lambda: [scipy_fit(each) for each in data],
    )
    return ours / count, theirs / count


def late_entry(n):
    """scipy's fitter takes no entry, so the peer is its optimiser on the likelihood."""
    rng, law = np.random.default_rng(1), stats.lomax(1)
    entry = rng.exponential(size=n)
    life = law.isf(law.sf(entry) * rng.random(n))
    end = entry + stats.lomax(0.43).rvs(n, random_state=rng)
    sample = pl.Sample(np.minimum(life, end), life <= end, entry=entry)

    def peer():
        def loss(logs):
            return -lomax_loglik(sample, *np.exp(logs))

        return optimize.minimize(loss, [0.5, 0.5], method="Nelder-Mead")

    assert pl.fit_lomax(sample).loglik > -peer().fun - 1e-6
    ours, theirs = best_by_turns(lambda: pl.fit_lomax(sample), peer)
    return race(f"One Lomax fit with late entry, n = {n:,}", ours, theirs, 2)


def duration_speed():
    def work():
        length = pl.duration(stats.lomax(1.5), [4] * 200)
        return length.mean(), length.cdf(5), length.ppf([0.5, 0.95])

    seconds = best(work, 3)
    what = "Mean, cdf and two quantiles of a duration, n = 1,000, m = 200"
    yield what, f"{seconds:.2f} s", "1 s", seconds < 1


def smadi_speed():
    settings = pl.load_table("smadi")[["n", "alpha", "beta"]].to_numpy().tolist()
    laws = {shape: stats.pareto(shape) for _, *shapes in settings for shape in shapes}
    rng = np.random.default_rng(1)

    def tables():
        for n, alpha, beta in settings:
            batch = pl.draw_random(laws[alpha], n, laws[beta], replicates=1000, rng=rng)
            pl.fit_pareto(batch, scale=1)
            pl.fit_pareto(pl.Sample(batch.time, ~batch.event), scale=1)

    def random_numbers():
        for n, *_ in settings:
            rng.standard_exponential((2, 1000, n))

    ours, floor = best_by_turns(tables, random_numbers)
    measured = (
        f"{ours * 1e3:.0f} ms against {floor * 1e3:.0f} ms: {ours / floor:.1f}× slower"
    )
    yield "Smadi's tables, drawn and fitted", measured, "4×", ours <= 4 * floor


def study(replicates):
    life, censor = stats.pareto(2), stats.pareto(3)

    def trial(size, rng):
        batch = pl.draw_random(life, 300, censor, replicates=size, rng=rng)
        return {"shape": pl.fit_pareto(batch, scale=1).shape}

    pl.simulate(trial, 10, rng=1)
    return best(lambda: pl.simulate(trial, replicates, rng=1, progress=False), 1)


def read(rows):
    time_, event = np.random.default_rng(1).random((2, rows))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        with path.open("w") as file:
            file.write("time,event\n")
            file.writelines(
                f"{t + 1:.5f},{e < 0.7:d}\n" for t, e in zip(time_, event, strict=True)
            )
        pl.load_sample("strikes")
        return best(lambda: pl.read_sample(path), 1)


def peak_megabytes():
    status = Path("/proc/self/status")  # on Linux, getrusage counts the parent's peak
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def growth(job, work, limit=None):
    """Seconds and peak memory at two sizes, each in a process of its own."""
    (t1, m1), (t4, m4) = (
        map(
            float,
            subprocess.check_output([sys.executable, __file__, job, str(size)]).split(),
        )
        for size in (250_000, 1_000_000)
    )
    measured = f"{t4:.1f} s and {m4:.0f} MB; a quarter of it {t1:.1f} s and {m1:.0f} MB"
    target = f"linear, {limit} MB" if limit else "linear"
    return work, measured, target, t4 < 6 * t1 and m4 < (limit or 4.5 * m1)


def scaling():
    yield growth("study", "A study of 1,000,000 replicates at n = 300", limit=500)
    yield growth("read", "Reading a CSV file of 1,000,000 rows", limit=480)


def accuracy():
    """A miss is more than 1e-6 below a dense search. A phantom is a finite estimate,
    given without a warning, where no rate beats the exponential limit."""
    for scheme in ([5, 4, 0, 1, 0], SCHEME):
        batch = pl.draw_progressive(stats.lomax(1), scheme, replicates=500, rng=2)
        top, fit = dense_lomax_search(batch, 4000), pl.fit_lomax(batch)
        none = top < pl.lomax_profile(batch, 0) + 1e-10
        theirs, quiet = [], []
        for sample in batch:
            with warnings.catch_warnings(record=True, action="always") as said:
                law = stats.lomax(*scipy_fit(sample.to_scipy()))
            theirs.append(loglik(law, sample))
            quiet.append(not said)
        for name, height, claims in [
            ("scipy", theirs, quiet),
            ("ours", fit.loglik, fit.exists),
        ]:
            misses, phantoms = (
                np.sum(~none & (top - 1e-6 > height)),
                np.sum(none & claims),
            )
            yield (
                f"{name}, 500 samples, n = {batch.n}, m = {len(scheme)}",
                f"misses {misses} of {np.sum(~none)} maxima; reports {phantoms} of "
                f"{np.sum(none)} that do not exist",
                "",
                name == "scipy" or misses + phantoms == 0,
            )


def book():
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [
            "jupyter-book",
            "build",
            ROOT,
            "--all",
            "-W",
            "--path-output",
            folder,
        ]
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        built = pickle.loads(
            Path(folder, "_build/.doctrees/environment.pickle").read_bytes()
        )
    pages = {
        k: v["exec_data"]["runtime"]
        for k, v in built.nb_metadata.items()
        if "exec_data" in v
    }
    slowest = max(pages, key=pages.get)
    yield "make book", f"{seconds:.0f} s", "180 s", seconds < 180
    longest = pages[slowest]
    yield f"Its slowest page, {slowest}", f"{longest:.1f} s", "15 s", longest < 15


def main(names):
    parts = {
        "lomax": lomax_speed,
        "smadi": smadi_speed,
        "duration": duration_speed,
        "scaling": scaling,
        "accuracy": accuracy,
    }
    for path in sorted(Path(__file__).parent.glob("bench_*.py")):
        parts[path.stem.removeprefix("bench_")] = import_module(path.stem).measure
    parts["book"] = book
    if unknown := set(names) - set(parts):
        return f"No part is called {unknown.pop()}. The parts: {', '.join(parts)}."
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()},"
    )
    print(f"numpy {np.__version__}, scipy {scipy.__version__}\n")
    print("| Work | Measured | Target | |\n| --- | --- | --- | --- |")
    missed = []
    for name in names or parts:
        for work, measured, target, met in parts[name]():
            verdict = "" if met else "MISSED"
            print(f"| {work} | {measured} | {target} | {verdict} |", flush=True)
            if not met:
                missed.append(work)
    return f"Missed: {', '.join(missed)}" if missed else 0


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    match sys.argv[1:]:
        case [("study" | "read") as job, size]:  # as `growth` calls it
            print({"study": study, "read": read}[job](int(size)), peak_megabytes())
        case names:
            sys.exit(main(names))
