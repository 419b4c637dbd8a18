"""The figure is edited where it stands, in a real browser, and each edit reaches the file."""

import re
from pathlib import Path

import numpy as np
import pytest
from browsing import User
from explorer import settle
from pdfs import pages
from playwright.sync_api import expect
from pytest import approx
from samples import DATA

import viz
from dash_app import app
from dash_app.examples import EXAMPLES, example_study, first_study
from dash_app.session import Session


def place_of(page, words):
    """The middle of some words in a PDF, in points."""
    start = page.text.index(words)
    boxes = np.array(page.boxes[start : start + len(words)]).reshape(-1, 2)
    return (boxes.min(axis=0) + boxes.max(axis=0)) / 2


def exported(user):
    user.click("#export-open")
    [printed] = pages(user.download("figure"))
    user.click("#export-dialog button:has-text('Close')")
    return printed


def test_a_papers_figure_is_made_on_the_page_and_opens_again(user, run):
    page = user.page
    before = exported(user)
    user.text("stress-axis").click()
    assert page.input_value("#editor-text") == "Net normal stress, σ − u_a (kPa)"
    user.shot("editor")
    user.type("#editor-text", "Tensão <b>, σ − u_a (kPa)")
    user.reword("key-c", "Coesão 13.6 kPa")
    user.text("key-phi-b").click()
    user.click("#editor-hide")
    x, y = user.centre("key-phi")
    user.drag((x, y), (x + 150, y + 20))
    settle(page)
    assert user.centre("key-phi") == approx((x + 150, y + 20), abs=25)

    user.click("#styling")
    user.type("#style-font_size", "11")
    user.choose("#style-decimal_mark", "comma")
    page.click("#colours-title")
    page.fill("#colour-level-1-input", "#00ff00")
    settle(page)
    expect(page.locator("#main-plot [stroke='#00ff00']").first).to_be_attached()
    page.click("#axes-title")
    user.type("#axis-stress-step", "40")
    page.click("#notes-title")
    page.click("#add-note")
    page.mouse.click(*user.on_screen(120, 8))
    settle(page)
    user.reword("note-1", "In situ, σ'_v")
    user.type("#parameter-cohesion", "20.5")
    user.shot("styled")

    printed = exported(user)
    assert all(words in printed.text for words in ("Tensão<b>,σ−ua(kPa)", "Coesão20,5kPa", "Insitu,σ′v", "04080120"))
    assert ("13,4°" in printed.text, printed.sizes[printed.text.index("Tensão")]) == (False, approx(11, abs=0.1))
    assert place_of(printed, "20,1°")[0] > place_of(before, "20.1°")[0] + 40

    study, style, words = user.download("study"), user.download("style"), user.key
    assert viz.Study.open(study).style.notes[0]["at"] == approx({"stress": 120, "suction": 0, "shear": 8}, abs=1)
    assert run("plot", study, "-o", "again.pdf")[0] == 0
    assert pages(Path("again.pdf"))[0].text == printed.text
    user.click("#reset-style")
    assert "Net normal stress" in user.key
    user.click("#undo")
    assert user.key == words
    user.click("#redo")
    user.upload("style", style.name, style.read_bytes())
    assert user.key == words
    user.click("#reset-style")
    user.upload("study", study.name, study.read_bytes())
    assert user.key == words


