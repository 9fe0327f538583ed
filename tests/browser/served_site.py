"""The built site on a local server, and a Chromium that can reach nothing else."""

import os
import shutil
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

HTML = Path(__file__).parents[2] / "_build" / "html"
PREFIX = "/some/course/"  # the site must work under any sub-path
CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium")


@contextmanager
def serve(on_file=lambda size: None):
    """Give the site's address. `on_file` is told the bytes of each file that is sent."""

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            inside = path.startswith(PREFIX)
            return super().translate_path(
                path.removeprefix(PREFIX) if inside else "/missing"
            )

        def copyfile(self, source, output):
            on_file(output.write(source.read()))

        def log_message(self, *args):
            pass

    handler = partial(Handler, directory=HTML)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{PREFIX}"
        finally:
            server.shutdown()


@contextmanager
def chromium():
    # The benchmarks import this module where Playwright may not be installed.
    from playwright.sync_api import sync_playwright

    assert CHROMIUM, "Install Chromium, or give its path in the variable CHROMIUM."
    flags = [
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--disable-quic",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
