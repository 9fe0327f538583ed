"""How long a class of 100 takes to mark, from a sample of distinct notebooks."""

import contextlib
import io
import json
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
SAMPLE = 20

# The slowest right answer that is likely: new scipy laws for each replicate.
LOOP = """
def smallest_is_censored(shape, end, units, replicates, rng):
    count = 0
    for _ in range(replicates):
        test = pl.draw_random(stats.pareto(shape), units, stats.uniform(0, end), rng=rng)
        count += not test.event[test.time.argmin()]
    return count / replicates
"""
PLOT = (
    "import matplotlib.pyplot as plt\nplt.hist(np.random.default_rng({}).random(99));"
)


def make_class(folder):
    """All five assignments. Each notebook has a plot; one in ten has the slow loop."""
    from assignments import NAMES, write_assignments
    from made_up_class import added, filled, zipped

    handed_out, files = write_assignments(folder / "handed-out"), {}
    for k in range(SAMPLE):
        name = NAMES[k % len(NAMES)]
        blank = json.loads((handed_out / f"{name}.ipynb").read_text("utf-8"))
        answers = {"q5": LOOP} if k % 10 == 0 else {}
        notebook = filled(blank, name, f"Answer {k}.", **answers)
        notebook["cells"].append(added(PLOT.format(k)))
        files[f"Student {k}_{k}_assignsubmission_file/work.ipynb"] = notebook
    (folder / "class.zip").write_bytes(zipped(files))
    return folder / "class.zip"


def measure():
    sys.path += [str(ROOT / "book" / "_tools"), str(ROOT / "tests" / "grading")]
    from grade import grade

    with tempfile.TemporaryDirectory() as temporary:
        download = make_class(Path(temporary))
        start = time.perf_counter()
        with contextlib.redirect_stdout(io.StringIO()):
            rows = grade(download, Path(temporary, "marked"))
        minutes = (time.perf_counter() - start) * 100 / SAMPLE / 60
    right = sum(row["automatic"] == "16" for row in rows.values())
    yield (
        f"Marking 100 distinct notebooks, with feedback, from a sample of {SAMPLE}",
        f"{minutes:.1f} min; {right} of {SAMPLE} right answers got full marks",
        "10 min",
        minutes < 10 and right == SAMPLE,
    )
