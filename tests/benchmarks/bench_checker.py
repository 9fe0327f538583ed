"""How long a check takes: from Python, and from a cold start of the site's form."""

import statistics
import time

from formula_cases import cases, derivations
from served_site import CHROMIUM, HTML, chromium, serve
from sympy.core.cache import clear_cache


def timed(jobs):
    """The result of each job, their median time, and the times in words."""
    results, seconds = [], []
    for job in jobs:
        clear_cache()
        start = time.perf_counter()
        results.append(job())
        seconds.append(time.perf_counter() - start)
    median = statistics.median(seconds)
    return results, median, f"median {median:.2f} s, longest {max(seconds):.1f} s"


def formulas(name):
    listed = list(cases(name))
    verdicts, median, times = timed(case.verdict for case in listed)
    undecided = sum(verdict.status == "undecided" for verdict in verdicts)
    wrong = sum(
        verdict.status not in (case.truth, "undecided")
        for case, verdict in zip(listed, verdicts, strict=True)
    )
    return (
        f"Checking the {len(listed)} formulas of {name}.yml",
        f"{times}; {wrong} wrong, {undecided} undecided",
        "1 s",
        median < 1 and not wrong and undecided <= 0.05 * len(listed),
    )


def whole_derivations():
    """A review that gave up on its steps would be quick, so they are counted too."""
    reviews, median, times = timed(case.review for case in derivations())
    steps = [step for review in reviews for step in review]
    left_open = sum(step.status in ("undecided", "unread") for step in steps)
    return (
        f"Reviewing the {len(reviews)} derivations of derivations.json",
        f"{times}; {left_open} of {len(steps)} steps undecided or unread",
        "3 s",
        median < 3 and left_open <= 0.2 * len(steps),
    )


def cold_start():
    """From asking for the page to seeing its first example's slip, and then every mark.

    Nothing is compressed in transit.
    """
    if not CHROMIUM:
        return (
            "The form's first verdict",
            "not measured: no Chromium was found",
            "",
            True,
        )
    sent = []
    with serve(sent.append) as site, chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(120_000)
        start = time.perf_counter()
        page.goto(f"{site}book/appendices/check-a-formula.html")
        page.get_by_role("button", name="Try it").click()
        page.wait_for_function("document.querySelector('.step-mark.differs')")
        seconds = time.perf_counter() - start
        page.wait_for_function("document.querySelector('#summary .differs')")
        in_all, megabytes = time.perf_counter() - start, sum(sent) / 1e6
    return (
        "The form's first verdict, from a cold start",
        f"{seconds:.1f} s and {megabytes:.1f} MB; every step marked at {in_all:.1f} s",
        "10 s, 25 MB",
        seconds < 10 and megabytes < 25,
    )


def measure():
    yield from map(formulas, ("corpus", "other-styles"))
    yield whole_derivations()
    if not (HTML / "lab" / "form" / "checker.zip").exists():
        raise SystemExit("The form is not built. Run 'make site' first.")
    yield cold_start()
