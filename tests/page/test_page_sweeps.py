"""The export dialog's files that play."""

import io
import runpy
from pathlib import Path

import pytest
from browsing import User
from explorer import settle
from PIL import Image
from playwright.sync_api import expect

from dash_app.actions import apply_all
from dash_app.actions.export import ticked_sliders
from dash_app.downloads import DOWNLOADS, file_name
from dash_app.examples import first_study
from dash_app.session import Session
from viz import Study


def after(*actions, file_format="sliders", **changes):
    session = Session(first_study().replace(**changes), file_format=file_format)
    return apply_all(session, [{"do": do, "key": key, "value": value} for do, key, value in actions])


def made(session, kind):
    return DOWNLOADS[kind][0](session)


@pytest.mark.parametrize(
    ("figure", "page", "gif"),
    [
        ("surface", ["phi_b", "turn"], ["turn"]),
        ("wetting", ["phi_b", "suction"], ["suction"]),
        ("circles", ["phi_b"], ["phi_b"]),
    ],
)
def test_what_is_ticked_at_first(figure, page, gif):
    assert list(ticked_sliders(after(figure=figure))) == page
    assert list(ticked_sliders(after(figure=figure, file_format="gif"))) == gif


@pytest.mark.parametrize(
    ("actions", "said"),
    [
        ([("sweep", "phi", True), ("sweep", "cohesion", True)], "up to 3"),
        ([("sweep", "turn", False), ("sweep", "phi_b", False)], "needs one"),
        ([("sweep-end", "phi_b high", "steep")], "steep"),
        ([("sweep-end", "phi_b high", "-3")], "less than"),
        ([("sweep-end", "phi_b high", "95")], "cannot take"),
        ([("sweep", "kappa", True)], "no longer"),
    ],
)
def test_a_bad_choice_is_refused_and_changes_nothing(actions, said):
    session = after(*actions)
    assert said in session.messages["export"]
    assert session.study == after(*actions[:-1]).study


def test_an_emptied_end_is_ours_again_and_another_figure_keeps_what_it_can():
    typed = ("sweep-end", "phi_b high", "30")
    assert after(typed, ("sweep-end", "phi_b high", "")).study.sliders["phi_b"] == []
    flat = after(typed, ("figure", "", "circles"))
    assert ticked_sliders(flat) == Study.from_json(made(flat, "study")).sliders == {"phi_b": [0, 30]}


def test_a_page_size_can_be_given_back():
    assert after(("export", "preset", "slide"), ("export", "preset", "")).study.export == first_study().export


def test_the_plain_page_stays_plain():
    session = after(("sweep", "phi", True), file_format="html")
    assert b"sweep" not in made(session, "script") and b'type="range"' not in made(session, "figure")


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{"figure": "wetting"}, {"compose": ("surface", "circles")}], ids=str)
def test_the_script_makes_the_same_gif(changes):
    session = after(file_format="gif", sliders={"phi_b": [5, 20, 3]}, **changes)
    Path("script.py").write_bytes(made(session, "script"))
    runpy.run_path("script.py")
    [written] = Path().glob("*.gif")
    assert file_name(session, "figure").endswith(written.name)
    assert written.read_bytes() == made(session, "figure")
    assert Image.open(io.BytesIO(written.read_bytes())).n_frames > 1


def test_a_lecturer_downloads_a_page_with_sliders_and_plays_it(user, browser, pictures):
    user.click("#export-open")
    user.choose("#export-format", "sliders")
    expect(user.page.locator("#export-about")).to_contain_text("Play button")
    user.click("#sweep-phi")
    user.type("#sweep-end-phi_b-high", "30")
    user.shot("export-sliders")
    expect(user.page.locator("#download-figure")).to_be_in_viewport(ratio=1)
    user.click("#sweep-cohesion")
    expect(user.page.locator("#message-export")).to_contain_text("Untick one")
    user.click("#sweep-phi")
    user.click("#sweep-turn")
    user.click("#download-script")
    expect(user.page.locator("#script-text")).to_contain_text("viz.sweep(figure, phi_b=(0.0, 30.0))")
    path = user.download("figure").resolve()
    assert path.name.endswith("-surface-sliders.html")
    with browser.new_context(offline=True) as offline, User(offline, path.as_uri(), pictures) as student:
        expect(student.page.locator("#play")).to_be_enabled()
        student.page.press("input[type=range]", "End")
        expect(student.page.locator("#figure")).to_contain_text("30.0°")
        student.shot("downloaded-sliders")


def test_a_gif_from_a_phone_shows_its_progress(browser, url, pictures):
    with User(browser, url, pictures, (390, 844)) as user:
        settle(user.page)
        user.choose("#figure", "circles")
        user.click("#export-open")
        user.choose("#export-format", "gif")
        user.shot("export-gif-phone")
        expect(user.page.locator("#download-figure")).to_be_in_viewport(ratio=1)
        with user.page.expect_download() as event:
            user.page.click("#download-figure")
            expect(user.page.locator("#progress")).to_contain_text("frames")
        with Image.open(event.value.path()) as picture:
            assert (picture.format, picture.n_frames > 10) == ("GIF", True)
