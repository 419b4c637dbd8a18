"""A figure that is cut to short ranges, as by a zoom, is still whole and true."""

import numpy as np
import pytest
from pytest import approx
from samples import example

import viz
from viz.typeset.layout import typeset
from viz.typeset.presets import PRESETS
from viz.typeset.sheet import Text
from viz.typeset.space.views import View

SOIL = viz.Linear(10, 30, 15)
CUT = {"stress": (20, 60), "suction": (20, 40), "shear": (15, 65)}


def sheet_of(figure, **ranges):
    style = viz.Style(axes={name: {"low": low, "high": high} for name, (low, high) in ranges.items()})
    return typeset(figure, PRESETS["report"], View(), style)


def texts(sheet):
    return ["".join(run.text for run in item.line) for item in sheet.items if isinstance(item, Text)]


@pytest.mark.parametrize(("axis", "wall"), [(0, 0), (0, 1), (1, 0)], ids=["wall", "far end", "front"])
def test_a_side_stands_at_each_cut_from_the_floor_to_the_surface(axis, wall):
    [scene] = sheet_of(viz.failure_surface(SOIL, suction_runs="right"), **CUT).overlay.scenes
    corners = [mesh.triangles.reshape(-1, 3) for mesh in scene.meshes if len(mesh.triangles)]
    [side] = [each for each in corners if np.allclose(each[:, axis], wall, atol=1e-4)]
    low, high = np.array(list(CUT.values())).T
    stress, suction, _ = (low + side * (high - low)).T
    heights = (SOIL.shear_strength(stress, suction) - low[2]) / (high - low)[2]
    assert (side[:, 2] < heights + 1e-4).all()
    first, second, third = side.reshape(-1, 3, 3).swapaxes(0, 1)
    area = np.linalg.norm(np.cross(second - first, third - first), axis=1).sum() / 2
    assert area == approx((heights.min() + heights.max()) / 2, abs=1e-4)


def test_a_whole_surface_has_no_cut_edges():
    names = [
        {getattr(item, "name", "") for item in sheet_of(viz.failure_surface(SOIL), **own).items} for own in ({}, CUT)
    ]
    assert ["cut edges" in each for each in names] == [False, True]


def test_a_scene_that_is_cut_alike_on_every_axis_keeps_its_shape():
    figure = viz.failure_surface(SOIL)
    halves = {axis["name"]: np.array([0.25, 0.75]) * axis["range"][1] for axis in figure.layout.meta["axes"].values()}
    assert sheet_of(figure, **halves).overlay.scenes[0].box == approx(sheet_of(figure).overlay.scenes[0].box)


def test_our_labels_go_quietly_with_what_they_name(caplog):
    figure = viz.failure_surface(example("triaxial"))
    assert {"c′", "0 kPa", "60 kPa"} <= set(texts(sheet_of(figure)))
    assert not {"c′", "0 kPa", "60 kPa"} & set(texts(sheet_of(figure, **CUT)))
    assert not [message for message in caplog.messages if "annotation" in message]


@pytest.mark.parametrize("draw", [viz.failure_surface, viz.suction_envelope])
def test_a_log_axis_has_ticks_between_its_decades(draw):
    assert {"34", "36"} <= set(texts(sheet_of(draw(example("triaxial"), log=True), suction=(31, 39))))


def test_a_reversed_axis_stays_reversed():
    figure = viz.mohr_circles(SOIL).update_yaxes(range=[80, 0])
    assert sheet_of(figure, shear=(10, 30)).overlay.planes[0].values[:, 1].tolist() == [30, 10]
