"""2D schematics, a line for each net stress, envelopes below zero stress, and hidden envelopes."""

import math
import re

import numpy as np
import pytest

import viz
from viz.figures.options import parse_option, typed_option

PLANE = viz.Linear(cohesion=10, phi=30, phi_b=15)
TAN_PHI, TAN_PHI_B = math.tan(math.radians(30)), math.tan(math.radians(15))
BELOW_ZERO = viz.Style(axes={"stress": {"low": -150}, "p": {"low": -150}})


def texts(figure):
    notes = [*figure.layout.annotations, *figure.layout.scene.annotations]
    return [re.sub("<[^>]+>", "", note.text) for note in notes]


def traces(figure, layer, mode):
    return [trace for trace in figure.data if trace.meta["layer"] == layer and getattr(trace, "mode", "") == mode]


def dimensions(figure):
    meta = figure.layout.meta
    return [np.ptp(np.array(meta["label_paths"][name])[:, 1]) for name in meta["dimensions"]]


def shear_box():
    stress, suction = (grid.ravel() for grid in np.meshgrid([50.0, 100, 200], [0.0, 50, 150]))
    shear = 10 + stress * TAN_PHI + suction * TAN_PHI_B + 2 * (-1) ** np.arange(9)
    return viz.Tests(net_stress=stress, suction=suction, shear_stress=shear)


def test_schematic_circles_measure_the_cohesion_the_rise_and_the_stresses_at_failure():
    figure = viz.mohr_circles(PLANE, schematic=True, sigma3=[50], suctions=[0, 100])
    assert dimensions(figure) == pytest.approx([10, 100 * TAN_PHI_B])
    assert figure.layout.xaxis.tickvals == pytest.approx([50, 3 * 50 + 2 * 10 * math.sqrt(3)])
    assert {"ua − uw = 0", "(ua − uw)1", "c′", "φ′"} <= set(texts(figure))


def test_schematic_kf_lines_measure_their_own_intercepts():
    figure = viz.kf_lines(PLANE, schematic=True, suctions=[0, 100])
    assert dimensions(figure)[:2] == pytest.approx(np.array([10, 100 * TAN_PHI_B]) * math.sqrt(3) / 2)


def test_schematic_against_suction_measures_the_three_terms():
    figure = viz.suction_envelope(PLANE, schematic=True, net_stress=60, max_suction=200)
    assert dimensions(figure) == pytest.approx([10, 60 * TAN_PHI, 200 * TAN_PHI_B])
    assert "φb" in texts(figure)


@pytest.mark.parametrize("draw", [viz.mohr_circles, viz.kf_lines, viz.suction_envelope])
def test_a_schematic_prints_no_value_and_refuses_an_overlay(draw):
    curved = viz.fit(viz.read("example:triaxial"), envelope="power", hold={"cohesion": 0})
    for soil in (PLANE, viz.Khalili(5, 30, air_entry=40), curved):
        assert not re.search("kPa|°", " ".join(texts(draw(soil, schematic=True))))
    with pytest.raises(viz.InputError, match="one soil"):
        draw([PLANE, viz.Linear(5, 25, 10)], schematic=True)


def test_each_net_stress_has_its_line():
    lines = traces(viz.suction_envelope(PLANE, net_stress=[100, 0]), "envelopes", "lines")
    assert [line.y[0] for line in lines] == pytest.approx([10, 10 + 100 * TAN_PHI])


def test_shear_box_tests_stand_as_measured_by_their_own_lines():
    tests = shear_box()
    figure = viz.suction_envelope(tests)
    assert {"50 kPa", "100 kPa", "200 kPa"} <= set(texts(figure))
    for stress, points in zip((50, 100, 200), traces(figure, "points", "markers"), strict=True):
        assert points.y == pytest.approx(tests.shear_stress[tests.net_stress == stress])
    assert "moved" not in " ".join(texts(figure))
    assert "moved" in " ".join(texts(viz.suction_envelope(tests, net_stress=[50, 200])))


def test_one_net_stress_is_still_read_and_a_list_is_never_cut_short():
    assert parse_option("net_stress", 100) == typed_option("net_stress", "100") == [100]
    with pytest.raises(viz.InputError, match="one number"):
        viz.mohr_circles(PLANE, max_stress=[300, 400])


@pytest.mark.parametrize(("draw", "layer"), [(viz.mohr_circles, "envelopes"), (viz.kf_lines, "kf")])
def test_lines_run_back_to_their_intercepts(draw, layer):
    figure = draw(PLANE, suctions=[0, 100], style=BELOW_ZERO)
    feet = [marker.x[0] for marker in traces(figure, layer, "markers")]
    assert feet == pytest.approx([-10 / TAN_PHI, -(10 + 100 * TAN_PHI_B) / TAN_PHI])
    assert [line.x[-1] for line in traces(figure, layer, "lines") if line.line.dash == "dash"] == feet
    assert viz.to_bytes(figure, "svg").decode().count("Extrapolated") == 1


def test_a_range_that_is_set_with_plotly_runs_them_back_too():
    figure = viz.mohr_circles(PLANE, suctions=[0])
    assert "−17.3 kPa" not in viz.to_bytes(figure, "svg").decode()
    assert "−17.3 kPa" in viz.to_bytes(figure.update_xaxes(range=[-100, 500]), "svg").decode()


def test_a_curved_envelope_gets_no_intercept(caplog):
    figure = viz.mohr_circles(
        viz.fit(viz.read("example:triaxial"), envelope="power", hold={"cohesion": 0}), style=BELOW_ZERO
    )
    assert not traces(figure, "envelopes", "markers")
    assert "not run back" in caplog.text


@pytest.mark.parametrize("draw", [viz.mohr_circles, viz.kf_lines, viz.failure_surface, viz.kf_surface])
def test_hidden_lines_leave_the_names_of_the_suctions(draw):
    figure = draw(viz.read("example:triaxial"), hide="envelopes, kf")
    assert not traces(figure, "envelopes", "lines") + traces(figure, "kf", "lines")
    assert {"0 kPa", "60 kPa"} <= set(texts(figure))


def test_the_flag_for_layers_takes_commas():
    assert parse_option("hide", ("kf,key", "band")) == ["kf", "key", "band"]
    with pytest.raises(viz.InputError, match="kye"):
        parse_option("hide", "kf,kye")


def test_a_schematic_of_paths_alone_marks_no_test():
    assert "qf" in texts(viz.kf_lines(PLANE, schematic=True))
    assert "qf" not in texts(viz.kf_lines(PLANE, schematic=True, skempton=0.5))
