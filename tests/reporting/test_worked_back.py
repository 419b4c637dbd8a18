"""A test's suction stress, effective stress and χ come from its own strength, and every outlet says so."""

import openpyxl
import pytest
from samples import example

import viz
from viz.reporting import tables
from viz.study.results import Result

WORDS = "worked back from"


def table_of(fit):
    return tables.tests_table(Result("", fit.tests, fit))


def test_the_table_marks_those_columns_and_explains_the_mark():
    table = table_of(viz.fit(example("nonlinear")))
    marked = [key for key, header in zip(table.keys, table.headers, strict=True) if "†" in header]
    assert marked == ["suction_stress", "effective_stress", "chi"]
    assert WORDS in table.to_titled_text()
    assert WORDS in tables.to_csv([table]).decode()


def test_a_table_without_those_columns_has_no_note():
    assert not table_of(viz.fit(example("nonlinear"), "per-level")).note
    assert not table_of(viz.fit(viz.Tests(sigma3=[50, 100], deviator=[120, 220]))).note


@pytest.mark.parametrize("draw", [viz.chi_curve, viz.suction_stress_curve])
def test_a_figure_says_so_of_its_points(draw):
    fits = [viz.fit(example(name)) for name in ("nonlinear", "triaxial")]
    for subject, is_said in ((fits[0], True), (fits, True), (viz.Linear(10, 30, 15), False)):
        assert (WORDS in draw(subject).to_json()) == is_said


def test_the_json_says_so_and_keeps_its_keys():
    result = viz.fit(example("nonlinear")).to_dict()
    assert WORDS in result["tests_note"]
    assert {"suction_stress", "effective_stress", "chi"} <= result["tests"][0].keys()


def test_the_workbook_says_so_in_the_headers_that_a_chart_would_take(tmp_path):
    viz.report(viz.fit(example("nonlinear")), tmp_path / "results.xlsx")
    headers = next(openpyxl.load_workbook(tmp_path / "results.xlsx")["Tests"].values)
    assert sum(WORDS in header for header in headers) == 3


def test_the_report_says_so_under_its_table(tmp_path):
    viz.report(viz.fit(example("nonlinear")), tmp_path / "report.html", figures=[])
    assert "† Each test" in (tmp_path / "report.html").read_text("utf-8")
