"""The surface as a solid: three faces, whole circles, and marks that can be pointed to."""

import numpy as np
import pytest
from figure_parts import layer
from pytest import approx
from samples import MODELS, example, synthetic

import viz
from viz.export.save import Export
from viz.typeset.layout import typeset
from viz.typeset.presets import page_for
from viz.typeset.reading.colours import lightness
from viz.typeset.sheet import Fill, Stroke, Text
from viz.typeset.space.views import View

SOIL = viz.Linear(10, 32, 15)


def sheet_of(figure, view="textbook"):
    return typeset(figure, Export(width_mm=90).page(figure), View(view))


def texts(sheet):
    return ["".join(run.text for run in item.line) for item in sheet.items if isinstance(item, Text)]


def faces(sheet):
    return [item for item in sheet.items if isinstance(item, Fill) and item.name in ("Surface", "Cohesion line")]


def layers_of(figure):
    return {trace.meta["layer"] for trace in figure.data}


@pytest.mark.parametrize("side", ["left", "right"])
def test_three_opaque_faces_differ_in_black_and_white(side):
    sheet = typeset(viz.failure_surface(SOIL, suction_runs=side), page_for(None, 90, None, True), View())
    assert [face.colour[3] for face in faces(sheet)] == [1, 1, 1]
    assert np.diff(sorted(lightness(face.colour) for face in faces(sheet))).min() > 0.07


@pytest.mark.parametrize("eye", [(1, -2, 1), (-2, -1, 0.4), (2, 1, 0.3), (-1, 2, 1), (1, -1, -1)])
def test_from_any_side_the_faces_fill_the_outline_once(eye):
    from scipy.spatial import ConvexHull

    camera = {"eye": dict(zip("xyz", eye, strict=True))}
    rings = [
        ring
        for face in faces(sheet_of(viz.failure_surface(SOIL).update_scenes(camera=camera), "camera"))
        for ring in face.parts
    ]
    assert sum(ConvexHull(ring).volume for ring in rings) == approx(ConvexHull(np.vstack(rings)).volume)


def test_the_edges_at_the_back_are_not_drawn():
    sheet = sheet_of(viz.failure_surface(SOIL, hide=["circles"]))
    [scene] = sheet.overlay.scenes
    hidden_corner = scene.corners[2]
    lines = [part for item in sheet.items if isinstance(item, Stroke) and item.on_solid for part in item.parts]
    assert np.linalg.norm(np.vstack(lines) - hidden_corner, axis=1).min() > 10


@pytest.mark.parametrize("subject", [SOIL, MODELS["vilar"], example("triaxial"), example("sand")], ids=range(4))
def test_the_solid_fills_the_floor_and_holds_its_circles(subject):
    figure = viz.failure_surface(subject)
    stress, suction, _ = layer(figure, "surface").max(axis=0)
    assert (stress, suction) == approx((figure.layout.scene.xaxis.range[1], figure.layout.scene.yaxis.range[1]))
    assert 0.9 * stress < layer(figure, "circles")[:, 0].max() < stress


@pytest.mark.parametrize(("side", "is_at_end"), [("left", False), ("right", True)])
def test_the_wedge_of_phi_b_is_on_the_near_side_along_its_whole_length(side, is_at_end):
    figure = viz.failure_surface(SOIL, suction_runs=side)
    [wedge] = [
        t for t in figure.data if t.meta["layer"] == "marks" and t.meta.get("outward") == [1 if is_at_end else -1, 0, 0]
    ]
    assert set(wedge.x) == {figure.layout.scene.xaxis.range[1] * is_at_end}
    assert (np.ptp(wedge.y), np.ptp(wedge.z)) == approx((200, 200 * np.tan(np.radians(15))))


@pytest.mark.parametrize("angle", [40, 150])
def test_phi_b_is_named_once_from_either_side(angle):
    figure = viz.failure_surface(SOIL)
    assert texts(typeset(figure, Export().page(figure), View(depth_angle=angle))).count("φb") == 1


def test_a_plane_with_few_tests_has_contours_only_when_asked():
    drawn = [viz.failure_surface(example("triaxial"), **asked) for asked in ({}, {"contour_step": 10})]
    assert ["contours" in layers_of(figure) for figure in drawn] == [False, True]


def test_many_tests_at_a_few_levels_show_the_circles_from_one_confinement():
    figure = viz.failure_surface(synthetic(SOIL, (0, 100, 200), (50, 100, 200), triaxial=True))
    stress, suction, _ = layer(figure, "circles").T
    assert [stress[suction == level].min() for level in (0, 100, 200)] == approx([50] * 3)
    assert any(trace.name.endswith("= 50 kPa") for trace in figure.data)


def test_a_typed_kf_surface_has_its_circles_with_a_point_on_each_top():
    figure = viz.kf_surface(SOIL, sigma3=[100], suctions=[0])
    flow = np.tan(np.radians(61))
    major = 100 * flow**2 + 20 * flow
    assert layer(figure, "points")[0] == approx([(major + 100) / 2, 0, (major - 100) / 2])
    assert layer(figure, "circles")[:, 0].max() == approx(major)


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_schematic_has_symbols_and_no_numbers(side):
    figure = viz.failure_surface(SOIL, schematic=True, suction_runs=side, sigma3=[70], suctions=[0, 200])
    written = texts(sheet_of(figure))
    assert {"c′", "φ′", "φb", "× tan φb", "(σ3 − ua)f", "(σ1 − ua)f"} <= set(written)
    assert not any("kPa" in text or "°" in text or text.isdigit() for text in written)
    flow = np.tan(np.radians(61))
    assert figure.layout.scene.xaxis.tickvals == approx([70, 70 * flow**2 + 20 * flow])


def test_a_dimension_that_the_axes_cut_short_is_left_out():
    figure = viz.failure_surface(SOIL)
    assert "× tan φb" in texts(sheet_of(figure))
    assert "× tan φb" not in texts(sheet_of(figure.update_scenes(zaxis_range=[0, 230])))


def test_a_curved_side_says_which_phi_b_it_marks():
    assert any("secant" in trace.name for trace in viz.failure_surface(MODELS["vilar"]).data)


@pytest.mark.parametrize("subject", [viz.SuctionStress(10, 25, 0.002, 2.6), viz.Bilinear(10, 35, 7, 30), "nonlinear"])
def test_a_peaked_or_curved_soil_is_seen_from_the_left_and_is_no_taller_than_wide(subject):
    figure = viz.failure_surface(viz.fit(example(subject), "suction-stress") if subject == "nonlinear" else subject)
    sheet = sheet_of(figure)
    assert (figure.layout.meta["side"], sheet.height <= sheet.width) == ("left", True)
