"""A real server and a real browser, for the page's tests and its benchmark."""

import contextlib
import os
import re
import subprocess
import sys

from choreographer.browsers import Chromium

FLAGS = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"]
# Each window would start a process for its address bar. This flag takes the place of Playwright's own list.
_UNUSED = "WebUIOmniboxPopup WebUIOmniboxAimPopup WebUIOmniboxFullPopup InitialWebUI SpareRendererForSitePerProcess"
_PLAYWRIGHTS = "AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsUpgrades MediaRouter"
_PLAYWRIGHTS += " OptimizationHints PaintHolding ThirdPartyStoragePartitioning NetworkTimeServiceQuerying"
FLAGS.append(f"--disable-features={','.join([*_UNUSED.split(), *_PLAYWRIGHTS.split()])}")
SETTLED = (
    "document.body.dataset.settled && !unsatviz.isBehind() && !unsatviz.plots.isBehind()"
    " && !document.getElementById('busy').textContent"
)


@contextlib.contextmanager
def served(*command):
    """The address that a server prints."""
    with subprocess.Popen([sys.executable, *command], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


def explorer(*arguments):
    return served("-m", "viz", "app", "--port", "0", "--no-browser", *arguments)


def launch(playwright, *flags):
    path = os.environ.get("BROWSER_PATH") or Chromium.find_browser(skip_local=False)
    return playwright.chromium.launch(executable_path=path, args=[*FLAGS, *flags])


def settle(page):
    page.wait_for_function(SETTLED)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    page.wait_for_function(SETTLED)
