"""Any quantity of the tests or the levels against any other."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from figure_parts import layer, words
from made_up_lab import made_up_rows, table_text
from refusals import refused
from routed_page import Tab, upload
from samples import example

import viz
from viz.figures.quantities import quantities_of
from viz.study.script import script

TABLE = """Suction (kPa),Net normal stress (kPa),Shear stress (kPa),"Density, dry",Pit
0,50,35,1.51,A
0,100,64,1.55,A
100,50,61,1.62,B
100,100,92,,B
200,100,115,1.70,A
"""


def programme(failure="peak"):
    return viz.fit(viz.read("example:drained-programme", failure=failure))


def points(figure, title=""):
    """Those of the panel whose y title has these words, in order."""
    numbers = [
        name[5:] for name in figure.layout if name.startswith("yaxis") and title in figure.layout[name].title.text
    ]
    traces = [t for t in figure.data if t.meta["layer"] == "points" and t.yaxis == f"y{numbers[0]}"]
    pairs = {(x, y) for t in traces for x, y in zip(t.x, t.y, strict=True) if x is not None}
    return np.array(sorted(pairs))


def legend(figure):
    return [trace.name for trace in figure.data if trace.showlegend]


def test_the_programmes_right_answers():
    figure = viz.results_plot(programme("critical"), y="M,q-intercept")
    assert points(figure, "<i>M</i>") == pytest.approx(np.array([[0, 1.250], [100, 1.276], [300, 1.298]]), abs=6e-4)
    assert points(figure, "Intercept")[:, 1] == pytest.approx([0, 83.0, 148.7], abs=0.06)
    figure = viz.results_plot(programme(), y=["E50", "dilation"], unit="MPa")
    assert points(figure, "(MPa)")[6] == pytest.approx([0.3, 59.05], abs=0.06)
    assert points(figure, "Dilation")[-1] == pytest.approx([0.3, 12.6], abs=0.06)
    assert [name.rpartition("= ")[2] for name in legend(figure)] == ["0.05 MPa", "0.1 MPa", "0.2 MPa"]


def test_every_quantity_is_drawn_at_the_value_in_the_json():
    fit = programme()
    stored, quantities = json.loads(json.dumps(fit.to_dict())), quantities_of(fit.tests, fit)
    assert quantities.keys() >= {"chi", "saturation", "void_ratio", "strain", "M", "cohesion", "residual"}
    for name, quantity in quantities.items():
        rows = stored["levels" if quantity.is_of_levels else "tests"]
        expected = sorted({(row["suction"], row[name]) for row in rows if row[name] is not None})
        assert points(viz.results_plot(fit, x="suction", y=name)) == pytest.approx(np.array(expected)), name


def test_c_and_phi_against_water_content_are_the_default_and_have_no_primes():
    water, stress = np.repeat([8, 12, 16], 2), np.tile([50, 150], 3)
    shear = np.repeat([90, 52, 29], 2) + stress * np.tan(np.radians(np.repeat([34, 32, 30.5], 2)))
    table = {"Water content (%)": water, "Normal stress (kPa)": stress, "Shear stress (kPa)": shear}
    tests = viz.read(table, against="water-content")
    figure = viz.results_plot(tests)
    assert figure.layout.xaxis.title.text == "Water content, <i>w</i> (%)"
    assert points(figure, "Cohesion") == pytest.approx(np.array([[8, 90], [12, 52], [16, 29]]))
    assert points(figure, "<i>φ</i> (°)")[:, 1] == pytest.approx([34, 32, 30.5])
    for name in ("chi", "suction"):
        with refused(f"no '{name}'"):
            viz.results_plot(tests, y=name)
    with refused("cannot share axes"):
        viz.results_plot([tests, example("nonlinear")])


def test_a_tests_quantity_beside_a_levels_is_the_levels_mean():
    fit = programme()
    figure = viz.results_plot(fit, x="S", y="c")
    means = [fit.tests.saturation[fit.tests.suction == suction].mean() for suction in (300, 100, 0)]
    assert points(figure)[:, 0] == pytest.approx(means)
    assert "each level's mean" in words(figure)
    assert "worked back" in words(viz.results_plot(fit, x="S", y="chi"))


def test_a_level_that_is_lent_the_models_angle_does_not_show_it():
    tests = viz.read(viz.Source("pits.csv", TABLE))
    figure = viz.results_plot(tests, y="cohesion,phi")
    assert points(figure, "Friction")[:, 1] == pytest.approx(np.degrees(np.arctan([29 / 50, 31 / 50])))
    assert len(points(figure, "cohesion")) == 3
    assert "the model's" in legend(figure)[0]


def test_the_tables_own_columns_are_axes_and_marks():
    tests = viz.read(viz.Source("pits.csv", TABLE))
    figure = viz.results_plot(tests, x="density, dry", mark_by="Pit")
    assert points(figure).tolist() == [[1.51, 35], [1.55, 64], [1.62, 61], [1.7, 115]]
    assert legend(figure) == ["Pit: A", "Pit: B"]
    assert "1 of 5 points lack" in figure.layout.meta["notes"][0]
    commas = viz.read(viz.Source("pits.csv", TABLE.replace(",", ";").replace(".", ",").replace("; dry", "")))
    assert points(viz.results_plot(commas, x="Density"))[:, 0].tolist() == [1.51, 1.55, 1.62, 1.7]
    with refused("no 'e50'. Each test has: suction, .*Each level has: cohesion, .*columns: .*Density, dry"):
        viz.results_plot(tests, y="e50")


def test_other_figures_are_marked_by_a_quantity_too():
    names = legend(viz.kf_lines(programme(), mark_by="sigma3"))
    assert [name.rpartition("= ")[2] for name in names if "<sub>3</sub>" in name] == ["50 kPa", "100 kPa", "200 kPa"]


def test_peak_and_critical_stand_together():
    peak, critical = programme(), programme("critical")
    figure = viz.results_plot({"Peak": peak, "Critical": critical}, y="deviator")
    assert set(layer(figure, "points")[:, 1]) == {*peak.tests.deviator, *critical.tests.deviator}
    assert [name.split()[0] for name in legend(figure)[-2:]] == ["Peak", "Critical"]


def test_high_suctions_get_the_logarithmic_axis():
    suction = np.repeat([0, 50, 500, 5e3, 3e5], 2)
    tests = viz.Tests(suction=suction, net_stress=[50, 150] * 5, shear_stress=np.log1p(suction) * 20 + [40, 100] * 5)
    assert viz.results_plot(tests).layout.xaxis.type == "log"
    assert viz.results_plot(tests, log=False).layout.xaxis.type != "log"
    assert viz.results_plot(example("triaxial")).layout.xaxis.type != "log"


def test_the_command_and_reports(run):
    source = "example:drained-programme"
    assert not run("plot", source, "--figure", "results", "--y", "e50,dilation", "--y", "strain", "-o", "a.svg")[0]
    assert all(word in Path("a.svg").read_text("utf-8") for word in ("Secant modulus", "Dilation", "Strain at"))
    status, _, errors = run("plot", source, "--figure", "results", "--x", "density", "-o", "a.svg")
    assert status
    assert "void_ratio" in errors
    for flags, is_held in ((), False), (("--y", "chi"), True):
        assert not run("report", "example:triaxial", *flags, "-o", "report.html")[0]
        assert ("Results of the tests, or of" in Path("report.html").read_text("utf-8")) == is_held


def test_the_pages_menus_a_saved_study_and_its_script():
    def titles(layout):
        return {axis["title"]["text"].partition(",")[0] for name, axis in layout.items() if name.startswith("yaxis")}

    tab = Tab().act(upload({"silt.csv": table_text(made_up_rows(1, 10, 30, (0, 100, 200)))}), ("figure", "", "results"))
    assert titles(tab.charts()[0]["layout"]) == {"Total cohesion", "Friction angle"}
    assert "Bishop's parameter, χ" in tab.text("option-x")
    tab.act(("panel-quantity", "0", "chi"), ("panel-quantity", "2", "residual"), ("panel-quantity", "1", ""))
    assert not tab.messages
    Path("study.json").write_bytes(tab.download("study"))
    Path("draw.py").write_text(script(viz.Study.open("study.json"), "figure.svg"), "utf-8")
    runpy.run_path("draw.py")
    drawn = Path("figure.svg").read_text("utf-8")
    assert ("Bishop" in drawn, "Residual" in drawn, "Friction" in drawn) == (True, True, False)
