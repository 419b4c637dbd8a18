"""The gallery's scripts make the pictures that it shows."""

import functools
import io
import runpy
from pathlib import Path

import numpy as np
import pytest
from likeness import ANY_RASTERISER, SAME_RASTERISER, difference, frames
from matplotlib.figure import Figure
from PIL import Image
from samples import DATA, ROOT

import viz

GALLERY = runpy.run_path(str(ROOT / "gallery" / "build.py"))


def specimen():
    """A line and some letters, which hold nothing of ours."""
    figure, output = Figure(figsize=(1, 0.3)), io.BytesIO()
    figure.text(0.03, 0.3, "13.6 kPa", rotation=3)
    figure.add_axes((0.7, 0.1, 0.25, 0.8), xticks=[], yticks=[]).plot([0, 1], [0, 1])
    figure.savefig(output, format="png", dpi=140, metadata={"Software": None})
    return output.getvalue()


@functools.cache
def has_the_gallerys_rasteriser():
    """Whether the specimen comes out as it did on the machine that drew the gallery."""
    return np.array_equal(frames(specimen()), frames(DATA / "rasteriser-specimen.png"))


def close_difference(made, kept):
    return difference(made, kept, SAME_RASTERISER, in_its_palette=True)


def as_kept(made):
    GALLERY["shrink"](io.BytesIO(made), Path("kept.png"))
    return "kept.png"


def picture(*, phi_b=15, note="13.6 kPa", engine="matplotlib", **options):
    figure = viz.failure_surface(viz.Linear(10, 30, phi_b), **options)
    figure.add_annotation(x=0.9, y=0.9, xref="paper", yref="paper", text=note, showarrow=False)
    return viz.to_bytes(figure, "png", width_mm=150, height_mm=110, dpi=140, engine=engine)


def test_kaleido_as_another_rasteriser_is_within_the_tolerance():
    assert difference(picture(engine="kaleido"), as_kept(picture()), ANY_RASTERISER) == ""


@pytest.mark.parametrize(
    "change", [{"phi_b": 16}, {"note": " "}, {"hide": ["kf"]}, {"colours": {"surface": "#d08040"}}], ids=str
)
def test_a_changed_figure_of_the_same_size_is_seen(change):
    assert "levels out" in difference(picture(**change), as_kept(picture()), ANY_RASTERISER)


def test_one_changed_digit_is_seen_with_the_same_rasteriser():
    kept = as_kept(picture())
    assert close_difference(picture(), kept) == ""
    assert "levels out" in close_difference(picture(note="13.8 kPa"), kept)


def test_a_change_in_a_later_frame_is_seen():
    white, black = (Image.new("RGB", (20, 20), colour) for colour in ("white", "black"))
    for name, last in (("one.gif", "red"), ("other.gif", "blue")):
        white.save(name, save_all=True, append_images=[black, Image.new("RGB", (20, 20), last)])
    assert difference("one.gif", "other.gif", ANY_RASTERISER).endswith("in frame 2")


@pytest.mark.slow
@pytest.mark.parametrize("script", GALLERY["SCRIPTS"], ids=lambda script: script.stem)
def test_a_gallery_script_makes_its_picture(script, registries):
    runpy.run_path(str(script), run_name="__main__")
    kept = GALLERY["picture_of"](script)
    found = difference(kept.name, kept, ANY_RASTERISER)
    if not found and has_the_gallerys_rasteriser():
        found = close_difference(kept.name, kept)
    assert not found, f"{found}. If the change is meant, run python gallery/build.py and look at the picture."
    assert kept.stat().st_size < 100_000


def test_the_gallery_index_is_current():
    assert (ROOT / "gallery" / "README.md").read_text("utf-8") == GALLERY["index"]()
