"""Surfaces that read well on any soil: the view, the contours, the tests, overlays, the plan and the 1:1 plot."""

import functools
import itertools
import json
import re

import numpy as np
import pytest
from contact_sheet import ANGLES, COUNTS, FIGURES, REACHES, SHAPES, WIDTHS, synthetic_case
from figure_parts import layer, words
from pdfs import pages
from pytest import approx
from samples import HAS_RESIDUAL_SOIL, MODELS, example, residual_soil, scattered_soil, synthetic
from scipy.spatial.distance import cdist

import viz
from viz.export.save import Export
from viz.figures.surfaces.viewpoint import SurfaceShape
from viz.geometry import contours
from viz.typeset.layout import typeset
from viz.typeset.presets import page_for
from viz.typeset.sheet import Dots, Fill, Stroke, Text
from viz.typeset.space.views import View

NAMED = dict.fromkeys(["Silt", "Sand", "Silt and Sand"], scattered_soil)
if HAS_RESIDUAL_SOIL:
    NAMED |= dict.fromkeys(["MH", "SC", "MH and SC"], residual_soil)
CASES = [*itertools.product(SHAPES, ANGLES, COUNTS, REACHES), *NAMED]
SLOPES = np.tan(np.radians([20, 10, 33, 14]))
CROSSING = {"A": viz.Linear(30, 20, 10), "B": viz.Linear(5, 33, 14)}


@functools.cache
def soil(case):
    if case not in NAMED:
        return synthetic_case(*case)
    fits = [viz.fit(NAMED[case](name)) for name in case.split(" and ")]
    return fits[0] if len(fits) == 1 else fits


def pdf(figure, **options):
    return viz.to_bytes(figure, "pdf", engine="matplotlib", **options)


def in_box(figure):
    """The surface's triangles, measured in the scene's own box."""
    scene, found = figure.layout.scene, []
    for mesh in (t for t in figure.data if t.type == "mesh3d" and t.meta["layer"] == "surface"):
        columns = []
        for name in "xyz":
            axis = scene[f"{name}axis"]
            values = np.log10(mesh[name]) if axis.type == "log" else np.array(mesh[name])
            columns.append((values - axis.range[0]) / (axis.range[1] - axis.range[0]) * scene.aspectratio[name])
        triangles = np.array(columns).T[np.array([mesh.i, mesh.j, mesh.k]).T]
        normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        found.append(np.where(normals[:, 2, None, None] < 0, triangles[:, ::-1], triangles))
    return np.vstack(found)


def seen_areas(triangles, angle, scale):
    """On the page, with a minus sign where a triangle shows its underside."""
    depth = scale * np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
    flat = triangles[..., ::2] + triangles[..., 1:2] * depth
    (a, b), (c, d) = (flat[:, 1] - flat[:, 0]).T, (flat[:, 2] - flat[:, 0]).T
    return (a * d - b * c) / 2


@pytest.mark.slow
@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_surface_lies_open_and_no_label_collides(case, name):
    figure = FIGURES[name](soil(case))
    triangles, meta = in_box(figure), figure.layout.meta
    areas = seen_areas(triangles, meta["depth_angle"], meta["depth_scale"])
    assert areas.min() > -1e-9, "a fold hides a part"
    assert areas.sum() >= 0.25 * seen_areas(triangles * [1, 1, 0], 90, meta["depth_scale"]).sum()
    assert abs(np.cos(np.radians(meta["depth_angle"]))) > 0.5, "the wall is seen at over half its width"
    for preset, _ in WIDTHS.values():
        data = pdf(figure, preset=preset)
        [page] = pages(data)
        assert (page.bitmaps, page.clipped(), page.overlaps()) == (0, "", []), preset
        assert len(data) < 150_000


@pytest.mark.parametrize("case", ["Silt", ("peaked", 35, 32, 100_000)], ids=str)
def test_the_default_pdf_is_small(case):
    assert len(viz.to_bytes(viz.failure_surface(soil(case)), "pdf")) < 150_000


def test_typed_values_run_back_to_the_right_and_many_tests_to_the_left():
    steep = viz.Linear(10, 38, 15)
    sides = [
        viz.failure_surface(each).layout.meta["side"] for each in (steep, example("triaxial"), example("nonlinear"))
    ]
    assert sides == ["right", "right", "left"]
    assert viz.failure_surface(steep, suction_runs="left").layout.meta["depth_angle"] > 90

    def suction_runs_right(**options):
        flat = viz.flatten(viz.failure_surface(steep, suctions=[0, 200]), **options)
        near, far = sorted((t for t in flat.data if t.name == "Envelopes"), key=lambda line: line.y[0])
        return far.x[0] > near.x[0]

    assert (suction_runs_right(), suction_runs_right(depth_angle=150)) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize("side", ["left", "right"])
