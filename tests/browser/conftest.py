"""The site and a browser, for every test in this folder."""

import pytest
from served_site import PREFIX, chromium, serve


@pytest.fixture(scope="session")
def site():
    with serve() as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser, site):
    """A page that fails the test if it asks another server for anything."""
    context = browser.new_context(viewport={"width": 1300, "height": 900})
    outside = []

    def watch(request):
        if request.url.startswith("http") and not request.url.startswith(
            site.removesuffix(PREFIX[1:])
        ):
            outside.append(request.url)

    context.on("request", watch)
    context.set_default_timeout(60_000)
    yield context.new_page()
    context.close()
    assert not outside
