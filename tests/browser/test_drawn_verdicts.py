"""Each kind of verdict as JupyterLab draws it: in the browser lab, and with MyST.

The two read Markdown in different ways, and neither as the book's build does.
"""

import os
import re
import secrets
import socket
import subprocess
import sys
import time
from functools import cache

import pytest
import sympy as sp
from nbformat.v4 import new_code_cell, new_notebook, new_output
from playwright.sync_api import expect

from paretolab.symbolic import compare, derive, review

a, n = sp.symbols("a n", positive=True)
MARKUP = (
    r"<b>b</b> *c* [d](e) www.f.org g.com h@i.org &#36;j$ $k$ \(l\) \begin{m}n\end{m}"
)
DERIVATION = r"""1. The rate is $\lambda$, and
\begin{align}
\ell(\lambda) &= \sum_{i=1}^n (\ln\lambda - \lambda x_i) \\
 &= n \ln\lambda + \lambda \sum_{i=1}^n x_i
\end{align}
so $\ell''(\lambda) = -n/\lambda^2$, and
$$\ell'(\lambda) = n/\lambda - w$$
"""
# For each kind: words that must be seen, and how many formulas are displayed.
EXPECTED = {
    "agrees": (["✓ proved", "Read as:"], 2),
    "slip": (["differs", "has the wrong sign", "the derived value is"], 3),
    "constant": (["differs", "free of the parameters"], 3),
    "matrix": (["differs", "Entry (1, 2)"], 2),
    "undecided": (["undecided", "Derived:"], 2),
    "markup": ([MARKUP], 2),
    "review": (["first slip is in step 2", "1. The rate", "wrong sign", "not read"], 3),
}
DRAWN = """cell => {
    const output = cell.querySelector(".jp-OutputArea-output");
    const all = selector => [...output.querySelectorAll(selector)];
    const words = output.cloneNode(true);
    words.querySelectorAll("mjx-container, .katex, style").forEach(e => e.remove());
    return {
        words: words.textContent,
        displayed: all("mjx-container[display=true], .katex-display").length,
        signs: all("mjx-c.mjx-c3E").length
            + all(".katex-html").filter(e => e.textContent.includes(">")).length,
        faults: all("mjx-merror, .katex-error, a, b, em, li, img").map(e => e.outerHTML),
    };
}"""


@cache
def notebook():
    model = derive("exp(-lambda x)", ["lambda"], "complete")
    t, (i, m) = sp.IndexedBase("t"), sp.symbols("i m", integer=True, positive=True)
    forwards, backwards = (sp.Sum(t[k], (i, 1, m)) for k in (i, m + 1 - i))
    shown = {
        "agrees": compare(n / a, r"U = n a^{-1}"),
        "slip": compare(n / a - 1, r"U = \frac{n}{a} + 1", number="1.2"),
        "constant": compare(model.loglik(), r"n \ln\lambda - \lambda \sum x_i + n"),
        "matrix": compare(sp.Matrix([[a, n], [n, a]]), sp.Matrix([[a, -n], [n, a]])),
        "undecided": compare(forwards, backwards),
        "markup": compare(a, 2 * a, MARKUP),
        "review": review(DERIVATION, model),
    }
    cells = [
        new_code_cell(
            f"kind_{kind}",
            outputs=[
                new_output("display_data", {"text/markdown": it._repr_markdown_()})
            ],
        )
        for kind, it in shown.items()
    ]
    return new_notebook(cells=cells).dict()


@pytest.fixture
def browser_lab(browser, site):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{site}lab/lab/index.html")
        yield page


@pytest.fixture
def lab_with_myst(browser, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port, token = probe.getsockname()[1], secrets.token_hex()
    options = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.port": port,
        "ServerApp.port_retries": 0,
        "ServerApp.allow_root": True,
        "LabApp.open_browser": False,
        "LabApp.expose_app_in_browser": True,
        "LabApp.extension_manager": "readonly",
        "LabApp.news_url": None,
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    }
    command = [sys.executable, "-m", "jupyterlab"]
    command += [f"--{name}={value}" for name, value in options.items()]
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path) for kind in ("CONFIG", "RUNTIME")}
    environment = os.environ | folders | {"JUPYTER_TOKEN": token}
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            wait_until_listening(server, port)
            with browser.new_context() as context:
                page = context.new_page()
                page.goto(f"http://127.0.0.1:{port}/lab?token={token}", timeout=120_000)
                yield page
        finally:
            server.terminate()


def wait_until_listening(server, port):
    for _ in range(600):
        assert server.poll() is None, "JupyterLab did not start."
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.2)


@pytest.mark.parametrize("lab", ["browser_lab", "lab_with_myst"])
def test_each_kind_of_verdict(request, lab):
    page = request.getfixturevalue(lab)
    page.set_default_timeout(120_000)
    page.set_viewport_size({"width": 1100, "height": 4000})  # it draws what is in view
    page.wait_for_function("window.jupyterapp")
    page.evaluate(
        """async content => {
            const app = window.jupyterapp, path = "kinds.ipynb";
            await app.restored;
            const file = {type: "notebook", format: "json", content};
            await app.serviceManager.contents.save(path, file);
            const kernelPreference = {shouldStart: false, canStart: false};
            await app.commands.execute("docmanager:open", {path, kernelPreference});
        }""",
        notebook(),
    )
    typesetter = ".katex" if lab == "lab_with_myst" else "mjx-container"
    for kind, (phrases, displayed) in EXPECTED.items():
        cell = page.locator(".jp-CodeCell", has_text=f"kind_{kind}")
        expect(cell.locator(typesetter).first).to_be_visible(timeout=120_000)
        drawn = cell.evaluate(DRAWN)
        assert not [phrase for phrase in phrases if phrase not in drawn["words"]], kind
        assert drawn["displayed"] == displayed, kind
        assert not drawn["signs"] and not drawn["faults"], kind
        assert not re.search(r"[>$]|&#|\\begin", drawn["words"].replace(MARKUP, "")), (
            kind
        )
