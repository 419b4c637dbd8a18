"""What a Python user expects of any library: results that pickle, numbers that convert, and Plotly's own keywords."""

import multiprocessing
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from pdfs import pages
from plotly.subplots import make_subplots
from samples import example

import viz


def plane(sigma, psi, c=5, a=0.3):
    return c + 0.5 * sigma + a * psi


FITS = {
    **{name: {"model": name} for name in viz.MODELS if name not in ("bishop", "vanapalli")},
    "power": {"envelope": "power", "hold": {"cohesion": 0}},
    "equation": {"equation": "c + sigma*tan(phi) + a*psi"},
    "function": {"model": plane},
}


def peak_fit():
    curve = viz.fit_retention(viz.read_retention("example:peak-swcc"))
    return viz.fit(example("peak"), "vanapalli", retention=curve, hold={"phi": 20})


OTHERS = {
    "retention": peak_fit,
    "ags": lambda: viz.fit(viz.read_sets("example:two-strata")[0]),
    "characteristic": lambda: viz.fit(viz.read("example:two-strata", set="triaxial", pool=True), characteristic=True),
    "logs": lambda: viz.fit(viz.read("example:drained-programme"), "bishop", saturation="measured"),
    "water content": lambda: viz.fit(viz.read("example:by-water-content", against="water-content")),
}


@pytest.mark.parametrize("name", [*FITS, *OTHERS])
def test_a_fit_is_the_same_after_pickling_whether_or_not_it_was_used(name):
    fit = OTHERS[name]() if name in OTHERS else viz.fit(example("nonlinear"), **FITS[name])
    unused = pickle.loads(pickle.dumps(fit))
    expected = fit.to_dict()
    assert unused.to_dict() == expected == pickle.loads(pickle.dumps(fit)).to_dict()
    assert unused.model == fit.model


@pytest.mark.slow
def test_a_pool_of_processes_returns_fits_and_refusals():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert float(pool.submit(viz.fit, example("triaxial")).result().parameters["phi_b"]) == pytest.approx(
            13.419, abs=1e-3
        )
        with pytest.raises(viz.InputError, match="lambe") as refusal:
            pool.submit(viz.read, "p (kPa),q (kPa)\n100,40\n200,85").result()
    assert refusal.value.message.remedies


def test_an_estimate_is_a_number_if_it_has_a_value():
    estimates = viz.fit(viz.Tests(sigma3=[100, 200], sigma1=[300, 600])).parameters
    assert (float(estimates["phi"]), f"{estimates['phi']:.1f}") == (pytest.approx(30), "30.0")
    assert np.array([estimates["phi"]], float) == pytest.approx([30])
    with pytest.raises(viz.InputError, match="do not determine"):
        float(estimates["phi_b"])


@pytest.mark.parametrize("method", ["band", "lower_bound"])
def test_two_stresses_by_position_are_warned_of_and_keep_their_order(method):
    of_fit = getattr(viz.fit(example("nonlinear")), method)
    with warnings.catch_warnings(action="error"):
        named = of_fit(suction=100, net_stress=20)
        assert of_fit(100, net_stress=20) == named != of_fit(100)
        assert viz.fit(example("triaxial"), characteristic=True).model.phi > 0
    with pytest.warns(UserWarning, match="opposite order") as told:
        assert of_fit(100, 20) == named
    assert told[0].filename == __file__


def test_a_figure_takes_plotlys_size_and_template(caplog):
    figure = viz.mohr_circles(viz.Linear(14, 20, 12.4), width=480, height=384, template="plotly_dark")
    assert (figure.layout.width, figure.layout.height) == (480, 384)
    assert figure.layout.template.layout.paper_bgcolor == "rgb(17,17,17)"
    [page] = pages(Path(viz.save(figure, "circles.pdf")))
    assert page.width_mm == pytest.approx(480 / 96 * 25.4, abs=0.3)
    assert viz.sweep(figure, phi=(15, 25, 2)).to_bytes("html")
    assert "edited" not in caplog.text
    with pytest.raises(viz.InputError, match="no template 'dark'"):
        viz.failure_surface(viz.Linear(14, 20, 12.4), template="dark")


def beside_a_surface(rows):
    cells = [[{"type": "scene", "rowspan": rows}, {}], *[[None, {}]] * (rows - 1)]
    grid = make_subplots(
        rows, 2, specs=cells, shared_xaxes=True, subplot_titles=["Solid", "First", "Second"][: rows + 1]
    )
    grid.add_traces(viz.failure_surface(viz.Linear(14, 20, 12.4)).data, rows=1, cols=1)
    for row in range(1, rows + 1):
        grid.add_scatter(x=[0, 4000 * row], y=[0, 7], name=f"Mine{row}", row=row, col=2)
    grid.add_annotation(x=4000, y=7, text="Here", row=1, col=2)
    return grid.update_scenes(xaxis_title="Across").update_layout(title_text="Whole")


@pytest.mark.parametrize("rows", [1, 2])
def test_subplots_with_3d_beside_2d_are_saved_as_vector_art(rows, caplog):
    [page] = pages(viz.save(beside_a_surface(rows), "both.pdf", width_mm=190))
    assert (page.width_mm, page.bitmaps) == (pytest.approx(190, abs=0.3), 0)
    for word in ("Whole", "Solid", "First", "Across", "Here", f"Mine{rows}", str(4000 * rows)):
        assert page.text.count(word) == 1, word
    assert "(a)" not in page.text and not caplog.text


def test_a_scene_that_lies_over_another_subplot_is_refused():
    grid = beside_a_surface(1).update_scenes(domain={"x": [0, 0.8]})
    with pytest.raises(viz.ExportError, match="overlaps another subplot"):
        viz.save(grid, "both.pdf")


def test_traces_of_a_logarithmic_axis_stay_in_its_range_and_are_refused_elsewhere():
    figure = viz.suction_envelope(viz.fit(example("nonlinear")), log=True)
    assert min(np.log10(x) for trace in figure.data for x in trace.x if x) > figure.layout.xaxis.range[0]
    for grid in (make_subplots(1, 2), beside_a_surface(1)):
        with pytest.raises(viz.ExportError, match="low suctions are wrong"):
            viz.save(grid.add_traces(figure.data, rows=1, cols=2), "copied.svg")


def test_a_models_own_values_are_not_passed_over_in_silence(caplog):
    viz.fit(example("triaxial"), viz.Linear(1, 30, 10))
    assert "own values are not used" in caplog.text
