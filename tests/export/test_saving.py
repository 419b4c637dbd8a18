import io
import os
import re
import subprocess
import sys
import tempfile
import time
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import pytest
from pdfs import pages
from PIL import Image
from pytest import approx
from samples import example

import viz
from viz.export import browser

both_engines = pytest.mark.parametrize("engine", ["kaleido", "matplotlib"])


@pytest.fixture
def figure():
    return viz.failure_surface(example("triaxial"))


def children():
    return {child.pid for child in psutil.Process().children(recursive=True) if child.status() != psutil.STATUS_ZOMBIE}


@both_engines
def test_each_format_has_its_physical_size(figure, engine):
    viz.save_all(dict.fromkeys(("f.pdf", "f.svg", "f.png", "f.tiff"), figure), width_mm=84, dpi=400, engine=engine)
    assert pages(Path("f.pdf"))[0].width_mm == approx(84, abs=0.3)
    assert Path("f.pdf").stat().st_size < 100_000
    svg = ET.parse("f.svg").getroot()
    assert (svg.get("width"), svg.findall(".//{*}image")) == ("84.000mm", [])
    assert "Net normal stress" in "".join(svg.itertext())
    for name in ("f.png", "f.tiff"):
        with Image.open(name) as bitmap:
            assert (bitmap.width, *map(float, bitmap.info["dpi"])) == approx((84 / 25.4 * 400, 400, 400), abs=0.6)


@pytest.mark.slow
@pytest.mark.parametrize("preset", viz.PRESETS)
def test_presets_set_type_at_its_true_size(figure, preset):
    width, smallest = {
        "report": (160, 9), "slide": (338.7, 18), "elsevier-single": (90, 7), "elsevier-1.5": (140, 7),
        "elsevier-double": (190, 7), "springer-single": (84, 8), "springer-double": (174, 8), "asce-single": (88.9, 8),
    }[preset]  # fmt: skip
    [page] = pages(viz.to_bytes(figure, "pdf", preset=preset, engine="matplotlib"))
    assert page.width_mm == approx(width, abs=0.01)
    assert smallest - 0.01 <= page.sizes[page.text.index("Netnormal")] <= smallest + 2.01


@pytest.mark.slow
def test_eps_has_real_fonts_and_no_bitmap(figure):
    text = viz.save(figure, "f.eps", width_mm=90).read_text("latin-1")
    assert float(re.search(r"HiResBoundingBox: \S+ \S+ (\S+)", text)[1]) == approx(90 * 72 / 25.4, abs=0.1)
    assert ("/FontType 42" in text, "/FontType 3 " in text, "colorimage" in text) == (True, False, False)


def test_black_and_white_uses_dashes_and_no_colour(figure):
    data = viz.to_bytes(figure, "png", black_and_white=True, engine="matplotlib", dpi=80)
    assert np.ptp(np.asarray(Image.open(io.BytesIO(data)).convert("RGB")), axis=2).max() <= 1
    circles = [trace for trace in viz.flatten(figure, black_and_white=True).data if trace.name == "Mohr circles"]
    assert len({trace.line.dash for trace in circles}) == 2


@pytest.mark.browser
def test_the_webgl_view_is_a_bitmap(figure):
    [page] = pages(viz.to_bytes(figure, "pdf", view="webgl", width_mm=120))
    assert (page.bitmaps > 0, page.width_mm) == (True, approx(120, abs=0.3))


@both_engines
def test_a_title_stays_text(engine):
    figure = viz.mohr_circles(example("triaxial"), title="<b>$5_a & 6$</b>")
    assert "<b>$5_a&6$</b>" in pages(viz.to_bytes(figure, "pdf", engine=engine))[0].text


def test_threads_draw_with_kaleido_at_once_and_leave_no_process():
    before = children()

    def text_of(phi):
        left_to_plotly = viz.mohr_circles(viz.Linear(5, phi)).add_bar(x=[1], y=[1])
        return pages(viz.to_bytes(left_to_plotly, "pdf", engine="kaleido"))[0].text

    with ThreadPoolExecutor(2) as pool:
        texts = list(pool.map(text_of, (21, 22)))
    assert all(f"{phi}.0°" in text for phi, text in enumerate(texts, 21))
    assert children() <= before


