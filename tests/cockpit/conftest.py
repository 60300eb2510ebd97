import os
import shutil

import pytest

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-component-update", "--disable-sync"]

# Notes what the page really hands to Web Audio.
LISTENER = """
window.sounding = new Set();
const { start, stop } = AudioBufferSourceNode.prototype;
AudioBufferSourceNode.prototype.start = function () { sounding.add(this); start.call(this); };
AudioBufferSourceNode.prototype.stop = function (when) {
  if (when === undefined) sounding.delete(this);
  stop.call(this, when === undefined ? 0 : when + 3600);
};
"""


@pytest.fixture(scope="module")
def browser():
    """Not for the session: while Playwright is open, no other event loop can run in the thread."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    """No script may fail, break the page's policy, or ask anything of another host."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(60_000)
    page, faults = context.new_page(), []
    page.add_init_script(LISTENER)
    page.on("pageerror", faults.append)
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda to: to.url.startswith("http://127.0.0.1:") or faults.append(to.url))
    yield page
    context.close()
    assert faults == []
