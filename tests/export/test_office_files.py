"""A presentation or a Word report keeps nothing of its library's template that is untrue of it."""

import datetime
import re
import zipfile

import docx
import pytest
from pptx import Presentation
from pytest import approx
from samples import example

import viz


def parts(path):
    with zipfile.ZipFile(path) as file:
        return {name: file.read(name).decode("latin-1") for name in file.namelist()}


def check_properties(path, about):
    assert abs(datetime.datetime.now(datetime.UTC) - about.created.replace(tzinfo=datetime.UTC)).total_seconds() < 3600
    assert (about.modified, about.author, about.last_modified_by) == (about.created, "", "")
    assert "unsatviz" in about.comments
    everything = "".join(name + text for name, text in parts(path).items() if "/media/" not in name)
    stale = "thumbnail.jpeg|printerSettings1|Macintosh|Canny|python-(pptx|docx)|2013-|1/27/13|4x3|4:3|<w:rsids|docId"
    assert not re.search(stale, everything)


@pytest.mark.parametrize("options", [{}, {"width_mm": 500}])
def test_the_master_and_layouts_fill_the_slide(options):
    deck = Presentation(viz.save(viz.mohr_circles(example("triaxial")), "Till, week 3.pptx", **options))
    check_properties("Till, week 3.pptx", deck.core_properties)
    assert deck.core_properties.title == "Till, week 3"
    for owner in (deck.slide_master, *deck.slide_layouts):
        left = min(shape.left for shape in owner.placeholders)
        right = max(shape.left + shape.width for shape in owner.placeholders)
        foot = max(shape.top + shape.height for shape in owner.placeholders)
        assert (left + right) / 2 == approx(deck.slide_width / 2, rel=1e-3)
        assert 0.9 < foot / deck.slide_height < 1
    # Guides are in eighths of a point.
    across, down = re.findall(r'pos="(\d+)"', parts("Till, week 3.pptx")["ppt/viewProps.xml"])[::-1]
    assert (int(across), int(down)) == approx((deck.slide_width / 3175, deck.slide_height / 3175), abs=1)


def test_a_word_report_says_only_what_is_true_of_it():
    viz.report(viz.fit(example("triaxial")), "report.docx")
    check_properties("report.docx", docx.Document("report.docx").core_properties)
