"""The explorer, on a real server, in a real browser."""

import json
import re
import socket
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import browsing
import numpy as np
import pytest
from browsing import User
from explorer import launch, settle
from pdfs import pages
from playwright.sync_api import expect
from pytest import approx
from samples import DATA

import viz
from dash_app.examples import first_study
from dash_app.session import Session

HOSTILE = "<img src=x onerror=alert(1)>"
LAB = f"""name;suction (kPa);cell pressure (kPa);sigma_a (kPa)
{HOSTILE};0;10;50
=1+1;0;30;70
C;60;10;90
D;60;30;112
E;150;10;115
F;150;30;139,5
"""


def test_from_a_spreadsheet_to_a_figure_and_back(user, run):
    page = user.page
    user.shot("first")
    user.upload("data", "lab.csv", LAB.encode())
    expect(page.locator("#import-questions")).to_contain_text("may be the axial stress σ1 or the deviator")
    assert "20.1°" in user.key
    user.shot("ambiguous")
    user.click("#import-questions button:has-text('is the deviator')")
    user.click("#import-done")
    user.choose("#model", "bilinear")
    expect(page.locator("#status")).to_have_text("Fitted to 6 tests")

    page.focus("#slide-phi input")
    page.keyboard.press("End")
    settle(page)
    assert "55.0°" in user.key
    expect(page.locator("#status")).to_contain_text("Set by hand")
    first = user.eye
    eye = user.turn()
    assert eye != approx(first, abs=0.05)
    user.type("#parameter-phi", "24")
    user.click("#hold-phi")
    user.click("#tab-tests")
    expect(page.locator("#tests-grid")).to_contain_text(HOSTILE)
    user.click("#tests-grid [row-id='2'] input[type=checkbox]")
    expect(page.locator("#status")).to_have_text("Fitted to 5 tests, 1 held")
    assert user.eye == approx(eye, abs=1e-3)
    user.shot("turned")

    user.click("#export-open")
    user.choose("#export-preset", "elsevier-single")
    assert page.input_value("#export-view") == "camera"
    page.wait_for_function("document.getElementById('preview').naturalWidth > 0")
    [printed] = pages(user.download("figure"))
    assert (printed.width_mm, printed.bitmaps, "24.0°" in printed.text) == (approx(90, abs=0.3), 0, True)
    assert "'=1+1" in user.download("results").read_text("utf-8-sig")
    user.click("#download-script")
    user.shot("export")
    exec(page.text_content("#script-text"))
    assert pages(Path("surface.pdf"))[0].text == printed.text
    user.click("#export-dialog button:has-text('Close')")

    study, key = user.download("study"), user.key
    page.reload()
    settle(page)
    assert (user.key, user.eye) == (key, approx(eye, abs=1e-3))
    user.choose("#example", "sand")
    assert user.key != key
    user.upload("study", study.name, study.read_bytes())
    assert (user.key, user.eye) == (key, approx(eye, abs=1e-3))
    assert run("plot", study, "-o", "again.pdf")[0] == 0
    assert pages(Path("again.pdf"))[0].text == printed.text
    page.click("#report-title")
    assert "Fittedto5triaxialtests" in pages(user.download("report-pdf"))[0].text


def test_the_surface_follows_a_slider_that_is_still_held(user):
    box, before = user.page.locator("#slide-cohesion input").bounding_box(), user.key
    middle = box["y"] + box["height"] / 2
    user.drag((box["x"] + 0.3 * box["width"], middle), (box["x"] + box["width"], middle), release=False)
    expect(user.page.locator("#main-plot")).to_contain_text("= 50 kPa")
    user.page.mouse.up()
    settle(user.page)
    user.click("text=Back to the fit")
    assert user.key == before


def test_sections_layers_and_views(user):
    user.click("#sections")
    user.page.focus("#cut-cut_suction-input")
    user.page.keyboard.press("Home")
    settle(user.page)
    assert "Suction 0 kPa" in user.words("side")
    user.shot("sections")
    user.page.click("#layers-title")
    user.click("#layer-circles")
    expect(user.page.locator("#main-plot [data-trace='Mohr circles']")).to_have_count(0)
    expect(user.page.locator("#main-plot [data-trace='Envelopes']").first).to_be_attached()
    user.shot("layers")
    user.click("#views button:has-text('τ–suction')")
    assert np.divide(user.eye, np.linalg.norm(user.eye)) == approx([1, 0, 0], abs=0.005)
    user.shot("tau-suction")


def test_hovering_gives_values_and_clicking_a_circle_selects_its_row(user):
    page = user.page
    page.mouse.move(*user.on_screen(35, 25))
    expect(page.locator(".unsatviz-tip")).to_contain_text("Test 1")
    page.mouse.click(*user.on_screen(35, 25))
    expect(page.locator("#tests-grid .ag-row-selected")).to_contain_text("Test 1")
    settle(page)
    user.shot("picked")
    page.mouse.move(*user.on_screen(52, 52))
    shear, suction, stress = map(float, re.findall(r"= ([\d.]+)", page.inner_text(".unsatviz-tip")))
    assert (suction > 1, shear) == (True, approx(13.611 + 0.3669 * stress + 0.2386 * suction, abs=0.4))
    user.choose("#figure", "circles")
    page.mouse.click(*user.on_screen(86, 56))
    expect(page.locator("#tests-grid .ag-row-selected")).to_contain_text("Test 4")