def test_the_keyboard_rewords_moves_turns_and_adds_a_note(user):
    page, name = user.page, "envelopes-60-kpa"
    x, y = user.centre(name)
    user.text(name).focus()
    for _ in range(3):
        page.keyboard.press("Shift+ArrowUp")
    settle(page)
    assert user.centre(name)[1] < y - 25
    page.keyboard.press("Enter")
    page.keyboard.type("Dry")
    page.keyboard.press("Enter")
    settle(page)
    assert "Dry" in user.key
    page.keyboard.press("Enter")
    user.click("#editor-restore")
    assert ("Dry" in user.key, user.centre(name)) == (False, approx((x, y), abs=1))
    eye, textbook = user.eye, user.plot("plot.innerHTML")
    page.focus("#main-plot")
    page.keyboard.press("Shift+ArrowLeft")
    settle(page)
    assert user.eye != approx(eye, abs=0.1)
    user.shot("turned-by-key")
    user.click("#views button:has-text('Textbook')")
    assert user.plot("plot.innerHTML") == textbook
    user.click("#styling")
    page.click("#notes-title")
    page.press("#add-arrow", "Enter")
    settle(page)
    # The three axes have one head each, and the dimension has two.
    expect(page.locator("#main-plot [data-trace='arrow']")).to_have_count(3 + 2 + 1)


def test_the_journal_size_is_the_files(user):
    page = user.page
    user.click("#styling")
    user.choose("#paper-preset", "elsevier-single")
    paper, printed = page.locator("#main-plot svg > rect").bounding_box(), exported(user)
    assert (paper["width"], paper["height"]) == approx(printed.size * 96 / 72, abs=1.5)
    across, up = place_of(printed, "Netnormal")
    assert paper["y"] + paper["height"] - up * 96 / 72 == approx(user.centre("stress-axis")[1], abs=4)
    assert 0 < across < printed.size[0]
    user.shot("journal-size")


def test_panels_of_two_sets_are_composed_and_exported(user):
    page = user.page
    user.upload("data", "site.ags", (DATA / "synthetic.ags").read_bytes())
    user.choose("#figure", "panels")
    user.choose("#panel-1-figure", "circles")
    user.choose("#panel-1-set", "BH2 7.00 m shear box")
    user.reword("panel-b", "(b) Box")
    user.shot("composed")
    printed = exported(user)
    assert all(words in printed.text for words in ("(a)BH12.00mtriaxial", "(b)Box", "30.0°", "45.0°"))
    user.click("#export-open")
    user.click("#download-script")
    exec(page.text_content("#script-text"))
    assert pages(Path("panels.pdf"))[0].text == printed.text
    user.click("#export-dialog button:has-text('Close')")
    user.choose("#figure", "kf")
    user.choose("#figure", "panels")
    assert "(b) Box" in user.key


@pytest.mark.parametrize("size", [(1280, 720), (640, 360), (390, 780)], ids=["laptop", "zoomed", "phone"])
def test_the_figure_is_legible_with_a_slider_in_reach(browser, url, pictures, size):
    with User(browser, url, pictures, size) as user:
        page = user.page
        settle(page)
        user.shot(f"{size[0]}-first")
        user.click("#styling")
        user.click("#tab-tests")
        page.locator("#slide-phi input").scroll_into_view_if_needed()
        user.shot(f"{size[0]}-open")
        assert page.evaluate("document.documentElement.scrollWidth") <= size[0]
        for part in ("#slide-phi input", "#main-plot"):
            expect(page.locator(part)).to_be_in_viewport(ratio=0.98)
        page.click("#slide-phi input")
        settle(page)
        assert user.text("key-c").bounding_box()["height"] > 12
        controls = page.locator("body").aria_snapshot()
        assert not re.findall(r"- (?:button|slider|textbox|combobox|checkbox)(?! \").*", controls)


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES)
def test_every_figure_is_a_sheet_in_any_panel(example):
    def after(state, size, *actions):
        request = {"number": 1, "state": state, "actions": actions, "by_digest": True}
        return app.respond(request | {"screen": {"main": {"size": size}, "side": {"size": size}}}, first_study())

    state = after(None, None, {"do": "example", "value": example}, {"do": "styling"})["state"]
    for number, figure in enumerate([*Session(example_study(example)).figures, "panels"]):
        size = [(930, 560), (380, 330), (660, 230)][number % 3]
        assert after(state, size, {"do": "figure", "value": figure})["sheets"]["main"]["pointing"]["words"], figure
