import shutil

import pytest
from playwright.sync_api import sync_playwright

from transitplan.report import render
from transitplan.schemas.store.stored_run import open_run

OFFLINE_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def four_strategies(compared):
    return open_run(compared.path).comparison()


# Not for the session: Playwright keeps an event loop running, which would disturb the flows' tests.
@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE_FLAGS)


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens a comparison's report. The test fails if the page complains or asks for anything."""
    page, file, complaints = browser.new_page(offline=True), tmp_path / "report.html", []
    page.set_default_timeout(120_000)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: request.url == file.as_uri() or complaints.append(request.url))

    def open_page(comparison):
        file.write_text(render(comparison), encoding="utf-8")
        page.goto(file.as_uri())
        return page

    yield open_page
    page.close()
    assert complaints == []
