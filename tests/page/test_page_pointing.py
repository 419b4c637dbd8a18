"""Reading a grid of numbers by pointing at it, and the command that opens the import panel on a file."""

import json
import math
from pathlib import Path

import pytest
from browsing import User
from explorer import explorer, settle
from page_state import act, dropped
from playwright.sync_api import expect
from plotly.io.json import to_json_plotly
from pytest import approx

import viz
from dash_app.app import respond
from dash_app.server import serve
from dash_app.session import Session
from viz.study.script import script

GRID = "Rig 4\ncal;5;6;7;8\n\n1;50;150\n2;100;300\n3;200;600\n\nsum;99;12;7\n"


def log(sigma3, count=25):
    """Synthetic. It peaks at σ1 = 3 σ3, so that c′ = 0 and φ′ = 30°."""
    rows = [f"{30 * n},{n / 2},{sigma3 * (1 + 2 * n / 10 * math.exp(1 - n / 10)):.2f},{sigma3}" for n in range(count)]
    return "\n".join(["time,e ax,s ax,s rad", *rows])


def test_a_grid_is_read_by_pointing_and_the_study_and_script_repeat_it():
    session = act(dropped({"grid.txt": GRID}), "no-header", value=True)
    session = act(act(session, "row", "data first_row", "4"), "row", "data last_row", "6")
    session = act(act(session, "role", "data 1", "sigma3"), "role", "data 2", "sigma1")
    session = act(act(session, "unit", "data sigma3", "bar"), "unit", "data sigma1", "bar")
    made = {}
    exec(script(session.study).rpartition("viz.save")[0], made)
    saved = viz.Study.from_json(session.study.to_json(), "a.json")
    for tests in (session.tests, saved.tests, made["tests"]):
        assert tests.sigma3 == approx([5000, 10000, 20000])


def test_a_new_choice_of_row_takes_the_place_of_one_that_it_contradicts():
    session = act(act(dropped({"grid.txt": GRID}), "row", "data last_row", "2"), "row", "data first_row", "4")
    assert (session.draft.reading.first_row, session.draft.reading.last_row) == (4, None)
    assert "whole number" in act(session, "row", "data last_row", "six").messages["data"]


def test_one_logs_last_row_does_not_cut_the_others():
    session = act(dropped({"a.csv": log(50), "b.csv": log(100, 40)}), "in-view", value="a.csv")
    session = act(act(session, "role", "data 2", "sigma1"), "role", "data 3", "sigma3")
    session = act(act(session, "role", "data 1", "strain"), "row", "data last_row", "20")
    assert [len(path.deviator) for path in session.tests.paths] == [19, 40]


@pytest.mark.parametrize(
    ("arguments", "kind", "shown"),
    [
        (["grid.txt", "--unit", "psi"], "data", "Rig 4"),
        (["words.csv", "--unit", "psi"], "data", "no table here"),
        (["grid.txt", "--unit", "psi", "--column", "sigma3=typo"], "data", "What Column 2 holds"),
        (["--swcc", "grid.txt", "--unit", "psi"], "retention", "Rig 4"),
        (["example:triaxial", "--swcc", "grid.txt", "--swcc-unit", "psi"], "retention", "Rig 4"),
    ],
)
def test_the_command_opens_the_panel_on_a_file_that_it_cannot_read(run, monkeypatch, arguments, kind, shown):
    Path("grid.txt").write_text(GRID.replace("cal;5;6;7;8", ""))
    Path("words.csv").write_text("no table here\n")
    pages = []

    def opened(study, *_, draft, **__):
        pages.append(respond({"number": 1, "actions": []}, study, draft))

    monkeypatch.setattr(serve, "serve", opened)
    assert run("app", *arguments)[0] == 0
    session = Session.from_state(json.loads(json.dumps(pages[0]["state"])))
    assert (session.importing, session.files(kind)[1].units) == (kind, {"all": "psi"})
    assert shown in to_json_plotly(pages[0]["page"])


def test_a_folder_of_logs_with_odd_headers_in_a_browser(browser, pictures):
    Path("logs").mkdir()
    for sigma3 in (50, 100, 200):
        Path("logs", f"{sigma3}.csv").write_text("Rig 4\n" + log(sigma3))
    with explorer("logs", "--unit", "kPa") as url, User(browser, url, pictures) as user:
        page = user.page
        expect(page.locator(".cells .header")).to_contain_text("s rad")
        user.shot("pointing-asked")
        for header, role in (("s ax", "sigma1"), ("s rad", "sigma3"), ("e ax", "strain")):
            page.get_by_label(f"What {header} holds").select_option(role)
            settle(page)
        user.click("[aria-label='Row 4 is the first row']")
        expect(page.locator("#row-data-first_row")).to_have_value("4")
        user.shot("pointing-read")
        user.click("#import-done")
        expect(page.locator("#page")).to_contain_text("30.0")