@pytest.mark.parametrize("fault", ["missing", "exits", "hangs"])
def test_only_kaleido_needs_a_browser_that_starts(figure, fault, monkeypatch, caplog):
    stand_in, before = Path("browser").resolve(), children()
    if fault != "missing":
        stand_in.write_text(f"#!{sys.executable}\nimport time\ntime.sleep({600 * (fault == 'hangs')})\n")
        stand_in.chmod(0o755)
    monkeypatch.setenv("BROWSER_PATH", str(stand_in))
    monkeypatch.setattr(browser, "_START_SECONDS", 2)
    viz.save_all({"a.png": figure, "b.pdf": figure}, dpi=50)
    assert "Netnormalstress" in pages(Path("b.pdf"))[0].text
    assert caplog.messages == []
    with pytest.raises(viz.ExportError, match="Install Chrome"):
        viz.save(figure, "a.png", engine="kaleido")
    assert children() <= before
    assert not [each for each in psutil.process_iter(["cmdline"]) if str(stand_in) in (each.info["cmdline"] or ())]


ENDINGS = {
    "in good order": "viz.save(figure, 'f.png', engine='kaleido')",
    "with an error": "viz.save_all({'f.png': figure, 'f.eps': figure}, engine='kaleido')",
    "killed": "browser = Browser(); browser.draw_figure(figure.update_layout(width=99, height=99).to_dict(), 'svg'); "
    "os._exit(9)",
    "never started": "os.environ['BROWSER_PATH'] = sys.executable; viz.save(figure, 'f.png', engine='kaleido')",
}


@pytest.mark.browser
@pytest.mark.parametrize(("ending", "depth"), [*((ending, 0) for ending in ENDINGS), ("in good order", 70)])
def test_a_browser_leaves_no_temporary_folder_and_reads_none_of_our_arguments(ending, depth):
    code = "import os, sys, viz; from viz.export.browser import Browser; figure = viz.mohr_circles(viz.Linear(5, 30)); "
    # pytest's own folders are too deep for the browser's socket.
    with tempfile.TemporaryDirectory() as top:
        folder = Path(top, "t" * max(depth - len(top), 1))
        folder.mkdir()
        environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))
        command = [sys.executable, "-c", code + ENDINGS[ending], "--log"]
        done = subprocess.run(command, env=environment, capture_output=True, timeout=60)
        assert (done.returncode == 0) == (ending == "in good order"), done.stderr
        deadline = time.monotonic() + 20
        while any(folder.iterdir()) and time.monotonic() < deadline:  # A killed program's worker outlives it briefly.
            time.sleep(0.05)
        assert list(folder.iterdir()) == []


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["auto", "kaleido"])
def test_the_command_draws_a_logarithmic_axis_in_a_real_process(engine):
    arguments = ["plot", "example:triaxial", "--log", "--engine", engine, "-o", "x.pdf"]
    subprocess.run([sys.executable, "-m", "viz", *arguments], check=True, capture_output=True, timeout=60)
    assert "Netnormalstress" in pages(Path("x.pdf"))[0].text


def test_kaleido_keeps_a_sheet_as_vector_art(figure):
    [page] = pages(viz.to_bytes(figure, "pdf", view="camera", engine="kaleido"))
    assert (page.bitmaps, "Netnormalstress" in page.text) == (0, True)


@pytest.mark.browser
def test_both_engines_paint_the_same_picture(figure):
    one, other = (
        Image.open(io.BytesIO(viz.to_bytes(figure, "png", engine=engine, dpi=200))).convert("L")
        for engine in ("kaleido", "matplotlib")
    )
    assert one.size == other.size
    assert np.abs(np.asarray(one.reduce(8), float) - np.asarray(other.reduce(8))).max() < 40


def test_a_composed_figure_is_written_in_every_view_and_as_html(figure):
    pair = viz.compose([figure, viz.mohr_circles(example("triaxial"))])
    [page] = pages(viz.to_bytes(pair, "pdf", view="webgl", engine="matplotlib"))
    assert (page.bitmaps, "(a)" in page.text, "(b)" in page.text) == (0, True, True)
    assert b'"flat_width"' in viz.to_bytes(pair, "html", engine="plotly")


@pytest.mark.parametrize("options", [{"width_mm": 5}, {"preset": "nature"}, {"width_mm": 1200, "dpi": 2400}])
def test_a_failed_export_leaves_the_file_as_it_was(figure, options):
    Path("f.png").write_text("earlier")
    with pytest.raises(viz.InputError):
        viz.save(figure, "f.png", engine="matplotlib", **options)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("f.png", "earlier")]


def test_a_long_batch_shows_progress(figure, capsys):
    viz.save_all({f"{number}.svg": figure for number in range(5)}, engine="matplotlib")
    assert "[5/5] 4.svg" in capsys.readouterr().err


def test_importing_the_package_loads_nothing_heavy():
    code = (
        "import sys, viz; print(*{'scipy', 'matplotlib', 'kaleido', 'dash', 'pandas', 'reportlab'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
