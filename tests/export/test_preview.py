"""A preview shows what the file of its format holds."""

import io
import re

import numpy as np
import pytest
from page_state import act
from PIL import Image, ImageOps
from pptx import Presentation
from pytest import approx
from samples import example

import viz
from dash_app.downloads import DOWNLOADS
from dash_app.examples import first_study
from dash_app.session import Session
from dash_app.views.export import export_dialog
from viz.export.preview import preview_png
from viz.export.save import Export


def opened(png):
    return Image.open(io.BytesIO(png)).convert("L")


@pytest.mark.parametrize("options", [{}, {"preset": "elsevier-single"}, {"width_mm": 400}], ids=str)
def test_a_slides_preview_has_its_shapes_where_the_slide_does(options):
    figure = viz.mohr_circles(example("triaxial"))
    deck = Presentation(io.BytesIO(viz.to_bytes(figure, "pptx", **options)))
    shapes = [shape for shape in deck.slides[0].shapes if not shape.rotation]
    ends = np.max([[shape.left + shape.width, shape.top + shape.height] for shape in shapes], axis=0)
    picture = opened(preview_png(figure, "pptx", Export(**options), 800))
    assert picture.size == approx((800, 800 * deck.slide_height / deck.slide_width), abs=1)
    assert ImageOps.invert(picture).getbbox()[2:] == approx(ends * 800 / deck.slide_width, abs=4)


@pytest.mark.parametrize("file_format", ["html", "svg"])
def test_a_preview_has_the_shape_of_its_file(file_format):
    figure = viz.failure_surface(example("triaxial"))
    box = re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', viz.to_bytes(figure, file_format).decode())
    size = opened(preview_png(figure, file_format, Export(), 600)).size
    assert size == approx((600, 600 * float(box[2]) / float(box[1])), abs=1)


@pytest.mark.parametrize("file_format", ["pptx", "eps", "pgf"])
def test_there_is_no_preview_of_a_file_that_cannot_be_written(file_format):
    with pytest.raises(viz.InputError, match="webgl"):
        preview_png(viz.failure_surface(viz.Linear(5, 30, 15)), file_format, Export(view="webgl"), 600)


@pytest.mark.parametrize(
    ("file_format", "page", "hint"), [("pptx", "slide", "338.7"), ("html", "", "automatic"), ("pdf", "report", "160")]
)
def test_the_dialog_names_the_page_that_the_file_gets(file_format, page, hint):
    dialog = export_dialog(act(Session(first_study()), "export", "format", file_format).replace(exporting=True))
    assert (getattr(dialog["export-preset"], "data-value"), dialog["export-width_mm"].placeholder) == (page, hint)


def test_the_page_previews_the_slide():
    picture = opened(DOWNLOADS["preview"][0](act(Session(first_study()), "export", "format", "pptx")))
    assert picture.width / picture.height == approx(16 / 9, abs=0.01)
