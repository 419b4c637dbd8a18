import io
import itertools

import numpy as np
import plotly.graph_objects as go
import pytest
from pdfs import pages
from PIL import Image
from pytest import approx
from samples import example

import viz

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
NO_AXES = {f"{axis}axis": {"visible": False, "range": [0, 1]} for axis in "xyz"} | {"aspectmode": "cube"}
UNLIT = {"ambient": 1, "diffuse": 0, "specular": 0, "fresnel": 0}


def picture(figure, **options):
    options = {"engine": "matplotlib", "dpi": 100} | options
    return np.asarray(Image.open(io.BytesIO(viz.to_bytes(figure, "png", **options))).convert("RGB")).astype(int)


def where(pixels, colour):
    return np.abs(pixels - colour).max(axis=2) < 60


def stretches(flat, name):
    points = np.vstack([np.array([t.x, t.y], float).T for t in flat.data if t.name == name and t.mode == "lines"])
    return points[np.isfinite(points).all(axis=1)]


def test_the_textbook_view_keeps_circles_round_and_phi_true():
    flat = viz.flatten(viz.failure_surface(viz.Linear(14, 27, 12), sigma3=[50], suctions=[80], hide=["marks", "kf"]))
    circle, envelope = stretches(flat, "Mohr circles"), stretches(flat, "Envelopes")
    centre = (circle[:, 0].min() + circle[:, 0].max()) / 2, circle[:, 1].min()
    assert np.hypot(*(circle - centre).T) == approx(np.ptp(circle[:, 1]), rel=2e-3)
    assert np.degrees(np.arctan(np.polyfit(*envelope.T, 1)[0])) == approx(27, abs=0.01)


def test_the_depth_axis_can_be_set():
    line = go.Scatter3d(x=[0, 0, 1], y=[1, 0, 0], z=[0.5] * 3, mode="lines", name="corner")
    far, *_, near, right = stretches(
        viz.flatten(go.Figure(line, {"scene": NO_AXES}), depth_angle=30, depth_scale=0.5), "corner"
    )
    assert (far - near) / (right - near)[0] == approx([0.5 * 3**0.5 / 2, 0.25], abs=1e-3)


def crossing_scene(eye, projection):
    """A wave that a plane cuts through, and a line that pierces both."""
    x = np.linspace(0, 1, 25)
    wave = 0.5 + 0.3 * np.sin(6 * x) * np.cos(3 * x[:, None])
    traces = [
        go.Surface(x=x, y=x, z=wave, colorscale=[[0, "red"], [1, "red"]], showscale=False, lighting=UNLIT),
        go.Mesh3d(x=[0, 1, 1, 0], y=[0, 0, 1, 1], z=[0.3, 0.6, 0.7, 0.4], color="lime", lighting=UNLIT),
        go.Scatter3d(x=[0.2, 0.8], y=[0.3, 0.6], z=[0, 1], mode="lines", line={"color": "blue", "width": 9}),
    ]
    camera = {"eye": dict(zip("xyz", eye, strict=True)), "projection": {"type": projection}}
    return go.Figure(
        traces, {"scene": NO_AXES | {"camera": camera}, "showlegend": False, "margin": dict.fromkeys("lrtb", 0)}
    )


def cropped(pixels):
    """The surfaces' colours on a common grid."""
    rows, columns = np.nonzero(where(pixels, RED) | where(pixels, GREEN))
    inside = pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1].astype("uint8")
    return np.asarray(Image.fromarray(inside).resize((150, 150), Image.NEAREST)).astype(int), inside.shape


@pytest.mark.browser
def test_the_camera_view_matches_a_real_webgl_picture():
    views = itertools.product([(1.3, -1.7, 1.0), (-1.9, 0.8, -0.9)], ["perspective", "orthographic"])
    figures = {f"{number}.png": crossing_scene(*view) for number, view in enumerate(views)}
    for path in viz.save_all(figures, view="webgl", dpi=100):
        pixels = np.asarray(Image.open(path).convert("RGB")).astype(int)
        assert_alike(*cropped(pixels), *cropped(picture(figures[path.name], view="camera")))


def assert_alike(real, real_shape, ours, our_shape):
    assert our_shape[0] / our_shape[1] == approx(real_shape[0] / real_shape[1], rel=0.02)
    for colour in (RED, GREEN):
        assert where(real, colour).mean() > 0.05
        assert (where(real, colour) == where(ours, colour)).mean() > 0.97
    assert np.argwhere(where(ours, BLUE)).mean(axis=0) == approx(np.argwhere(where(real, BLUE)).mean(axis=0), abs=5)


@pytest.mark.parametrize("engine", ["kaleido", "matplotlib"])
def test_no_seams_show_between_facets(engine):
    x = np.linspace(0, 1, 30)
    bowl = go.Surface(x=x, y=x, z=0.3 * (x**2 + x[:, None] ** 2), colorscale=[[0, "red"], [1, "red"]], showscale=False)
    pixels = picture(go.Figure(bowl.update(opacity=0.5), {"scene": NO_AXES}), engine=engine)
    row, column = np.argwhere(pixels[..., 1] < 200).mean(axis=0).astype(int)
    assert np.ptp(pixels[row - 15 : row + 15, column - 40 : column + 40, 1]) <= 3


@pytest.mark.parametrize("flattened_first", [False, True])
def test_a_users_edits_reach_the_file(flattened_first):
    figure = viz.failure_surface(example("triaxial"))
    figure.add_scatter3d(x=[90], y=[20], z=[62], mode="markers+text", text=["Design"], marker={"color": "red"})
    figure.update_scenes(xaxis_title="Contrainte")
    figure = viz.flatten(figure) if flattened_first else figure
    figure.update_layout(title="Cutting 7")
    [page] = pages(viz.to_bytes(figure, "pdf", engine="matplotlib"))
    assert all(text in page.text for text in ("Design", "Contrainte", "Cutting7"))
    assert where(picture(figure), RED).any()


@pytest.mark.parametrize(
    "trace",
    [go.Cone(x=[1], y=[1], z=[1], u=[1], v=[1], w=[1]), go.Scatter3d(x=[1], y=[1], z=[1], error_z={"array": [2]})],
)
def test_what_cannot_be_drawn_is_refused(trace):
    with pytest.raises(viz.ExportError, match=r"cannot be drawn as vector art.*view='webgl'"):
        viz.flatten(viz.failure_surface(example("triaxial")).add_trace(trace))
