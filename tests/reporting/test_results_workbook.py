"""The workbook of results, read back as Excel would read it."""

import io

import openpyxl
import pytest
from samples import MODELS, real

import viz
from viz.reporting.spreadsheets.workbook import to_workbook
from viz.study.inputs import study_of
from viz.study.results import Result, results_of


def opened(study, results=None, typed=None):
    return openpyxl.load_workbook(
        io.BytesIO(to_workbook(study, results_of(study) if results is None else results, typed))
    )


def rows(sheet):
    headers, *found = sheet.values
    assert len(set(headers)) == len(headers)
    return [dict(zip(headers, row, strict=True)) for row in found]


def fitted(tests):
    return Result(tests.name, tests, viz.fit(tests))


def test_numbers_are_whole_numbers_under_their_units():
    book = opened(study_of(["example:triaxial"]))
    [summary] = rows(book["Summary"])
    found = [summary[header] for header in ("c′ (kPa)", "φ′ (°)", "φb (°)")]
    assert found == pytest.approx([13.611, 20.148, 13.419], abs=5e-4)
    assert found[0] != round(found[0], 8)
    assert [row["Net σ1 (kPa)"] for row in rows(book["Tests"])] == [60, 100, 100, 142]
    assert [row["Total cohesion c (kPa)"] for row in rows(book["Levels"])] == pytest.approx([14.142, 27.258], abs=5e-4)
    assert all(row["95% low"] <= row["Value"] <= row["95% high"] for row in rows(book["Parameters"]))
    for sheet in book:
        assert sheet.freeze_panes == "B2" and sheet.auto_filter.ref == sheet.dimensions
        assert "–" not in {value for row in sheet.values for value in row}


def test_total_and_effective_stresses_never_share_a_heading():
    undrained = viz.Tests(name="UU", sigma3=[50, 100, 150], deviator=[80, 100, 300], undrained=True).without(2)
    drained = viz.Tests(name="CD", sigma3=[50, 100], deviator=[110, 210])
    book = opened(viz.Study(), [fitted(undrained), fitted(drained), Result("X", error="X: It has no tests.")])
    first, second, third = rows(book["Summary"])
    assert (first["c_u (kPa)"], first["c′ (kPa)"], first["φ′ (°)"]) == (pytest.approx(45), None, None)
    assert (second["c_u (kPa)"], second["φ′ (°)"]) == (None, pytest.approx(30))
    assert (third["Why not fitted"], third["In doubt"]) == ("It has no tests.", None)
    tests = rows(book["Tests"])
    assert [row["Total σ3 (kPa)"] for row in tests] == [50, 100, 150, None, None]
    assert [row["Effective σ3 (kPa)"] for row in tests] == [None, None, None, 50, 100]
    assert [row["Use"] for row in tests] == ["used", "used", "left out", "used", "used"]
    assert [row["Name"] for row in rows(book["Parameters"])] == ["c_u", "phi_u", "cohesion", "phi"]


@pytest.mark.parametrize(
    "name",
    ["=1+1", "{=1+1}", "1e5", "http://example.org", "<r>a & b</r>", "<i>a</i>", "a\x00\x1b\ud800b", "😀" * 40_000, "-"],
    ids=range(9),
)
def test_a_users_text_stays_text(name):
    tests = viz.Tests(name=name, names=[name] * 2, sigma3=[50, 100], deviator=[110, 210])
    book = opened(viz.Study(), [fitted(tests)])
    cell = book["Summary"]["A2"]
    assert (cell.data_type, cell.hyperlink) == ("s", None)
    assert cell.value.strip()[:100] == name.replace("\x00\x1b\ud800", "  \ufffd")[:100]
    assert len(cell.value.encode("utf-16-le")) <= 2 * 32_767
    assert not any(each.data_type == "f" for sheet in book for row in sheet for each in row)


def test_a_doubt_marks_every_row_of_its_set():
    tests = viz.Tests(name="A", net_stress=[50, 100, 200], shear_stress=[40, 71, 128], reported={"phi": 20})
    book = opened(viz.Study(), [fitted(tests)])
    for title in ("Summary", "Parameters", "Tests", "Slope table"):
        assert {row["In doubt"] for row in rows(book[title])} == {"yes"}
    assert rows(book["Notes"])[0]["Topic"] == "Doubt"


@pytest.mark.parametrize("name", MODELS)
def test_typed_parameters(name):
    book = opened(viz.Study(), [], MODELS[name])
    assert rows(book["Summary"])[0]["c′ (kPa)"] == 12
    assert "Tests" not in book and not any("bound" in header for header in rows(book["Slope table"])[0])


def test_a_retention_curve():
    curve = study_of(["example:peak-swcc"]).data
    study = study_of(["example:peak"]).replace(
        model="vanapalli", held={"cohesion": 25, "phi": 20}, retention_data=curve
    )
    values = {row["Name"]: row["Value"] for row in rows(opened(study)["Retention"])}
    assert [values[name] for name in "anm"] == pytest.approx([99.9, 2.0, 1.99], rel=0.01)


def test_a_pool_names_each_tests_sample():
    book = opened(study_of([real("ags/strata.ags")]).replace(pool=True))
    pool = next(row for row in rows(book["Summary"]) if row["Kind"] == "triaxial")
    assert [pool["c′ (kPa)"], pool["φ′ (°)"], pool["Tests used"]] == pytest.approx([13.274, 30.282, 45], abs=5e-4)
    tests = [row for row in rows(book["Tests"]) if row["Set"] == pool["Set"]]
    assert len({row["Sample"] for row in tests}) == pool["Samples pooled"]
    assert all(row["Hole"] and row["Depth (m)"] is not None for row in tests)
    samples = [row for row in rows(book["Samples"]) if row["Set"] == pool["Set"]]
    assert {row["Sample"] for row in samples} == {row["Sample"] for row in tests}
    assert all(row["Stratum"] for row in (*tests, *samples))


def test_each_sample_of_a_pool_has_its_own_envelope():
    sets = [viz.Tests(name=f"S{c}", net_stress=[50, 100], shear_stress=[50 + c, 100 + c]) for c in (4, 9)]
    found = rows(opened(viz.Study(), [fitted(viz.pool(sets))])["Samples"])
    assert [row[header] for row in found for header in ("Own c′ (kPa)", "Own φ′ (°)")] == pytest.approx([4, 45, 9, 45])
