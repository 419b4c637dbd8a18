"""Every figure that suits each awkward soil, at one and two columns."""

import itertools
import shutil

import pytest
from likeness import ANY_RASTERISER, difference
from pdfs import pages
from PIL import Image
from pytest import approx
from samples import HAS_RESIDUAL_SOIL, MODELS, example, peak_fit, residual_soil, scattered_soil, synthetic

import viz
from viz.figures.registry import FIGURES
from viz.figures.subject import subjects

PRESETS = {90: "elsevier-single", 190: "elsevier-double"}
SOILS = {
    "triaxial": lambda: viz.fit(example("triaxial")),
    "32 circles": lambda: viz.fit(scattered_soil()),
    "no cohesion": lambda: viz.fit(example("sand")),
    "no phi_b": lambda: viz.Linear(20, 25, 0),
    "huge suctions": lambda: viz.fit(synthetic(viz.Linear(10, 30, 0.5), (0, 5e3, 1e4), (50, 100), triaxial=True)),
    "peak": peak_fit,
    "logs": lambda: viz.fit(example("undrained-logs")),
}
if HAS_RESIDUAL_SOIL:
    SOILS["real"] = lambda: viz.fit(residual_soil())


def every_figure(soil):
    [subject] = subjects(soil)
    figures = {name: kind.build(subject) for name, kind in FIGURES.items() if kind.suits(subject)}
    assert "circles" in figures
    return figures


def variations():
    triaxial, logs, curved = viz.fit(example("triaxial")), example("undrained-logs"), example("nonlinear")
    return {
        "panels": viz.mohr_circles(viz.fit(curved), panels=True, per_level=True),
        "pole": viz.mohr_circles(logs, pole=True),
        "ideal paths": viz.kf_lines(viz.Linear(5, 28), skempton=[0.8], axes="cambridge"),
        "a-bar": viz.stress_strain(logs, a_bar=True),
        "paths in 3D": viz.kf_surface(logs),
        "compared": viz.suction_envelope(viz.compare(curved)),
        "two surfaces": viz.failure_surface([triaxial, viz.fit(example("sand"))]),
        "under its curve": viz.suction_envelope(peak_fit(), log=True, with_retention=True),
        "against saturation": viz.suction_stress_curve(MODELS["suction-stress"], against="saturation"),
        "psf": viz.failure_surface(triaxial, unit="psf", title="A title that runs on " * 4),
        "piecewise": viz.failure_surface(MODELS["piecewise"]),
    }


every_case = pytest.mark.parametrize(("soil", "width"), [*itertools.product([*SOILS, "variations"], PRESETS)])


def figures_of(soil):
    return every_figure(SOILS[soil]()) if soil in SOILS else variations()


def saved(figures, ending, width, **options):
    files = {f"{name}-{width}{ending}": figure for name, figure in figures.items()}
    return viz.save_all(files, preset=PRESETS[width], **options)


@pytest.mark.slow
@every_case
def test_it_is_vector_art_with_whole_and_separate_labels(soil, width, pictures):
    for path in saved(figures_of(soil), f"-{soil}.pdf", width):
        if pictures:
            shutil.copy(path, pictures)
        [page] = pages(path)
        assert page.width_mm == approx(width, abs=0.3), path
        assert (page.bitmaps, page.clipped(), page.overlaps()) == (0, "", []), path
        assert all(is_embedded and "Type3" not in kind for kind, is_embedded in page.fonts), path
        assert 5.95 < min(page.sizes) <= max(page.sizes) < 11, path
        assert "(" in page.text, path


def halved(path):
    """matplotlib moves a marker by up to a pixel, onto the grid. Drawn at twice the size, that is half a pixel."""
    with Image.open(path) as picture:
        smaller = picture.reduce(2)
    smaller.save(path, compress_level=1)
    return path


@pytest.mark.slow
@every_case
def test_kaleido_paints_every_label_in_the_same_place(soil, width):
    """Every engine writes the same PDF, so it is a bitmap that shows what the browser makes of the labels."""
    figures = figures_of(soil)
    made = [saved(figures, f"-{engine}.png", width, engine=engine, dpi=280) for engine in ("kaleido", "matplotlib")]
    found = {one.name: difference(halved(one), halved(other), ANY_RASTERISER) for one, other in zip(*made, strict=True)}
    assert {name: words for name, words in found.items() if words} == {}


def test_the_check_can_fail():
    flat = viz.flatten(viz.failure_surface(MODELS["linear"]))
    for x in (200, 203, 450):
        flat.add_annotation(x=x, y=150, text="collision", showarrow=False)
    [page] = pages(viz.to_bytes(flat, "pdf", engine="matplotlib"))
    assert page.overlaps()
    assert page.clipped()


def test_on_a_slide_a_long_key_stands_beside_a_tall_scene():
    figure = viz.wetting_path(viz.fit(example("nonlinear"), "piecewise"))
    [page] = pages(viz.to_bytes(figure, "pdf", preset="slide", engine="matplotlib"))
    assert (page.clipped(), page.overlaps()) == ("", [])

    def height_of(words):
        return page.boxes[page.text.index(words)][:, 1].mean()

    # The label of the farthest circle is at the top of the scene, and the definition ends the key.
    assert height_of("F=1.38") > height_of("F=least")
