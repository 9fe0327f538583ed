import os
import re
from pathlib import Path

import matplotlib
import nbformat
import numpy as np
import pytest
from hypothesis import settings

import paretolab as pl

# Notebook kernels inherit this: a progress bar would differ from the stored output.
os.environ["TQDM_DISABLE"] = "1"
matplotlib.use("agg")
settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None)
settings.load_profile("quick")


@pytest.fixture
def rng():
    """Seeded; set PARETOLAB_SEED to see that no statistical test passes by luck."""
    return np.random.default_rng(int(os.environ.get("PARETOLAB_SEED", 2026)))


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read a sample from it."""

    def read(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return pl.read_sample(path, **options)

    return read


@pytest.fixture(scope="session")
def secrets():
    """The telling lines of the assignments' solutions, hidden tests and marking guides."""
    lines = {"BEGIN SOLUTION", "HIDDEN TESTS", "Marking guide."}
    for path in (Path(__file__).parents[1] / "book/coursework/source").glob(
        "*/*.ipynb"
    ):
        cells = [cell.source for cell in nbformat.read(path, 4).cells]
        hidden = re.findall(r"(?s)### BEGIN.*?### END", "\n".join(cells)) + cells[-1:]
        found = {line.strip() for part in hidden for line in part.splitlines()}
        lines |= {line for line in found if len(line) > 45}
    assert len(lines) > 80
    return lines
