"""Ideal paths in figures, sweeps, studies and the command."""

import io

import numpy as np
import pytest
from PIL import Image

import viz

SOIL = viz.Linear(20, 28, 15)
WET = {"path": "constant-water=0.2", "sigma3": [100], "suctions": [150]}
# Worked by hand: the deviator stress at failure is 320.22, and the suction is then 85.96.
TOP = (260.11, 85.96, 160.11)


def has_point(figure, point, layer="paths"):
    traces = [trace for trace in figure.data if layer in str(trace.meta) + str(trace.name) + str(trace.legendgroup)]
    drawn = np.vstack([np.array([trace[axis] for axis in "xyz"[: len(point)]], float).T for trace in traces])
    return bool((np.abs(drawn - point).max(axis=1) < 0.02).any())


def notes(figure):
    return " ".join(figure.layout.meta["notes"])


@pytest.mark.parametrize("draw", [viz.failure_surface, viz.kf_surface])
@pytest.mark.parametrize("more", [{}, {"schematic": True}, {"tests": viz.read("example:triaxial")}])
def test_a_path_in_space_has_its_end_and_its_shadow(draw, more):
    figure = draw(SOIL, **WET, **more)
    assert has_point(figure, (100, 150, 0)) and has_point(figure, TOP) and has_point(figure, (*TOP[:2], 0))


@pytest.mark.parametrize("panels", [False, True])
def test_each_overlaid_soil_has_its_own_path(panels):
    figure = viz.failure_surface([viz.Linear(0, 30, 0), SOIL], **WET, panels=panels)
    assert has_point(figure, TOP) and has_point(figure, (200, 110, 100))


def test_circles_grow_inside_axes_that_stand_still():
    half, whole = (viz.failure_surface(SOIL, **WET, sheared=sheared) for sheared in (50, 100))
    assert has_point(half, (260.11, 117.98, 0), "circles") and not has_point(half, TOP)
    assert has_point(whole, (420.22, 85.96, 0), "circles")
    assert half.layout.scene.xaxis.range == whole.layout.scene.xaxis.range


def test_skempton_paths_start_from_their_suction():
    figure = viz.kf_lines(SOIL, skempton=[0.2], suctions=[150])
    assert has_point(figure, (288.67, 188.67))
    assert has_point(viz.kf_surface(SOIL, skempton=[0.2], suctions=[150]), (288.67, 150, 188.67))


def test_the_display_unit_scales_a_path():
    assert has_point(viz.kf_lines(SOIL, **WET, unit="bar"), (2.6011, 1.6011))


def test_ratios_that_nobody_gave_are_told():
    assert "by 0.2 and pore air pressure by 0.1" in notes(viz.kf_lines(SOIL, path="undrained"))
    assert not notes(viz.kf_lines(SOIL, **WET))


def test_a_path_that_stops_short_says_so():
    figure = viz.failure_surface(SOIL, **WET | {"path": "constant-water=1"})
    assert "suction runs out at a deviator stress of 150 kPa" in notes(figure)
    assert "No suction left" in [note.text for note in figure.layout.scene.annotations]


@pytest.mark.parametrize("more", [{"sheared": 120}, {"max_suction": 100}, {"path": "sideways"}])
def test_what_cannot_be_drawn_is_refused(more):
    with pytest.raises(viz.InputError):
        viz.failure_surface(SOIL, **WET | more)


def test_a_sweep_plays_the_shearing_once():
    figure = viz.failure_surface(SOIL, **WET)
    assert [(control.name, control.low, control.high) for control in viz.sweep(figure).controls] == [
        ("sheared", 0, 100)
    ]
    sweep = viz.sweep(figure, sheared=(0, 100, 3))
    assert Image.open(io.BytesIO(sweep.to_bytes("gif"))).n_frames == 3
    assert b'data-way="up"' in sweep.to_bytes("html")


@pytest.mark.parametrize("draw", [viz.mohr_circles, viz.kf_lines])
@pytest.mark.parametrize("more", [{}, {"panels": True}, {"schematic": True}, {"tests": viz.read("example:triaxial")}])
def test_a_path_in_a_plane(draw, more):
    assert has_point(draw(SOIL, **WET, **more), TOP[::2])


@pytest.mark.parametrize("draw", [viz.mohr_circles, viz.kf_lines])
@pytest.mark.parametrize("panels", [False, True])
def test_each_soil_in_a_plane_has_its_own_path(draw, panels):
    figure = draw([viz.Linear(0, 30, 0), SOIL], **WET, panels=panels)
    assert has_point(figure, TOP[::2]) and has_point(figure, (200, 100))


def test_a_saved_study_keeps_its_paths(tmp_path):
    options = WET | {"path": ["drained", "constant-water=0.2"], "sheared": 50}
    study = viz.Study((), held={"cohesion": 20, "phi": 28, "phi_b": 15}, figure="kf", options=options)
    study.save(tmp_path / "paths.json")
    figure = viz.Study.open(tmp_path / "paths.json").draw()
    assert has_point(figure, (180.06, 80.06)) and has_point(figure, (194.33, 94.33))


@pytest.mark.parametrize("draw", [viz.failure_surface, viz.kf_surface])
def test_four_paths_part_way_have_open_markers_that_plotly_knows(draw):
    kinds = ["drained", "constant-water=0.2", "undrained=0.3,0.1", "unconfined=0.2,0"]
    figure = draw(viz.Linear(10, 25, 15), path=kinds, sheared=60)
    assert sum(bool(trace.meta.get("hollow")) for trace in figure.data) == 4
