"""Where the book's notebooks are, and how one is run."""

import os
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

BOOK = Path(__file__).resolve().parents[2]
ROOT = BOOK.parent


def notebooks() -> list[Path]:
    """Every notebook of the book, the coursework included."""
    return [
        p for p in sorted(BOOK.rglob("*.ipynb")) if ".ipynb_checkpoints" not in p.parts
    ]


def _read(path: Path) -> nbformat.NotebookNode:
    if path.suffix == ".md":
        from myst_nb.core.read import read_myst_markdown_notebook  # slow to import

        return read_myst_markdown_notebook(path.read_text("utf-8"))
    return nbformat.read(path, as_version=4)


def run(path: Path) -> tuple[nbformat.NotebookNode, float]:
    """The notebook with fresh outputs, and the seconds that it took."""
    os.environ["TQDM_DISABLE"] = "1"  # the kernel inherits it: no progress bars
    notebook, start = _read(path), time.perf_counter()
    client = NotebookClient(
        notebook,
        timeout=300,
        record_timing=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": path.parent}},
        shutdown_kernel="immediate",
    )
    client.execute()
    notebook.metadata["language_info"] = {
        "name": "python",
        "pygments_lexer": "ipython3",
    }
    return notebook, time.perf_counter() - start


def runs_in_browser(page: Path) -> bool:
    return page.stem.endswith("derivation") or page.stem == "check-your-own"


def is_backstage(tags: list[str]) -> bool:
    """Whether a cell prints only for the tests or the build, and no reader sees it."""
    return any(tag == "answer" or tag.startswith("quoted") for tag in tags)
