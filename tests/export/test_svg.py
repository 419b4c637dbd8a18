"""Our own SVG, as text and as other programs draw it."""

import io
import shutil
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from pdfs import pages
from PIL import Image
from programs import has_libreoffice
from pytest import approx
from samples import example

import viz
from viz.export import mpl
from viz.export.browser import Browser
from viz.export.svg import to_svg
from viz.typeset.fonts import FONT_FOLDER
from viz.typeset.reading.colours import BLACK, CLEAR
from viz.typeset.sheet import SYMBOLS, Dots, Fill, Sheet, Stroke, Text, rectangle
from viz.typeset.text import Run, parse_markup


def text(markup, **placing):
    return Text(parse_markup(markup, Run("", 10, BLACK))[0], np.array([100.0, 20.0]), **placing)


def on_page(*items):
    return ET.fromstring(to_svg(Sheet(200, 100, items), for_page=True))


def grey(png):
    return Image.open(io.BytesIO(png)).convert("L")


def test_the_page_gets_names_and_no_size_or_font():
    line = Stroke([np.array([[0, 0], [10, 30.0]])], (1, 0, 0, 0.5), 2, (3, 1), 'a "line"')
    root = on_page(line, Fill([rectangle(0, 0, 5, 5)], BLACK, "fill"), text('<span id="title">u<sub>a</sub></span>'))
    assert (root.get("viewBox"), root.get("width"), root.find("{*}style")) == ("0 0 200.000 100.000", None, None)
    stroke, fill = root.findall("*[@data-trace]")
    assert (stroke.get("data-trace"), fill.get("data-trace")) == ('a "line"', "fill")
    assert stroke.get("d").split() == ["M0.00", "100.00", "10.00", "70.00"]
    assert (stroke.get("stroke-dasharray"), stroke.get("stroke-opacity")) == ("6,2", "0.5")
    assert list(root.find("*[@data-name='title']").itertext()) == ["u", "a"]


def test_each_run_starts_where_it_was_measured():
    item = text("Suction, <i>u</i><sub>a</sub> (kPa)", align=0.5)
    runs = on_page(item).findall(".//{*}text")
    starts = 100 - item.width / 2 + np.cumsum([0, *(run.width for run in item.line[:-1])])
    starts[-1] += item.line[0].saying(" ").width
    assert [float(run.get("x")) for run in runs] == approx(starts, abs=0.01)
    assert [float(run.get("y")) for run in runs] == approx([80, 80, 82.1, 80])
    assert not any(run.get("text-anchor") or len(run) for run in runs)


def test_a_users_text_stays_text():
    root = on_page(text('&lt;script&gt; &amp; "a"  b\x07c\ud800'))
    assert "".join(root.itertext()) == '<script> & "a"  b c\ufffd'


@pytest.mark.slow
@pytest.mark.browser
@pytest.mark.parametrize("colour", [BLACK, CLEAR], ids=["filled", "hollow"])
def test_every_symbol_is_the_one_that_matplotlib_draws(colour):
    dots = [
        Dots([np.array([[20.0 + 40 * place, 20]])], colour, 24, symbol, BLACK, 1)
        for place, symbol in enumerate(SYMBOLS)
    ]
    sheet = Sheet(40 * len(dots), 40, dots)
    with Browser() as browser:
        ours = np.asarray(grey(browser.draw_sheet(sheet, 288))) < 128
    theirs = np.asarray(grey(mpl.render(sheet, "png", 288))) < 128
    for symbol, one, other in zip(SYMBOLS, np.hsplit(ours, len(dots)), np.hsplit(theirs, len(dots)), strict=True):
        assert (one & other).sum() / (one | other).sum() > (0.9 if colour == BLACK else 0.6), symbol


def test_a_file_is_the_same_from_each_engine_and_needs_no_browser(monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", "missing")
    figure = viz.failure_surface(example("triaxial"))
    [svg] = {viz.to_bytes(figure, "svg", engine=engine) for engine in ("auto", "kaleido", "matplotlib")}
    assert ET.fromstring(svg).find("{*}style").text.count("@font-face") == 2


@pytest.mark.parametrize("program", ["soffice", "inkscape"])
def test_other_programs_put_each_letter_in_its_place(program, monkeypatch):
    if not (has_libreoffice("sdraw") if program == "soffice" else shutil.which(program)):
        pytest.skip(f"{program} is not installed, or lacks the part that reads SVG")
    # Both use installed fonts, and a bare Linux has neither Arial nor its twin.
    shutil.copytree(FONT_FOLDER, "data/fonts")
    monkeypatch.setenv("XDG_DATA_HOME", str(Path("data").resolve()))
    figure = viz.failure_surface(example("triaxial"))
    viz.save(figure, "f.svg")
    arguments = {
        "soffice": [f"-env:UserInstallation={Path('profile').resolve().as_uri()}", "--headless", "--convert-to", "pdf"],
        "inkscape": ["--export-filename=f.pdf"],
    }
    subprocess.run([program, *arguments[program], "f.svg"], check=True, capture_output=True)
    [theirs], [ours] = pages(Path("f.pdf")), pages(viz.to_bytes(figure, "pdf", engine="matplotlib"))
    assert (theirs.text, theirs.overlaps()) == (ours.text, [])
    assert np.abs(np.subtract(theirs.boxes, ours.boxes)).max() < 1.5