def test_on_one_side_the_view_follows_a_parameter_smoothly(side):
    tests = synthetic(viz.Linear(10, 30, 15), triaxial=True)
    metas = [
        viz.failure_surface(viz.Linear(10, phi, 15), tests, suction_runs=side).layout.meta for phi in range(15, 46)
    ]
    assert np.abs(np.diff([meta["depth_angle"] for meta in metas])).max() <= 1.001
    assert np.abs(np.diff([meta["depth_scale"] for meta in metas])).max() < 0.1


def test_suctions_that_span_decades_get_a_logarithmic_axis_with_its_zero():
    wide, narrow = soil(("planar", 25, 12, 100_000)), soil(("planar", 25, 12, 100))
    for draw in FIGURES.values():
        kinds = [draw(wide), draw(wide, log=False), draw(narrow), draw(narrow, log=True)]
        assert [figure.layout.scene.yaxis.type == "log" for figure in kinds] == [True, False, False, True]
    axis = viz.failure_surface(wide).layout.scene.yaxis
    assert (axis.ticktext[0], np.log10(axis.tickvals[0])) == ("0", approx(axis.range[0]))
    assert "<i>φ</i><sup>b</sup>" not in [n.text for n in viz.failure_surface(wide).layout.scene.annotations]
    pressed = viz.Tests(suction=[-20, 0, 50, 900], net_stress=[50, 100, 50, 100], shear_stress=[30, 60, 50, 200])
    with pytest.raises(viz.InputError, match="negative suctions"):
        viz.failure_surface(viz.Linear(5, 30, 10), pressed, log=True)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_each_contour_has_the_strength_of_its_label(model):
    figure = viz.failure_surface(model, hide=["envelopes", "marks", "kf"], contour_step=25 if model.is_planar else None)
    stress, suction, strength = layer(figure, "contours").T
    labels = {float(note.text) for note in figure.layout.scene.annotations if note.name.startswith("contours")}
    on_surface = model.shear_strength(stress, suction)
    assert strength == approx(on_surface)
    assert len(labels) >= 3
    assert np.abs(on_surface[:, None] - list(labels)).min(axis=1).max() < 0.005 * strength.max()


