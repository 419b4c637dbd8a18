import csv
import re
from pathlib import Path

import pytest
from pdfs import pages
from pytest import approx
from samples import DATA, MODELS, peak_fit

import viz

AGS = DATA / "synthetic.ags"
HOSTILE = r"=<script>&50%_\input{x}"


def test_a_pdf_report_needs_no_browser(monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", "absent")
    found = pages(*viz.report(AGS, "r.pdf", full=True))
    text = "".join(page.text for page in found)
    assert text.index("Summary") < text.index("Howtheinputwasread") < text.index("Figure1.") < text.index("Method")
    assert all(part in text for part in ("Skippedline22", "Notfitted", "Laboratory", "Warnings", viz.__version__))
    for number, page in enumerate(found, 1):
        assert (page.bitmaps, page.clipped(), page.width_mm) == (0, "", approx(210, abs=0.1))
        assert f"Page{number}" in page.text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("subject", "captions"),
    [
        (lambda: "example:undrained-logs", ("Stress points", "against axial strain")),
        (peak_fit, ("failure surface", "retention curve", "Measured less predicted")),
        (lambda: MODELS["khalili"], ("failure surface", "Secant and tangent")),
    ],
)
def test_the_figures_suit_the_data_and_are_numbered(subject, captions):
    text = viz.report(subject(), "r.html")[0].read_text("utf-8")
    found = re.findall(r"<figcaption><b>Figure (\d+)\.</b>(.*?)</figcaption>", text)
    assert [int(number) for number, _ in found] == list(range(1, len(found) + 1))
    assert all(any(words in caption for _, caption in found) for words in captions)
    assert not re.search(r'<(script|img|link)[^>]* (src|href)="http', text.split("<script>")[0])


@pytest.mark.slow
def test_a_paper_folder_can_be_remade_from_its_study(run):
    assert run("report", "example:triaxial", "--paper", "a", "--preset", "springer-single")[0] == 0
    assert run("report", "a/study.json", "--paper", "b")[0] == 0
    for figure in Path("a").glob("*.pdf"):
        [first], [second] = pages(figure), pages(Path("b", figure.name))
        assert (first.width_mm, first.text) == (approx(84, abs=0.3), second.text)
        assert figure.stem in Path("a/captions.tex").read_text("utf-8")
    with Path("a/parameters.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["Value"]) for row in csv.DictReader(file)] == approx([13.611, 20.148, 13.419], abs=1e-3)
    assert "$20.15$" in Path("a/parameters.tex").read_text("utf-8")


def test_a_users_text_stays_text():
    sets = [viz.Tests(sigma3=[10, 30], sigma1=[60, 100], name=name, names=[HOSTILE, "B"]) for name in (HOSTILE, "B")]
    viz.report(sets, "r.html", paper="paper", title=HOSTILE)
    assert "<script>&" not in Path("r.html").read_text("utf-8")
    assert HOSTILE in pages(*viz.report(sets, "r.pdf"))[0].text
    assert f"\n'{HOSTILE}" in Path("paper/parameters.csv").read_text("utf-8")
    escaped = r"=\ensuremath{<}script\ensuremath{>}\&50\%\_{\textbackslash}input\{x\}"
    assert all(escaped in Path("paper", name).read_text("utf-8") for name in ("parameters.tex", "captions.tex"))


@pytest.mark.slow
def test_a_papers_figures_take_the_formats_that_are_asked_for():
    written = viz.report(viz.Linear(10, 25, None), paper="paper", formats=["svg", "eps"])
    assert {path.suffix for path in written if path.name.startswith("figure")} == {".svg", ".eps"}
    with pytest.raises(viz.InputError, match="format"):
        viz.report(viz.Linear(10, 25, None), paper="paper", formats="jpg")
