"""The design appendix and the paper."""

import re
from pathlib import Path

import numpy as np
import pytest
from pdfs import pages
from scipy import stats
from trials import characteristic_coverage

import viz
from viz.lab.grid.sources import load
from viz.reporting import document_of
from viz.reporting.tables import Table
from viz.soil.origin import Origin

SATURATED = viz.Tests(name="Till", sigma3=[50, 100, 200, 400], deviator=[150, 235, 445, 830])


def text_of(path):
    return re.sub("<[^>]*>", "", re.sub("(?s)<(svg|script|style).*?</\\1>", "", Path(path).read_text(encoding="utf-8")))


def test_a_characteristic_undrained_strength_is_students_bound_on_the_samples():
    strengths = np.array([60.0, 72, 55, 80, 66])
    pool = viz.pool(viz.Tests(sigma3=100, deviator=2 * each, undrained=True) for each in strengths)
    bound = strengths.mean() - stats.t.ppf(0.95, 4) * stats.sem(strengths)
    found = viz.fit(pool, characteristic=True).model.cohesion
    assert bound - 1.5 < found <= bound + 1e-6


def test_a_characteristic_envelope_stays_under_the_bound_and_touches_it():
    found = viz.fit(SATURATED, characteristic=True)
    normal = SATURATED.failure_plane_stresses(found.mean.model.phi)[0]
    stress = np.linspace(normal.min(), normal.max(), 25)
    gap = found.mean.lower_bound(0 * stress, net_stress=stress) - found.model.shear_strength(stress)
    assert gap.min() == pytest.approx(0, abs=1e-5)


@pytest.mark.slow
def test_a_characteristic_envelope_is_under_the_true_mean():
    assert characteristic_coverage(5, 120)[:3].min() >= 0.92


def test_a_typed_design_line_over_the_bound_is_warned_of():
    found = viz.fit(SATURATED, characteristic=True, hold={"cohesion": 30, "phi": 33})
    assert any("design line lies up to" in warning for warning in found.warnings)
    names = [trace.name or "" for trace in viz.mohr_circles(found).data]
    assert any("Mean" in name for name in names) and any("Design line" in name for name in names)


def test_a_report_has_its_title_block_and_only_what_is_chosen():
    about = {"project": "Quay <b>wall</b>", "job": "J-17", "author": "The engineer", "date": "2026-01-05"}
    viz.report(SATURATED, "a.html", **about, sections=["summary", "results"], figures=["kf"])
    text = text_of("a.html")
    assert "Quay &lt;b&gt;wall" in text and "J-17" in text and "Method" not in text
    assert text.count("Figure 1") == 1 and "Figure 2" not in text and "σ′3" in text


def test_a_saturated_report_has_no_suction_angle_and_no_code_names():
    tables = [block for block in document_of(SATURATED).blocks if isinstance(block, Table)]
    cells = {str(cell) for table in tables for row in table.rows for cell in row}
    assert not cells & {"cohesion", "phi", "phi_b", "Suction angle"} and "Friction angle" in cells


def test_typed_and_held_values_are_marked():
    viz.report(viz.fit(SATURATED, hold={"cohesion": 5, "phi": 30}), "typed.html", sections="summary")
    assert "Fitted to" not in text_of("typed.html") and "set by hand" in text_of("typed.html")
    viz.report(viz.fit(SATURATED, hold={"cohesion": 5}), "held.html", sections="summary")
    assert "c′ held" in text_of("held.html")


@pytest.mark.slow
def test_a_paper_compares_the_models_and_names_its_soil_and_winner(run):
    assert run("report", "example:nonlinear", "--model", "all", "--paper", "p", "--figure", "surface")[0] == 0
    winner = viz.compare(viz.read("example:nonlinear")).fits[0].model.title
    names = sorted(path.name for path in Path("p").glob("*.pdf"))
    assert names == [
        "figure-01-comparison-nonlinear.pdf",
        f"figure-02-surface-nonlinear-{winner.replace(' ', '-')}.pdf",
    ]
    header, first, *_ = Path("p/comparison.csv").read_text(encoding="utf-8-sig").splitlines()
    assert header == "Set,Model,Parameters,n,RMSE (kPa),ΔAICc" and first.startswith(f"nonlinear,{winner},")
    assert Path("p/captions.txt").read_text(encoding="utf-8").count(winner) == 2


def test_any_column_marks_the_tests():
    text = "area,sigma3,sigma1\nEast,50,150\nWest,100,310\nEast,200,590\n"
    study = viz.Study(tuple(load(text)), options={"mark_by": "area"})
    traces = study.draw("kf").data
    assert [trace.name for trace in traces if (trace.name or "").startswith("area")] == ["area: East", "area: West"]
    assert {tuple(trace.y) for trace in traces if trace.mode == "markers"} >= {(50, 195), (105,)}
    with pytest.raises(viz.InputError, match="area"):
        study.with_options({"mark_by": "zone"}).draw("kf")


def test_strength_is_drawn_against_depth():
    sets = [
        viz.Tests(name=f"At {depth}", sigma3=100, deviator=40 * depth, undrained=True, origin=Origin("BH1", depth))
        for depth in (2, 5)
    ]
    [points] = [trace for trace in viz.depth_profile(sets).data if trace.mode == "markers" and len(trace.x) == 2]
    assert [*points.x, *points.y] == pytest.approx([40, 100, 2, 5])


def test_typed_models_each_take_their_own_parameters(run):
    values = [f"--param={each}" for each in ("cohesion=10", "phi=30", "phi_b=15", "air_entry=40")]
    assert run("plot", "--model=linear", "--model=khalili", *values, "--figure=suction", "-o", "a.svg")[0] == 0
    assert "Khalili" in Path("a.svg").read_text(encoding="utf-8")


def test_every_model_composes_into_one_figure_that_names_the_winner(run):
    figures = [word for name in ("surface", "suction", "predicted", "residuals") for word in ("--figure", name)]
    assert run("plot", "example:nonlinear", "--model", "all", *figures, "--compose", "-o", "all.pdf")[0] == 0
    [page], winner = pages(Path("all.pdf")), viz.compare(viz.read("example:nonlinear")).fits[0].model.title
    assert f"(a){winner}".replace(" ", "") in page.text and "cross" not in page.text
    assert page.text.count("RMSE") == page.text.count("(c,d)") == 4


def test_composed_soils_are_cut_at_one_stress_and_share_their_models_colours(run):
    soils = "example:nonlinear", "example:triaxial", "--model", "linear", "--model", "vilar"
    assert run("plot", *soils, "--figure", "suction", "--compose", "-o", "two.pdf")[0] == 0
    [page] = pages(Path("two.pdf"))
    first, second = re.findall(r"Atσ−ua=(\d+)kPa", page.text)
    assert first == second and page.text.count("Vilar") == 1


def test_a_cautious_line_is_not_judged_as_a_fit():
    found = viz.fit(SATURATED, characteristic=True)
    viz.report(found, "r.html")
    assert re.search(rf"RMSE {viz.fit(SATURATED).rmse:.3g} .{{30,50}}, for the mean", text_of("r.html"))
    assert viz.residual_plot(found).data[-1].y == viz.residual_plot(viz.fit(SATURATED)).data[-1].y