def test_contours_are_round_in_the_unit_that_is_shown():
    figure = viz.strength_contours(viz.Linear(12, 28, 16), unit="psf")
    stress, suction = layer(figure, "contours").T
    strength = 12 * 20.885434 + stress * np.tan(np.radians(28)) + suction * np.tan(np.radians(16))
    assert strength / 1000 == approx(np.round(strength / 1000), abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_a_crossing_runs_from_edge_to_edge(seed):
    """Nearly equal surfaces, one of them curved, cross along a line that is very sensitive to suction."""
    rng = np.random.default_rng(seed)
    plane, curved = (
        viz.Linear(rng.uniform(12, 16), 28 + rng.normal(0, 0.3), 12),
        viz.Vilar(12, 28, rng.uniform(80, 150)),
    )
    [lines] = contours.cut_lines(plane, contours.against(plane, curved), 300, np.linspace(0, 400, 17))
    for line in lines:
        assert line[:, 2] == approx(curved.shear_strength(line[:, 0], line[:, 1]), abs=0.1)
        for stress, suction, _ in line[[0, -1]]:
            assert min(stress, 300 - stress) < 2 or suction in (0, 400)
    stress, suction = np.meshgrid([0, 300], np.linspace(0, 400, 17))
    gap = plane.shear_strength(stress, suction) - curved.shear_strength(stress, suction)
    assert bool(lines) == (gap.min() < 0 < gap.max())


def test_the_tint_and_the_contours_are_layers():
    def shades(**options):
        meshes = [t for t in viz.failure_surface(MODELS["bilinear"], **options).data if t.meta["layer"] == "surface"]
        return {colour for mesh in meshes if mesh.type == "mesh3d" for colour in mesh.vertexcolor}

    assert (len(shades()) > 2, len(shades(hide=["tint"]))) == (True, 1)
    assert {"tint", "contours"} <= set(viz.failure_surface(MODELS["bilinear"]).layout.meta["layers"])


def test_the_surface_ends_near_the_tests_and_is_faint_outside_them():
    tests = scattered_soil()
    touching = tests.p - tests.q * np.sin(np.radians(33.0))
    meshes = [t for t in viz.failure_surface(tests).data if t.type == "mesh3d" and t.meta["layer"] == "surface"]
    faint, firm = sorted(meshes, key=lambda mesh: mesh.opacity)
    assert faint.opacity < firm.opacity / 2
    assert (min(firm.x), max(firm.x)) == approx((touching.min(), touching.max()), abs=12)
    assert (min(firm.y), max(firm.y)) == approx((tests.suction.min(), tests.suction.max()))
    assert max(faint.x) < 1.25 * touching.max()


@pytest.mark.parametrize(
    ("draw", "name"), [(viz.failure_surface, "tangents"), (viz.kf_surface, "points"), (viz.strength_contours, "points")]
)
def test_a_stronger_test_is_filled_and_a_weaker_one_is_open(draw, name):
    model, misfit = viz.Linear(10, 30, 15), np.resize([25.0, -25, -25], 18)
    figure = draw(model, synthetic(model, triaxial=True, noise=misfit))
    markers = [t for t in figure.data if t.meta["layer"] == name and t.mode == "markers" and not t.showlegend]
    counts = {trace.marker.symbol.endswith("-open"): len(trace.x) for trace in markers}
    assert counts == {False: 6, True: 12}
    if draw is viz.kf_surface:
        [stems] = [t for t in figure.data if t.meta["layer"] == name and t.mode == "lines"]
        lengths = np.diff(np.array(stems.z, float))
        # A misfit in σ1 moves p and q by half of it each, and the surface rises by sin φ′ of the move in p.
        assert np.abs(lengths[np.isfinite(lengths)]) == approx(12.5 * (1 - 0.5))


def test_tests_under_two_models_say_which_they_are_compared_with():
    figure = viz.failure_surface([viz.fit(example("nonlinear"), name) for name in ("linear", "bilinear")])
    assert {"Test above Linear", "Test below Linear"} <= {trace.name for trace in figure.data}


def test_two_surfaces_have_their_parameters_and_their_crossing():
    figure = viz.failure_surface(CROSSING)
    stress, suction, _ = layer(figure, "crossing").T
    assert 25 + stress * (SLOPES[0] - SLOPES[2]) + suction * (SLOPES[1] - SLOPES[3]) == approx(0, abs=1e-6)
    names = " | ".join(trace.name for trace in figure.data if trace.showlegend)
    assert all(text in names for text in ("A: ", "20.0°", "B: ", "33.0°", "Where they cross"))
    assert "crossing" not in json.dumps([t.meta for t in viz.failure_surface(CROSSING, hide=["crossing"]).data])


@pytest.mark.parametrize("order", [1, -1])
def test_a_plane_and_a_bent_surface_that_cross_twice_fill_the_plan_once(order):
    figure = viz.failure_surface([viz.Linear(15, 25, 18), viz.Bilinear(5, 25, 5, 150)][::order], max_suction=400)
    area = seen_areas(in_box(figure) * [1, 1, 0], 90, 1).sum()
    scene, end = figure.layout.scene, layer(figure, "surface")[:, 0].max()
    assert area == approx(scene.aspectratio.x * end / scene.xaxis.range[1] * scene.aspectratio.y)
    steep, plane, gentle = np.tan(np.radians([25, 18, 5]))
    crossings = [10 / (steep - plane), (150 * (steep - gentle) - 10) / (plane - gentle)]
    assert np.unique(layer(figure, "crossing")[:, 1].round(6)) == approx(crossings)


def test_panels_spread_across_a_page_that_is_wide_and_low():
    three = viz.failure_surface([*CROSSING.values(), viz.Linear(15, 27, 12)])

    def rows(**size):
        notes = viz.flatten(three, **size).layout.annotations
        return len(
            {round(note.y) for note in notes if re.search(r"\([abc]\)", note.text) and "crosses" not in note.text}
        )

    assert [rows(width_mm=90), rows(width_mm=190), rows(width_mm=240, style=viz.Style(height_mm=120))] == [3, 2, 1]


@pytest.mark.slow
@pytest.mark.parametrize("draw", [viz.failure_surface, viz.kf_surface, viz.mohr_circles, viz.kf_lines])
@pytest.mark.parametrize("count", [2, 3, 4])
def test_two_to_four_soils_are_told_apart(draw, count):
    models = {f"Soil {'ABCD'[i]}": viz.Linear(30 - 7 * i, 21 + 4 * i, 10 + i) for i in range(count)}
    fits = {name: viz.fit(synthetic(m, (0, 100), (50, 200), triaxial=True)) for name, m in models.items()}
    for preset, _ in WIDTHS.values():
        [page] = pages(pdf(draw(fits), preset=preset))
        assert (page.clipped(), page.overlaps()) == ("", [])
        text = page.text.replace(" ", "")
        assert all(name.replace(" ", "") in text for name in models)
        angles = [
            m.phi if draw is not viz.kf_lines else np.degrees(np.arctan(np.sin(np.radians(m.phi))))
            for m in models.values()
        ]
        assert all(f"{angle:.1f}°" in text for angle in angles)
        if draw in FIGURES.values():
            assert ("(b)" in text) == (count > 2)


def test_undrained_and_effective_tests_never_share_axes():
    undrained = viz.Tests(sigma3=[50, 100, 200], deviator=[80, 82, 81], undrained=True)
    with pytest.raises(viz.InputError, match="total stress"):
        viz.mohr_circles([viz.fit(undrained), viz.fit(example("triaxial"))])


def test_a_long_table_of_parameters_stays_out_of_the_key():
    text = words(viz.failure_surface(MODELS["per-level"]))
    assert ("28.0° to 34.0°" in text, "33.0°" in text) == (True, False)
    key = viz.kf_surface(MODELS["suction-stress"]).layout.annotations[0].text
    assert (key.count("<br>"), key.count("α")) == (2, 1)


def test_predicted_strength_is_the_models_at_each_tests_own_stresses():
    tests = viz.Tests(suction=[0, 0, 100, 100], net_stress=[100, 200, 100, 200], shear_stress=[112, 208, 212, 308])
    figure = viz.predicted_plot(viz.Linear(10, 45, 45), tests)
    assert layer(figure, "points") == approx(np.array([[110, 112], [210, 208], [210, 212], [310, 308]]))
    assert "RMSE = 2 kPa" in words(figure)
    assert figure.layout.xaxis.range == figure.layout.yaxis.range
    several = viz.predicted_plot([viz.fit(example("nonlinear"), name) for name in ("linear", "bilinear")])
    assert [trace.name.split(":")[0] for trace in several.data if trace.showlegend] == ["Linear", "Bilinear"]
    with pytest.raises(viz.InputError, match="needs tests"):
        viz.predicted_plot(viz.Linear(10, 45, 45))


def test_black_and_white_gives_a_level_one_marker_filled_or_open():
    sheet = typeset(viz.failure_surface(scattered_soil()), page_for(None, None, None, True), View())
    assert {item.symbol for item in sheet.items if isinstance(item, Dots)} == {"circle"}


def test_a_small_angle_keeps_its_digits():
    assert "= 0.08°" in words(viz.failure_surface(viz.Linear(10, 30, 0.08)))


def sheet_of(figure):
    return typeset(figure, Export(width_mm=90).page(figure), View())


def test_a_contours_label_leaves_the_main_lines_whole():
    figure = viz.failure_surface(viz.fit(example("triaxial")), contour_step=10)
    sheet = sheet_of(figure)
    assert sum("contours" in handle.name for handle in sheet.overlay.handles) >= 3
    bare = sheet_of(viz.failure_surface(viz.fit(example("triaxial")), contour_step=10, hide=["contours"]))

    def pieces(sheet):
        return sum(len(item.parts) for item in sheet.items if isinstance(item, Stroke) and item.width >= 0.8)

    assert pieces(sheet) == pieces(bare)


def test_a_label_that_is_nearer_to_a_like_line_points_to_its_own():
    figure = viz.mohr_circles({"A": viz.Linear(12, 26, 14), "B": viz.Linear(5, 29, 12)}, suctions=[0, 50, 100])
    sheet = sheet_of(figure)
    leaders = [
        part for item in sheet.items if isinstance(item, Stroke) and item.name == "leader" for part in item.parts
    ]
    labels = [handle for handle in sheet.overlay.handles if "envelopes" in handle.name]
    assert len(labels) == 6
    for soil_labels in ([h for h in labels if h.name.endswith("-2") == second] for second in (False, True)):
        for label in soil_labels:
            middle = np.linspace([label.box[0, 0], label.at[1]], [label.box[1, 0], label.at[1]], 20)
            gaps = [cdist(middle, np.linspace(*other.path[[0, -1]], 400)).min() for other in soil_labels]
            has_leader = any(cdist(part, middle).min() < np.ptp(label.box[:, 1]) for part in leaders)
            assert soil_labels[np.argmin(gaps)] is label or has_leader, label.name


def test_a_soil_has_one_colour_in_every_overlay():
    fits = {name: viz.fit(scattered_soil(name)) for name in ("Silt", "Sand")}
    found = set()
    for draw in (
        viz.failure_surface,
        viz.suction_envelope,
        viz.chi_curve,
        functools.partial(viz.mohr_circles, panels=False),
    ):
        lines = [trace for trace in draw(fits).data if trace.name[:4] in fits and getattr(trace, "mode", "") == "lines"]
        assert len(lines) >= 2
        found |= {(trace.name[:4], trace.line.color) for trace in lines}
    assert len(found) == 2
    restyled = viz.suction_envelope(fits, colours={"series-1": "#ff0000"})
    assert [trace.line.color for trace in restyled.data if trace.name == "Silt"] == ["#ff0000"]


def test_two_suctions_at_one_depth_do_not_spoil_the_view():
    depths, heights = np.array([0, 0.5, 0.5, 1]), np.array([[0.0], [0.4], [0.4], [0.3]])
    assert SurfaceShape(depths, heights, np.full(4, 0.5)).steepest_fall == approx(0.2)


PLAIN = {
    **{f"typed {phi}": viz.Linear(10, phi, phi / 2) for phi in (18, 32, 42)},
    "curved": viz.Khalili(5, 30, 40),
    "few tests": viz.fit(example("triaxial")),
    "many tests": viz.fit(example("nonlinear")),
}


@pytest.mark.slow
@pytest.mark.parametrize("width", [90, 190])
@pytest.mark.parametrize("subject", PLAIN.values(), ids=PLAIN)
def test_the_default_view_marks_both_angles_and_keeps_its_labels_in_place(subject, width):
    figure = viz.failure_surface(subject)
    sheet = typeset(figure, Export(width_mm=width).page(figure), View())
    texts = {"".join(run.text for run in item.line): item for item in sheet.items if isinstance(item, Text)}
    assert {"c′", "φ′", "φb"} <= texts.keys()
    [scene] = sheet.overlay.scenes
    assert texts["c′"].corners[:, 1].mean() > scene.corners[0, 1] - 1, "c′ is not in the row of ticks"
    width, height = np.ptp(scene.extent, axis=0)
    assert height <= width


@pytest.mark.parametrize("angle", range(12, 171, 20))
def test_no_text_leans_past_upright(angle):
    sheet = typeset(viz.failure_surface(PLAIN["typed 32"]), Export().page(), View(depth_angle=angle))
    assert max(abs(item.angle) for item in sheet.items if isinstance(item, Text) and item.width > 40) <= 90.01


def circle_ends(figure):
    stress, _, shear = layer(figure, "circles").T
    return stress[np.abs(shear) < 1e-6]


def test_the_stress_axis_fits_the_circles_that_are_drawn_and_cuts_none():
    typed = viz.failure_surface(viz.Linear(10, 32, 15), sigma3=[50, 150], suctions=[0])
    flow = np.tan(np.radians(61))
    assert typed.layout.scene.xaxis.range[1] == approx(150 * flow**2 + 20 * flow, rel=0.05)
    short = viz.failure_surface(viz.Linear(10, 32, 15), sigma3=[50, 150], suctions=[0], max_stress=300)
    assert circle_ends(short) == approx([50, 50 * flow**2 + 20 * flow])


def test_scattered_tests_have_no_circles_unless_all_are_asked_for():
    fit = soil(("planar", 35, 32, 100))
    few, every = viz.failure_surface(fit), viz.failure_surface(fit, all_circles=True)
    assert ("circles" in {trace.meta["layer"] for trace in few.data}, len(circle_ends(every)) / 2) == (False, 32)
    assert few.layout.scene.xaxis.range[1] < fit.tests.sigma1.max() <= every.layout.scene.xaxis.range[1]
    hidden = viz.failure_surface(fit, all_circles=True, hide=["circles"])
    assert hidden.layout.scene.xaxis.range[1] <= few.layout.scene.xaxis.range[1]


def test_composed_surfaces_share_their_scale_and_their_legend():
    pair = viz.compose(*(viz.failure_surface(soil(("planar", 25, count, 100))) for count in (12, 32)), width_mm=190)
    sheet = typeset(pair, Export().page(pair), View())
    first, second = (scene.corners - scene.corners[0] for scene in sheet.overlay.scenes)
    assert first == approx(second)
    assert sum("Test above" in item.line[0].text for item in sheet.items if isinstance(item, Text)) == 1


def test_a_curved_surface_is_one_fill_with_no_seams():
    sheet = typeset(
        viz.failure_surface(viz.Khalili(10, 30, air_entry=40)).to_dict(), page_for(None, None, None, None), View()
    )
    assert sum(isinstance(item, Fill) and item.name == "Surface" for item in sheet.items) == 1
