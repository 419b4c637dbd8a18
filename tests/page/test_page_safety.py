"""The page keeps work safe, speaks the user's language, and is not slowed by a large log."""

import contextlib
import json
import re
import socket

import numpy as np
import pytest
from browsing import User
from explorer import explorer, settle
from page_state import CODE_NAMES, text_of
from playwright.sync_api import expect
from plotly.io.json import to_json_plotly

import viz
from dash_app import app
from dash_app.examples import EXAMPLES, first_study
from dash_app.server import texts
from dash_app.session import Session
from dash_app.wsgi import server


def long_log(rows):
    lines = ["specimen,axial strain (%),deviator stress (kPa),cell pressure (kPa),pore pressure (kPa)"]
    for cell in (100, 200, 400):
        for strain in np.linspace(0, 15, rows // 3):
            share = 1 - np.exp(-strain / 2)
            lines.append(
                f"CU-{cell},{strain:.5f},{(cell + 20) * share:.3f},{cell + 200},{200 + 0.4 * cell * share:.3f}"
            )
    return "\n".join(lines)


@contextlib.contextmanager
def tabs(browser):
    with contextlib.closing(browser.new_context()) as context:
        yield context


def test_edits_outlast_a_restart_of_the_server(browser, pictures):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    with explorer("--port", port) as address:
        user = User(browser, address, pictures)
        page = user.page
        settle(page)
        user.upload("data", "log.csv", long_log(900).encode())
        box = page.locator("#slide-cohesion input").bounding_box()
        middle = box["y"] + box["height"] / 2
        user.drag((box["x"] + 0.3 * box["width"], middle), (box["x"] + 0.5 * box["width"], middle), release=False)
    with user:
        page.mouse.move(box["x"] + box["width"], middle)
        page.mouse.up()
        page.fill("#parameter-phi", "24")
        page.press("#parameter-phi", "Enter")
        expect(page.locator("#away")).to_contain_text("is away")
        expect(page.locator("#busy")).to_be_hidden()
        expect(page.locator(".plots")).to_have_css("opacity", "0.4")
        user.shot("away")
        with explorer("--port", port):
            expect(page.locator("#away")).to_be_empty()
            settle(page)
            assert ("24.0°" in user.key, "50 kPa" in user.key) == (True, True)
            assert [page.input_value(f"#parameter-{name}") for name in ("cohesion", "phi")] == ["50", "24"]
        expect(page.locator("#away")).to_contain_text("is away")
        assert page.text_content("#toast") == ""
        page.goto("about:blank")
        user.faults[:] = [fault for fault in user.faults if not fault.startswith("Failed to load resource")]


def test_a_request_that_is_cut_off_is_made_again(user):
    user.page.route("**/act", lambda route: route.abort(), times=1)
    user.type("#parameter-phi", "27")
    assert "27.0°" in user.key
    assert user.faults.pop().startswith("Failed to load resource")


def test_undo_and_redo(user):
    page, fitted = user.page, user.page.input_value("#parameter-phi")
    user.type("#parameter-phi", "24")
    user.click("#status button")
    expect(page.locator("#notice")).to_contain_text("the values set by hand")
    user.shot("set-aside")
    user.click("#notice-action")
    user.choose("#model", "bilinear")
    expect(page.locator("#notice")).not_to_contain_text("Set aside")
    user.click("#undo")
    page.reload()
    settle(page)
    assert "24.0°" in user.key
    for keys, model in (("Control+y", "bilinear"), ("Control+z", "linear"), ("Control+Shift+Z", "bilinear")):
        page.keyboard.press(keys)
        settle(page)
        assert page.input_value("#model") == model
    page.evaluate("unsatviz.undo(); unsatviz.undo()")
    settle(page)
    expect(page.locator("#undo")).to_have_attribute("aria-disabled", "true")
    held = []
    page.route("**/act", lambda route: held.append(route), times=1)
    page.fill("#parameter-phi", "33")
    page.press("#parameter-phi", "Enter")
    expect(page.locator("#busy")).to_have_text("Working…")
    page.keyboard.press("Control+z")
    held[0].continue_()
    settle(page)
    assert page.input_value("#parameter-phi") == fitted
    user.click("#redo")
    assert (page.input_value("#parameter-phi"), "33.0°" in user.key) == ("33", True)


def test_a_new_tab_offers_the_recent_studies(browser, url, pictures):
    with tabs(browser) as context:
        with User(context, url, pictures) as user:
            settle(user.page)
            expect(user.page.locator("#recent")).to_be_hidden()
            user.upload("data", "<b>log.csv", long_log(900).encode())
            user.type("#parameter-phi", "24")
            user.choose("#example", "sand")
            expect(user.page.locator("#notice")).to_contain_text("the data (<b>log.csv)")
            user.type("#parameter-phi", "31")
            expect(user.page.locator("#recent .study")).to_have_count(1)
        with User(context, url, pictures) as user:
            page = user.page
            settle(page)
            expect(page.locator("#notice")).to_contain_text("A sand")
            assert page.input_value("#example") == "triaxial"
            page.click("#recent-title")
            expect(page.locator("#recent .study")).to_have_count(2)
            user.shot("recent")
            page.click(".reopen:has-text('<b>log.csv')")
            expect(page.locator("#parameter-phi")).to_have_value("24")
            settle(page)
            assert viz.Study.open(user.download("study")).data[0].text == long_log(900)
            page.click("#recent-title")
            page.click("#recent .study .link")
            expect(page.locator("#recent")).to_be_hidden()
            page.click("#notice-action")
            expect(page.locator("#recent")).to_be_visible()


def test_a_large_file_travels_once(monkeypatch):
    client, log = server.test_client(), long_log(3000)
    request = {"number": 1, "by_digest": True, "actions": [{"do": "cells", "value": {"text": log}}]}
    first = client.post("/act", json=request).json
    assert list(first["texts"].values()) == [log]
    request |= {"state": first["state"], "actions": [{"do": "slide", "key": "phi", "value": 25}]}
    assert len(json.dumps(request)) < 3000
    assert "CU-100," not in client.post("/act", json=request).text
    monkeypatch.setattr(texts, "cache", texts.TextCache(10))
    for route in ("/act", "/live", "/download/study"):
        assert client.post(route, json=request).status_code == 409
        assert client.post(route, json=request | {"texts": [log + "0"]}).status_code == 409
        assert client.post(route, json=request | {"texts": [log]}).status_code == 200


@pytest.mark.slow
@pytest.mark.parametrize("example", [*EXAMPLES, "none"])
def test_every_model_and_figure_gives_a_page_with_no_code_name(example):
    found = set()

    def after(state, *actions):
        answer = app.respond({"number": 1, "state": state, "actions": actions}, first_study())
        for text in set(text_of(json.loads(to_json_plotly(answer["page"])))):
            # A note opens with the file's own header, which is left alone.
            if CODE_NAMES.search(re.sub(r"^'[^']+' is ", "", text)):
                found.add(text)
        assert answer["main"] or all(action["do"] != "figure" for action in actions), actions
        return answer["state"]

    start = after(None, {"do": "example", "value": example}, {"do": "exporting", "key": "open"})
    for model in viz.MODELS:
        state = after(start, {"do": "model", "value": model})
        session = Session.from_state(state)
        for figure in session.figures:
            after(state, {"do": "figure", "value": figure})
        for drawer in ("tests", "table", "levels", "comparison"):
            after(state, {"do": "drawer", "key": drawer})
        names = session.model.values if session.model else ()
        after(state, *({"do": "parameter", "key": name, "value": "x"} for name in names))
    assert not found
