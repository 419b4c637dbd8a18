"""The page under real servers: behind a prefix or a proxy, over IPv6, and with requests that outlast a timeout."""

import contextlib
import json
import re
import shlex
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from urllib.parse import urljoin

import pytest
from browsing import User
from explorer import explorer, settle
from samples import ROOT
from werkzeug.exceptions import NotFound
from werkzeug.middleware.dispatcher import DispatcherMiddleware
from werkzeug.serving import make_server

from dash_app import create_app
from dash_app.examples import first_study
from dash_app.server.addresses import refuse_other_hosts
from dash_app.session import Session
from viz import InputError

# The real report, made to last, so that the test does not depend on the machine's speed.
SLOW_APP = """
import time
from dash_app.downloads import DOWNLOADS
from dash_app.wsgi import server

make, ending = DOWNLOADS["report-pdf"]

def slowly(session):
    end = time.monotonic() + {seconds}
    while time.monotonic() < end:
        pass
    return make(session)

DOWNLOADS["report-pdf"] = slowly, ending
"""


def fetch(address, request=None):
    data = request and json.dumps(request).encode()
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(
        urllib.request.Request(address, data, {"Content-Type": "application/json"}), timeout=120
    ) as answer:
        return answer.read()


def uses_the_page(chromium, address):
    """`User` fails on any request that goes outside the address, and on any that is refused."""
    with User(chromium, address, None) as user:
        settle(user.page)
        before = user.eye
        assert user.turn() != before
        user.page.click("text=Data table")
        user.page.wait_for_selector("#table-grid .ag-cell")
        assert json.loads(user.download("study").read_text("utf-8"))


def test_the_command_serves_under_a_prefix(browser):
    with explorer("--url-prefix", "class/soil") as address:
        assert address.endswith("/class/soil/")
        uses_the_page(browser, address)
        assert fetch(address + "plotly.min.js")
        assert json.loads(fetch(address + "live", {"state": Session(first_study()).to_state()}))


def test_a_proxy_that_strips_the_prefix_needs_no_setting(browser):
    server = create_app().server

    def stripped(environ, start_response):
        return server(environ | {"SCRIPT_NAME": ""}, start_response)

    proxy = make_server("127.0.0.1", 0, DispatcherMiddleware(NotFound(), {"/soil": stripped}), threaded=True)
    threading.Thread(target=proxy.serve_forever, daemon=True).start()
    try:
        uses_the_page(browser, f"http://127.0.0.1:{proxy.port}/soil/")
    finally:
        proxy.shutdown()


@pytest.mark.parametrize(
    ("variable", "path", "public"),
    [
        ("DASH_URL_BASE_PATHNAME", "/soil/", "/soil/"),
        ("DASH_REQUESTS_PATHNAME_PREFIX", "/", "/soil/"),
        ("UNRELATED", "/old/link", "/soil/old/link"),
    ],
)
def test_every_address_in_the_page_is_under_the_prefix(variable, path, public, monkeypatch):
    monkeypatch.setenv(variable, "/soil/")
    index = create_app().server.test_client().get(path).text
    config = json.loads(re.search(r'id="_dash-config"[^>]*>(.*?)</script>', index)[1])
    assert urljoin(public, config["requests_pathname_prefix"]) == "/soil/"
    folders = {
        tuple(urljoin(public, link).split("/")[1:3]) for link in re.findall(r'(?:src|href)="(?!data)(.*?)"', index)
    }
    assert folders == {("soil", "assets"), ("soil", "_dash-component-suites"), ("soil", "viewer.js")}


def test_a_bad_prefix_is_explained(monkeypatch):
    for prefix in ("http://example.org/soil", "/a b/", "/../", "/<name>/"):
        with pytest.raises(InputError, match="not a plain path"):
            create_app(url_prefix=prefix)
    monkeypatch.setenv("DASH_REQUESTS_PATHNAME_PREFIX", "/other/")
    with pytest.raises(InputError, match="one way only"):
        create_app(url_prefix="/soil/")


@pytest.mark.parametrize(("address", "own"), [("::1", "[::1]"), ("127.0.0.1", "127.0.0.1")])
def test_a_loopback_server_answers_only_to_its_own_names(address, own):
    server = create_app().server
    refuse_other_hosts(server, address)
    accepted = [own, f"{own}:8050", "localhost:8050"]
    refused = ["example.org", "localhost.example.org:8050", f"{own}.example.org", "[::2]:8050"]
    answered = [
        host for host in accepted + refused if server.test_client().get("/alive", headers={"Host": host}).text == "yes"
    ]
    assert answered == accepted


@pytest.mark.slow
def test_it_serves_on_the_ipv6_loopback():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("There is no IPv6 loopback")
    with explorer("--host", "::1") as address:
        assert address.startswith("http://[::1]:")
        assert fetch(address + "alive") == b"yes"


@contextlib.contextmanager
def gunicorn(*arguments):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        command = [sys.executable, "-m", "gunicorn", "--bind", f"fd://{listener.fileno()}", *arguments]
        with subprocess.Popen(command, pass_fds=[listener.fileno()]) as server:
            try:
                yield f"http://127.0.0.1:{listener.getsockname()[1]}"
            finally:
                server.terminate()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_the_manuals_gunicorn_command_outlasts_its_timeout(tmp_path, monkeypatch):
    timeout = 4
    manual = (ROOT / "docs" / "how-to" / "serving.md").read_text("utf-8")
    flags = re.search(r"^gunicorn (.*) --bind \S+ dash_app.wsgi:server", manual, re.M)[1]
    (tmp_path / "slow.py").write_text(SLOW_APP.format(seconds=timeout + 2))
    monkeypatch.setenv("UNSATVIZ_URL_PREFIX", "/soil/")
    request = {"state": Session(first_study()).to_state()}
    # Preloading keeps the imports out of the short timeout.
    with gunicorn(*shlex.split(flags), "--workers=1", "--preload", f"--timeout={timeout}", "slow:server") as address:
        assert fetch(f"{address}/soil/download/figure", request).startswith(b"%PDF")
        start = time.monotonic()
        assert fetch(f"{address}/soil/download/report-pdf", request).startswith(b"%PDF")
        assert time.monotonic() - start > timeout
