"""PowerPoint and PGF, read back by python-pptx, and by LibreOffice and pdflatex where they are installed."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
from pdfs import pages
from pptx import Presentation
from programs import has_latex, has_libreoffice
from pytest import approx
from samples import example

import viz

TITLE = "Silt γd=16, w≥20% & #1_a {x}"


def test_each_figure_is_a_slide_of_shapes_and_live_text(run):
    names = ("--figure", "surface", "--figure", "circles")
    assert run("plot", "example:triaxial", *names, "--title", TITLE, "-o", "talk.pptx")[:2] == (0, "talk.pptx\n")
    deck = Presentation("talk.pptx")
    assert (len(deck.slides), deck.slide_width / deck.slide_height) == (2, approx(16 / 9, abs=0.01))
    for slide in deck.slides:
        assert {TITLE, "c′ = 13.6 kPa"} <= {shape.text_frame.text for shape in slide.shapes}
        assert "Mohr circles" in {shape.name for shape in slide.shapes}
        assert not slide.element.findall(".//{*}pic")


@pytest.mark.slow
@pytest.mark.skipif(not has_libreoffice("simpress"), reason="LibreOffice Impress is not installed")
def test_libreoffice_puts_each_letter_of_a_slide_in_its_place():
    figure = viz.mohr_circles(example("triaxial"))
    viz.save(figure, "f.pptx")
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "f.pptx"], check=True, capture_output=True)
    [theirs], [ours] = pages(Path("f.pdf")), pages(viz.to_bytes(figure, "pdf", preset="slide"))
    assert theirs.text == ours.text
    assert np.abs(np.subtract(theirs.boxes, ours.boxes).mean(axis=1)).max() < 6


def test_pgf_is_plain_ascii_with_a_users_text_escaped():
    text = viz.to_bytes(viz.mohr_circles(example("triaxial"), title=TITLE), "pgf").decode("ascii")
    assert r"\ensuremath{\gamma}d=16, w\ensuremath{\geq}20\% \& \#1\_a \{x\}" in text


@pytest.mark.slow
@pytest.mark.skipif(not has_latex("pgf"), reason="pdflatex or its pgf package is not installed")
def test_pdflatex_sets_the_labels_in_the_documents_font():
    viz.save(viz.failure_surface(example("triaxial"), title=TITLE), "f.pgf", width_mm=110)
    Path("paper.tex").write_text(r"\documentclass{article}\usepackage{pgf}\begin{document}\input{f.pgf}\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], check=True, capture_output=True)
    assert "Netnormalstress" in pages(Path("paper.pdf"))[0].text
    assert "Liberation" not in Path("paper.log").read_text() and "cmr" in Path("paper.log").read_text()


@pytest.mark.parametrize(("name", "engine"), [("f.pptx", "kaleido"), ("f.pgf", "kaleido"), ("f.pdf", "plotly")])
def test_an_engine_that_cannot_write_a_format_is_refused(name, engine):
    with pytest.raises(viz.ExportError, match="cannot write"):
        viz.save(viz.mohr_circles(viz.Linear(5, 30)), name, engine=engine)


def test_replicates_do_not_cancel_each_other_on_a_slide():
    Path("replicates.csv").write_text("net_stress (kPa),shear_stress (kPa)\n50,40\n50,40\n100,68\n100,69\n200,125\n")
    viz.save(viz.mohr_circles(viz.read("replicates.csv")), "f.pptx")
    paths = Presentation("f.pptx").slides[0].element.findall(".//{*}path")
    # A round marker is a ring of 24 points.
    markers = [path for path in paths if len(path.findall(".//{*}pt")) == 24 and path.find("{*}close") is not None]
    assert len(markers) >= 5


@pytest.mark.slow
@pytest.mark.skipif(not has_latex("pgf"), reason="pdflatex or its pgf package is not installed")
@pytest.mark.parametrize(("formats", "is_shown"), [(["pgf"], True), (["svg", "pdf"], True), (["svg"], False)])
def test_a_papers_latex_compiles_whatever_the_figures_format(formats, is_shown):
    viz.report("example:triaxial", paper="paper", formats=formats, figures=["circles"])
    body = r"\begin{document}\input{captions}\input{parameters}\end{document}"
    Path("paper/main.tex").write_text(r"\documentclass{article}\usepackage{graphicx,pgf}" + body)
    subprocess.run(["pdflatex", "-halt-on-error", "main.tex"], check=True, capture_output=True, cwd="paper")
    assert ("Netnormalstress" in "".join(page.text for page in pages(Path("paper/main.pdf")))) == is_shown
