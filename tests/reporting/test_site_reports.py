import io
import zipfile

import docx
import pytest
from pdfs import pages
from pytest import approx
from samples import DATA, real

import viz
from viz import progress
from viz.cli.progress import showing_progress
from viz.reporting import document_of, file_bytes, tables
from viz.reporting.contents.blocks import Heading
from viz.reporting.tables import Table
from viz.soil.origin import Origin
from viz.study.inputs import study_of

AGS = DATA / "synthetic.ags"


def site(count):
    """Set n has c′ = n kPa and φ′ = 45°, and lies at n m."""
    return [
        viz.Tests(
            name=f"BH{n}",
            net_stress=[50, 100, 200],
            shear_stress=[50 + n, 100 + n, 200 + n],
            origin=Origin(f"H{n}", n, legend="203", description="Soft CLAY." if n < 3 else "Stiff CLAY."),
            notes=["Read as peak."],
        )
        for n in range(1, count + 1)
    ]


def column(document, title, header):
    table = next(block for block in document.blocks if isinstance(block, Table) and block.title.startswith(title))
    return [str(row[table.headers.index(header)]) for row in table.rows]


def test_many_sets_get_an_overview_and_compact_blocks():
    document = document_of(site(13))
    assert sum(isinstance(block, Heading) and block.is_compact for block in document.blocks) == 13
    [overview] = document.pictures
    assert all(words in overview.caption for words in ("39 direct shear tests of 13 samples", "not the envelope"))
    assert sum("Read as peak." in item for block in document.blocks for item in getattr(block, "items", ())) == 1
    assert column(document, "Summary", "Stratum")[1:3] == ["203\u00a0(1)", "203\u00a0(2)"]
    assert column(document, "Strata", "Description") == ["Soft CLAY.", "Stiff CLAY."]
    assert not any(getattr(block, "is_compact", False) for block in document_of(site(6), full=True).blocks)


def test_a_pool_lists_each_samples_own_envelope():
    document = document_of(viz.pool(site(3)))
    assert column(document, "The pool's samples", "<i>c</i>′ (kPa)") == ["1.0", "2.0", "3.0"]
    assert any("CR2" in getattr(block, "text", "") for block in document.blocks)


def test_a_report_takes_a_scope():
    text = viz.report(site(5), "r.html", depth=(2, 3), pool="Clay")[0].read_text("utf-8")
    assert "6 direct shear tests of 2 samples" in text
    assert "BH4" not in text
    with pytest.raises(viz.InputError, match="not for a fit"):
        viz.report(viz.fit(site(1)[0]), "r.html", pool=True)


def test_a_set_is_reported_with_its_own_model():
    study = study_of(["example:nonlinear"])
    study = study.replace(per_set={study.tests.name: {"model": "vilar"}})
    assert column(document_of(study), "Summary", "Model") == [viz.Vilar.title]


def test_scattered_suctions_have_no_table_of_levels():
    suction = [3, 17, 29, 44, 61, 83, 97]
    normal = [50, 100, 200, 50, 100, 200, 50]
    shear = [10 + 0.5 * stress + 0.2 * each for stress, each in zip(normal, suction, strict=True)]
    assert not tables.level_tables(viz.fit(viz.Tests(suction=suction, net_stress=normal, shear_stress=shear)))
    assert tables.level_tables(viz.fit(viz.read("example:triaxial")))


@pytest.mark.slow
def test_a_real_site_is_short():
    found = pages(*viz.report(real("ags/portadown.ags"), "r.pdf"))
    assert len(found) <= 25
    assert not any(page.clipped() for page in found)
    assert "".join(page.text for page in found).count("Fittedto3") == 50


def test_a_word_report_is_made_of_styles_and_fields():
    [path] = viz.report(site(1)[0].replace(name="<i>A\x0b&\ufffe"), "r.docx", title="Cut\x007")
    word = docx.Document(path)
    texts = [(paragraph.style.name, paragraph.text) for paragraph in word.paragraphs]
    assert {("Title", "Cut 7"), ("Heading 1", "<i>A & ")} <= set(texts)
    assert word.sections[0].page_width.mm == approx(210, abs=0.1)
    assert [shape.width.mm for shape in word.inline_shapes] == approx([135] * len(word.inline_shapes), abs=0.3)
    assert {table.style.name for table in word.tables} == {"Report Table"}
    with zipfile.ZipFile(path) as archive:
        xml = archive.read("word/document.xml").decode()
    assert xml.count("SEQ Figure") == xml.count("svgBlip ") == xml.count(" descr=") == len(word.inline_shapes) > 0
    assert xml.count("SEQ Table") == xml.count("<w:tblHeader/>") == len(word.tables)
    assert '"subscript"' in xml


def test_tables_alone_need_no_document(run, monkeypatch):
    monkeypatch.setattr("viz.reporting.contents.subjects.Document", None)
    assert run("report", "example:triaxial", "-o", "r.xlsx")[0] == 0
    assert zipfile.is_zipfile("r.xlsx")
    assert viz.report("example:triaxial", "r.csv")[0].read_bytes() == file_bytes(study_of(["example:triaxial"]), "csv")
    assert viz.report(viz.Linear(5, 30, 15), "typed.csv")[0].stat().st_size
    with pytest.raises(viz.InputError, match=r"\.docx"):
        viz.report(AGS, "r.doc")


@pytest.mark.parametrize(
    ("is_terminal", "step", "expected"),
    [
        (False, 0.01, ""),
        (False, 2, "Work: 0 of 3\n"),
        (True, 2, "\rWork: 0 of 3\rWork: 1 of 3\rWork: 2 of 3\r            \r"),
    ],
)
def test_progress_suits_its_stream(is_terminal, step, expected):
    stream, ticks = io.StringIO(), (step * n for n in range(9))
    stream.isatty = lambda: is_terminal
    with showing_progress(stream, lambda: next(ticks)):
        list(progress.counted("abc", "Work"))
    assert stream.getvalue() == expected


def test_what_is_left_out_is_named_up_front_and_keeps_its_own_envelope():
    document = document_of(viz.pool(site(3), name="Clay").without("BH2", 0))
    texts = [getattr(block, "text", "") for block in document.blocks]
    assert texts.index("Left out of Clay: the sample BH2; BH1, Test 1.") < texts.index("Clay")
    assert column(document, "The pool's samples", "<i>c</i>′ (kPa)") == ["1.0", "2.0", "3.0"]
    assert column(document, "The pool's samples", "Note")[:2] == ["1 left out", "left out"]


def test_a_saturated_report_defines_no_suction():
    assert "matric suction" not in document_of(site(1)).blocks[-1].text
    assert "matric suction" in document_of(viz.Linear(10, 25, 15)).blocks[-1].text
