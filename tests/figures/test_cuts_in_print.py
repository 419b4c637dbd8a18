"""Wetting, sections and cut solids, as they are printed."""

import io
from pathlib import Path

import numpy as np
import pytest
from figure_parts import layer
from PIL import Image
from pytest import approx
from samples import example

import viz
from viz.cli import main
from viz.export.save import Export
from viz.typeset.layout import typeset
from viz.typeset.space.views import View

SOIL = viz.Linear(10, 32, 15)
TOP = (211, 226, 235)


def cut_solid():
    return viz.failure_surface(SOIL).update_scenes(xaxis_range=[0, 200], yaxis_range=[0, 120], zaxis_range=[0, 130])


def is_top(png):
    return np.abs(np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int) - TOP).max(axis=2) < 4


def test_no_seam_crosses_a_plane_in_a_bitmap():
    from scipy import ndimage

    figure = viz.kf_surface(SOIL, axes="cambridge", hide=["points", "marks"])
    top = is_top(viz.to_bytes(figure, "png", preset="elsevier-single", dpi=150))
    inside = ndimage.binary_erosion(ndimage.binary_closing(top, iterations=2), iterations=25)
    pixels = np.asarray(Image.open(io.BytesIO(viz.to_bytes(figure, "png", preset="elsevier-single", dpi=150))))
    assert inside.sum() > 10_000 and np.ptp(pixels[inside], axis=0).max() <= 1


def test_a_level_cut_has_an_edge_all_round():
    figure = cut_solid()
    [scene] = typeset(figure, Export(width_mm=90).page(figure), View()).overlay.scenes
    parts = [part for shape in scene.shapes if shape.name == "cut edges" for part in shape.parts]
    along_end = [part for part in parts if np.allclose(part[:, [0, 2]], 1, atol=1e-3)]
    assert sum(np.ptp(part[:, 1]) for part in along_end) == approx(1, abs=0.01)


@pytest.mark.parametrize("flags", [["--figure", "wetting"], ["--cut-suction", "30"]])
def test_in_one_column_the_chart_goes_under_a_wide_solid(flags):
    with pytest.raises(SystemExit, match="0"):
        main(["plot", "example:triaxial", *flags, "--with-chart", "--width-mm", "90", "--dpi", "100", "-o", "both.png"])
    columns = is_top(Path("both.png").read_bytes()).sum(axis=0) > 3
    assert columns.sum() * 25.4 / 100 > 40


def test_sections_end_with_the_solid_and_shade_what_was_not_tested():
    fit = viz.fit(example("triaxial"))
    sections, scene = viz.surface_sections(fit), viz.failure_surface(fit).layout.scene
    assert sections.layout.xaxis.range == approx(scene.xaxis.range)
    assert sections.layout.xaxis2.range == approx((0, 60))
    assert "untested" not in [trace.meta["layer"] for trace in sections.data]
    shade = layer(viz.surface_sections(fit, max_suction=100), "untested")
    assert (shade[:, 0].min(), shade[:, 0].max()) == (60, 100)


def test_each_wetting_circle_stands_on_a_base_line():
    figure = viz.wetting_path(SOIL, state=(50, 300, 200))
    circles, bases = (set(layer(figure, name)[:, 1]) for name in ("circles", "base lines"))
    assert len(circles) == 2 and circles == bases


@pytest.mark.parametrize(
    ("draw", "options"),
    [(viz.wetting_path, {"state": (800, 1900, 50)}), (viz.surface_sections, {"cut_stress": 1500})],
)
def test_a_stress_far_past_the_tests_is_told(draw, options):
    notes = draw(viz.fit(example("triaxial")), **options).layout.meta["notes"]
    assert any("net stress" in note and "extrapolation" in note for note in notes)


def test_the_chart_of_safety_shades_untested_suctions():
    figure = viz.safety_curve(viz.fit(example("triaxial")), state=(20, 110, 200))
    assert "Outside the tested suctions" in {trace.name for trace in figure.data}
