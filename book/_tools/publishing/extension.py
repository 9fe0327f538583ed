"""The book's own Sphinx extension: what has to happen around a build."""

import gc
import os
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from nbclient.exceptions import CellExecutionError
from sphinx.application import Sphinx
from sphinx.util import logging

from . import (
    buttons,
    citations,
    downloads,
    equation_first,
    equations,
    folds,
    lesson_numbers,
    print_index,
    print_layout,
    print_links,
    print_solutions,
    released_anchors,
    targets,
)
from .addresses import Addresses
from .answer_boxes import page as answer_boxes
from .form import page as form
from .pages import BOOK, notebooks, run

logger = logging.getLogger(__name__)


def execute_pages(app: Sphinx) -> None:
    """Run every page into an empty cache, several at a time.

    Left to itself, myst-nb would run them one by one, or reuse results that a change
    in paretolab has made stale. It still runs, and reports, any page that fails here.
    """
    config = app.env.mystnb_config  # type: ignore[attr-defined]
    if config.execution_mode != "cache":
        return
    shutil.rmtree(config.execution_cache_path, ignore_errors=True)
    cache = get_cache(config.execution_cache_path)
    pages = [page for page in notebooks() if BOOK / "coursework" not in page.parents]
    pages.append(BOOK / "index.md")  # a notebook too, kept as text
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        for page, job in [(page, pool.submit(run, page)) for page in pages]:
            if isinstance(job.exception(), CellExecutionError | RuntimeError):
                continue
            notebook, seconds = job.result()
            logger.info(f"executed {page.relative_to(BOOK)} in {seconds:.1f} s")
            bundle = CacheBundleIn(
                notebook, str(page), data={"execution_seconds": seconds}
            )
            cache.cache_notebook_bundle(bundle, check_validity=False)


def find_addresses(app: Sphinx, config: Any) -> None:
    options = config.html_theme_options
    config.book_addresses = addresses = Addresses.given(
        options.get("repository_url"),
        config.html_baseurl,
        options.get("repository_branch"),
    ).or_github()
    # The theme stops the build at any host but these.
    known = re.search("github|gitlab|bitbucket", addresses.repository)
    options["repository_url"] = addresses.repository if known else ""
    options["use_repository_button"] = bool(known)


def drop_needless_scripts(
    app: Sphinx, page: str, template: str, context: Any, tree: Any
) -> None:
    """The theme adds Thebe, which runs code on an outside server, and adds it twice."""
    if "script_files" in context:
        context["script_files"] = [
            script
            for script in context["script_files"]
            if "thebe" not in f"{script.filename}{script.attributes}".lower()
        ]


def setup(app: Sphinx) -> dict[str, bool]:
    gc.set_threshold(100_000)  # a build makes millions of nodes, and keeps most
    app.add_config_value("book_addresses", Addresses(), "html")
    app.connect("config-inited", find_addresses, priority=100)
    app.connect("builder-inited", execute_pages, priority=900)
    app.connect("html-page-context", drop_needless_scripts, priority=900)
    for part in (
        answer_boxes,
        buttons,
        citations,
        downloads,
        equation_first,
        equations,
        folds,
        form,
        lesson_numbers,
        print_index,
        print_layout,
        print_links,
        print_solutions,
        released_anchors,
        targets,
    ):
        part.connect(app)
    return {"parallel_read_safe": True}