def test_wetting_plays_to_failure(user):
    user.choose("#figure", "wetting")
    failure = float(re.search(r"suction of ([\d.]+)", user.key)[1])
    user.page.click("#play")
    expect(user.page.locator("#play")).to_have_text("Stop")
    expect(user.page.locator("#play")).to_have_text("Play")
    settle(user.page)
    assert float(user.page.text_content("#reading-cut_suction").split()[0]) == approx(failure, abs=0.3)
    expect(user.page.locator("#main-plot [data-trace='cut']").first).to_be_attached()
    user.shot("wetting")


def test_bad_input_is_shown_beside_its_cause_and_loses_nothing(user):
    page = user.page
    user.choose("#figure", "kf")
    before = user.key
    user.upload("data", "scan.pdf", b"%PDF-1.7\x00")
    expect(page.locator("#message-data")).to_contain_text("scan.pdf is not a table")
    user.upload("study", "new.json", b'{"format": "unsatviz-study", "version": 99}')
    expect(page.locator("#message-study")).to_contain_text("newer unsatviz")
    user.shot("newer-study")
    user.type("#parameter-phi", "95")
    expect(page.locator("#message-parameter-phi")).to_contain_text("under 90")
    user.click("#tab-table")
    cell = page.locator("#table-grid [row-id='0'] [col-id=c2]")
    for text in ("6O", "64"):
        assert user.key == before
        cell.dblclick()
        user.type("#table-grid input[type=text]", text)
        expect(page.locator("#message-table")).to_contain_text("'6O' is not a number" if text == "6O" else "")
        expect(cell).to_have_text(text.replace("O", "0"))
        user.shot(f"cell-{text}")
    assert user.key != before


def test_pasted_cells_and_typed_parameters(user):
    user.page.evaluate(
        """text => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          document.body.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        "normal stress\ttau\r\n100\t110\r\n200\t210\r\n",
    )
    settle(user.page)
    assert "45.0°" in user.key
    user.choose("#example", "sand")
    user.click("#undo")
    assert "45.0°" in user.key
    user.shot("pasted")
    user.choose("#example", "none")
    user.choose("#model", "vanapalli")
    expect(user.page.locator("#message-model")).to_contain_text("needs a retention curve")
    user.shot("needs-curve")
    user.upload("retention", "curve.csv", b"suction (kPa),theta (%)\n1,40\n10,39\n50,31\n200,19\n1000,11\n9000,7\n")
    assert "Vanapalli" in user.key
    user.page.click("#options-title")
    user.shot("typed")


def test_an_ags_file_offers_its_sets(user):
    user.upload("data", "site.ags", (DATA / "synthetic.ags").read_bytes())
    assert "Laboratory: 1 kPa, 29.5°" in user.key
    user.shot("ags")
    user.choose("#set", "BH1 6.00 m undrained")
    assert "45 kPa" in user.key
    user.shot("undrained")


def test_every_control_has_a_name_and_fits_a_tablet(browser, url, pictures):
    with User(browser, url, pictures, (768, 1024)) as user:
        settle(user.page)
        user.choose("#example", "peak")
        user.click("#tab-comparison")
        controls = user.page.locator("body").aria_snapshot()
        assert not re.findall(r"- (?:button|slider|textbox|combobox|checkbox)(?! \").*", controls)
        assert user.page.evaluate("document.documentElement.scrollWidth") <= 768
        user.shot("tablet")


@pytest.mark.browser
def test_without_webgl_the_figure_is_shown_and_turns(playwright, url, pictures):
    with launch(playwright, "--disable-3d-apis") as browser, User(browser, url, pictures) as user:
        settle(user.page)
        user.type("#parameter-phi", "25")
        assert (user.eye != user.turn(), "25.0°" in user.key) == (True, True)
        user.shot("no-webgl")


@pytest.mark.parametrize("kind", ["figure", "report"])
def test_saved_html_is_alive_with_no_network(browser, kind, pictures):
    fit, path = viz.fit(viz.read("example:triaxial")), Path(f"{kind}.html").resolve()
    viz.save(viz.failure_surface(fit), path) if kind == "figure" else viz.report(fit, path)
    with User(browser, path.as_uri(), pictures) as user:
        user.shot(f"html-{kind}-top")
        figure = user.page.locator(".unsatviz[data-ready]").first
        figure.locator("[data-view=plan]").click()
        expect(figure.locator(".turned")).to_be_visible()
        user.shot(f"html-{kind}")


def post(url, body):
    request = urllib.request.Request(url, json.dumps(body).encode(), {"Content-Type": "application/json"})
    with urllib.request.urlopen(request) as response:
        return response.read()


def test_twenty_users_each_get_their_own_figure(url):
    def own_figure(phi):
        body = {"state": Session(first_study()).to_state(), "actions": [{"do": "slide", "key": "phi", "value": phi}]}
        if phi % 4:
            return json.loads(post(f"{url}live", body))["main"]["layout"]["annotations"][0]["text"]
        return pages(post(f"{url}download/figure", body))[0].text

    with ThreadPoolExecutor(20) as pool:
        assert all(f"{phi}.0°" in text for phi, text in enumerate(pool.map(own_figure, range(21, 41)), 21))


def test_a_port_that_is_taken(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, errors = run("app", "--port", taken.getsockname()[1], "--no-browser")
    assert (status, "is taken" in errors, "--port" in errors) == (2, True, True)


def test_the_page_serves_the_font_that_its_figures_are_measured_in(user):
    assert user.page.evaluate(browsing.WIDTH_OF_TEN) == pytest.approx(browsing.TEN_IN_ARIAL, abs=0.5)
