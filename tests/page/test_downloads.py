"""Downloads: their kinds and names, their progress on the page, and what the user sees when they go wrong."""

import json
import threading
import time

import pytest
import waitress
from browsing import User
from explorer import settle
from playwright.sync_api import expect
from samples import ROOT

from dash_app import create_app
from dash_app.downloads import DOWNLOADS
from dash_app.server import streaming
from dash_app.session import Session
from dash_app.wsgi import server
from viz import InputError, Study, progress
from viz.study.inputs import study_of

SITE = study_of([ROOT / "tests" / "data" / "synthetic.ags"])
NAMES = [tests.name for tests in SITE.sets]
# Newlines and bytes that are not text, and more than one chunk of them.
FILE = b'\n{"error": "no"}\n' + bytes(range(256)) * 4000


def post(kind, session, **headers):
    return server.test_client().post(f"/download/{kind}", json={"state": session.to_state()}, headers=headers)


def name_of(response):
    return json.loads(response.headers["X-File-Name"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "ending", "start"),
    [("report-docx", "-report.docx", b"PK"), ("workbook", "-results.xlsx", b"PK"), ("slope", "-slope.csv", b"")],
)
def test_the_new_kinds_are_plain_files_for_a_plain_caller(kind, ending, start):
    response = post(kind, Session(study_of(["example:triaxial"])), Accept="*/*")
    assert (response.status_code, response.mimetype) == (200, "application/octet-stream")
    assert name_of(response) == f"triaxial{ending}"
    assert response.data.startswith(start)


def test_a_report_is_named_after_what_it_holds():
    session = Session(SITE, ticked=[NAMES[-1]])
    assert name_of(post("workbook", session)) == "synthetic-results.xlsx"
    shown = name_of(post("workbook", Session(SITE.choosing(NAMES[-1]), report_scope="shown")))
    assert name_of(post("workbook", session.replace(report_scope="ticked"))) == shown != "synthetic-results.xlsx"


def test_a_real_report_tells_its_progress():
    body = post("report-html", Session(SITE), Accept=streaming.MEDIA_TYPE).data
    news = []
    while not news or "size" not in news[-1]:
        line, _, body = body.partition(b"\n")
        news.append(json.loads(line))
    assert len(body) == news[-1]["size"]
    assert any(0 < each["done"] < each["total"] for each in news if "what" in each)


def test_a_saved_study_names_the_set_on_screen():
    saved = post("study", Session(SITE.choosing(NAMES[-1]))).data
    assert Study.from_dict(json.loads(saved)).tests.name == NAMES[-1]


class Job:
    """Stands in for a long report. It stays at 12 of 50 until it is given an outcome."""

    def __init__(self):
        self.outcome, self.ended = None, threading.Event()

    def __call__(self, _):
        try:
            while self.outcome is None:
                progress.tell("Drawing figures", 12, 50)
                time.sleep(0.05)
            if isinstance(self.outcome, Exception):
                raise self.outcome
            return self.outcome
        finally:
            self.ended.set()


@pytest.fixture
def job(monkeypatch):
    job = Job()
    for kind in ("report-pdf", "figure"):
        monkeypatch.setitem(DOWNLOADS, kind, (job, ".pdf"))
    yield job
    job.outcome = b""


@pytest.fixture(scope="module")
def address():
    """Served from this process, so that a test can stand in for the work."""
    runner = waitress.create_server(create_app().server, host="127.0.0.1", port=0)
    thread = threading.Thread(target=runner.run, daemon=True)
    thread.start()
    yield f"http://127.0.0.1:{runner.effective_port}/"
    runner.task_dispatcher.shutdown()
    runner.trigger.pull_trigger(runner.close)
    thread.join(5)


@pytest.fixture
def user(browser, address, pictures):
    with User(browser, address, pictures) as visitor:
        settle(visitor.page)
        yield visitor


def start_report(page):
    page.click(".menu:has(#download-report-pdf) > summary")
    page.click("#download-report-pdf")
    expect(page.locator("#progress")).to_contain_text("Drawing figures, 12 of 50")


def test_the_page_shows_progress_and_then_gives_the_file(user, job):
    start_report(user.page)
    assert user.page.evaluate("document.querySelector('#progress progress').position") == 12 / 50
    user.shot("progress")
    with user.page.expect_download() as event:
        job.outcome = FILE
    assert event.value.path().read_bytes() == FILE
    expect(user.page.locator("#progress .job")).to_have_count(0)


def test_cancel_stops_the_work_even_from_a_dialog(user, job):
    user.click("#export-open")
    user.page.click("#download-figure")
    expect(user.page.locator("#progress")).to_contain_text("12 of 50")
    user.shot("progress-in-dialog")
    user.page.click("#progress button")
    assert job.ended.wait(20)
    settle(user.page)
    assert user.page.locator("#progress .job, [aria-busy=true], #away:not(:empty)").count() == 0
    assert user.page.text_content("#preview-note") == ""


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(InputError("Too few tests."), 422, "Too few tests."), (KeyError("secret"), 500, "could not be made")],
)
def test_an_error_in_mid_stream_reaches_the_user(user, job, error, status, words):
    start_report(user.page)
    job.outcome = error
    expect(user.page.locator("#toast")).to_contain_text(words)
    expect(user.page.locator("#progress .job")).to_have_count(0)
    user.page.evaluate("unsatviz.toast('')")
    assert post("report-pdf", Session(SITE)).status_code == status


def test_a_file_that_is_cut_short_is_not_saved(user):
    body = b'{"size": 100}\nhalf'
    user.page.route("**/download/study", lambda route: route.fulfill(body=body, content_type=streaming.MEDIA_TYPE))
    user.page.click("#download-study")
    expect(user.page.locator("#notice")).to_contain_text("Try again")


def test_the_page_says_when_the_server_does_not_answer(user):
    page, held = user.page, []
    page.clock.install()
    page.route("**/act", lambda route: held.append(route), times=1)
    page.click("#export-open")
    while not held:
        page.wait_for_timeout(20)
    page.clock.fast_forward(16_000)
    expect(page.locator("#away")).to_contain_text("not answering")
    expect(page.locator("#busy")).to_be_hidden()
    user.shot("not-answering")
    held[0].continue_()
    expect(page.locator("#export-dialog")).to_be_visible()
    expect(page.locator("#away")).to_be_empty()
